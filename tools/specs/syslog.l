/* Syslog, a record a line: RFC 3164 as daemons write it, and RFC 5424 */
%include <patterns>

PRIORITY        \<(?<priority:int>[0-9]{1,3})\>
MESSAGE         (?<message>{REST})

/* RFC 3164:  <34>Oct  1 22:14:15 gateway su(pam_unix)[88]: session opened
 * A host never ends in a colon, which tells it from the tag of a line that has no host.
 * A program's name may hold blanks only if a process id follows. */
BSD_TIME        {MONTH}" "[ 0-3]?[0-9]" "({YEAR}" ")?{TIME}
HOST            (?<host>[^ \r\n\[]*[^ \r\n\[:])
NAME            [^ \r\n\[:]+
PROCESS         (?<program>{NAME}(" "{NAME}){0,2})\[(?<pid:int>[^ \r\n\]]+)\]
CONTEXT         " ("(?<context>[^ \r\n)]+)")"
WITH_PID        {PROCESS}{CONTEXT}?:" "?{MESSAGE}
WITHOUT_PID     (?<program>{NAME}):(" "{MESSAGE}|(?<message>""))
TAGGED          {WITH_PID}|{WITHOUT_PID}
BSD_BODY        {HOST}(" "+({TAGGED}|{MESSAGE}))?|{TAGGED}
RFC3164         {PRIORITY}?(?<timestamp>{BSD_TIME}|{RFC3339_TIME})" "+{BSD_BODY}

/* RFC 5424:  <165>1 2024-10-11T22:14:15.003Z gateway app 88 ID47 [origin ip="192.0.2.1"] text
 * A part that is "-" gives no field. */
VERSION         (?<version:int>[1-9][0-9]?)
STAMP           -|(?<timestamp>{RFC3339_TIME})
ORIGIN          (-|(?<host>{NOTSPACE}))" "(-|(?<program>{NOTSPACE}))" "(-|(?<pid:int>{NOTSPACE}))
MSGID           -|(?<msgid>{NOTSPACE})
DATA            -|(?<data>(\[([^\]"\r\n]|{QUOTED})+\])+)
TEXT            " "(\xef\xbb\xbf)?{MESSAGE}
RFC5424         {PRIORITY}{VERSION}" "{STAMP}" "{ORIGIN}" "{MSGID}" "{DATA}{TEXT}?

%%
^{RFC3164}{LINE_END}    return SYSLOG;
^{RFC5424}{LINE_END}    return SYSLOG;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
