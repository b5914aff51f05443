/* The error log of nginx
 *
 *   2024/03/05 09:12:44 [error] 88#88: *7 denied, client: 192.0.2.7, server: shop, host: "shop" */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*
WHEN            (?<timestamp>{YEAR}\/[0-9]{2}\/[0-9]{2}" "{CLOCK})
SEVERITY        \[(?<level>debug|info|notice|warn|error|crit|alert|emerg)\]
PROCESS         (?<pid:int>[0-9]+)#(?<tid:int>[0-9]+):
HEADER          {MARGIN}{WHEN}{GAP}{SEVERITY}{GAP}{PROCESS}{GAP}(\*(?<connection:int>[0-9]+){GAP})?

/* nginx does not escape quotes here. A line with a lone one inside a value keeps all in its message,
 * or a client could forge the context. From a label that is not known on, the rest is `extra`. */
VALUE           [^"\r\n]*
NEXT            ,{GAP}
PEER            (?<client>[^ ,\r\n]+)(" using starttls")?
SERVER          {NEXT}server:" "(" "*(?<server>[^ ,"\r\n]+))?
REQUEST         {NEXT}request:{GAP}\"(?<request>{VALUE})\"
SUBREQUEST      {NEXT}subrequest:{GAP}\"(?<subrequest>{VALUE})\"
LOGIN           {NEXT}login:{GAP}\"(?<login>{VALUE})\"
UPSTREAM        {NEXT}upstream:{GAP}(\"(?<upstream>{VALUE})\"|(?<upstream>[^ ,"\r\n]+))
HOST            {NEXT}host:{GAP}\"(?<host>{VALUE})\"
REFERER         {NEXT}referrer:{GAP}\"(?<referer>{VALUE})\"
DETAILS         ({REQUEST}{SUBREQUEST}?|{LOGIN})?{UPSTREAM}?{HOST}?{REFERER}?
CONTEXT         {NEXT}("udp ")?client:{GAP}{PEER}{SERVER}{DETAILS}
EXTRA           {NEXT}(?<extra>[a-z]([^"\r\n]|\"{VALUE}\")*)
BODY            (?<message>.*){CONTEXT}({MARGIN}|{EXTRA})|(?<message>{REST})

/* What a FastCGI program or a script wrote may have several lines. They end with the context, or
 * before the next time if nginx has cut the entry short, which it does at 2048 bytes. */
WRITER          "FastCGI sent in stderr: "|"lua entry thread aborted: "|"failed to run "|"js exception: "
NO_TIME         " "?([^ ,0-9\r\n]|[0-9]{1,4}[^,0-9/\r\n]|[0-9]{5})|"  "
NEAR_MISS       ,(" "(cl?)?)?
NO_CONTEXT      ([^,\n]|{NEAR_MISS}*,([^, \n]|" "([^,c\n]|c([^,l\n]|l[^,i\n]))))*{NEAR_MISS}*
LINES           (?<message:lines>{WRITER}{NO_CONTEXT}(\n([ \t\r]*\n)*({NO_TIME}){NO_CONTEXT})+)
LATE_CONTEXT    ", client: "{PEER}{SERVER}{DETAILS}{MARGIN}
LONG_BODY       {LINES}({LATE_CONTEXT}|", "(?<extra>cli{REST}))?

%%
^{HEADER}{BODY}{LINE_END}       return NGINX_ERROR;
^{HEADER}{LONG_BODY}{LINE_END}  return NGINX_ERROR;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
