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

/* nginx does not escape quotes here. A line that has one inside a value keeps all in its message. */
VALUE           [^"\r\n]*
PEERS           "client: "(?<client>[^ ,\r\n]+)(" using starttls")?", server: "(?<server>[^ ,"\r\n]+)?
REQUEST         (", request: \""(?<request>{VALUE})\")?(", subrequest: \""(?<subrequest>{VALUE})\")?
UPSTREAM        (", upstream: \""(?<upstream>{VALUE})\")?
HEADERS         (", host: \""(?<host>{VALUE})\")?(", referrer: \""(?<referer>{VALUE})\")?
HTTP            {REQUEST}{UPSTREAM}{HEADERS}
MAIL            ", login: \""(?<login>{VALUE})\"(", upstream: "(?<upstream>[^ ,"\r\n]+))?
STREAM          {UPSTREAM}", "(?<extra>"bytes from/to client:"[0-9/]+", bytes from/to upstream:"[0-9/]+)
CONTEXT         ", "("udp ")?{PEERS}({HTTP}|{MAIL}|{STREAM}){MARGIN}

/* What a FastCGI program or a script wrote may have several lines. They end with the context, or
 * before the next time if nginx has cut the entry short, which it does at 2048 bytes. */
WRITER          "FastCGI sent in stderr: "|"lua entry thread aborted: "|"failed to run "|"js exception: "
NO_TIME         " "?([^ ,0-9\r\n]|[0-9]{1,4}[^,0-9/\r\n]|[0-9]{5})|"  "
NEAR_MISS       ,(" "(cl?)?)?
NO_CONTEXT      ([^,\n]|{NEAR_MISS}*,([^, \n]|" "([^,c\n]|c([^,l\n]|l[^,i\n]))))*{NEAR_MISS}*
LINES           (?<message:lines>{WRITER}{NO_CONTEXT}(\n([ \t\r]*\n)*({NO_TIME}){NO_CONTEXT})+)
LONG_ENTRY      {LINES}(", "({PEERS}{HTTP}{MARGIN}|(?<extra>cli{REST})))?

%%
^{HEADER}((?<message>.*){CONTEXT}|(?<message>{REST})){LINE_END}     return NGINX_ERROR;
^{HEADER}{LONG_ENTRY}{LINE_END}                                     return NGINX_ERROR;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
