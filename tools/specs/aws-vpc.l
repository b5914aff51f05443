/* The flow logs of Amazon VPC in their default format, a record a line
 *
 *   2 123456789010 eni-0a1b2c3d 192.0.2.7 10.0.0.1 5144 22 6 20 4249 1709629904 1709629964 ACCEPT OK
 *
 * A part that is "-" gives no field. The timestamp is the start of the interval. */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*
ADDRESS         [0-9]+\.[0-9.]+|{HEX}*:[0-9A-Fa-f:.]+
SOURCE          (?<version:int>2){GAP}(-|(?<account_id>[0-9]+|unknown)){GAP}(-|(?<interface_id>eni-[0-9a-z]+)){GAP}
ADDRESSES       (-|(?<srcaddr>{ADDRESS})){GAP}(-|(?<dstaddr>{ADDRESS})){GAP}
PORTS           (-|(?<srcport:int>[0-9]+)){GAP}(-|(?<dstport:int>[0-9]+)){GAP}(-|(?<protocol:int>[0-9]+)){GAP}
COUNTS          (-|(?<packets:int>[0-9]+)){GAP}(-|(?<bytes:int>[0-9]+)){GAP}
INTERVAL        (?<timestamp>[0-9]{9,10}){GAP}(?<end:time>[0-9]{9,10}){GAP}
OUTCOME         (-|(?<action>ACCEPT|REJECT)){GAP}(?<log_status>OK|NODATA|SKIPDATA)

/* A file in S3 names its columns first. Any other heading than this stays unmatched. */
HEADING         "version account-id interface-id srcaddr dstaddr srcport dstport protocol packets bytes start end action log-status"

%%
^{MARGIN}{SOURCE}{ADDRESSES}{PORTS}{COUNTS}{INTERVAL}{OUTCOME}{MARGIN}{LINE_END}    return VPC_FLOW;
^{MARGIN}{HEADING}{MARGIN}{LINE_END}                                                ;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
