/* Google's glog: a message with its indented lines is one record
 *
 *   E0305 09:12:44.120000   811 store.cc:88] write failed
 *
 * The date is month and day, after the year in newer versions. */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*
WHEN            (?<timestamp>{YEAR}?[01][0-9][0-3][0-9]{GAP}{TIME})
THREAD          (?<thread:int>[0-9]+|0x{HEX}+)
SOURCE          (?<file>[^ :\]\r\n]+):(?<line:int>[0-9]+)
HEADER          {MARGIN}(?<level>[IWEF]){WHEN}{GAP}{THREAD}{GAP}{SOURCE}\]

/* One blank before a header is a stray one, and no indentation. */
INDENTED        (\t|" "[ \t]){MARGIN}[^ \t\r\n]{REST}|" "([^ \t\r\nIWEF]{REST}|[IWEF][^0-9\r\n]{REST})
LINES           {REST}(\r*\n([ \t\r]*\n)*{INDENTED})*
RECORD          {HEADER}(" "(?<message:lines>{LINES})|(?<message:lines>"")){LINE_END}

%%
^{RECORD}               return GLOG;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
