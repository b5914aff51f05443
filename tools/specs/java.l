/* Java logs in the usual layouts: an event with its stack trace is one record
 *
 *   2024-03-05 09:12:44,120 ERROR [main] com.example.Store: write failed       Log4j
 *   09:12:44.120 [main] ERROR com.example.Store - write failed                 Logback
 *   2024-03-05T09:12:44.120Z ERROR 811 --- [main] c.e.Store : write failed     Spring Boot */
%include <patterns>

GAP             " "+
WHEN            (?<timestamp>{ISO_TIME}|{SLASH_TIME}|{TIME})
BOXED_WHEN      \[{WHEN}\]
LEVEL_NAME      (?<level>{LEVEL}|CONFIG|FINE(R|ST)?)
SEVERITY        {LEVEL_NAME}|\[{LEVEL_NAME}" "*\]
MESSAGE         {GAP}(?<message>{REST})|(?<message>"")

/* A layout may pad a thread's name on either side. A key=value is no thread, unless a bracket or a
 * URL's query has opened before it, as in cluster-Id{value=7}. */
THREAD_WORD     ([^ =\[\]\r\n]|\[[^\[\]\r\n]*\])+
THREAD_WORDS    {THREAD_WORD}({GAP}{THREAD_WORD})*
THREAD_DETAILS  [{(?](" "*({THREAD_WORD}|=))*
THREAD          \[" "*(?<thread>({THREAD_WORDS}(" "*{THREAD_DETAILS})?)?)" "*\]
CLASS           [A-Za-z_$][A-Za-z0-9_$.]*
QUALIFIED       ([a-z][a-z0-9_]*\.)+[A-Z][A-Za-z0-9_$.]*
LOGGER          {GAP}(?<logger>{CLASS})(" "*:|{GAP}-)
BOXED_LOGGER    \[(?<logger>{QUALIFIED})" "*\]
NO_LOGGER       ({GAP}-)?

/* Spring Boot, where tracing adds [shop,trace,span] before the process or [trace-span] later. */
APPLICATION     (?<application>[^ ,\]\r\n][^,\]\r\n]*|"")
SLEUTH          \[{APPLICATION},(?<trace>{HEX}+)?,(?<span>{HEX}+)?(,[a-z]*)?\]
CORRELATION     " ["((?<trace>{HEX}+)-(?<span>{HEX}+)|" "+)\]
PROCESS         ({SLEUTH}" ")?((?<pid:int>[0-9]+)" ")?"--- "
WORKER          {THREAD}{CORRELATION}|(\[{APPLICATION}"] ")?{THREAD}{CORRELATION}?
SPRING          {GAP}{PROCESS}{WORKER}({GAP}(?<logger>[^ \r\n\[][^ \r\n]*)" "*:)?

/* Log4j and Logback. In brackets, a class's full name is the logger, unless a logger follows. */
OPENING         ({WHEN}|{BOXED_WHEN}){GAP}("- ")?
WILDFLY         {GAP}{BOXED_LOGGER}(" ("(?<thread>([^()\r\n]|\([^()\r\n]*\))+)\))?{NO_LOGGER}
LEVEL_FIRST     {SEVERITY}({SPRING}|({GAP}{THREAD})?{LOGGER}|{WILDFLY}|({GAP}{THREAD})?{NO_LOGGER})
THREAD_FIRST    {THREAD}{GAP}{SEVERITY}({LOGGER}|({GAP}{BOXED_LOGGER})?{NO_LOGGER})
USUAL           {OPENING}({THREAD_FIRST}|{LEVEL_FIRST})

/*   [2024-03-05 09:12:44,120] INFO [Broker id=1] saved (kafka.log.Log)
 *   [2024-03-05T09:12:44,120][INFO ][o.e.n.Node   ] saved
 *   05-Mar-2024 09:12:44.120 INFO [main] com.example.Store.save saved
 *   INFO  [main] 2024-03-05 09:12:44,120 Store.java:88 - saved
 *   [main] INFO com.example.Store - saved
 *   240305 091244 148 INFO dfs.Store: saved */
KAFKA_LOGGER    " ("(?<logger>[a-z][a-z0-9.]*\.[A-Z][A-Za-z0-9_$]*|"state.change.logger")\)
NOT_KAFKA       ({THREAD}" ")?(?<logger>{QUALIFIED})(:|" -"){MESSAGE}
KAFKA           {BOXED_WHEN}" "{LEVEL_NAME}{GAP}({NOT_KAFKA}|(?<message>[^ \n].*){KAFKA_LOGGER})
ELASTICSEARCH   {BOXED_WHEN}\[{LEVEL_NAME}" "*\]\[(?<logger>[a-z][A-Za-z0-9_$]*\.[A-Za-z0-9_$.]+)" "*\]
TOMCAT_TIME     (?<timestamp>[0-9]{2}-{MONTH}-{YEAR}" "{TIME})
TOMCAT          {TOMCAT_TIME}" "{LEVEL_NAME}" "{THREAD}" "(?<logger>{CLASS})\.(?<method>[A-Za-z0-9_$<>]+)
SOURCE_LINE     (?<file>[A-Za-z0-9_$]+\.java)(:(?<line:int>[0-9]+)" -"|" (line "(?<line:int>[0-9]+)\))
CASSANDRA       " "?{LEVEL_NAME}{GAP}{THREAD}" "{WHEN}({GAP}{SOURCE_LINE}|{LOGGER}|{NO_LOGGER})
SIMPLE          {THREAD}" "{LEVEL_NAME}{LOGGER}
HDFS            (?<timestamp>[0-9]{6}" "[0-9]{6})" "(?<pid:int>[0-9]+)" "{LEVEL_NAME}{LOGGER}

/* java.util.logging takes two lines:  Mar 05, 2024 9:12:44 AM com.example.Store save
 *                                     INFO: saved */
JUL_TIME        (?<timestamp>{MONTH}" "[0-9]{1,2}", "{YEAR}" "[0-9]{1,2}:[0-9]{2}:[0-9]{2}" "[AP]M)
JUL             {JUL_TIME}" "(?<logger>{NOTSPACE})(" "(?<method>{NOTSPACE}))?{BLANK_LINE}+{LEVEL_NAME}:" "*(?<message>{REST})

/* This matches nothing, but sets the order of the fields. */
COLUMNS         ({WHEN}{THREAD}{LEVEL_NAME}(?<pid:int>){APPLICATION}{LOGGER}){0}
HEADER          {USUAL}|{ELASTICSEARCH}|{TOMCAT}|{CASSANDRA}|{SIMPLE}|{HDFS}

/* Text that starts as no event does: not with a time, "INFO [", "[main] INFO" or "Mar 05". */
PLAIN_NUMBER    [0-9]+([.,):]?" "[^0-9\[\n].*|[.,)]?\r*)
PLAIN_CAPITALS  [A-Z]+(" "+([^ \[\n].*)?|[^A-Za-z \n].*)?|[A-Z]{2,}[a-z].*
PLAIN_WORD      [A-Z][a-z]([a-z]([^ \n].*|" "([^0-9\n].*|[0-9]([^0-9,\n].*)?)?)?|[^a-z\n].*)?
PLAIN_BOX       \[[^0-9\]\n][^\]\n]*(\]([^ \n].*|" "([^A-Z\n].*|[A-Z]([^A-Z\n].*)?)?)?)?
PLAIN           {PLAIN_CAPITALS}|{PLAIN_WORD}|{PLAIN_BOX}|[^ 0-9A-Z\[\n].*

/* A trace runs to the last line that looks like part of one, or that closes a bracket. Lines of
 * plain text may lie within it, as a message of several lines has them. */
THROWN          {CLASS}(Exception|Error|Throwable)|"Caused by: "|"Exception in thread "
INDENTED        (\t|" "[ \t])[ \t]*[^ \t\r\n]|" "([^ \t\r\nA-Z]|[A-Z]+" "*[^ \r\nA-Z\[])
TRACE_LINE      ({INDENTED}|{THROWN}|[})\]]|"</"){REST}
BLANK_LINE      [ \t\r]*\n
WORDY_LINE      ({PLAIN}|{TRACE_LINE}\r*|" "[A-Z]+\r*)\n

/* No number opens the first of them, so that one byte tells where a lone line ends. */
INNER_LINES     {WORDY_LINE}({BLANK_LINE}|{WORDY_LINE}|{PLAIN_NUMBER}\n)*
STACK           (?<stack:lines>{BLANK_LINE}*{INNER_LINES}?{TRACE_LINE})

%%
^{COLUMNS}({KAFKA}|{HEADER}{MESSAGE}|{JUL})(\r*\n{STACK})?{LINE_END}    return EVENT;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
