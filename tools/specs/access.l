/* Access logs of web servers, a record a line: the common and combined formats
 *
 *   192.0.2.7 - admin [10/Oct/2024:13:55:36 -0700] "GET / HTTP/1.1" 200 2326 "-" "curl/8.5.0"
 *
 * A part that is "-" gives no field. Escapes stay as the server wrote them. Each column has a
 * shape of its own, so that a line with one more or one less does not shift the others. */
%include <patterns>
%option ignore-ansi

GAP             " "+
MARGIN          [ \t]*
PORT            :[0-9]+
DIGITS_AND_DOTS [0-9]+\.[0-9.]+
NUMERIC         ({DIGITS_AND_DOTS}|\[[0-9A-Za-z:.%]+\]){PORT}?|{HEX}*:{HEX}*:[0-9A-Za-z:.%]*
NAME            [A-Za-z0-9_.-]*[A-Za-z_][A-Za-z0-9_.-]*
DOMAIN          [A-Za-z0-9_*-][A-Za-z0-9_.-]*\.[A-Za-z][A-Za-z0-9-]*\.?|localhost|_
SITE            (?<vhost>{DOMAIN}|({NAME}|{DIGITS_AND_DOTS}){PORT})

/* A proxy's list of addresses counts as one client. */
PEER            {NUMERIC}|{NAME}|"unix:"
CLIENT          (?<client>({PEER})(," "?({PEER}))*|-)
ADDRESS         (?<client>({NUMERIC}|"unix:"|localhost)(," "?({PEER}))*)
IDENT           -|(?<ident>[A-Za-z0-9_][A-Za-z0-9_@-]*)

/* A name may have several words. Unless it starts with a capital, none may look like a column that
 * a site has added: a long number, a host or a "-". */
ONE_WORD        -?[^ \r\n\[-][^ \r\n]*
NAME_WORD       [A-Za-z(&/\\\x80-\xff][^ \r\n.=@]*(\.,?|[=@][^ \r\n]*)?|[0-9#][0-9a-z]{0,2}
FULL_NAME       {NAME_WORD}({GAP}{NAME_WORD})+|[A-Z][^ \r\n]*({GAP}[^ \r\n\["][^ \r\n]*)+
USER            -|(?<user>{ONE_WORD}|{FULL_NAME})

/* Apache and nginx put the virtual host first; lighttpd puts it in place of the identity. */
WHO             ({CLIENT}{GAP}{IDENT}|{SITE}{GAP}{ADDRESS}{GAP}{IDENT}|{ADDRESS}{GAP}{SITE}){GAP}{USER}
WHEN            \[(?<timestamp>{ACCESS_TIME}|{ISO_TIME})\]

/* What is no request line, such as a TLS greeting on a plain port, is kept whole. */
TARGET          ([^ "\\\r\n]|\\[^\r\n])+
METHOD          [A-Za-z0-9!#$%&'*+.^_`|~-]+
VERSIONED       (?<method>{METHOD}){GAP}(?<path>{TARGET}){GAP}(?<protocol>[A-Z]+\/[0-9.]+)
REQUEST_LINE    {VERSIONED}|(?<method>[A-Z]+)" "(?<path>{TARGET})
REQUEST         \"({REQUEST_LINE}|-|(?<request>{QUOTED_TEXT}))\"
REPLY           (-|(?<status:int>[0-9]{3})){GAP}(-|(?<size:int>[0-9]+))
COMMON          {WHO}{GAP}{WHEN}{GAP}{REQUEST}{GAP}{REPLY}

REFERER         \"(-|(?<referer>{QUOTED_TEXT}))\"
AGENT           \"(-|(?<agent>{QUOTED_TEXT}))\"
COMBINED        {GAP}{REFERER}{GAP}{AGENT}({GAP}(?<extra>[^ \t\r\n]{REST}))?
UNQUOTED        {GAP}(?<extra>[^ \t"\r\n]([^"\n]*[^ \t"\r\n])?)

/* A product such as "curl/8.5.0" stands one column before or after the agent's, which has none. */
PRODUCT         \"[A-Za-z-]+\/[0-9]{QUOTED_TEXT}\"
NO_PRODUCT      \"(-|[0-9][0-9., ]*|https?:{QUOTED_TEXT})\"
UP_TO_SIZE      [^"\n]*{QUOTED}{GAP}[0-9-]+{GAP}[0-9-]+
SHIFTED         {UP_TO_SIZE}{GAP}({PRODUCT}{GAP}{NO_PRODUCT}|{QUOTED}{GAP}{NO_PRODUCT}{GAP}{PRODUCT})

%%
^{SHIFTED}{REST}/{LINE_END}                                     return unmatched;
^{MARGIN}{COMMON}({COMBINED}|{UNQUOTED})?{MARGIN}{LINE_END}     return ACCESS;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
