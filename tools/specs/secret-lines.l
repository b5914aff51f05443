/* The lines in which the rules of `secrets` may find something
 *
 * Those rules read a line several times more slowly than this one does, and most lines hold no
 * secret. Every rule of their INITIAL that leads to a token must have a clue here, but for those
 * of user:password@host. A clue for them would double the automaton, so redact looks at each @. */
%option caseless
%include <secrets>

/* "Failed password for root" is too common to be a clue. */
KEY_CLUE        ({STRONG_WORD})([^ \n]|" "[^f\n]|" f"[^o\n]|" fo"[^r\n]|" for"[^ \n])|({WEAK_WORD})({WEAK_ENDING})?\]?{BLANK}*["'`\\:=<>\[\x1b\xef-]
HEADER_CLUE     authorization|cookie|bearer" "|[?&](code|sig|key|sessionid)=|(?-i:TOKEN_)|tokens["'\\:=]|{WEBHOOK}
COMMAND_CLUE    (pass|pwd|token)" "[^f\n]|(pass|pwd|token)" f"[^o\n]|" -"[apuw]|-user[ =]|identified" "[bw]|"set password"
TOKEN_CLUE      {PREFIX}|{AWS_PREFIX}|(?-i:eyJ)|"----"[- ](BEGIN|END)|PuTTY-User
SHORT_CLUE      3{D}{3}[ +-]{D}{6}[ +-]{D}{4}
CARD_CLUE       {D}{4}([ +.-]{D}{4}){2}[ +.-]{D}{3}|[^0-9\n]{SHORT_CLUE}|([^0-9_\nx-]|[^0\n]x|[^_\n]-|card_)[2-68]{D}{12}
CLUE            {KEY_CLUE}|{HEADER_CLUE}|{COMMAND_CLUE}|{TOKEN_CLUE}|{CARD_CLUE}

%%
(.*{CLUE}|[x-]?[2-68]{D}{12}|{SHORT_CLUE}).*\n?    return LINE;
.*(password|secret|token|_key)\r?\n  return LINE;
.*\n|.+                             ;
