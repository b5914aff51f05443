/* The HTTP and TCP logs of HAProxy, a record a line, with or without syslog's header
 *
 *   192.0.2.7:5144 [05/Mar/2024:09:12:44.120] web app/a1 0/0/1/2/3 200 512 - - ---- 1/1/0/0/0 0/0 "GET / HTTP/1.1"
 *   192.0.2.7:5144 [05/Mar/2024:09:12:44.120] db pool/d1 0/1/5007 212 -- 1/1/0/0/0 0/0
 *
 * The timestamp is the time of the accept where the line has one, and else syslog's. */
%include <patterns>
%option ignore-ansi

/* One stray blank is allowed. A loop between so many short columns would cost a tenth of the speed. */
GAP             " "{1,2}
MARGIN          [ \t]*

/* The headers of `log ... format`: rfc3164, local and rfc5424, or short, timed and iso. */
PRIORITY        \<[0-9]+\>" "*
STAMP           (?<timestamp>{SYSLOG_TIME}|{RFC3339_TIME}){GAP}
SENDER          {PRIORITY}?({STAMP}((?<host>[^ \[\r\n]+){GAP})?)?
PID             (\[(?<pid:int>[0-9]+)\])?:{GAP}
SENDER_5424     \<[0-9]+\>1{GAP}{STAMP}(-|(?<host>{NOTSPACE})){GAP}
PID_5424        {GAP}(-|(?<pid:int>[0-9]+)){GAP}-{GAP}(-|(\[[^\]\r\n]+\])+){GAP}
PROGRAM         [A-Za-z][A-Za-z0-9_./-]*
SYSLOG          {SENDER}{PROGRAM}{PID}|{SENDER_5424}{PROGRAM}{PID_5424}|{PRIORITY}?{STAMP}?

NAME            [A-Za-z0-9_.:-]+
BUILT_IN        \<[^ <>\r\n]+\>
CLIENT          (?<client>[0-9A-Fa-f:.]+|unix):(?<port:int>[0-9]+)
ACCEPT          {CLIENT}{GAP}\[(?<timestamp>{ACCESS_TIME})\]{GAP}(?<frontend>{NAME}|{BUILT_IN})
ROUTE           ~?{GAP}(?<backend>{NAME}|{BUILT_IN})\/(?<server>{NAME}|{BUILT_IN}){GAP}

/* Times are in milliseconds, and -1 for a step that was not reached. A + marks a count so far. */
MS              -1|[0-9]+
WAITS           (?<queue_ms:int>{MS})\/(?<connect_ms:int>{MS})\/
TOTAL           \+?(?<total_ms:int>{MS}){GAP}
SIZE            \+?(?<size:int>[0-9]+){GAP}
OPEN            (?<connections:int>[0-9]+)\/(?<frontend_connections:int>[0-9]+)\/
SERVED          (?<backend_connections:int>[0-9]+)\/(?<server_connections:int>[0-9]+)\/
QUEUES          (?<server_queue:int>[0-9]+)\/(?<backend_queue:int>[0-9]+)
COUNTS          {GAP}{OPEN}{SERVED}\+?(?<retries:int>[0-9]+){GAP}{QUEUES}
TCP             {WAITS}{TOTAL}{SIZE}(?<termination>[A-Za-z-]{2}){COUNTS}

TIMES           (?<request_ms:int>{MS})\/{WAITS}(?<response_ms:int>{MS})\/{TOTAL}
COOKIES         (-|(?<request_cookie>{NOTSPACE})){GAP}(-|(?<response_cookie>{NOTSPACE})){GAP}
OUTCOME         (?<status:int>-1|[0-9]{1,3}){GAP}{SIZE}{COOKIES}(?<termination>[A-Za-z-]{4})

/* One block alone may hold the headers of either side. HAProxy cuts a long request short. */
BLOCK           [^}\r\n]*
HEADERS         {GAP}"{"((?<request_headers>{BLOCK})"}"{GAP}"{"(?<response_headers>{BLOCK})|(?<headers>{BLOCK}))"}"
REQUEST_LINE    (?<method>[A-Za-z][A-Za-z0-9_.-]*){GAP}(?<path>[^ "\r\n]+)({GAP}(?<protocol>HTTP\/[0-9.]+))?
REQUEST         {GAP}\"({REQUEST_LINE}|(?<request>[^"\r\n]*))(\"({GAP}(?<extra>[^ \t\r\n]{REST})|{MARGIN}))?
HTTP            {TIMES}{OUTCOME}{COUNTS}{HEADERS}?{REQUEST}

FAILED          \/(?<listener>{NAME})": "(?<message>{REST})
OWN_SYSLOG      {SENDER}haproxy{PID}|{SENDER_5424}haproxy{PID_5424}
NOTICE          {OWN_SYSLOG}(?<message>([A-Za-z]+[ ']|\[[A-Z]){REST})
STDERR          \[(?<level>ALERT|WARNING|NOTICE)\]{GAP}([0-9]+\/[0-9]+" ")?\((?<pid:int>[0-9]+)") : "(?<message>{REST})

%%
^{MARGIN}{SYSLOG}{ACCEPT}{ROUTE}{HTTP}{LINE_END}                    return HTTP;
^{MARGIN}{SYSLOG}{ACCEPT}{ROUTE}{TCP}{MARGIN}{LINE_END}             return TCP;
^{MARGIN}({SYSLOG}{ACCEPT}{FAILED}|{NOTICE}|{STDERR}){LINE_END}     return NOTICE;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
