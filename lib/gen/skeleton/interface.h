// The declarations that need types or macros of the spec's first section.
#if YY_HAS(unistd)
#ifndef YY_NO_UNISTD_H
#include <unistd.h>
#endif

#endif
#include YY_GENERATED(extra_type)
#ifndef YY_EXTRA_TYPE
#define YY_EXTRA_TYPE void *
#endif

#ifndef YY_DECL
int yylex(YY_LEX_PARAMS);
#endif
int yylex_destroy(YY_PARAM);
#if YY_HAS(yywrap)

#ifndef YY_SKIP_YYWRAP
#ifdef __cplusplus
extern "C" int(yywrap)(YY_PARAM);
#else
int(yywrap)(YY_PARAM);
#endif
#endif
#endif

#if YY_HAS(yyget_text)
char *yyget_text(YY_PARAM);
#endif
#if YY_HAS(yyget_leng)
int yyget_leng(YY_PARAM);
#endif
#if YY_HAS(yyget_lineno)
int yyget_lineno(YY_PARAM);
#endif
#if YY_HAS(yyset_lineno)
void yyset_lineno(int YY_AND_PARAM);
#endif
#if YY_HAS(yyget_in)
FILE *yyget_in(YY_PARAM);
#endif
#if YY_HAS(yyset_in)
void yyset_in(FILE *YY_AND_PARAM);
#endif
#if YY_HAS(yyget_out)
FILE *yyget_out(YY_PARAM);
#endif
#if YY_HAS(yyset_out)
void yyset_out(FILE *YY_AND_PARAM);
#endif
#if YY_HAS(yyget_debug)
int yyget_debug(YY_PARAM);
#endif
#if YY_HAS(yyset_debug)
void yyset_debug(int YY_AND_PARAM);
#endif
#if YY_HAS(reentrant)

int yylex_init(yyscan_t *);
int yylex_init_extra(YY_EXTRA_TYPE, yyscan_t *);
#if YY_HAS(yyget_extra)
YY_EXTRA_TYPE yyget_extra(yyscan_t);
#endif
#if YY_HAS(yyset_extra)
void yyset_extra(YY_EXTRA_TYPE, yyscan_t);
#endif
#if YY_HAS(yyget_column)
int yyget_column(yyscan_t);
#endif
#if YY_HAS(yyset_column)
void yyset_column(int, yyscan_t);
#endif
#if YY_HAS(bridge)
#if YY_HAS(yyget_lval)
YYSTYPE *yyget_lval(yyscan_t);
#endif
#if YY_HAS(yyset_lval)
void yyset_lval(YYSTYPE *, yyscan_t);
#endif
#endif
#if YY_HAS(locations)
#if YY_HAS(yyget_lloc)
YYLTYPE *yyget_lloc(yyscan_t);
#endif
#if YY_HAS(yyset_lloc)
void yyset_lloc(YYLTYPE *, yyscan_t);
#endif
#endif
#endif
