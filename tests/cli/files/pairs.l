%%
(?<pairs:logfmt>.+)     return PAIRS;
\n                      ;
