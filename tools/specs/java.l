/* Java logs in the usual layouts: an event with its stack trace is one record
 *
 *   2024-03-05 09:12:44,120 ERROR [main] com.example.Store: write failed       Log4j
 *   09:12:44.120 [main] ERROR com.example.Store - write failed                 Logback
 *   2024-03-05T09:12:44.120Z ERROR 811 --- [main] c.e.Store : write failed     Spring Boot */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*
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
LOGGER          {GAP}(?<logger>{CLASS})(" "*:|{GAP}--?)
BOXED_LOGGER    \[(?<logger>{QUALIFIED}|(com|io|net|org)\.{CLASS})" "*\]
NO_LOGGER       ({GAP}-)?

/* Spring Boot, where tracing adds [shop,trace,span] before the process or [trace-span] later. */
APPLICATION     (?<application>[^ ,\]\r\n][^,\]\r\n]*|"")
SLEUTH          \[{APPLICATION},(?<trace>{HEX}+)?,(?<span>{HEX}+)?(,[a-z]*)?\]
CORRELATION     " ["((?<trace>{HEX}+)-(?<span>{HEX}+)|" "+)\]
PROCESS         ({SLEUTH}{GAP})?((?<pid:int>[0-9]+){GAP})?---{GAP}
WORKER          {THREAD}{CORRELATION}|(\[{APPLICATION}\]{GAP})?{THREAD}{CORRELATION}?
SPRING          {GAP}{PROCESS}{WORKER}({GAP}(?<logger>[^ \r\n\[][^ \r\n]*)" "*:)?

/* WildFly and Quarkus:  [org.example.events] (executor-thread-1)
 * ZooKeeper:            [Worker:5:Store$Worker@88] - */
CATEGORY        [a-z][a-z0-9_]*\.{THREAD_WORD}|stdout|stderr
WILDFLY         {GAP}\[(?<logger>{CATEGORY})" "*\]{GAP}\((?<thread>([^()\r\n]|\([^()\r\n]*\))+)\){NO_LOGGER}
ZOOKEEPER       {GAP}\[(?<thread>{THREAD_WORDS}):(?<logger>{CLASS})@(?<line:int>[0-9]+)\]{GAP}-
SERVER_ID       "[myid:"(?<myid:int>[0-9]+)?\]{GAP}

/* Log4j and Logback. In brackets, a class's full name is the logger, unless a logger follows. */
OPENING         ({WHEN}|{BOXED_WHEN}){GAP}({SERVER_ID}?-{GAP})?
AFTER_LEVEL     ({GAP}{THREAD})?{LOGGER}|({GAP}{BOXED_LOGGER}|{GAP}{THREAD})?{NO_LOGGER}
LEVEL_FIRST     {SEVERITY}({SPRING}|{WILDFLY}|{ZOOKEEPER}|{AFTER_LEVEL})
THREAD_FIRST    {THREAD}{GAP}{SEVERITY}({LOGGER}|({GAP}{BOXED_LOGGER})?{NO_LOGGER})
USUAL           {OPENING}({THREAD_FIRST}|{LEVEL_FIRST})

/*   [2024-03-05 09:12:44,120] INFO [Broker id=1] saved (kafka.log.Log)
 *   [2024-03-05T09:12:44,120][INFO ][o.e.n.Node   ] saved
 *   [2024-03-05T09:12:44,120][INFO ][logstash.outputs.file][main] saved
 *   05-Mar-2024 09:12:44.120 INFO [main] com.example.Store.save saved
 *   INFO  [main] 2024-03-05 09:12:44,120 Store.java:88 - saved
 *   INFO  [2024-03-05 09:12:44,120] com.example.Store: saved
 *   [main] INFO com.example.Store - saved
 *   240305 091244 148 INFO dfs.Store: saved */
KAFKA_LOGGER    " ("(?<logger>[a-z][a-z0-9.]*\.[A-Z][A-Za-z0-9_$]*|"state.change.logger")\)
NOT_KAFKA       ({THREAD}" ")?(?<logger>{QUALIFIED})(:|" -"){MESSAGE}
KAFKA           {BOXED_WHEN}{GAP}{LEVEL_NAME}{GAP}({NOT_KAFKA}|(?<message>[^ \n].*){KAFKA_LOGGER}{MARGIN})
PADDED_LOGGER   \[((?<logger>[a-z][A-Za-z0-9_$]*\.[A-Za-z0-9_$.-]+)" "*|(?<logger>[a-z]+){GAP})\]
PIPELINE        \[(?<pipeline>[^\]\r\n]+)\](\[(?<plugin>[^\]\r\n]+)\])?
ELASTIC         {BOXED_WHEN}\[{LEVEL_NAME}" "*\]{PADDED_LOGGER}{PIPELINE}?
TOMCAT_TIME     (?<timestamp>[0-9]{2}-{MONTH}-{YEAR}" "{TIME})
TOMCAT          {TOMCAT_TIME}{GAP}{LEVEL_NAME}{GAP}{THREAD}{GAP}(?<logger>{CLASS})\.(?<method>[A-Za-z0-9_$<>]+)
SOURCE_LINE     (?<file>[A-Za-z0-9_$]+\.java)(:(?<line:int>[0-9]+)" -"|" (line "(?<line:int>[0-9]+)\))
CASSANDRA       {LEVEL_NAME}{GAP}({THREAD}{GAP}{WHEN}|{BOXED_WHEN})({GAP}{SOURCE_LINE}|{LOGGER}|{NO_LOGGER})
SIMPLE          ((?<elapsed_ms:int>[0-9]+){GAP})?{THREAD}{GAP}{LEVEL_NAME}{LOGGER}
HDFS            (?<timestamp>[0-9]{6}" "[0-9]{6}){GAP}(?<pid:int>[0-9]+){GAP}{LEVEL_NAME}{LOGGER}

/* java.util.logging takes two lines:  Mar 05, 2024 9:12:44 AM com.example.Store save
 *                                     INFO: saved */
JUL_TIME        (?<timestamp>{MONTH}" "[0-9]{1,2}", "{YEAR}" "[0-9]{1,2}:[0-9]{2}:[0-9]{2}" "[AP]M)
JUL             {JUL_TIME}{GAP}(?<logger>{NOTSPACE})({GAP}(?<method>{NOTSPACE}))?{BLANK_LINE}+{LEVEL_NAME}:" "*(?<message>{REST})

/* This matches nothing, but sets the order of the fields. */
COLUMNS         ({WHEN}{THREAD}{LEVEL_NAME}(?<pid:int>){APPLICATION}{LOGGER}{MESSAGE}(?<file>)){0}
HEADER          {USUAL}|{ELASTIC}|{TOMCAT}|{CASSANDRA}|{SIMPLE}|{HDFS}

/* Text that starts as no event does: not with a time, "INFO [", "[main] INFO" or "Mar 05". */
PLAIN_NUMBER    [0-9]+([.,):]?" "[^0-9\[\n].*|[.,)]?\r*)
PLAIN_CAPITALS  [A-Z]+(" "+([^ \[\n].*)?|[^A-Za-z \n].*)?|[A-Z]{2,}[a-z].*
PLAIN_WORD      [A-Z][a-z]([a-z]([^ \n].*|" "([^0-9\n].*|[0-9]([^0-9,\n].*)?)?)?|[^a-z\n].*)?
PLAIN_BOX       \[[^0-9\]\n][^\]\n]*(\]([^ \n].*|" "([^A-Z\n].*|[A-Z]([^A-Z\n].*)?)?)?)?
PLAIN           {PLAIN_CAPITALS}|{PLAIN_WORD}|{PLAIN_BOX}|[^ 0-9A-Z\[\n].*

/* A trace runs to the last line that looks like part of one, or that closes a bracket. Lines of
 * plain text may lie within it, as a message of several lines has them. */
THROWN          {CLASS}(Exception|Error|Throwable)|"Caused by: "|"Exception in thread "
AFTER_ONE_BLANK [^ \t\r\n0-9A-Z\[]|[A-Z]+" "*[^ \r\nA-Z\[]|[0-9]+[ .)][^0-9\r\n]|\[[^0-9\r\n]
INDENTED        (\t|" "[ \t])[ \t]*[^ \t\r\n]|" "{AFTER_ONE_BLANK}
TRACE_LINE      ({INDENTED}|{THROWN}|[})\]]|"</"){REST}
BLANK_LINE      [ \t\r]*\n
WORDY_LINE      ({PLAIN}|{TRACE_LINE}\r*|" "[A-Z]+\r*)\n

/* No number opens the first of them, so that one byte tells where a lone line ends. */
INNER_LINES     {WORDY_LINE}({BLANK_LINE}|{WORDY_LINE}|{PLAIN_NUMBER}\n)*
STACK           (?<stack:lines>{BLANK_LINE}*{INNER_LINES}?{TRACE_LINE})

%%
^{MARGIN}{COLUMNS}({KAFKA}|{HEADER}{MESSAGE}|{JUL})(\r*\n{STACK})?{LINE_END}    return EVENT;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
