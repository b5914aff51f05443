%%
(?<word>[a-z]+)         return WORD;
(?<value:int>[0-9]+)    return INT;
[ \t\r\n]+              ;
,                       return ',';
