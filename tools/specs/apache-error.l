/* The error log of the Apache HTTP Server, a record a line: 2.4 and before
 *
 *   [Tue Mar 05 09:12:44.120000 2024] [core:error] [pid 88:tid 7] [client 192.0.2.7:5144] AH00126: bad
 *   [Tue Mar 05 09:12:44 2024] [error] [client 192.0.2.7] File does not exist: /srv/x */
%include <patterns>

WHEN            \[(?<timestamp>{WEEKDAY}" "{SYSLOG_TIME}" "{YEAR}|{ISO_TIME})\]
SEVERITY        (?<level>emerg|alert|crit|error|warn|notice|info|debug|trace[1-8])
ADDRESS         [^ \[\]\r\n]+
CODE            (" "(?<code>AH[0-9]{5}):)?
MESSAGE         " "(?<message>.*)", referer: "(?<referer>[^\r\n]*)|" "(?<message>{REST})|(?<message>"")

/* Since 2.4 a port follows the client, even an IPv6 address without brackets. */
MODULE          \[(-|(?<module>[A-Za-z0-9_.-]+))?:{SEVERITY}\]
PROCESS         " [pid "(?<pid:int>[0-9]+)(":tid "(?<tid:int>[0-9]+))?\]
SOURCE          " "(?<file>[A-Za-z0-9_./-]+)\((?<line:int>[0-9]+)"):"
FAILURE         " ("("OS "|"EAI ")?(?<errno:int>-?[0-9]+)\)(?<error>[^:\[\r\n]+):
PORT            :(?<port:int>[0-9]+)
PEER            (?<client>[A-Za-z0-9.-]+){PORT}?|(\[(?<client>{ADDRESS})\]|(?<client>[0-9a-f:.]*{HEX})){PORT}
CURRENT         {MODULE}{PROCESS}?{SOURCE}?{FAILURE}?(" ["(client|remote)" "{PEER}\])?{CODE}
OLDER           \[{SEVERITY}\]{SOURCE}?(" [client "(?<client>{ADDRESS})\])?{FAILURE}?

%%
^{WHEN}" "({CURRENT}|{OLDER}){MESSAGE}{LINE_END}    return APACHE_ERROR;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
