/* Container logs of containerd and CRI-O, a record a line
 *
 *   2024-10-06T00:17:09.669794202Z stdout F ready to accept connections
 *
 * The tag is F for a full line, and P for a part of one that the next record goes on with. */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*
TAG             (?<tag>[FP](:[^ \r\n]*)?)
HEADER          (?<timestamp>{RFC3339_TIME}){GAP}(?<stream>stdout|stderr){GAP}{TAG}

%%
^{MARGIN}{HEADER}(" "(?<message>{REST})|(?<message>"")){LINE_END}    return CRI;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
