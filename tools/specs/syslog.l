/* Syslog, a record a line: RFC 3164 as daemons and devices write it, and RFC 5424 */
%include <patterns>

/* Over TCP, the length of the line may come first. */
LENGTH          ([1-9][0-9]*" ")?
PRIORITY        {LENGTH}\<(?<priority:int>[0-9]{1,3})\>
MESSAGE         (?<message>{REST})
GAP             " "+

/* RFC 3164:  <34>Oct  1 22:14:15 gateway su(pam_unix)[88]: session opened */
BSD_TIME        {MONTH}" "[ 0-3]?[0-9]" "({YEAR}" "{TIME}|{TIME}(" 20"[0-9]{2})?)
WHEN            {PRIORITY}?(?<timestamp>{BSD_TIME}|{RFC3339_TIME}){GAP}

/* A host is no bare number, though a container's id of 12 hex digits may lack a letter. It never
 * ends in a colon, which tells it from a tag. */
HOST_NAME       [0-9]*([A-Za-z_.(\x80-\xff-]|:+[0-9a-f])(:*[A-Za-z0-9_.@%/)\x80-\xff-])*|[0-9]{12}
HOST            (?<host>{HOST_NAME})

/* A program's name may hold blanks only before a process id, and in capitals: Photo Editor[301].
 * The exception is login, which writes "-- root[88]". */
NAME_PART       [^ \r\n\[:="{]
NAME            [^ \r\n\[:="{<]{NAME_PART}*
TITLE           [a-z.]*[A-Z]{NAME_PART}*(" "{NAME})?" "[A-Z0-9(]{NAME_PART}*|"-- "{NAME}
PID             \[(?<pid:int>[^ \r\n\]]+)\]
CONTEXT         " ("(?<context>[^ \r\n)]+)")"
AFTER_PID       {PID}{CONTEXT}?:" "?
AFTER_NAME      {AFTER_PID}|:" "|\[(?<pid:int>[0-9]+)"] "
TAGGED          (?<program>{NAME})({AFTER_NAME}{MESSAGE}|:(?<message>""))
BODY            {TAGGED}|(?<program>{TITLE}){AFTER_PID}{MESSAGE}|{MESSAGE}
REPEATED        (?<message>"last message repeated "{REST})
RFC3164         {WHEN}({HOST}({GAP}{BODY})?|{TAGGED})

/* BSD, BusyBox and OpenWrt add a column such as auth.info, and AIX one such as auth:info. */
FACILITY        kern|user|mail|daemon|auth(priv)?|syslog|lpr|news|uucp|cron|ftp|local[0-7]
SEVERITY        emerg|alert|crit|err(or)?|warn(ing)?|notice|info|debug
SELECTOR        (?<facility>{FACILITY})[.:](?<severity>{SEVERITY})
BOXED           \<(?<facility>[a-z0-9]+)\.(?<severity>[a-z]+)\>
FORWARDED       "Message forwarded from "{HOST}:
SOURCE          ({HOST}" ")?{SELECTOR}|{BOXED}" "{HOST}|{HOST}" "({BOXED}|:)|{FORWARDED}

/* Many other logs open with these times, so a host has to be in lower case, and a tag to follow. */
OTHER_WHEN      {PRIORITY}?(?<timestamp>{WEEKDAY}" "{SYSLOG_TIME}" "{YEAR}|{DATE}" "{TIME}{ZONE}?)" "
OTHER_SOURCE    {SELECTOR}|(?<host>[a-z][A-Za-z0-9_.-]*|[0-9]+\.[0-9.]+)

/* Cisco:  <189>412: gateway: *Mar  5 09:12:44.123 UTC: %LINK-3-UPDOWN: Interface up */
COUNTED         (?<sequence:int>[0-9]+)": "((?<host>[A-Za-z][A-Za-z0-9_.-]*)": ")?([0-9]+": ")?
CISCO           {PRIORITY}?{COUNTED}?[*.]?(?<timestamp>{BSD_TIME}(" "[A-Z]{3,4})?)": "

/* ChromeOS has a severity in place of the host:  2024-03-05T09:12:44.120000Z ERR shill[88]: down */
CHROME_WHEN     (?<timestamp>{DATE}T[0-9]{2}:[0-9]{2}:[0-9]{2}\.[0-9]{6}{ZONE})
CHROME_SEVERITY (?<severity>EMERG|ALERT|CRIT|ERR|WARNING|NOTICE|INFO|DEBUG)
CHROME_TAG      (?<program>{NAME}){AFTER_PID}|(?<program>kernel):" "

/* This matches nothing, but keeps the fields in the order that the other rules give them. */
COLUMNS         ({PRIORITY}(?<timestamp>){HOST}(?<program>){PID}{CONTEXT}{MESSAGE}){0}
DIALECT         ({WHEN}{SOURCE}|{OTHER_WHEN}{OTHER_SOURCE})" "{TAGGED}|{WHEN}{REPEATED}
DEVICE          {CISCO}(?<program>%{NAME})": "{MESSAGE}|{PRIORITY}{TAGGED}
CHROME          {CHROME_WHEN}" "{CHROME_SEVERITY}" "({CHROME_TAG}){MESSAGE}

/* What would be misread as the above: a line of another log, and one with a column before its tag. */
ANY_WHEN        {LENGTH}(\<[0-9]+\>)?({BSD_TIME}|{RFC3339_TIME}){GAP}
NO_HOST         (info|debug|warn|warning|error)" "|std(out|err)" "[FP]|[A-Z][a-z]+" "[a-z]+" "
FOREIGN         {ANY_WHEN}{LEVEL}[ :\[]|{DATE}[T ]{TIME}{ZONE}?" "{NO_HOST}
USUAL_TAG       ([a-z/]{NAME_PART}*|CRON)\[[0-9]+"]:"|"kernel: "|"sudo: "
LATE_TAG        {ANY_WHEN}{HOST_NAME}{GAP}(-|[^ \r\n\[:="{<-]{NAME_PART}*){GAP}{USUAL_TAG}

/* RFC 5424:  <165>1 2024-10-11T22:14:15.003Z gateway app 88 ID47 [origin ip="192.0.2.1"] text
 * A part that is "-" gives no field. A number is no program, nor the message id after a name. */
OPENING         {PRIORITY}(?<version:int>[1-9][0-9]?)" "(-|(?<timestamp>{RFC3339_TIME}))" "
WORDY           [0-9]*[^ \t\r\n0-9]{NOTSPACE}?
ORIGIN          (-|(?<host>{NOTSPACE}))" "(-|(?<program>{WORDY}))" "
IDS             (-|(?<pid:int>[0-9]+))" "(-|(?<msgid>{NOTSPACE}))|(?<pid:int>{WORDY})" "(-|(?<msgid>{WORDY}))
DATA            -|(?<data>(\[([^\]"\r\n]|{QUOTED})+\])+)
RFC5424         {OPENING}{ORIGIN}{IDS}" "{DATA}(" "(\xef\xbb\xbf)?{MESSAGE})?

/* With a column too many, the process id lands on the message id, and a "-" opens the message. */
LATE_PID        {LENGTH}\<[0-9]+\>[0-9]+(" "{NOTSPACE}){4}" "[0-9]+" - - "

%%
^{COLUMNS}{CHROME}{LINE_END}                return SYSLOG;
^({FOREIGN}|{LATE_PID}){REST}/{LINE_END}    return unmatched;
^{COLUMNS}({DIALECT}|{DEVICE}){LINE_END}    return SYSLOG;
^{LATE_TAG}{REST}/{LINE_END}                return unmatched;
^{RFC3164}{LINE_END}                        return SYSLOG;
^{RFC5424}{LINE_END}                        return SYSLOG;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
