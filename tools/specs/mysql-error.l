/* The error log of MySQL and MariaDB: a message with its further lines is one record
 *
 *   2024-03-05T09:12:44.120000Z 8 [Warning] [MY-010055] [Server] IP address could not be resolved
 *   2024-03-05  9:12:44 8 [Note] InnoDB: Buffer pool(s) load completed
 *   240305  9:12:44 mysqld_safe Starting mysqld daemon */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*
WHEN            (?<timestamp>{RFC3339_TIME}|({DATE}|[0-9]{6}){GAP}[0-9]{1,2}:[0-9]{2}:[0-9]{2})
THREAD          (?<thread:int>[0-9]+|(0x)?[0-9a-f]{8,}){GAP}
SEVERITY        \[(?<level>System|Note|Warning|ERROR|Error|Info)\]
SOURCE          {GAP}\[(?<code>MY-[0-9]+)\]({GAP}\[(?<subsystem>[A-Za-z0-9_-]+)\])?

/* Old servers give some lines no level. */
WRITER          (?<subsystem>mysqld_safe)|(?<subsystem>InnoDB):
HEADER          {WHEN}{GAP}{THREAD}?({SEVERITY}{SOURCE}?|{WRITER})

/* Any line that does not start with a date goes on with the message, as a crash report does. */
NO_DATE         {MARGIN}([^ \t\r\n0-9]|[0-9]{1,3}[^0-9\r\n]){REST}
MESSAGE         (?<message:lines>{REST}(\r*\n([ \t\r]*\n)*{NO_DATE})*)

%%
^{MARGIN}{HEADER}({GAP}{MESSAGE}|(?<message:lines>"")){LINE_END}    return MYSQL_ERROR;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
