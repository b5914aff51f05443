/* Syslog: RFC 3164 as daemons and devices write it, and RFC 5424 */
%include <patterns>
%option ignore-ansi

/* Over TCP, the length of the line may come first. */
LENGTH          ([1-9][0-9]*" ")?
PRIORITY        {LENGTH}\<(?<priority:int>[0-9]{1,3})\>" "*
MESSAGE         (?<message>{REST})
GAP             [ \t]+
MARGIN          [ \t]*

/* RFC 3164:  <34>Oct  1 22:14:15 gateway su(pam_unix)[88]: session opened */
DAY             {MONTH}{GAP}[0-3]?[0-9]{GAP}
BSD_TIME        {DAY}({YEAR}" "{TIME}|{TIME}(" 20"[0-9]{2})?)
WHEN            {PRIORITY}?(?<timestamp>{BSD_TIME}|{RFC3339_TIME}){GAP}

/* A host is no bare number, though a container's id of 12 hex digits may lack a letter. It never
 * ends in a colon, which tells it from a tag. */
HOST_NAME       [0-9]*([A-Za-z_.(\x80-\xff-]|:+[0-9a-f])(:*[A-Za-z0-9_.@%/)\x80-\xff-])*|[0-9]{12}
HOST            (?<host>{HOST_NAME})

/* A program's name may hold blanks only before a process id, and in capitals: Photo Editor[301].
 * The exception is login, which writes "-- root[88]". */
NAME_PART       [^ \t\r\n\[:="{]
NAME            [^ \t\r\n\[:="{<]{NAME_PART}*
TITLE           [a-z.]*[A-Z]{NAME_PART}*(" "{NAME})?" "[A-Z0-9(]{NAME_PART}*|"-- "{NAME}
PID             \[(?<pid:int>[^ \r\n\]]+)\]
CONTEXT         " ("(?<context>[^ \r\n)]+)")"
AFTER_PID       {PID}{CONTEXT}?:" "?
NUMERIC_PID     \[(?<pid:int>[0-9]+)\]
AFTER_NAME      {AFTER_PID}|:" "|{NUMERIC_PID}" "
PROGRAM         (?<program>{NAME})
AFTER_TAG       {AFTER_NAME}{MESSAGE}|:(?<message>"")
TAGGED          {PROGRAM}{AFTER_TAG}
PADDED_PID      {GAP}{NUMERIC_PID}:" "?
SEQUENCE        (?<sequence:int>[0-9]+)
TAG             {SEQUENCE}": "|{PROGRAM}({AFTER_NAME}|{PADDED_PID})|(?<program>{TITLE}){AFTER_PID}
BODY            {PROGRAM}:(?<message>"")|{TAG}?{MESSAGE}
REPEATED        (?<message>"last message repeated "{REST})
PAIRS           (?<message>({HOST_NAME}=|\{){REST})
RFC3164         {WHEN}({PROGRAM}" "{PADDED_PID}{MESSAGE}|{HOST}({GAP}{BODY})?|{TAGGED}|{PAIRS})

/* journalctl indents the further lines of a message as far as its first. */
JOURNAL_TIME    (?<timestamp>{MONTH}" "[0-3][0-9]" "{TIME}|{RFC3339_TIME})
FURTHER_LINE    \r*\n([ \t\r]*\n)*" "{16}{MARGIN}[^ \t\r\n]{REST}
JOURNAL         {JOURNAL_TIME}{GAP}{HOST}{GAP}{PROGRAM}{AFTER_NAME}(?<message:lines>{REST}{FURTHER_LINE}+)

/* BSD, BusyBox and OpenWrt add a column such as auth.info, and AIX one such as auth:info. */
FACILITY        kern|user|mail|daemon|auth(priv)?|syslog|lpr|news|uucp|cron|ftp|local[0-7]
SEVERITY        emerg|alert|crit|err(or)?|warn(ing)?|notice|info|debug
SELECTOR        (?<facility>{FACILITY})[.:](?<severity>{SEVERITY})
BOXED           \<(?<facility>[a-z0-9]+)\.(?<severity>[a-z]+)\>
FORWARDED       "Message forwarded from "{HOST}:

/* After a host the severity is proof enough. To spell the facility out there would enlarge the DFA. */
LATE_SELECTOR   (?<facility>[a-z]+[0-7]?)[.:](?<severity>{SEVERITY})
SOURCE          {SELECTOR}|{HOST}{GAP}{LATE_SELECTOR}|{BOXED}{GAP}{HOST}|{HOST}{GAP}({BOXED}|:)|{FORWARDED}

/* Many other logs open with these times, so a host has to be in lower case, and a tag to follow. */
WEEKDAY_TIME    {WEEKDAY}" "({SYSLOG_TIME}" "{YEAR}|{DATE}" "{TIME}" "[-+A-Z0-9]+)
OTHER_WHEN      {PRIORITY}?(?<timestamp>{WEEKDAY_TIME}|{DATE}" "{TIME}{ZONE}?){GAP}
OTHER_SOURCE    {SELECTOR}|(?<host>[a-z][A-Za-z0-9_.-]*|[0-9]+\.[0-9.]+)

/* Some devices add a zone, or put the year first. Only a year after it tells a rare zone from a host. */
ZONE_NAME       UTC|GMT|[CEMP][DS]T|[CE]ES?T|[BIJK]ST|MSK|[-+][0-9:]{4,5}
ZONED_TIME      {DAY}{TIME}" "([A-Z]{3,4}" "{YEAR}|({YEAR}" ")?{ZONE_NAME})|"20"[0-9]{2}" "{DAY}{TIME}
ZONED           {PRIORITY}?(?<timestamp>{ZONED_TIME}){GAP}{HOST}{GAP}({TAGGED}|{MESSAGE})

/* Cisco:  <189>412: gateway: *Mar  5 09:12:44.123 UTC: %LINK-3-UPDOWN: Interface up
 * Each part before the % is optional, and a device without a clock gives its uptime. */
COLON           :{GAP}
ORIGIN_ID       (?<host>[A-Za-z][A-Za-z0-9_.-]*){COLON}
COUNTED         ({SEQUENCE}{COLON}|:" "*)?{ORIGIN_ID}?([0-9]+{COLON})?
CISCO_TIME      [*.]?(?<timestamp>({YEAR}" ")?{BSD_TIME}(" "[A-Z]{3,4})?|{RFC3339_TIME})
UPTIME          (?<uptime>{TIME}|([0-9]+[ywdh]){2})
CISCO           {PRIORITY}?{COUNTED}(({CISCO_TIME}|{UPTIME}){COLON})?(?<program>%{NAME})" "?": "

/* ChromeOS has a severity in place of the host:  2024-03-05T09:12:44.120000Z ERR shill[88]: down */
CHROME_WHEN     (?<timestamp>{DATE}T[0-9]{2}:[0-9]{2}:[0-9]{2}\.[0-9]{6}{ZONE})
CHROME_SEVERITY (?<severity>EMERG|ALERT|CRIT|ERR|WARNING|NOTICE|INFO|DEBUG)
CHROME_TAG      (?<program>{NAME}){AFTER_PID}|(?<program>kernel):" "

/* This matches nothing, but keeps the fields in the order that the other rules give them. */
COLUMNS         ({PRIORITY}(?<timestamp>){HOST}(?<program>){PID}{CONTEXT}{MESSAGE}){0}
DIALECT         ({WHEN}{SOURCE}|{OTHER_WHEN}{OTHER_SOURCE}){GAP}{TAGGED}|{WHEN}{REPEATED}
DEVICE          {PRIORITY}(({SEQUENCE}|{PROGRAM}){AFTER_TAG}|{PAIRS}|(?<message>[a-z]{REST}))
CHROME          {CHROME_WHEN}{GAP}{CHROME_SEVERITY}{GAP}{CHROME_TAG}{MESSAGE}

/* What would be misread as the above: a line of another log, and one with a column before its tag. */
ANY_PRIORITY    {LENGTH}\<[0-9]{1,3}\>" "*
ANY_WHEN        {ANY_PRIORITY}?({BSD_TIME}|{RFC3339_TIME}){GAP}
NO_HOST         (info|debug|warn|warning|error)" "|std(out|err)" "[FP]|[A-Z][a-z]+" "[a-z]+" "
FOREIGN         {ANY_WHEN}{LEVEL}[ :\[]|{DATE}[T ]{TIME}{ZONE}?{GAP}{NO_HOST}
USUAL_TAG       ([a-z/]{NAME_PART}*|CRON)\[[0-9]+"]:"|"kernel: "|"sudo: "
LATE_TAG        {ANY_WHEN}{HOST_NAME}{GAP}(-|[^ \t\r\n\[:="{<-]{NAME_PART}*){GAP}{USUAL_TAG}

/* RFC 5424:  <165>1 2024-10-11T22:14:15.003Z gateway app 88 ID47 [origin ip="192.0.2.1"] text
 * A part that is "-" gives no field. */
OPENING         {PRIORITY}(?<version:int>[1-9][0-9]?){GAP}(-|(?<timestamp>{RFC3339_TIME})){GAP}
ORIGIN          (-|(?<host>{NOTSPACE})){GAP}(-|(?<program>{NOTSPACE})){GAP}
IDS             (-|(?<pid:int>{NOTSPACE})){GAP}(-|(?<msgid>{NOTSPACE})){GAP}
DATA            -|(?<data>(\[([^\]"\r\n]|{QUOTED})+\])+)
RFC5424         {OPENING}{ORIGIN}{IDS}{DATA}(" "(\xef\xbb\xbf)?{MESSAGE})?

/* With a column too many, the process id lands on the message id, and a "-" opens the message. */
LATE_PID        {ANY_PRIORITY}[1-9][0-9]?({GAP}{NOTSPACE}){4}{GAP}[0-9]+" - - "

%%
^{MARGIN}{COLUMNS}({CHROME}|{ZONED}){LINE_END}      return SYSLOG;
^{MARGIN}({FOREIGN}|{LATE_PID}){REST}/{LINE_END}    return unmatched;
^{MARGIN}{COLUMNS}{CISCO}{MESSAGE}{LINE_END}        return SYSLOG;
^{MARGIN}{COLUMNS}({DIALECT}|{DEVICE}){LINE_END}    return SYSLOG;
^{MARGIN}{LATE_TAG}{REST}/{LINE_END}                return unmatched;
^{MARGIN}{COLUMNS}{RFC3164}{LINE_END}               return SYSLOG;
^{MARGIN}{RFC5424}{LINE_END}                        return SYSLOG;
^{MARGIN}{JOURNAL}{LINE_END}                        return SYSLOG;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
