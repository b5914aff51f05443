/* Container logs of containerd and CRI-O, a record a line
 *
 *   2024-10-06T00:17:09.669794202Z stdout F ready to accept connections
 *
 * The tag is F for a full line, and P for a part of one that the next record goes on with. */
%include <patterns>

TAG             (?<tag>[FP](:[^ \r\n]*)?)
HEADER          (?<timestamp>{RFC3339_TIME})" "(?<stream>stdout|stderr)" "{TAG}

%%
^{HEADER}(" "(?<message>{REST})|(?<message>"")){LINE_END}    return CRI;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
