/* Copies its input with a number before each line. */
%option main
    static int line;
%%
.*\n|.+  { printf("%4d\t", ++line); ECHO; }
