%%
i(?<n:int>[^ \n]*)      return I;
f(?<n:float>[^ \n]*)    return F;
[ \n]                   ;
