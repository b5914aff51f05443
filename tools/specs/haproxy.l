/* The HTTP and TCP logs of HAProxy, a record a line, with or without syslog's header
 *
 *   192.0.2.7:5144 [05/Mar/2024:09:12:44.120] web app/a1 0/0/1/2/3 200 512 - - ---- 1/1/0/0/0 0/0 "GET / HTTP/1.1"
 *   192.0.2.7:5144 [05/Mar/2024:09:12:44.120] db pool/d1 0/1/5007 212 -- 1/1/0/0/0 0/0
 *
 * The timestamp is the time of the accept where the line has one, and else syslog's. */
%include <patterns>

SENDER          (\<[0-9]+\>)?(?<timestamp>{SYSLOG_TIME}|{RFC3339_TIME})" "((?<host>[^ \[\r\n]+)" ")?
PID             \[(?<pid:int>[0-9]+)"]: "
SYSLOG          {SENDER}?[A-Za-z][A-Za-z0-9_.-]*{PID}

NAME            [A-Za-z0-9_.:-]+
CLIENT          (?<client>[0-9A-Fa-f:.]+|unix):(?<port:int>[0-9]+)
ACCEPT          {CLIENT}" ["(?<timestamp>{ACCESS_TIME})"] "(?<frontend>{NAME})
ROUTE           ~?" "(?<backend>{NAME})\/(?<server>{NAME}|\<[A-Z]+\>)" "

/* Times are in milliseconds, and -1 for a step that was not reached. A + marks a count so far. */
MS              -1|[0-9]+
WAITS           (?<queue_ms:int>{MS})\/(?<connect_ms:int>{MS})\/
TOTAL           \+?(?<total_ms:int>{MS})" "
SIZE            \+?(?<size:int>[0-9]+)" "
OPEN            (?<connections:int>[0-9]+)\/(?<frontend_connections:int>[0-9]+)\/
SERVED          (?<backend_connections:int>[0-9]+)\/(?<server_connections:int>[0-9]+)\/
QUEUES          (?<server_queue:int>[0-9]+)\/(?<backend_queue:int>[0-9]+)
COUNTS          " "{OPEN}{SERVED}\+?(?<retries:int>[0-9]+)" "{QUEUES}
TCP             {WAITS}{TOTAL}{SIZE}(?<termination>[A-Za-z-]{2}){COUNTS}

TIMES           (?<request_ms:int>{MS})\/{WAITS}(?<response_ms:int>{MS})\/{TOTAL}
COOKIES         (-|(?<request_cookie>{NOTSPACE}))" "(-|(?<response_cookie>{NOTSPACE}))" "
OUTCOME         (?<status:int>-1|[0-9]{1,3})" "{SIZE}{COOKIES}(?<termination>[A-Za-z-]{4})

/* One block alone may hold the headers of either side. HAProxy cuts a long request short. */
BLOCK           [^}\r\n]*
HEADERS         " {"((?<request_headers>{BLOCK})"} {"(?<response_headers>{BLOCK})|(?<headers>{BLOCK}))"}"
REQUEST_LINE    (?<method>[A-Z]+)" "(?<path>[^ "\r\n]+)(" "(?<protocol>HTTP\/[0-9.]+))?
REQUEST         " \""({REQUEST_LINE}|(?<request>[^"\r\n]*))(\"(" "(?<extra>{REST}))?)?
HTTP            {TIMES}{OUTCOME}{COUNTS}{HEADERS}?{REQUEST}

FAILED          \/(?<listener>{NAME})": "(?<message>{REST})
NOTICE          {SENDER}?haproxy{PID}(?<message>([A-Za-z]+[ ']|\[[A-Z]){REST})

%%
^{SYSLOG}?{ACCEPT}{ROUTE}{HTTP}{LINE_END}       return HTTP;
^{SYSLOG}?{ACCEPT}{ROUTE}{TCP}" "*{LINE_END}    return TCP;
^({SYSLOG}?{ACCEPT}{FAILED}|{NOTICE}){LINE_END} return NOTICE;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
