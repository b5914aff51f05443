/* logfmt, a record a line: each key becomes a field
 *
 *   level=info msg="listening on \"eth0\"" port=8080 tls
 *
 * A line needs one "=" at least, and a key without one is a plain name, in lower case before the
 * first pair. Otherwise the words and the time of any other log would pass for keys. */
%include <patterns>
%option ignore-ansi

GAP             [ \t]+
KEY             [a-z_][^ \t\r\n="]*|[^ \t\r\n=":{\[<(][^ \t\r\n=":]*
NAME_PART       [A-Za-z0-9_./\x80-\xff-]
LEADING_NAME    [a-z_\x80-\xff]{NAME_PART}*
NAME            [A-Za-z_\x80-\xff]{NAME_PART}*
PAIR            {KEY}=({QUOTED}|[^ \t\r\n"]{NOTSPACE}?)?
PAIRS           ({LEADING_NAME}{GAP})*{PAIR}({GAP}({PAIR}|{NAME}))*

%%
^{GAP}?(?<fields:logfmt>{PAIRS}){GAP}?{LINE_END}    return LOGFMT;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
