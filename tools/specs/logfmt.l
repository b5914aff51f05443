/* logfmt, a record a line: each key becomes a field
 *
 *   level=info msg="listening on \"eth0\"" port=8080 tls
 *
 * A line needs one "=" at least, or any sentence would be a record of bare keys. */
%include <patterns>

GAP             [ \t]+
KEY             [^ \t\r\n="]+
PAIR            {KEY}=({QUOTED}|[^ \t\r\n"]{NOTSPACE}?)?
PAIRS           ({KEY}{GAP})*{PAIR}({GAP}({PAIR}|{KEY}))*

%%
^{GAP}?(?<fields:logfmt>{PAIRS}){GAP}?{LINE_END}    return LOGFMT;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
