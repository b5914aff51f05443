/* The server log of Redis and Valkey, a record a line
 *
 *   88:M 05 Mar 2024 09:12:44.120 * Ready to accept connections
 *   [88] 05 Mar 09:12:44.120 # Server started
 *
 * The role is M for a master, S for a replica, C for a child that saves, and X for a sentinel.
 * The level is . for debug, - for verbose, * for notice and # for warning. */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*
PID             (?<pid:int>[0-9]+)
PROCESS         ({PID}:(?<role>[MSCX])|\[{PID}\]){GAP}
WHEN            (?<timestamp>[0-9]{1,2}" "{MONTH}" "({YEAR}" ")?{TIME})
USUAL           ({PROCESS}?{WHEN}|{PROCESS}(?<timestamp>{RFC3339_TIME})){GAP}(?<level>[.*#-])
SIGNAL          ({PID}:(?<role>"signal-handler")|\[{PID}" | signal handler]"){GAP}\((?<timestamp>[0-9]+)\)

%%
^{MARGIN}({USUAL}|{SIGNAL})(" "(?<message>{REST})|(?<message>"")){LINE_END}     return REDIS;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
