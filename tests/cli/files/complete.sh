# shellcheck shell=bash

# shellcheck source=/dev/null
. "$SOURCE/tools/relex/relex.bash"

# offers WORD...: prints what Tab offers for the last word of `relex WORD...`.
offers() {
    COMP_WORDS=(relex "$@")
    COMP_CWORD=$#
    _relex relex "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD - 1]}"
    ((${#COMPREPLY[@]} == 0)) || printf '%s\n' "${COMPREPLY[@]}"
}
