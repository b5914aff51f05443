/* The access log of Squid in its native format, a record a line
 *
 *   1709629964.120     95 192.0.2.7 TCP_MISS/200 512 GET http://example.org/ kim HIER_DIRECT/198.51.100.2 text/html
 *
 * A part that is "-" gives no field. The headers that log_mime_hdrs adds are in `extra`. */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*
WHEN            (?<timestamp>[0-9]{9,10}\.[0-9]+){GAP}(-|(?<duration_ms:int>-?[0-9]+))
RESULT          (?<result>[A-Z_]+)\/0*(?<status:int>[0-9]{1,3}){GAP}(?<size:int>[0-9]+)
REQUEST         (-|(?<method>{NOTSPACE})){GAP}(?<url>{NOTSPACE}){GAP}(-|(?<user>{NOTSPACE}))
ROUTE           (-|(?<hierarchy>[A-Z][A-Z0-9_]*))\/(-|(?<server>{NOTSPACE}))
CONTENT         (-|(?<content_type>{NOTSPACE}))({GAP}(?<extra>[^ \t\r\n]{REST}))?
ENTRY           {WHEN}{GAP}(-|(?<client>{NOTSPACE})){GAP}{RESULT}{GAP}{REQUEST}{GAP}{ROUTE}{GAP}{CONTENT}

%%
^{MARGIN}{ENTRY}{MARGIN}{LINE_END}      return SQUID;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
