%%
[^ \n]+     return PIECE;
[ \n]       return GAP;
