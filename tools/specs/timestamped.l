/* Any log with a time at or near the start of its lines: the last resort of auto
 *
 *   2024/03/05 09:12:44 listening on port 8080
 *   [Tue Mar  5 09:12:44 2024] WARN: disk is nearly full
 *   web-1 | 05-Mar-2024 09:12:44 started
 *
 * Nothing is taken out of the middle of a line. If other text comes before the time, the message
 * is the whole line, and if other text comes before the level, the message still holds both. */
%include <patterns>
%option ignore-ansi

GAP             [ \t]+
MARGIN          [ \t]*

/* Times */
PART            [0-9]{1,2}
NAMED_MONTH     {MONTH}[a-z]*
IN_NUMBERS      {YEAR}[-/.]{PART}[-/.]{PART}|{PART}[-/.]{PART}[-/.][0-9]{2}([0-9]{2})?|[0-9]{6}([0-9]{2})?
IN_WORDS        {PART}[-/ ]{NAMED_MONTH}([-/ ]{YEAR})?|({YEAR}[- ])?{NAMED_MONTH}(-|" "+){PART}(,?" "{YEAR})?
HOUR            {PART}:{PART}:{PART}([.,:][0-9]+)?(" "[AP]M)?
OFFSET          {ZONE}|" "[-+][0-9]{2}:?[0-9]{2}|" "(UTC|GMT|[CEMP][DS]T|[CEW]ES?T|[BIJK]ST|MSK)
BETWEEN         [-T_:]|,?" "+|" - "
DATED           ({IN_NUMBERS}|{IN_WORDS}){BETWEEN}{HOUR}{OFFSET}?|{DATE}-[0-9]{2}\.[0-9]{2}\.[0-9.]+
WITH_WEEKDAY    {WEEKDAY},?" "({SYSLOG_TIME}{OFFSET}?" "{YEAR}|{DATED})
FULL_TIME       {WITH_WEEKDAY}|{DATED}

/* These say too little to be taken for a time anywhere but at the start. */
SINCE_1970      1[0-9]{9}([0-9]{3}|\.[0-9]+)?
SHORT_TIME      ([0-9]{2}[-/.][0-9]{2}" "+)?{HOUR}|{SINCE_1970}
IN_MINUTES      (?<timestamp>{DATE}[T ][0-9]{2}:[0-9]{2})
ANY_TIME        (?<timestamp>{FULL_TIME}|{SHORT_TIME})

/* Levels. In lower case, only brackets or padding tell one from the first word of a sentence. */
UPPER           (?<level>{LEVEL}|ERRO?|DBG|INF|WRN|FTL|PANIC|ALERT|EMERG)
LOWER           (?<level>[Tt]race|[Dd]ebug|[Ii]nfo|[Nn]otice|[Ww]arn(ing)?|[Ee]rror|[Cc]rit(ical)?|[Ff]atal)
BOXED           [\[<]({UPPER}|{LOWER})" "*[\]>]
SEVERITY        ({BOXED}|{UPPER})(:?{APART}|:+)|{BOXED}|{LOWER}(:" "|" "[ \t]|\t){MARGIN}
APART           {GAP}([-|]{GAP})?|\|
COLUMN          (\[[^ \]\r\n]*\]|[0-9]+){GAP}
LATE_LEVEL      {COLUMN}({BOXED}|{UPPER}[ \t:]|[0-9]+{GAP}(?<level>[VDIWEF])" ")

/* What may stand before a time: one word, and then columns that are no words of prose. */
ONE_COLON       [^ \t\r\n:]*(:+([^ \t\r\n:0-9][^ \t\r\n:]*)?)*
NO_CLOCK        {ONE_COLON}(:[0-9]{ONE_COLON})?
TAG             ([^ \t\r\n:a-z]|[a-z]+[^ \t\r\n,:a-z]){NO_CLOCK}
PREFIX          {NOTSPACE}{GAP}({TAG}{GAP})*|[^ \t\r\n0-9]+[\]>:]

/* A further line is indented, or has no clock before its first word of prose. Where it has no
 * prose, only its newline tells that no clock is to come. */
NO_YEAR         [0-9]{1,3}([^ \t\r\n0-9:]{NO_CLOCK})?|[0-9]{4}([^ \t\r\n0-9:-]{NO_CLOCK})?
FIRST_WORD      [^ \t\r\n0-9\[]{NO_CLOCK}|\[([^ \t\r\n0-9]{NO_CLOCK})?|\[?({NO_YEAR})
NEXT_WORD       [^ \t\r\n0-9]{NO_CLOCK}|{NO_YEAR}|[0-9]{5}{NO_CLOCK}|[0-9]{1,4}:{ONE_COLON}
UNTIMED         " "?({FIRST_WORD})({GAP}({NEXT_WORD}))*
OF_A_TRACE      (\t|" "[ \t]){MARGIN}[^ \t\r\n]|[\])}]|[A-Za-z0-9_$.]+(Error|Exception)
BLANK_LINES     ([ \t\r]*\n)*
SURE_LINE       ({OF_A_TRACE}|{UNTIMED}{GAP}[a-z]+[,:]?[ \t]).*
LINES           .*(\n({BLANK_LINES}({SURE_LINE}|{UNTIMED}[ \t\r]*)\n)*({BLANK_LINES}{SURE_LINE})?)?

STAMP           \[?{ANY_TIME}(\]?[,:;]?{APART}|\]?[,:;]+|\])|\[?{IN_MINUTES}\]?:?{APART}
HEADER          {STAMP}{SEVERITY}?|({BOXED}|{UPPER}:?){GAP}{STAMP}
TIME_FIRST      {HEADER}(?<message:lines>{LATE_LEVEL}?{LINES})
TIME_LATER      (?<message:lines>{PREFIX}[\[(<]?(?<timestamp>{FULL_TIME})[\])>,:; \t\r]{LINES})
TIME_ALONE      (\[{ANY_TIME}\]|{ANY_TIME})(?<message:lines>""){LINE_END}

/* This matches nothing, but sets the order of the fields. */
COLUMNS         ((?<timestamp>)(?<level>)){0}

%%
^{MARGIN}{COLUMNS}({TIME_ALONE}|{TIME_FIRST})   return EVENT;
^{MARGIN}{COLUMNS}{TIME_LATER}                  return EVENT;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
