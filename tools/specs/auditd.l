/* The log of the Linux audit daemon, a record a line: each key becomes a field
 *
 *   type=USER_LOGIN msg=audit(1709629964.120:412): pid=881 uid=0 msg='op=login acct="kim" res=failed'
 *   type=AVC msg=audit(1709629964.120:413): avc:  denied  { read } for  pid=881 comm="cat"
 *
 * The records of one event share a serial. Values that the kernel wrote in hex stay so. */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*

/* The kernel's own log has "audit: " first, and `ausearch -i` spells the time out. */
ORIGIN          "node="(?<node>{NOTSPACE}){GAP}|"audit: "
WHEN            (?<timestamp>[0-9]+\.[0-9]+|[0-9/.-]+" "{TIME})
STAMP           ("msg=")?"audit("{WHEN}:(?<serial:int>[0-9]+)\)(" "?:)?
HEADER          {ORIGIN}?"type="(?<type>{NOTSPACE}){GAP}{STAMP}

/* Words before the first key are the message. A program's own record lies in msg='...', and what
 * auditd adds under log_format = ENRICHED follows the byte 0x1D. */
PROSE_WORD      [^ \t\r\n\x1d=']+
PROSE           " "*((?<message>{PROSE_WORD}({GAP}{PROSE_WORD})*){GAP})?
KEY             [^ \t\r\n\x1d=']+=
OUTER           {PROSE}((?<fields:audit>{KEY}[^'\x1d\n]*)" ")?
INNER           "msg='"{PROSE}(?<inner:audit>{KEY}[^\x1d\n]*)'{MARGIN}
PLAIN           {PROSE}(?<fields:audit>{KEY}[^\x1d\n]*)
ONLY_PROSE      " "*(?<message>[^ \t\r\n\x1d]([^\x1d\n]*[^ \r\n\x1d])?)?{MARGIN}
ENRICHED        \x1d(?<enriched:audit>{REST})

/* ausearch writes these between events. */
SEPARATOR       "----"|"time->"{REST}

%%
^{MARGIN}{HEADER}({OUTER}{INNER}|{PLAIN}|{ONLY_PROSE}){ENRICHED}?{LINE_END}     return AUDIT;
^({SEPARATOR}){LINE_END}                                                        ;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
