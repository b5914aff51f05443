/* The server access logs of Amazon S3, a record a line
 *
 *   79a5 shop [05/Mar/2024:09:12:44 +0000] 192.0.2.7 - 3E57 REST.GET.OBJECT a.gif "GET /a.gif HTTP/1.1" 200 - 512 512 9 8 "-" "curl/8.5.0" -
 *
 * A part that is "-" gives no field. AWS adds columns at the end; those not known here are `extra`. */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*

/* S3 does not escape quotes, so only one before a blank ends a text. */
TEXT            ([^"\r\n]|\"+[^ "\r\n])*\"*

BUCKET          (-|(?<owner>[0-9A-Za-z]+)){GAP}(?<bucket>{NOTSPACE}){GAP}\[(?<timestamp>{ACCESS_TIME})\]{GAP}
WHO             (-|(?<client>{NOTSPACE})){GAP}(-|(?<requester>{NOTSPACE})){GAP}(-|(?<request_id>{NOTSPACE})){GAP}
OPERATION       (?<operation>[A-Z][A-Z0-9]*[._]{NOTSPACE}){GAP}(-|(?<key>{NOTSPACE})){GAP}
REQUEST_LINE    (?<method>[A-Z]+){GAP}(?<path>{NOTSPACE}){GAP}(?<protocol>HTTP\/[0-9.]+)
REQUEST         (-|\"(-|{REQUEST_LINE}|(?<request>{TEXT}))\"){GAP}
REPLY           (-|(?<status:int>[0-9]{3})){GAP}(-|(?<error>[A-Za-z]{NOTSPACE})){GAP}
SIZES           (-|(?<size:int>[0-9]+)){GAP}(-|(?<object_size:int>[0-9]+)){GAP}
TIMES           (-|(?<total_ms:int>[0-9]+)){GAP}(-|(?<turnaround_ms:int>[0-9]+)){GAP}
BROWSER         (-|\"(-|(?<referer>{TEXT}))\"){GAP}(-|\"(-|(?<agent>{TEXT}))\"){GAP}
FIRST           {BUCKET}{WHO}{OPERATION}{REQUEST}{REPLY}{SIZES}{TIMES}{BROWSER}(-|(?<version_id>{NOTSPACE}))

/* Older lines end sooner. */
SIGNATURE       {GAP}(-|(?<host_id>{NOTSPACE})){GAP}(-|(?<signature>Sig{NOTSPACE})){GAP}(-|(?<tls_cipher>{NOTSPACE}))
CONNECTION      {GAP}(-|(?<authentication>[A-Za-z]+)){GAP}(-|(?<host>{NOTSPACE})){GAP}(-|(?<tls_version>TLS{NOTSPACE}))
ACCESS_POINT    {GAP}(-|(?<access_point>arn:{NOTSPACE}))
ACL             {GAP}(-|(?<acl_required>Yes))
LATER           {SIGNATURE}{CONNECTION}({ACCESS_POINT}{ACL}?)?({GAP}(?<extra>[^ \t\r\n]{REST}))?

%%
^{MARGIN}{FIRST}{LATER}?{MARGIN}{LINE_END}      return S3;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
