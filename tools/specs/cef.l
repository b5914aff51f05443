/* The Common Event Format, a record a line, with or without syslog's header
 *
 *   Mar  5 09:12:44 gate CEF:0|Example|Wall|1.0|100|Port scan|7|src=192.0.2.7 msg=Stopped a scan
 *
 * Each key of the extension becomes a field. */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*

/* Syslog's header in either RFC's form. Devices vary it freely, so what follows the host is not read. */
PRIORITY        ([1-9][0-9]*" ")?\<(?<priority:int>[0-9]{1,3})\>(1" ")?" "*
BSD_TIME        {MONTH}{GAP}[0-3]?[0-9]{GAP}({YEAR}" ")?{TIME}(" "(UTC|GMT))?(" 20"[0-9]{2})?
WHEN            (?<timestamp>{BSD_TIME}|{ISO_TIME}){GAP}
HOST            (-|(?<host>[^ |\r\n\[]*[^ |\r\n\[:])){GAP}
TAG             (?<tag>[^ |\r\n]([^|\n]*[^ |\r\n])?){GAP}
SYSLOG          {PRIORITY}?({WHEN}{HOST}?{TAG}?|{HOST}?)

/* In the header a backslash escapes a bar or a backslash. An empty part gives no field. */
TEXT            ([^|\\\r\n]|\\[^\r\n])+
VERSION         (\xef\xbb\xbf)?"CEF:"" "*(?<version:int>[0-9]+)(\.[0-9]+)?
DEVICE          (?<vendor:cef-header>{TEXT})?\|(?<product:cef-header>{TEXT})?\|(?<product_version:cef-header>{TEXT})?
EVENT           (?<event_class:cef-header>{TEXT})?\|(?<name:cef-header>{TEXT})?\|(?<severity>[A-Za-z0-9. -]+)?
EXTENSION       \|" "*((?<extension:cef>[^ =\r\n]+={REST})|(?<message>[^ \t\r\n]{REST})|{MARGIN})

%%
^{MARGIN}{SYSLOG}{VERSION}\|{DEVICE}\|{EVENT}{EXTENSION}?{LINE_END}     return CEF;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
