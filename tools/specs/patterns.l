/* Definitions for your own specs: addresses, identifiers, numbers and times
 *
 * Write %include <patterns>, then use them as in (?<client>{IPV4}). None holds a capture, and
 * only LINE_END matches a line break. */

/* Lines. REST is what remains of one, without the CR of a CR LF ending. The last line of a file
 * may lack its newline, so LINE_END does too: see the manual for the rule that must go with it. */
LINE_END        \r*\n?
REST            ([^\n]*[^\r\n])?
NOTSPACE        [^ \t\r\n]+
QUOTED_TEXT     ([^"\\\r\n]|\\[^\r\n])*
QUOTED          \"{QUOTED_TEXT}\"

/* Numbers and words */
HEX             [0-9A-Fa-f]
INT             [-+]?[0-9]+
NUMBER          {INT}(\.[0-9]+)?([eE]{INT})?
WORD            [A-Za-z_][A-Za-z0-9_]*
UUID            {HEX}{8}(-{HEX}{4}){3}-{HEX}{12}
LEVEL           TRACE|DEBUG|INFO|NOTICE|WARN(ING)?|ERROR|SEVERE|CRIT(ICAL)?|FATAL

/* Networks. IPV6 is the grammar of RFC 3986, by the number of groups after the "::". */
OCTET           25[0-5]|2[0-4][0-9]|[01]?[0-9]?[0-9]
IPV4            {OCTET}(\.{OCTET}){3}
H16             {HEX}{1,4}
LS32            {H16}:{H16}|{IPV4}
IPV6_8          ({H16}:){6}{LS32}
IPV6_7          ::({H16}:){5}{LS32}
IPV6_6          {H16}?::({H16}:){4}{LS32}
IPV6_5          (({H16}:)?{H16})?::({H16}:){3}{LS32}
IPV6_4          (({H16}:){0,2}{H16})?::({H16}:){2}{LS32}
IPV6_3          (({H16}:){0,3}{H16})?::{H16}:{LS32}
IPV6_2          (({H16}:){0,4}{H16})?::{LS32}
IPV6_1          (({H16}:){0,5}{H16})?::{H16}
IPV6_0          (({H16}:){0,6}{H16})?::
IPV6            {IPV6_8}|{IPV6_7}|{IPV6_6}|{IPV6_5}|{IPV6_4}|{IPV6_3}|{IPV6_2}|{IPV6_1}|{IPV6_0}
IP              {IPV4}|{IPV6}
MAC             {HEX}{2}((:{HEX}{2}){5}|(-{HEX}{2}){5})
HOSTNAME        [A-Za-z0-9][A-Za-z0-9-]*(\.[A-Za-z0-9][A-Za-z0-9-]*)*
EMAIL           [A-Za-z0-9_][A-Za-z0-9_.+-]*@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+

/* A URL or a path does not end in the punctuation of the sentence around it. No digit follows
 * the slash that opens a path: 192.0.2.0/24 and Java's /192.0.2.1 hold none. */
URL_END         [A-Za-z0-9_~/#@$&*+=%\x80-\xff-]
URL_REST        ({URL_END}|[.,;:!?])*{URL_END}
URL             [A-Za-z][A-Za-z0-9+]*"://"(\[[0-9A-Fa-f:.]+\]{URL_REST}?|{URL_REST})
PATH_END        [A-Za-z0-9_~@$+%\x80-\xff-]
PATH_REST       ({PATH_END}|[./])*({PATH_END}|\/)
UNIX_PATH       \/([A-Za-z_\x80-\xff]{PATH_REST}?|\.{PATH_REST})|(~|\.\.?)\/{PATH_REST}
WINDOWS_PATH    [A-Za-z]:\\(({PATH_END}|[.\\])*({PATH_END}|\\))?
PATH            {UNIX_PATH}|{WINDOWS_PATH}

/* Times, known by their shape */
MONTH           Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec
WEEKDAY         Mon|Tue|Wed|Thu|Fri|Sat|Sun
YEAR            [0-9]{4}
DATE            {YEAR}-[0-9]{2}-[0-9]{2}
CLOCK           [0-9]{2}:[0-9]{2}:[0-9]{2}
TIME            {CLOCK}([.,][0-9]+)?
ZONE            Z|[-+][0-9]{2}(:?[0-9]{2})?
ISO_TIME        {DATE}[T ]{TIME}{ZONE}?
RFC3339_TIME    {DATE}T{TIME}{ZONE}?
SYSLOG_TIME     {MONTH}" "[ 0-3]?[0-9]" "{TIME}
ACCESS_TIME     [0-9]{2}\/{MONTH}\/{YEAR}:{TIME}(" "[-+][0-9]{4})?
HTTP_TIME       {WEEKDAY}", "[0-9]{1,2}" "{MONTH}" "{YEAR}" "{CLOCK}" "(GMT|[-+][0-9]{4})
C_TIME          {WEEKDAY}" "{SYSLOG_TIME}(" "[A-Z]{3,4})?" "{YEAR}
SLASH_TIME      ({YEAR}\/[0-9]{2}\/[0-9]{2}|[0-9]{2}\/[0-9]{2}\/[0-9]{2}([0-9]{2})?)" "{TIME}
TIMESTAMP       {ISO_TIME}|{SYSLOG_TIME}|{ACCESS_TIME}|{HTTP_TIME}|{C_TIME}|{SLASH_TIME}

%%
