/* Tokens that yymore() builds up: a quoted secret in silence, a word aloud. */
%x QUOTED
%%
\"              { BEGIN(QUOTED); yymore(); }
<QUOTED>[^"]    yymore();
<QUOTED>\"      { BEGIN(INITIAL); return SECRET; }
[a-z]+          { yymore(); return HEAD; }
[ \r\n]         return GAP;
