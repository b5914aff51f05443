/* The error log of nginx
 *
 *   2024/03/05 09:12:44 [error] 88#88: *7 denied, client: 192.0.2.7, server: shop, host: "shop" */
%include <patterns>

WHEN            (?<timestamp>{YEAR}\/[0-9]{2}\/[0-9]{2}" "{CLOCK})
SEVERITY        \[(?<level>debug|info|notice|warn|error|crit|alert|emerg)\]
PROCESS         (?<pid:int>[0-9]+)#(?<tid:int>[0-9]+):
HEADER          {WHEN}" "{SEVERITY}" "{PROCESS}" "(\*(?<connection:int>[0-9]+)" ")?

/* nginx does not escape quotes here. A line that has one inside a value keeps all in its message. */
VALUE           [^"\r\n]*
PEERS           ", client: "(?<client>[^ ,\r\n]+)", server: "(?<server>[^ ,\r\n]+)?
REQUEST         (", request: \""(?<request>{VALUE})\")?(", subrequest: \""(?<subrequest>{VALUE})\")?
UPSTREAM        (", upstream: \""(?<upstream>{VALUE})\")?
HEADERS         (", host: \""(?<host>{VALUE})\")?(", referrer: \""(?<referer>{VALUE})\")?
CONTEXT         {PEERS}{REQUEST}{UPSTREAM}{HEADERS}

/* What a FastCGI program wrote may have several lines. */
STDERR          ([^"\n]|\"+[^ "\n]|\"+" "[^w"\n])*
LATER_LINE      \n([^0-9"\n]{STDERR})?
FASTCGI         (?<message:lines>"FastCGI sent in stderr: ".*{LATER_LINE}+"\" while "[a-z ]*)

%%
^{HEADER}((?<message>.*){CONTEXT}|(?<message>{REST})){LINE_END}     return NGINX_ERROR;
^{HEADER}{FASTCGI}{CONTEXT}(?<extra>.*[^\r\n])?{LINE_END}           return NGINX_ERROR;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
