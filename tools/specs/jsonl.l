/* JSON Lines, an object a line: each member becomes a field
 *
 *   {"level":"info","took":1.5,"http":{"status":200}}
 *
 * Nesting is beyond a pattern, so the rule only finds the braces. The capture checks the rest. */
%include <patterns>

GAP             [ \t]*
OBJECT          \{{GAP}(\".*)?\}

%%
^(\xef\xbb\xbf)?{GAP}(?<object:json>{OBJECT}){GAP}{LINE_END}    return JSONL;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
