/* Google's glog: a message with its indented lines is one record
 *
 *   E0305 09:12:44.120000   811 store.cc:88] write failed
 *
 * The date is month and day, after the year in newer versions. */
%include <patterns>

WHEN            (?<timestamp>{YEAR}?[01][0-9][0-3][0-9]" "{TIME})
THREAD          (?<thread:int>[0-9]+|0x{HEX}+)
SOURCE          (?<file>[^ :\]\r\n]+):(?<line:int>[0-9]+)
HEADER          (?<level>[IWEF]){WHEN}" "+{THREAD}" "{SOURCE}\]
LINES           {REST}(\r*\n([ \t\r]*\n)*[ \t]+[^ \t\r\n]{REST})*
RECORD          {HEADER}(" "(?<message:lines>{LINES})|(?<message:lines>"")){LINE_END}

%%
^{RECORD}               return GLOG;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
