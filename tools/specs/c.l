/* The tokens of C11 before preprocessing, comments among them */

SPLICE          \\\r?\n
LETTER          [A-Za-z_$\x80-\xff]|\\u{HEX}{4}|\\U{HEX}{8}
HEX             [0-9A-Fa-f]

TYPE            void|char|short|int|long|float|double|signed|unsigned|struct|union|enum
STORAGE         auto|extern|inline|register|static|typedef|const|restrict|volatile
CONTROL         if|else|switch|case|default|while|do|for|break|continue|goto|return|sizeof
RESERVED        Alignas|Alignof|Atomic|Bool|Complex|Generic|Imaginary|Noreturn
KEYWORD         {TYPE}|{STORAGE}|{CONTROL}|_({RESERVED}|Static_assert|Thread_local)

LONG            [lL]|ll|LL
INTEGER         ([0-9]+|0[xX]{HEX}+|0[bB][01]+)([uU]{LONG}?|{LONG}[uU]?)?
POWER           [-+]?[0-9]+
DECIMAL_FLOAT   ([0-9]+\.[0-9]*|\.[0-9]+)([eE]{POWER})?|[0-9]+[eE]{POWER}
HEX_FLOAT       0[xX]({HEX}+\.?|{HEX}*\.{HEX}+)[pP]{POWER}

ESCAPE          \\[^\r\n]|{SPLICE}
DIRECTIVE       [ \t]*#[ \t]*
OPERATOR        [-+*/%&|^<>=!]=?|"<<"=?|">>"=?|"++"|"--"|"&&"|"||"|"->"|"##"|[~?.#]

%%
[ \t\v\f\r]+|\n|{SPLICE}                        ;
"/*"([^*]|\*+[^*/])*\*+\/                       return COMMENT;
"//"([^\r\n]|{SPLICE})*                         return COMMENT;
^{DIRECTIVE}(include[ \t]*\<[^>\r\n]*>|[a-z]+)  return DIRECTIVE;
{KEYWORD}                                       return KEYWORD;
{LETTER}({LETTER}|[0-9])*                       return IDENTIFIER;
{INTEGER}                                       return INTEGER;
({DECIMAL_FLOAT}|{HEX_FLOAT})[fFlL]?            return FLOAT;
[LuU]?'([^'\\\r\n]|{ESCAPE})+'                  return CHARACTER;
(u8|[LuU])?\"([^"\\\r\n]|{ESCAPE})*\"           return STRING;
{OPERATOR}                                      return OPERATOR;
[(){}\[\],;:]|"..."                             return PUNCT;
.                                               return unmatched;
