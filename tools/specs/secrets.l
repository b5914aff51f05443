/* What redact takes for a SECRET or a CARD: passwords, tokens, keys and card numbers
 *
 * The rules search a text, and skip all but what is to be replaced. Tokens that touch are one
 * value. A CARD has only the shape of a card's number: redact applies Luhn's check to it.
 *
 * redact scans the lines that `secret-lines` picks, so a new rule needs a clue there. It begins in
 * INITIAL, or in CARDS if no SECRET is wanted. If a line ends in another condition, its value goes
 * on, and the lines that belong to it are scanned from there. A line with a token is scanned once
 * more in BLOCKS for a private key, and so are the next lines, until one ends in BLOCKS again. */
%option caseless
%x CARDS STRONG WEAK VALUE BARE PHRASE REST LINE MORE MORE_WORDS DOUBLE SINGLE ESCAPED
%x ELEMENT XML CREDENTIAL COOKIE USERINFO
%x DEPTH1 DEPTH2 DEPTH3 DEPTH4 DEPTH5 DEEPER NEXT_LINE AFTER_NAME BELOW TEXT
%x BLOCKS KEY KEY_NEXT KEY_GAP KEY_LAST_GAP

/* ---- Keys. A word is found inside a key too, so `password` covers `db.adminPassword`. */

JOINT           [-_. ]?
KEY_OWNER       account|admin|api|app|application|client|consumer|service|storage|subscription
KEY_USE         access|auth|crypt|deploy|encryption|hmac|licen[cs]e|master|priv(ate)?|secret|session|shared|signing|ssh
TOKEN_USE       access|api|auth|bearer|refresh|session
STRONG_WORD     pass(w(or)?d|wort|phrase|code|[-_](word|phrase))|secret|({KEY_OWNER}|{KEY_USE}){JOINT}key|({TOKEN_USE}){JOINT}token

/* These words have other meanings too, so they must end the key. */
WEAK_WORD       token|credentials?|creds|pass|pwd?|pswd|psk|auth|bearer|jwt|signature|cv[cv]|otp|(jsession|phpsess|session_)id
WEAK_ENDING     [-_.]?(value|string|hash)|_?[0-9]+
LOOKALIKE       (ask|by|com|sur|tres|proxy_)pass|chg?passwd": "|"/etc/passwd"|"(passwd"|"(auth:"|"/token: "|(?-i:PASS": ")

/* The whole key of a password, which unlike a token may have blanks in it. */
NAME            [a-z_][a-z0-9_.-]*
PASSWORD_KEY    ({NAME}?(pass(word|phrase)|secret)|({NAME}[-_.])?(pass|pwd|psk)|{NAME}[-_.]passwd)(_?(key|confirmation|[0-9]+))?

/* A key may go on, as in API_KEY_STRIPE, but some endings show that it only describes a secret. */
ENDING          [-_][a-z0-9_-]+|(?-i:[A-Z][a-z0-9]+)+|[0-9]+|s|hash|value|old|new|confirm
OF_PLACE        arn|dir|endpoint|field|file(name)?|id|name(space)?|path|provider|ref|source|ur[il]
OF_TIME         age|at|changed|days|expir(ation|ed|es|y)|in|time(out)?|ttl
OF_SORT         algorithm|attempts|auth(entication)?|count|enabled?|error|length|policy|prompt|required|size|status|strength|type|version
CLASS           Client|Config|Controller|Encoder|Exception|Factory|Filter|Handler|Helper|Impl|Listener|Manager|Provider|Service|Store|Utils?|Validator
DESCRIPTION     ([a-z0-9_-]*[-_])?({OF_PLACE}|{OF_TIME}|{OF_SORT})|(?-i:s?([A-Z][a-z]+)*({CLASS}))

/* ---- What stands between a key and its value */

BLANK           [ \t]|\xc2\xa0
EOL             {BLANK}*\r?\n
QUOTE           \\*["'`]
SIGN            {QUOTE}?\]?(\[{D}*\])?{BLANK}*(=|:|=>|:=|"->"|\xef\xbc\x9a){BLANK}*
/* As in b'x', SecretStr('x') and Some("x"). */
WRAPPER         ([a-z]+\()?[bu@]?
/* The rest of {"name": "password", "value": "x"}, and of the same in XML. */
VALUE_MEMBER    {QUOTE}(,|" type=\""[a-z]+\")?{BLANK}*{QUOTE}?value{SIGN}
/* The same where each member has a line, as in the environment of a Kubernetes pod. */
LINE_OF_NAME    name{SIGN}{QUOTE}?[a-z0-9_.-]*(password|secret|token|_key){QUOTE}?,?{EOL}
ATTRIBUTES      (" "[a-z:]+=\"[^"<>\n]*\")*
CONTENT         ({QUOTE}?{ATTRIBUTES}|"</"(name|key)">"{BLANK}*"<"(value|string))">"("<![CDATA[")?
FLAG_WORD       pass(word|wd|phrase)?|pwd|secret|token|(api|access|secret|private)[-_]?key
FLAG            ("--"([a-z0-9]+[-_.])*|" -"(store|key)?)({FLAG_WORD})(" "+|{QUOTE}," "?)
OTHER_ARGUMENTS (" "+([^ \n-]|-[^ap \n])[^ \n]*)*
LOGIN           (docker|podman)" login"{OTHER_ARGUMENTS}" -p "|ldap[a-z]+(" "[^ \n]+)*" -w "
COMMAND         (mysql[a-z]*|mariadb|sshpass){OTHER_ARGUMENTS}" -p"|"sshpass -p "|{LOGIN}|redis-cli(" -p"?{OTHER_ARGUMENTS})*" -a "
STATEMENT       identified" "(with" "[a-z0-9_]+" ")?by" "|"set password for "[^ \n]{1,80}" "?=" "?

/* ---- Values. No rule takes half of an escape, so JSON stays JSON. */

PLAIN           [^\0- "'`\\&;,<>()\[\]{}=]|\\+[^\0- "'\\nr]
BRACKETED       \({PLAIN}*\)|\[{PLAIN}*\]|\{({PLAIN}|[ ;=])+\}|\<{PLAIN}+\>
PIECE           ({PLAIN}|{BRACKETED})+
NEXT_KEY        [a-z_][a-z0-9_.\[\]-]*=
FIRST_OF_TWO    (?-i:[A-Z][a-z]+)|user|initial|data|integrated
MARKER          (?-i:\[[A-Z]+(:[0-9a-f]+)?\])
NO_VALUE        true|false|yes|no|null|nil|none|undefined|"(null)"|"<nil>"|\[[-0-9., ]*\]|\*+|{MARKER}
END             [\0- "'`\\&;,)\]}]
/* Words that start a message, as in "invalid token: expired at noon". */
PROSE           access|bad|cannot|connection|context|could|dial|error|expired|failed|falling|invalid|missing|must|no|not|open|password|permission|please|rpc|the|timeout|too|try|unable|unauthorized|unexpected|unknown|using
JAVA_OBJECT     (?-i:([A-Z][a-z]+)+\{[0-9a-f]+" "|([a-z]+\.)+[A-Za-z]+@[0-9a-f]+)
/* A quote that closes a string of JSON, as in {"prompt":"password: ","n":1}, opens no value. */
BEFORE_MEMBER   \\*\"," "?\"[a-z_@$]|\\+\"," "?\\+\"[a-z_@$]
BEFORE_CLOSING  \\*\"([}\]]*\r?\n|[}\]]+(,[ {\[]*\\*\"[a-z_@$]|\"[,}]))
END_OF_STRING   {BEFORE_MEMBER}|{BEFORE_CLOSING}
WORDS           [^\n"'`\\;&=,(){}\[\]]+
OPEN            [\[{(]
CLOSE           [\]})]
INNER           ([^\]})\n]|{MARKER})*
/* What shows that a bracket opens an object or a list, and is no part of a password. */
MEMBERS         {BLANK}*({QUOTE}|[\[{][^ \n]*|:?{NAME}(": "|" = "|" "?"=>"))|{EOL}|\\+[nr]|{INNER}[ ,]{INNER}{CLOSE}{END}
TYPE_NAME       (?-i:&?([a-z]+\.)*([A-Z]+[a-z]+)+" "?|map|dict)
STRING          \"([^"\\\n]|\\.)*\"|'([^'"\\\n]|\\.|\"{ALNUM})*'
MEMBER_WORD     ([^\0- "'\\,\[\]{}()]|\\+[^\0- "'\\nr])+
ALNUM           [a-z0-9]
URL_SAFE        [a-z0-9_-]
IN_AUTHORITY    [^\0- "\\/]
SCHEME          basic|bearer|token|negotiate|ntlm|apikey|api-key|bot|oauth|splunk|ssws|key|jwt|dpop
PARAMETER       [a-z_]+=(\\*\"[^"\\\n]*\\*\"|[^\0- "'\\,]+)

/* ---- Tokens that their issuers mark with a prefix */

JWT             (?-i:eyJ){URL_SAFE}{8,}(\.{URL_SAFE}*(\.{URL_SAFE}+)+|\.(?-i:eyJ){URL_SAFE}+)
CODE_HOSTS      gh[oprsu]_|github_pat_|gl(pat|ptt|dt|rt|cbt|oas)-|ATATT3|ATBB|dckr_pat_|npm_|pypi-AgE|rubygems_
CLOUDS          AIza|GOCSPX-|ya29\.|do[opr]_v1_|dapi|hv[bs]\.|glsa_|glc_|sbp_|dp\.pt\.|AGE-SECRET-KEY-1
SERVICES        xox[a-z]-|xapp-|[rs]k_(live|test)_|whsec_|sk-|hf_|gsk_|shp(at|ca|pa|ss)_|sq0(atp|csp)-|PMAK-|lin_api_|sntry[su]_|xkeysib-|SG\.
PREFIX          (?-i:{CODE_HOSTS}|{CLOUDS}|{SERVICES})
AWS_PREFIX      (?-i:AKIA|ASIA|ABIA|ACCA)
PREFIXED        {PREFIX}{URL_SAFE}{12,}(\.{URL_SAFE}{8,})*|{AWS_PREFIX}(?-i:[A-Z0-9]{16})
/* A prefix that is only a part of a name, as in task-runner-0123456789 or npm_config_registry_url. */
PART_OF_NAME    {ALNUM}(?-i:sk-|dapi|hf_|AIza|ATBB|SG\.)|(?-i:(npm_|hf_|sk-|dapi)[a-z]*([-_][a-z]+)+)
WEBHOOK         "hooks.slack.com/"(services|workflows)\/|discord(app)?".com/api/webhooks/"|"api.telegram.org/bot"

/* ---- Private keys */

BASE64          [a-z0-9+/]|\\+\/|\\+u002[bf]
SPACE           [ +]|%20
KEY_LABEL       ({SPACE}[a-z0-9]+)*{SPACE}PRIVATE{SPACE}KEY({SPACE}BLOCK)?" "?
OPENING         "----"[- ]BEGIN{KEY_LABEL}-{4,5}|PuTTY-User-Key-File-[0-9]
CLOSING         "----"[- ]END{KEY_LABEL}-{4,5}
BREAK           [ \t\r]|\\+[nr]|#01[25]|%0[ad]
LINE_END        [ \r]*\n|\\+[nr]|#01[25]|%0[ad]|\"[,}\n]

/* ---- Cards: Visa, Mastercard, Mir, Discover, UnionPay, JCB, Maestro and RuPay; then American
 * Express and Diners Club, which are shorter. */

D               [0-9]
ISSUER          4{D}{3}|5[0-8]{D}{2}|220[0-4]|22[2-9]{D}|2[3-6]{D}{2}|27[01]{D}|2720|6[02-57]{D}{2}|35[2-8]{D}|8[12]{D}{2}
SHORT_ISSUER    3[04-9]{D}{2}
UNBROKEN        {ISSUER}{D}{12}({D}{3})?|{SHORT_ISSUER}{D}{10,11}|4{D}{12}|62{D}{15,16}
BY_BLANKS       {ISSUER}([ +]{D}{4}){3}([ +]{D}{3})?|{SHORT_ISSUER}[ +]{D}{6}[ +]{D}{4,5}|3[47]{D}{2}(" "{D}{4}){2}" "{D}{3}
BY_DASHES       {ISSUER}(-{D}{4}){3}(-{D}{3})?|{SHORT_ISSUER}-{D}{6}-{D}{4,5}|{ISSUER}(\.{D}{4}){3}

%%
<INITIAL,CARDS>{
    {UNBROKEN}|{BY_BLANKS}|{BY_DASHES}          return CARD;
    {D}+                                        ;
}

{LOOKALIKE}|{PART_OF_NAME}|{FLAG}-              ;
(;" "?)?pwd=/[/~][^\n;="]*;?                    ;
[^ \t\n-]" "({STRONG_WORD}|{WEAK_WORD}|authorization)": "({PROSE})/[:, ]    ;

    /* A password runs to the end of its line in YAML and in files of settings, which may have been
     * logged line by line. In a connection string, a query or an object it runs to a delimiter. */
^[ \t-]*(?-i:PASS)": "                          ;
^[ \t-]*{PASSWORD_KEY}({BLANK}*:{BLANK}|{BLANK}+={BLANK})   BEGIN(REST);
("  "|\t|"]: "){PASSWORD_KEY}(": "|" = "){BLANK}*   BEGIN(PHRASE);
^{BLANK}*{PASSWORD_KEY}=/[^ \n]+" "(at|by|for|from|in|on|to|with)" "    BEGIN(VALUE);
^{BLANK}*{PASSWORD_KEY}=                     |
;{PASSWORD_KEY}=                                |
"; "{PASSWORD_KEY}=/{WORDS}(;|\"|\r?\n)         |
(password|pwd)=/{WORDS};" "?({NAME}" ")?{NAME}=     |
[?&]{PASSWORD_KEY}=/{WORDS}&{NAME}=             |
[,({\[]" "?{PASSWORD_KEY}(=|": ")/{WORDS}(," "?{NAME}[=:]|{CLOSE})  BEGIN(PHRASE);
^{BLANK}*"<"{PASSWORD_KEY}">"{EOL}              BEGIN(TEXT);
{LINE_OF_NAME}                                  BEGIN(AFTER_NAME);

    /* Under these keys most members are no secrets, and those that are have keys of their own. */
(auth|signature){SIGN}\{/{MEMBERS}               ;
(auth|signature){SIGN}/\r?\n                    ;

    /* Prose, and names that only end in such a word */
(auth|signature)": "/([a-z_-]+[ (]|[a-z]+": "|\[[a-z])  ;
auth": "/(?-i:Bearer|Basic|Token)" "[^ \n]+     BEGIN(VALUE);
signature{SIGN}/\"?[a-z-]+" "                   ;
credentials?": "/[a-z]+" "[a-z]+[ \r\n]         ;
(auth|jwt|secret|passwd):(amd64|arm64|armhf|i386|all)/" "   ;
secrets?" "{QUOTE}[a-z0-9.-]+{QUOTE}/" "("not found"|"is forbidden"|"already exists")   ;

tokens{SIGN}/\[" "?{QUOTE}                      BEGIN(VALUE);
"<"(credentials|secrets)">"/({BLANK}*"<"[a-z]|{EOL})    BEGIN(XML);

{STRONG_WORD}                                   BEGIN(STRONG);
(?-i:TOKEN)/_                                   BEGIN(STRONG);
{WEAK_WORD}                                     BEGIN(WEAK);
{FLAG}|{COMMAND}|[?&](sig|key|sessionid)=       BEGIN(VALUE);
[?&]code=/({URL_SAFE}|[%./]){16}                BEGIN(VALUE);
{STATEMENT}/{QUOTE}                             BEGIN(VALUE);

authorization{SIGN}{MARKER}                     ;
authorization({SIGN}|{VALUE_MEMBER}|{QUOTE}," "?)\[?({WRAPPER}{QUOTE})?(({SCHEME}){BLANK}+)?    BEGIN(CREDENTIAL);
bearer" "/[a-z_]+=[^\0- =]{ALNUM}*              ;
bearer" "/({URL_SAFE}*[0-9._~+/-]{URL_SAFE}|{ALNUM}{16})    BEGIN(CREDENTIAL);
{WEBHOOK}                                       BEGIN(CREDENTIAL);
cookies?{SIGN}\[?({WRAPPER}{QUOTE})?[^\0- "'\\=;]+=     BEGIN(COOKIE);

    /* user:password@host, where the password may have slashes, and a token that stands in for both */
"://"[^\0- "\\/:?#\[]*:/({IN_AUTHORITY}+|{D}*[a-z+][^\0- "\\@,]*)@     BEGIN(USERINFO);
"://"/[a-z_-]+@                                 ;
"://"/{URL_SAFE}{20,}@                          BEGIN(USERINFO);
"oracle:thin:"[a-z0-9_]+\//{IN_AUTHORITY}+@     BEGIN(USERINFO);
:/[^\0- "\\/:]+"@tcp("                          BEGIN(USERINFO);
" "(-u" "?|--(proxy-)?user[ =]){QUOTE}?[a-z][^\0- "'\\:]*:  BEGIN(BARE);

{JWT}|{PREFIXED}                                return SECRET;
{OPENING}                                       return BLOCK;
<INITIAL,CARDS>.|\n                             ;

    /* After the word of a key. Its value may be in the lines that follow. */
<STRONG,WEAK>{
    {WEAK_ENDING}?\"{BLANK}*:{EOL}              BEGIN(NEXT_LINE);
    {WEAK_ENDING}?:({BLANK}+#.*)?{EOL}          BEGIN(BELOW);
}
<STRONG>{
    {DESCRIPTION}{SIGN}|"::"                    BEGIN(INITIAL);
    {DESCRIPTION}{SIGN}(#.*)?\r?\n              BEGIN(INITIAL);
    {ENDING}\"{BLANK}*:{EOL}                    BEGIN(NEXT_LINE);
    {ENDING}:({BLANK}+#.*)?{EOL}                BEGIN(BELOW);
    ":: "                                       BEGIN(VALUE);
    {ENDING}?({SIGN}|{VALUE_MEMBER})            BEGIN(VALUE);
    " value="/{QUOTE}                           BEGIN(VALUE);
    {ENDING}?{CONTENT}/[^<\n]+"</"              BEGIN(ELEMENT);
    {ENDING}?{QUOTE}," "?/[bu]?{QUOTE}[^"'\\\n]+{QUOTE}\)   BEGIN(VALUE);
    [ (]/{QUOTE}[^"'\\\n]+{QUOTE}               BEGIN(VALUE);
    /* Prose gives a password away only by a word with digits in it. */
    [ \t](is" "|was" ")?/([a-z]+{D}|{D}+[a-z]{3}|{D}{6})  BEGIN(BARE);
}
<WEAK>{
    "::"|{SIGN}(0x[0-9a-f]{1,12}|{D}{1,2})/{END}    BEGIN(INITIAL);
    {SIGN}{JAVA_OBJECT}                         BEGIN(INITIAL);
    {WEAK_ENDING}?({SIGN}|{VALUE_MEMBER})       BEGIN(VALUE);
    {WEAK_ENDING}?{CONTENT}/[^<\n]+"</"         BEGIN(ELEMENT);
}
<STRONG,WEAK>={BLANK}+/[^ \t\n=]+=[^=\n]    BEGIN(INITIAL);

<REST>{BLANK}+                                  ;
<REST>(#.*)?\r?\n                               BEGIN(BELOW);
<VALUE,PHRASE,REST>{
    ({NO_VALUE})/{END}                          BEGIN(INITIAL);
    ({WRAPPER}|{OPEN}" "?){END_OF_STRING}       { yyless(1); BEGIN(INITIAL); }
    {OPEN}/{MEMBERS}                            |
    {TYPE_NAME}{OPEN}/(" "?[a-z_]+[:=]|{EOL})    { BEGIN(DEPTH1); return BRACKET; }
    [|>][-+1-9]{0,2}({BLANK}+#.*)?{EOL}         BEGIN(TEXT);
    [|>][-+1-9]{0,2}\\+[nr]                     BEGIN(INITIAL);
    {WRAPPER}\"                                 BEGIN(DOUBLE);
    {WRAPPER}\\*['`]                            BEGIN(SINGLE);
    {WRAPPER}\\+\"                              BEGIN(ESCAPED);
}

    /* A value without quotes goes on over punctuation, unless a blank or another key follows. */
<BARE>({NO_VALUE})/{END}                        BEGIN(INITIAL);
<VALUE,BARE,PHRASE,REST>{OPENING}               { BEGIN(INITIAL); return BLOCK; }
<VALUE,PHRASE>(?-i:Bearer|Basic|Token)" "+      BEGIN(CREDENTIAL);
<REST>[^ \t\r\n"'\[{]                           { yyless(0); BEGIN(LINE); }
<LINE>{
    [^ \t\r\n]+({BLANK}+[^ \t\r\n#][^ \t\r\n]*)*    return SECRET;
    {BLANK}+#.*|[ \t\r]                         ;
    \n                                          BEGIN(TEXT);
}
<VALUE,BARE>[&;,<>(){\[=]*{PIECE}               { BEGIN(MORE); return SECRET; }
<REST>[\[{]+{PIECE}                             |
<PHRASE>[&;,<>(){\[=]*{PIECE}                   { BEGIN(MORE_WORDS); return SECRET; }
<VALUE,BARE,MORE,MORE_WORDS>{
    (&amp;|[&;,]){BLANK}*/{NEXT_KEY}            BEGIN(INITIAL);
    ;{BLANK}*/({FIRST_OF_TWO})" "{NEXT_KEY}     BEGIN(INITIAL);
    "</"[^ \n]*                                 { yyless(2); BEGIN(INITIAL); }
}
<MORE,MORE_WORDS>{
    =+{PIECE}?                                  return SECRET;
    [&;,<>()\[\]{}]+{PIECE}|{QUOTE}{ALNUM}{PIECE}?  return SECRET;
}
<MORE_WORDS>{
    ,?" "+({PIECE}[=:]|#{PIECE}?)               { yyless(1); BEGIN(INITIAL); }
    ,?" "+{PIECE}                               return SECRET;
}

<DOUBLE>([^"\\\r\n]|\\.)+                       return SECRET;
<SINGLE>([^'`"\\\r\n]|\\+[^\\\r\n'"]|\\*['`"]{ALNUM}|''|\\*\"[^,:}\]\\\r\n'])+  return SECRET;
<DOUBLE,SINGLE>\\?\r?\n                         BEGIN(TEXT);
<ESCAPED>([^"\\\r\n]|\\+[^"\\\r\n]|\\+\"{ALNUM})+   return SECRET;
<ELEMENT>[^<\n]+/"]]><"                         { BEGIN(INITIAL); return SECRET; }
<ELEMENT>[^<\n]+                                return SECRET;
<XML>{
    "</"(credentials|secrets)">"                BEGIN(INITIAL);
    "<"[^<>\n]*">"|[ \t\r\n]|\\+[nrt]           ;
    [^<"\\ \t\r\n]([^<"\\\n]*[^<"\\ \t\r\n])?   return SECRET;
}
<USERINFO>({IN_AUTHORITY}+|[^\0- "\\@]+)/@      { BEGIN(INITIAL); return SECRET; }

    /* One word, perhaps after an unknown scheme, or parameters as Digest and AWS have them. */
<CREDENTIAL>{
    ({NO_VALUE})/{END}                          BEGIN(INITIAL);
    ([a-z0-9._~+/=:%!$*@#-]|\\+\/|\\+u00[23][bdf])+     |
    [a-z0-9-]+" "[a-z0-9._~+/=:-]{16,}          |
    (?-i:[A-Z][A-Za-z]+)" "[a-z0-9._~+/=:-]+    |
    [a-z0-9-]+" "{PARAMETER}(," "?{PARAMETER})+     { BEGIN(INITIAL); return SECRET; }
}

<COOKIE>{
    ;" "?(path|domain|expires|max-age|samesite)=    BEGIN(INITIAL);
    ;" "?[^\0- "'\\=;]+=                        ;
    ([^\0- "'\\;\]]|\\+[/u]|{MARKER})+|\"[^\0- "\\;,}\]]+\"     return SECRET;
}

    /* In an object or a list, the keys stay and all values go. Each depth has its condition, and
     * past the last one no bracket ends the value. redact leaves the quotes of a STRING. */
<DEPTH1>{OPEN}                                  BEGIN(DEPTH2);
<DEPTH2>{OPEN}                                  BEGIN(DEPTH3);
<DEPTH3>{OPEN}                                  BEGIN(DEPTH4);
<DEPTH4>{OPEN}                                  BEGIN(DEPTH5);
<DEPTH5>{OPEN}                                  BEGIN(DEEPER);
<DEPTH5>{CLOSE}                                 BEGIN(DEPTH4);
<DEPTH4>{CLOSE}                                 BEGIN(DEPTH3);
<DEPTH3>{CLOSE}                                 BEGIN(DEPTH2);
<DEPTH2>{CLOSE}                                 BEGIN(DEPTH1);
<DEPTH1>{CLOSE}                                 BEGIN(INITIAL);
<DEEPER>{OPEN}|{CLOSE}                          ;
<DEPTH1,DEPTH2,DEPTH3,DEPTH4,DEPTH5,DEEPER>{
    ({STRING}){BLANK}*(:|=>?)|{NAME}(:[ \r\n]|" "?"=>"|" = ")   ;
    ({NAME}=|(?-i:[A-Z][a-z]+)+:)/[^\0- =,\]})]{MEMBER_WORD}?  ;
    {NAME}:/({QUOTE}|{OPEN})                    ;
    [ \t\r\n,;]+|\\+[nrt]|\"\"|''                ;
    [bu]/{QUOTE}                                ;
    (true|false|null|nil|none|{MARKER})/{END}   ;
    {STRING}/([,\r\n]|{CLOSE})                  return STRING;
    {END_OF_STRING}                             { yyless(1); BEGIN(INITIAL); }
    {STRING}                                    return STRING;
    {MEMBER_WORD}                               return MEMBER;
    [\"']([^"'\\\r\n]|\\.)+/\r?\n               { BEGIN(INITIAL); return MEMBER; }
}

    /* The line after a key of JSON, or after a name; a line below a key of YAML; one of its text */
<NEXT_LINE>{BLANK}*/[\"\[{0-9]                  BEGIN(VALUE);
<AFTER_NAME>({BLANK}*|.*"  "){QUOTE}?value{SIGN}    BEGIN(REST);
<BELOW>{
    {BLANK}+|"- "|\r?\n                         ;
    #|(at|{PROSE})" "                           BEGIN(INITIAL);
    ({NAME}|{STRING}):/[ \t\r\n]                BEGIN(REST);
    .                                           { yyless(0); BEGIN(REST); }
}
<TEXT>[^ \t\r\n]([^\n]*[^ \t\r\n])?             return SECRET;
<TEXT>.|\n                                      ;

<STRONG,WEAK,VALUE,BARE,PHRASE,REST,MORE,MORE_WORDS,DOUBLE,SINGLE,ESCAPED>.|\n  |
<ELEMENT,CREDENTIAL,COOKIE,USERINFO,NEXT_LINE,AFTER_NAME>.|\n   |
<XML,DEPTH1,DEPTH2,DEPTH3,DEPTH4,DEPTH5,DEEPER>.    { yyless(0); BEGIN(INITIAL); }

    /* Each line of a private key may have a log's header before it, and lines of other messages
     * may come between them. Three lines without Base64 end a key that was cut. */
<BLOCKS>[^-p\n]+                                ;
<BLOCKS>{OPENING}                               BEGIN(KEY);
<KEY,KEY_NEXT,KEY_GAP,KEY_LAST_GAP>{
    {CLOSING}                                   BEGIN(BLOCKS);
    {OPENING}|(proc-type|dek-info|comment|version):     BEGIN(KEY);
    {BASE64}{40,}=*({BREAK}+{BASE64}{40,}=*)*{BREAK}+{BASE64}+=*/{BREAK}*"----"     { BEGIN(KEY); return SECRET; }
    {BASE64}{40,}=*({BREAK}+{BASE64}{40,}=*)*   { BEGIN(KEY); return SECRET; }
    {BASE64}+=*/{BREAK}*{CLOSING}               return SECRET;
    ({BASE64}{4}){0,9}({BASE64}{2}==|{BASE64}{3}=)/{LINE_END}   return SECRET;
    ^[a-z0-9+/=_.-]+/{BLANK}*\r?\n              { BEGIN(KEY); return SECRET; }
    {BASE64}+|{BREAK}                           ;
}
<KEY,KEY_NEXT>(?-i:[a-z]+|[A-Z]+)/{LINE_END}    ;
<KEY,KEY_NEXT>{BASE64}{4,39}=*/{LINE_END}       return SECRET;
<KEY>\n                                         BEGIN(KEY_NEXT);
<KEY_NEXT>\n                                    BEGIN(KEY_GAP);
<KEY_GAP>\n                                     BEGIN(KEY_LAST_GAP);
<KEY_LAST_GAP>\n                                BEGIN(BLOCKS);
<BLOCKS,KEY,KEY_NEXT,KEY_GAP,KEY_LAST_GAP>.|\n  ;
