/* The access logs of AWS's Application, Network and Classic Load Balancers, a record a line
 *
 *   2024-03-05T09:12:44.120000Z shop 192.0.2.7:5144 10.0.0.1:80 0.001 0.009 0.000 200 200 0 512 "GET http://shop:80/ HTTP/1.1" "curl/8.5.0" - -
 *
 * A part that is "-" gives no field. Times are in seconds, and -1 for a step that was not reached,
 * unless their name says otherwise. AWS adds columns at the end; those not known here are `extra`. */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*
BARE            [^ "\r\n]+
TEXT            {QUOTED_TEXT}
SECONDS         -1|[0-9]+(\.[0-9]+)?
ADDRESS         [0-9A-Fa-f:.]+

WHEN            (?<timestamp>{RFC3339_TIME}){GAP}(?<balancer>{BARE}){GAP}
CLIENT          (\[(?<client>{ADDRESS})\]|(?<client>{ADDRESS})):(?<port:int>[0-9]+){GAP}
TARGET          (-|(\[(?<target>{ADDRESS})\]|(?<target>{ADDRESS})):(?<target_port:int>[0-9]+)){GAP}
BYTES           (?<received:int>[0-9]+){GAP}(?<size:int>[0-9]+){GAP}
TLS             (-|(?<tls_cipher>{BARE})){GAP}(-|(?<tls_version>(?i:tls|ssl){BARE}))
EXTRA           ({GAP}(?<extra>[^ \t\r\n]{REST}))?{MARGIN}

/* Classic, which is also how the line of an Application Load Balancer goes on after its type. */
TIMES           (?<request_time:float>{SECONDS}){GAP}(?<target_time:float>{SECONDS}){GAP}(?<response_time:float>{SECONDS}){GAP}
STATUSES        (-|(?<status:int>[0-9]{1,3})){GAP}(-|(?<target_status:int>[0-9]{1,3})){GAP}
URL_TEXT        ([^ "\\\r\n]|\\[^\r\n])+
REQUEST_LINE    (-|(?<method>{BARE})){GAP}(-|(?<url>{URL_TEXT})){GAP}(-|(?<protocol>[A-Z]+\/[0-9.]+))" "*
REQUEST         \"({REQUEST_LINE}|(?<request>{TEXT}))\"
AGENT           {GAP}\"(-|(?<agent>{TEXT}))\"{GAP}{TLS}
COMMON          {WHEN}{CLIENT}{TARGET}{TIMES}{STATUSES}{BYTES}{REQUEST}

/* Application. Older lines end sooner. */
GROUP           {GAP}(-|(?<target_group>arn:{BARE})){GAP}\"(-|(?<trace_id>{TEXT}))\"
DOMAIN          {GAP}\"(-|(?<domain>{TEXT}))\"{GAP}\"(-|(?<certificate>{TEXT}))\"
RULE            {GAP}(-|(?<rule_priority:int>-?[0-9]+)){GAP}(-|(?<created:time>{RFC3339_TIME})){GAP}\"(-|(?<actions>{TEXT}))\"
OUTCOME         {GAP}\"(-|(?<redirect_url>{TEXT}))\"{GAP}\"(-|(?<error>{TEXT}))\"
TARGETS         {GAP}\"(-|(?<targets>{TEXT}))\"{GAP}\"(-|(?<target_statuses>{TEXT}))\"
DESYNC          {GAP}\"(-|(?<classification>{TEXT}))\"{GAP}\"(-|(?<classification_reason>{TEXT}))\"
CONNECTION      {GAP}(-|(?<connection_id>TID_{BARE}))
LATER           ({DOMAIN}({RULE}({OUTCOME}({TARGETS}({DESYNC}{CONNECTION}?)?)?)?)?)?
APPLICATION     (?<type>https?|h2|grpcs?|wss?){GAP}{COMMON}{AGENT}{GROUP}{LATER}{EXTRA}

/* Network, which logs TLS connections only. */
LISTENER        (?<type>tls){GAP}(?<version>[0-9.]+){GAP}{WHEN}(?<listener>{BARE}){GAP}
DURATIONS       (?<connection_ms:int>[0-9]+){GAP}(-|(?<handshake_ms:int>[0-9]+)){GAP}
CERTIFICATE     (-|(?<tls_alert>{BARE})){GAP}(-|(?<certificate>arn:{BARE})){GAP}(-|(?<serial>{BARE})){GAP}
SERVER_NAME     {GAP}(-|(?<tls_group>{BARE})){GAP}(-|(?<domain>{BARE}))
PROTOCOLS       {GAP}(-|(?<alpn_client>{BARE})){GAP}(-|(?<alpn_target>{BARE})){GAP}(-|(?<alpn_offered>{NOTSPACE}))
CREATED         {GAP}(?<created:time>{RFC3339_TIME})
NETWORK         {LISTENER}{CLIENT}{TARGET}{DURATIONS}{BYTES}{CERTIFICATE}{TLS}{SERVER_NAME}({PROTOCOLS}{CREATED}?)?{EXTRA}

%%
^{MARGIN}{APPLICATION}{LINE_END}                return ALB;
^{MARGIN}{NETWORK}{LINE_END}                    return NLB;
^{MARGIN}{COMMON}{AGENT}?{MARGIN}{LINE_END}     return ELB;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
