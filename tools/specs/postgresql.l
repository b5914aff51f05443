/* The text log of PostgreSQL: a message with its indented lines is one record
 *
 *   2024-03-05 09:12:44.120 UTC [88] kim@shop ERROR:  division by zero
 *
 * The prefix is that of PostgreSQL itself, of Debian, of pgBadger or of Amazon RDS. */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*
WHEN            (?<timestamp>{DATE}" "{TIME}{GAP}([A-Z][A-Za-z][A-Z]{1,3}|[-+][0-9]{2}(:?[0-9]{2})?))
PID             (?<pid:int>[0-9]+)
NUMBERED        (?<line:int>[0-9]+)

/* A user's name may hold an @, so the last one ends it. */
LOGIN           (?<user>([A-Za-z]+" ")*[^ \r\n]+)?@(?<database>[^ @\r\n]+(" "[A-Za-z]+)*)?
DEBIAN          ({GAP}\[{PID}(-{NUMBERED})?\])?(({GAP}(?<client>{IPV4}))?{GAP}{LOGIN})?{GAP}

VALUE           [^ ,\r\n]+
SETTING         "user="(?<user>{VALUE})?|"db="(?<database>{VALUE})?|(client|host)=(?<client>{VALUE})?|"app="(?<application>{VALUE}(" "[^ ,=\r\n]+)*)?
PGBADGER        {GAP}\[{PID}"]:"{GAP}(\[{NUMBERED}"-1]"{GAP})?({SETTING}((," "?|" "){SETTING})*{GAP})?

REMOTE          (?<client>[^ ()\r\n]+)\((?<port:int>[0-9]+)\)|(?<client>"[local]")
RDS             :{REMOTE}?:(?<user>[^ :\r\n]+)?@(?<database>[^ :@\r\n]+)?":["{PID}"]:"

SEVERITY        DEBUG[1-5]?|LOG|INFO|NOTICE|WARNING|ERROR|FATAL|PANIC
SUPPLEMENT      DETAIL|HINT|QUERY|CONTEXT|LOCATION|STATEMENT|BACKTRACE
SQLSTATE        (?<code>([0-9][0-9A-Z]|F0|HV|P0|XX)[0-9A-Z]{3})": "
LABEL           (?<level>{SEVERITY})":  "{SQLSTATE}?|(?<level>{SUPPLEMENT})":  "

/* One blank before a date is a stray one, and no indentation. */
INDENTED        (\t|" "[ \t]){MARGIN}[^ \t\r\n]|" "[^ \t\r\n0-9]
MESSAGE         (?<message:lines>{REST}(\r*\n([ \t\r]*\n)*{INDENTED}{REST})*)

%%
^{MARGIN}{WHEN}({DEBIAN}|{PGBADGER}|{RDS}){LABEL}{MESSAGE}{LINE_END}    return POSTGRESQL;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
