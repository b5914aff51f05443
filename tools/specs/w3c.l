/* W3C extended logs, as IIS and CloudFront write them: #Fields names the columns
 *
 *   #Fields: date time c-ip cs-method cs-uri-stem sc-status
 *   2024-03-05 09:12:44 192.0.2.7 GET /index.html 200
 *
 * Any line may be an entry. `relex parse` reads it by the directives before it, and calls it
 * unmatched if it does not fit them. */
%include <patterns>
%option ignore-ansi

DIRECTIVE       #[A-Za-z][A-Za-z -]*:{REST}
ENTRY           [ \t]*[^ \t\r\n#]{REST}

%%
^(\xef\xbb\xbf)?[ \t]*(?<directive:w3c>{DIRECTIVE}){LINE_END}    ;
^(?<entry:w3c>{ENTRY}){LINE_END}                                 return W3C;

^[ \t\r]+\n?            ;
[\r\n]                  ;
[^\n]*[^\r\n]           return unmatched;
