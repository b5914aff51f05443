// What the spec's first section may use, and the header declares too.
#define FLEX_SCANNER
#define YY_FLEX_MAJOR_VERSION 2
#define YY_FLEX_MINOR_VERSION 6
#define YY_FLEX_SUBMINOR_VERSION 4
#define FLEX_BETA
#define YY_RELEX_SCANNER 1

// Any further header would take names from the spec.
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef FLEXINT_H
#define FLEXINT_H
typedef int8_t flex_int8_t;
typedef uint8_t flex_uint8_t;
typedef int16_t flex_int16_t;
typedef uint16_t flex_uint16_t;
typedef int32_t flex_int32_t;
typedef uint32_t flex_uint32_t;
#endif

#define yyconst const
#ifndef yynoreturn
#ifdef __GNUC__
#define yynoreturn __attribute__((__noreturn__))
#else
#define yynoreturn
#endif
#endif

#ifndef YY_BUF_SIZE
#define YY_BUF_SIZE 65536
#endif

#ifndef YY_TYPEDEF_YY_SIZE_T
#define YY_TYPEDEF_YY_SIZE_T
typedef size_t yy_size_t;
#endif

#ifndef YY_TYPEDEF_YY_BUFFER_STATE
#define YY_TYPEDEF_YY_BUFFER_STATE
typedef struct yy_buffer_state *YY_BUFFER_STATE;
#endif

#if YY_HAS(reentrant)
#ifndef YY_TYPEDEF_YY_SCANNER_T
#define YY_TYPEDEF_YY_SCANNER_T
typedef void *yyscan_t;
#endif

#endif
#ifndef YY_STRUCT_YY_BUFFER_STATE
#define YY_STRUCT_YY_BUFFER_STATE
struct yy_buffer_state {
    FILE *yy_input_file;
    char *yy_ch_buf;  /* yy_n_chars bytes of input, and two NULs that stop the scanner */
    char *yy_buf_pos; /* where scanning resumes, while another buffer is current */
    int yy_buf_size;  /* the most that yy_n_chars can be */
    int yy_n_chars;
    int yy_is_our_buffer; /* 0 if yy_ch_buf is the caller's memory */
    int yy_is_interactive;
    int yy_at_bol;
    int yy_bs_lineno, yy_bs_column;
    int yy_fill_buffer; /* 0 if all the input is in the buffer from the start */
    int yy_buffer_status;
};
#endif

#if !YY_HAS(reentrant)
#if YY_HAS(array)
extern char yytext[];
#else
extern char *yytext;
#endif
extern int yyleng, yylineno, yy_flex_debug;
extern FILE *yyin, *yyout;

#endif
void yyrestart(FILE *YY_AND_PARAM);
YY_BUFFER_STATE yy_create_buffer(FILE *, int YY_AND_PARAM);
void yy_delete_buffer(YY_BUFFER_STATE YY_AND_PARAM);
void yy_flush_buffer(YY_BUFFER_STATE YY_AND_PARAM);
void yy_switch_to_buffer(YY_BUFFER_STATE YY_AND_PARAM);
void yypush_buffer_state(YY_BUFFER_STATE YY_AND_PARAM);
void yypop_buffer_state(YY_PARAM);
YY_BUFFER_STATE yy_scan_buffer(char *, yy_size_t YY_AND_PARAM);
YY_BUFFER_STATE yy_scan_bytes(const char *, int YY_AND_PARAM);
YY_BUFFER_STATE yy_scan_string(const char *YY_AND_PARAM);

void *yyalloc(yy_size_t YY_AND_PARAM);
void *yyrealloc(void *, yy_size_t YY_AND_PARAM);
void yyfree(void *YY_AND_PARAM);
