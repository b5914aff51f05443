/* Java logs in the usual layouts: an event with its stack trace is one record
 *
 *   2024-03-05 09:12:44,120 ERROR [main] com.example.Store: write failed       Log4j
 *   09:12:44.120 [main] ERROR com.example.Store - write failed                 Logback
 *   2024-03-05T09:12:44.120Z ERROR 811 --- [main] c.e.Store : write failed     Spring Boot */
%include <patterns>

GAP             " "+
WHEN            (?<timestamp>{ISO_TIME}|{SLASH_TIME}|{TIME})
SEVERITY        (?<level>{LEVEL})
THREAD          \[(?<thread>([^\[\]\r\n]|\[[^\[\]\r\n]*\])*)\]
SPRING          (?<pid:int>[0-9]+)" ---"(" ["(?<application>[^\]\r\n]*)\])?{GAP}{THREAD}
CLASS           [A-Za-z_$][A-Za-z0-9_$.]*
LOGGER          (?<logger>{CLASS})(" "*:|{GAP}-)
OPENING         ({WHEN}|\[{WHEN}\]){GAP}("- ")?({THREAD}{GAP})?({SEVERITY}|\[{SEVERITY}" "*\])
HEADER          {OPENING}({GAP}({SPRING}|{THREAD}))?({GAP}({LOGGER}|-))?

/* A trace runs to the last line that looks like part of one. Lines of other text may lie within
 * it, as an exception's message has them, unless they start as an event does. */
THROWN          {CLASS}(Exception|Error|Throwable)|"Caused by: "|"Exception in thread "
TRACE_LINE      ([ \t]+[^ \t\r\n]|{THROWN}){REST}
OTHER_LINE      (([^0-9\[\n]|\[[^0-9\n]).*)?\n
STACK           (?<stack:lines>{OTHER_LINE}*{TRACE_LINE}(\r*\n{OTHER_LINE}*{TRACE_LINE})*)

%%
^{HEADER}({GAP}(?<message>{REST})|(?<message>""))(\r*\n{STACK})?{LINE_END}    return EVENT;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
