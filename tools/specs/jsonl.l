/* JSON Lines, an object a line: each member becomes a field
 *
 *   {"level":"info","took":1.5,"http":{"status":200}}
 *
 * Nesting is beyond a pattern, so the rule only looks at the start. The capture checks all. */
%include <patterns>
%option ignore-ansi

GAP             [ \t]*
OBJECT          \{{GAP}["}]{REST}

%%
^(\xef\xbb\xbf)?{GAP}(?<object:json>{OBJECT}){LINE_END}    return JSONL;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
