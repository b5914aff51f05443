/* The slow query log of MySQL, MariaDB and Percona Server: a query with its comments is one record
 *
 *   # Time: 2024-03-05T09:12:44.120000Z
 *   # User@Host: kim[kim] @ localhost [192.0.2.7]  Id:     8
 *   # Query_time: 2.500000  Lock_time: 0.000100 Rows_sent: 1  Rows_examined: 90000
 *   use shop;
 *   SET timestamp=1709629961;
 *   SELECT count(*) FROM orders;
 *
 * Some servers leave "# Time" out while the second stays the same. So that is `logged`, and is
 * the timestamp only where a record has no "SET timestamp". */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*
BREAK           [ \t\r]*\n([ \t\r]*\n|#\r*\n)*
HASH            {MARGIN}#{GAP}

WHEN            {HASH}Time:{GAP}(?<logged:time>(?<timestamp>{RFC3339_TIME}|[0-9]{6}{GAP}[0-9:.]+))
ACCOUNT         (?<user>[^ \[\r\n][^\[\r\n]*)?\[[^\]\r\n]*\]
PEER            (?<host>[^ \[\r\n]+)?" "*\[(?<client>[^\]\r\n]+)?\]
WHO             {HASH}"User@Host:"{GAP}{ACCOUNT}{GAP}@{GAP}{PEER}({GAP}Id:" "*{THREAD})?

/* MariaDB and Percona Server add a line before the times, and more counters after them. */
THREAD          (?<thread:int>[0-9]+)
SCHEMA          "Schema:"(" "(?<database>{NOTSPACE}))?
OUTCOME         ({GAP}"Last_errno:"{GAP}(?<errno:int>[0-9]+){GAP}"Killed:"{GAP}(?<killed:int>[0-9]+))?
OTHERS          {OUTCOME}({GAP}"QC_hit:"{GAP}(?<cached>Yes|No))?({GAP}[A-Za-z_]+:{GAP}{NOTSPACE})*
SESSION         {HASH}("Thread_id:"{GAP}{THREAD}({GAP}{SCHEMA})?|{SCHEMA}){OTHERS}
TIMES           "Query_time:"{GAP}(?<query_time:float>[0-9.]+){GAP}"Lock_time:"{GAP}(?<lock_time:float>[0-9.]+)
ROWS            {GAP}"Rows_sent:"{GAP}(?<rows_sent:int>[0-9]+)({GAP}"Rows_examined:"{GAP}(?<rows_examined:int>[0-9]+))?
COMMENT         " "?#" "+([^ TUa\r\n]|T[^i\r\n]|U[^s\r\n]){REST}
COUNTERS        {HASH}{TIMES}{ROWS}({GAP}(?<extra:lines>[A-Z]{REST}{COMMENTS})|{BREAK}(?<extra:lines>{COMMENT}{COMMENTS}))?
COMMENTS        ({BREAK}{COMMENT})*

USE             {BREAK}{MARGIN}use{GAP}`?(?<database>[^`;\r\n]+)`?;
SET             {BREAK}{MARGIN}SET{GAP}([a-z_]+=[0-9]+,)*"timestamp="(?<timestamp>[0-9.]+);

/* A query runs to the last semicolon that ends a line before the next record. */
LINE_START      {MARGIN}([^ \t\r\n#]|#[^ \r\n]|#{GAP}([^ TU\r\n]|T[^i\r\n]|U[^s\r\n]))
QUERY           {BREAK}(?<query:lines>({LINE_START}{REST}{BREAK})*({LINE_START}.*|{MARGIN});|{LINE_START}{REST})

BANNER          .*", Version: ".*"started with:"|(?i:"tcp port"){REST}|Time{GAP}Id{GAP}Command{GAP}Argument
HEADER          ({WHEN}({BREAK}|{GAP}))?{WHO}{BREAK}({SESSION}{BREAK})?{COUNTERS}

%%
^{HEADER}{USE}?{SET}?{QUERY}?{MARGIN}{LINE_END}     return MYSQL_SLOW;
^({BANNER}){MARGIN}{LINE_END}                       ;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
