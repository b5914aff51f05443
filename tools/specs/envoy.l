/* The access log of Envoy, a record a line: its default format, and Istio's
 *
 *   [2024-03-05T09:12:44.120Z] "GET /a HTTP/2" 200 - 0 512 9 8 "192.0.2.7" "curl/8.5.0" "7f3a" "shop" "10.0.2.1:80"
 *
 * A part that is "-" gives no field, so a TCP connection has no method. Times are in milliseconds. */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*
BARE            [^ "\r\n]+
TEXT            [^"\r\n]*

WHEN            \[(?<timestamp>{RFC3339_TIME})\]
REQUEST         \"(-|(?<method>{BARE})){GAP}(-|(?<path>{NOTSPACE})){GAP}(-|(?<protocol>{BARE}))\"
REPLY           (-|(?<status:int>[0-9]{1,3})){GAP}(-|(?<flags>[A-Z][A-Za-z,]*))
BYTES           (?<received:int>[0-9]+){GAP}(?<size:int>[0-9]+)
TIMES           (-|(?<duration_ms:int>[0-9]+)){GAP}(-|(?<upstream_ms:int>[0-9]+))

/* Envoy does not escape quotes, and an agent may hold some. */
CALLER          \"(-|(?<forwarded_for>{TEXT}))\"{GAP}\"(-|(?<agent>{TEXT}(\"+[^ "\r\n]{TEXT})*\"*))\"
TARGET          \"(-|(?<request_id>{TEXT}))\"{GAP}\"(-|(?<authority>{TEXT}))\"{GAP}\"(-|(?<upstream>{TEXT}))\"

/* Istio adds why a request ended as it did, and the addresses of both connections. */
DETAILS         (-|(?<details>[a-z][^ \r\n]*)){GAP}(-|(?<termination>[a-z][^ \r\n]*)){GAP}
FAILURE         \"(-|(?<upstream_failure>{TEXT}))\"{GAP}
ADDRESS         [0-9.]+|\[[0-9A-Fa-f:.]+\]
DOWNSTREAM      (-|(?<local>{BARE})){GAP}(-|(?<client>{ADDRESS}):(?<port:int>[0-9]+)|(?<client>{BARE}))
ROUTE           (-|(?<server_name>{BARE})){GAP}(-|(?<route>{BARE}))
MESH            {GAP}(-|(?<cluster>{BARE})){GAP}(-|(?<upstream_local>{BARE})){GAP}{DOWNSTREAM}{GAP}{ROUTE}

OPENING         {WHEN}{GAP}{REQUEST}{GAP}{REPLY}{GAP}
EXCHANGE        {BYTES}{GAP}{TIMES}{GAP}{CALLER}{GAP}{TARGET}

%%
^{MARGIN}{OPENING}({EXCHANGE}|{DETAILS}{FAILURE}{EXCHANGE}{MESH}){MARGIN}{LINE_END}     return ENVOY;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
