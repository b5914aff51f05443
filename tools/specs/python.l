/* Python's logging in the usual layouts: an event with its traceback is one record
 *
 *   ERROR:shop.store:write failed                                  basicConfig
 *   2024-03-05 09:12:44,120 - shop.store - ERROR - write failed    the logging cookbook
 *   [2024-03-05 09:12:44,120] ERROR in app: write failed           Flask
 *   2024-03-05 09:12:44.120 | ERROR    | shop:save:16 - failed     Loguru
 *   2024-03-05 09:12:44,120 guard.actions   [88]: NOTICE  ban      Fail2Ban */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*
STAMP           (?<timestamp>{ISO_TIME}(" "[-+][0-9]{4})?)
WHEN            {STAMP}|\[{STAMP}\]
LEVEL_NAME      (?<level>TRACE|DEBUG|INFO|SUCCESS|NOTICE|WARNING|ERROR|CRITICAL)
SEVERITY        {LEVEL_NAME}|\[{LEVEL_NAME}" "*\]
PID             (?<pid:int>[0-9]+)

/* Where the first word of a message could stand, a logger is known by its shape. */
ANY_LOGGER      (?<logger>[A-Za-z_][A-Za-z0-9_.-]*)
LOWER_LOGGER    (?<logger>[a-z_][A-Za-z0-9_.-]*)
DOTTED_LOGGER   (?<logger>[a-z_][a-z0-9_]*(\.{WORD})+|root|__main__)
BAR             {GAP}[-|]{GAP}

BASIC           {LEVEL_NAME}:((?<logger>[^ :\r\n]+):|" "{GAP})
COLONS          {WHEN}:({LEVEL_NAME}:({LOWER_LOGGER}:)?|{ANY_LOGGER}:{LEVEL_NAME}:)" "?
BARS            {WHEN}{BAR}({ANY_LOGGER}{BAR}{LEVEL_NAME}|{LEVEL_NAME}({BAR}{LOWER_LOGGER})?){BAR}
LOGGER_END      (" "*(\[{PID}\])?:)?
LOGGER_FIRST    {WHEN}{GAP}({LOWER_LOGGER}|\[{LOWER_LOGGER}\]){LOGGER_END}{GAP}{SEVERITY}:?{GAP}
NAMED           "in "(?<module>{WORD}):|{LOWER_LOGGER}(:|{GAP}-)|{DOTTED_LOGGER}|\[{DOTTED_LOGGER}\]:?|-
LEVEL_FIRST     {WHEN}({GAP}({PID}|\[{PID}\]))?{GAP}{SEVERITY}:?({GAP}({NAMED}))?{GAP}
CELERY          \[{STAMP}:{GAP}{LEVEL_NAME}\/(?<process>[^\]\r\n]+)"] "
CALLER          {ANY_LOGGER}:(?<function>[^ :\r\n]+):(?<line:int>[0-9]+)
LOGURU          {WHEN}{BAR}{LEVEL_NAME}{BAR}{CALLER}{GAP}"- "

/* This matches nothing, but sets the order of the fields. */
COLUMNS         ({STAMP}{PID}{LEVEL_NAME}{ANY_LOGGER}){0}
HEADER          {BASIC}|{COLONS}|{LOGURU}|{BARS}|{LOGGER_FIRST}|{LEVEL_FIRST}|{CELERY}

/* Text that starts as no event does: not with a time, nor with "INFO:" and a name. */
PLAIN           [^0-9A-Z\[\n].*|[A-Z]+([^A-Z:\n].*|": "[^ \n].*)?|\[[^0-9\n].*|[0-9]+" "[^0-9\n].*
OTHER_LINE      ({PLAIN})?\n
BLANK_LINES     \r*\n([ \t\r]*\n)*

/* One blank before a time or a level is a stray one, and no indentation. */
AFTER_ONE_BLANK [^ \t\r\n0-9A-Z\[+|]|[A-Z][^A-Z\r\n]|\[[^0-9\r\n]|[0-9]{1,3}[^0-9\r\n]
INDENT          (\t|" "[ \t]){MARGIN}
INDENTED        ({INDENT}[^ \t\r\n]|" "({AFTER_ONE_BLANK}|[+|])){REST}

/* A message goes on over lines that are indented or start with a bracket, and over prose
 * if a traceback follows. That ends in the exception after its frames, and may be one of a chain. */
CONTINUATION    ({INDENT}[^ \t\r\n+|]|" "{AFTER_ONE_BLANK}){REST}|[(){}\]]{REST}|\[{BLANK_LINES}{INDENTED}
MESSAGE         (?<message:lines>{REST}({BLANK_LINES}{CONTINUATION})*)
PROSE           ([a-z]|[A-RU-Z][a-z]|S[a-su-z]|T[a-qs-z]){REST}
BEFORE_FRAMES   (\t|"   "){REST}|" "?" "[^ \t\r\nF+|]{REST}|[(){}\]\[]{REST}|{PROSE}
LONG_MESSAGE    (?<message:lines>{REST}({BLANK_LINES}({BEFORE_FRAMES}))*)

/* Where a program logs the text of a traceback, the title is in its message. Loguru marks a frame. */
TITLE           ("  + Exception Group ")?(Traceback|Stack)" (most recent call last):"|"  File \""
RAISED          [A-Z]*[a-z_]{REST}({BLANK_LINES}({INDENTED}|[(\[][A-Za-z]{REST}))*
FRAMES          {TITLE}{REST}({BLANK_LINES}({INDENTED}|"> File "{REST}))*({BLANK_LINES}{RAISED})?
TRACEBACK       (?<traceback:lines>(\r*\n{OTHER_LINE}*{FRAMES})+)
BODY            {LONG_MESSAGE}{TRACEBACK}|{MESSAGE}

/* Log4j, Logback and Spring Boot open alike, but have a thread or a process before the logger,
 * and Kafka has the logger last. */
JAVA_THREAD     \[[^\]\r\n]+\]{GAP}
JAVA_CLASS      ([a-z][a-z0-9]*\.)+[A-Z][A-Za-z0-9_$.]*
JAVA_LOGGER     {JAVA_CLASS}" "*[-:]
JAVA_REST       {JAVA_THREAD}{LEVEL}{GAP}{JAVA_LOGGER}|{LEVEL}{GAP}({JAVA_THREAD}{JAVA_LOGGER}|[0-9]+" --- ")
JAVA            {ISO_TIME}{GAP}{JAVA_REST}{REST}|\[{ISO_TIME}"] "{LEVEL}" ".*" ("{JAVA_CLASS}\)

%%
^{MARGIN}{JAVA}/{LINE_END}                      return unmatched;
^{MARGIN}{COLUMNS}{HEADER}{BODY}{LINE_END}      return EVENT;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
