/* Access logs of web servers, a record a line: the common and combined formats
 *
 *   192.0.2.7 - admin [10/Oct/2024:13:55:36 -0700] "GET / HTTP/1.1" 200 2326 "-" "curl/8.5.0"
 *
 * A part that is "-" gives no field. Escapes stay as the server wrote them. */
%include <patterns>

WHO             (?<client>{NOTSPACE})" "(-|(?<ident>{NOTSPACE}))" "(-|(?<user>[^\r\n\[]+))
WHEN            \[(?<timestamp>{ACCESS_TIME})\]

/* What is no request line, such as a TLS greeting on a plain port, is kept whole. */
TARGET          ([^ "\\\r\n]|\\[^\r\n])+
REQUEST_LINE    (?<method>[A-Z]+)" "(?<path>{TARGET})(" "(?<protocol>HTTP\/[0-9.]+))?
REQUEST         \"({REQUEST_LINE}|-|(?<request>{QUOTED_TEXT}))\"
REPLY           (-|(?<status:int>[0-9]{3}))" "(-|(?<size:int>[0-9]+))
COMMON          {WHO}" "{WHEN}" "{REQUEST}" "{REPLY}

REFERER         \"(-|(?<referer>{QUOTED_TEXT}))\"
AGENT           \"(-|(?<agent>{QUOTED_TEXT}))\"
COMBINED        " "{REFERER}" "{AGENT}(" "+(?<extra>[^ \r\n]{REST}))?

%%
^{COMMON}{COMBINED}?" "*{LINE_END}    return ACCESS;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
