/* The error log of the Apache HTTP Server, a record a line: 2.4 and before
 *
 *   [Tue Mar 05 09:12:44.120000 2024] [core:error] [pid 88:tid 7] [client 192.0.2.7:5144] AH00126: bad
 *   [Tue Mar 05 09:12:44 2024] [error] [client 192.0.2.7] File does not exist: /srv/x */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*
WHEN            \[(?<timestamp>{WEEKDAY}" "{SYSLOG_TIME}" "{YEAR}|{ISO_TIME})\]
SEVERITY        (?<level>emerg|alert|crit|error|warn|notice|info|debug|trace[1-8])
ADDRESS         [^ \[\]\r\n]+
CODE            ({GAP}(?<code>AH[0-9]{5}):)?
MESSAGE         " "(?<message>.*)", referer: "(?<referer>[^\r\n]*)|" "(?<message>{REST})|(?<message>"")

/* Since 2.4 a port follows the client, even an IPv6 address without brackets. */
MODULE          \[(-|(?<module>[A-Za-z0-9_.-]+))?:{SEVERITY}\]
PROCESS         {GAP}"[pid"{GAP}(?<pid:int>[0-9]+)(":tid"{GAP}(?<tid:int>[0-9]+))?\]
SOURCE          {GAP}(?<file>[A-Za-z0-9_./-]+)\((?<line:int>[0-9]+)"):"
FAILURE         {GAP}"("("OS "|"EAI ")?(?<errno:int>-?[0-9]+)\)(?<error>[^:\[\r\n]+):
PORT            :(?<port:int>[0-9]+)
PEER            (?<client>[A-Za-z0-9.-]+){PORT}?|(\[(?<client>{ADDRESS})\]|(?<client>[0-9a-f:.]*{HEX})){PORT}
CURRENT         {MODULE}{PROCESS}?{SOURCE}?{FAILURE}?({GAP}\[(client|remote){GAP}{PEER}\])?{CODE}
OLDER           \[{SEVERITY}\]{SOURCE}?({GAP}"[client"{GAP}(?<client>{ADDRESS})\])?{FAILURE}?

%%
^{MARGIN}{WHEN}{GAP}({CURRENT}|{OLDER}){MESSAGE}{LINE_END}    return APACHE_ERROR;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
