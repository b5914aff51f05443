/* ---- Accessors ---- */

#define YY_GETTER(yy_name, yy_type, yy_value)                                                      \
    yy_type yy_name(YY_PARAM)                                                                      \
    {                                                                                              \
        YY_USE_STATE;                                                                              \
        return yy_value;                                                                           \
    }

#define YY_SETTER(yy_name, yy_type, yy_place)                                                      \
    void yy_name(yy_type yy_value YY_AND_PARAM)                                                    \
    {                                                                                              \
        YY_USE_STATE;                                                                              \
        yy_place = yy_value;                                                                       \
    }

#if YY_HAS(yyget_text)
YY_GETTER(yyget_text, char *, yytext)
#endif
#if YY_HAS(yyget_leng)
YY_GETTER(yyget_leng, int, yyleng)
#endif
#if YY_HAS(yyget_in)
YY_GETTER(yyget_in, FILE *, yyin)
#endif
#if YY_HAS(yyset_in)
YY_SETTER(yyset_in, FILE *, yyin)
#endif
#if YY_HAS(yyget_out)
YY_GETTER(yyget_out, FILE *, yyout)
#endif
#if YY_HAS(yyset_out)
YY_SETTER(yyset_out, FILE *, yyout)
#endif
#if YY_HAS(yyget_debug)
YY_GETTER(yyget_debug, int, yy_flex_debug)
#endif
#if YY_HAS(yyset_debug)
YY_SETTER(yyset_debug, int, yy_flex_debug)
#endif
#if !YY_HAS(reentrant)
#if YY_HAS(yyget_lineno)
YY_GETTER(yyget_lineno, int, yylineno)
#endif
#if YY_HAS(yyset_lineno)
YY_SETTER(yyset_lineno, int, yylineno)
#endif
#else
#if YY_HAS(yyget_lineno)
YY_GETTER(yyget_lineno, int, YY_CURRENT_BUFFER ? yylineno : 0)
#endif
#if YY_HAS(yyset_lineno)
YY_SETTER(yyset_lineno, int, yy_need_buffer(yyscanner)->yy_bs_lineno)
#endif
#if YY_HAS(yyget_column)
YY_GETTER(yyget_column, int, YY_CURRENT_BUFFER ? yycolumn : 0)
#endif
#if YY_HAS(yyset_column)
YY_SETTER(yyset_column, int, yy_need_buffer(yyscanner)->yy_bs_column)
#endif
#if YY_HAS(yyget_extra)
YY_GETTER(yyget_extra, YY_EXTRA_TYPE, yyextra)
#endif
#if YY_HAS(yyset_extra)
YY_SETTER(yyset_extra, YY_EXTRA_TYPE, yyextra)
#endif
#if YY_HAS(bridge)
#if YY_HAS(yyget_lval)
YY_GETTER(yyget_lval, YYSTYPE *, yylval)
#endif
#if YY_HAS(yyset_lval)
YY_SETTER(yyset_lval, YYSTYPE *, yylval)
#endif
#endif
#if YY_HAS(locations)
#if YY_HAS(yyget_lloc)
YY_GETTER(yyget_lloc, YYLTYPE *, yylloc)
#endif
#if YY_HAS(yyset_lloc)
YY_SETTER(yyset_lloc, YYLTYPE *, yylloc)
#endif
#endif
#endif
