#!/bin/bash
# The example messages.c prints what the command does, before and after a swap.
# Usage: messages.sh EXAMPLE RELEX
set -euo pipefail

first='%{HTTPDATE:timestamp} %{IP:[source][ip]} %{INT:[http][status]:int} %{GREEDYDATA:note}'
second='%{TIMESTAMP_ISO8601:at:time} ok=%{WORD:ok:boolean} %{NUMBER:took:float}( %{WORD:ok})?'
before=$'05/Mar/2024:09:12:44 +0100 192.0.2.7 200 say "hi"\t\\ \xff\nnot a record\n'
after=$'2024-03-05T09:12:44.50-07:00 ok=TRUE +.5\n2024-03-05T09:12:44 ok=no 1 twice'

parse() {
    "$1" parse --time rfc3339 --name event --grok "$2" <<<"$3" 2>/dev/null
}

printed=$(printf '%s\n' "$before" "!$second" '!(' "$after" | "$1" event "$first" 2>/dev/null)
diff <(parse "$2" "$first" "$before" && parse "$2" "$second" "$after") - <<<"$printed"
grep -qF '{"_kind":"event","at":"2024-03-05T16:12:44.50Z","ok":true,"took":0.5}' <<<"$printed"
