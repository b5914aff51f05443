# Bash completion for relex. Commands, options and their choices are read from --help, and spec
# names from `relex specs`, so they are always those of the installed program.
# shellcheck shell=bash

_relex_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$@")
}

_relex_offer_files() {
    compopt -o filenames 2>/dev/null
    _relex_offer -f -- "$1"
}

_relex_commands() {
    "$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'
}

# Prints a line for each long option: its name, then its placeholder or choices if it has a value.
_relex_options() {
    { "$@" --help-all 2> /dev/null || "$@" --help; } | sed -nE 's/^ {2,6}(-[A-Za-z], )?(--[a-z-]+)([ =]([^ ]+))?.*/\2 \4/p'
}

# Prints what follows the option $2 in the listing $1.
_relex_value_of() {
    local name value
    while read -r name value; do
        [[ $name == "$2" ]] && printf '%s' "$value"
    done <<<"$1"
}

_relex() {
    local program=$1 current=$2 previous=$3 commands command="" options value operands=0 i
    COMPREPLY=()
    commands=$(_relex_commands "$program")
    for ((i = 1; i < COMP_CWORD; i++)); do
        [[ -z $command && $'\n'$commands$'\n' == *$'\n'"${COMP_WORDS[i]}"$'\n'* ]] &&
            command=${COMP_WORDS[i]}
    done
    options=$(_relex_options "$program" ${command:+"$command"})

    # Bash makes three words of --name=value.
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $current == = ]] && current=""
    for ((i = 1; i < COMP_CWORD; i++)); do
        if [[ ${COMP_WORDS[i]} != -?* ]]; then
            operands=$((operands + 1))
        elif [[ -n $(_relex_value_of "$options" "${COMP_WORDS[i]}") ]]; then
            # A pattern takes the place of SPEC.
            [[ ${COMP_WORDS[i]} == --grok* || ${COMP_WORDS[i]} == --pcre* ]] &&
                operands=$((operands + 1))
            [[ ${COMP_WORDS[i + 1]} == = ]] && i=$((i + 1))
            i=$((i + 1))
        fi
    done

    value=$(_relex_value_of "$options" "$previous")
    if [[ $value == *\|* ]]; then
        _relex_offer -W "${value//|/ }" -- "$current"
    elif [[ -n $value ]]; then
        [[ $value == FILE || $value == PATH ]] && _relex_offer_files "$current"
    elif [[ $current == -* ]]; then
        _relex_offer -W "$(cut -d ' ' -f 1 <<<"$options")" -- "$current"
    elif [[ -z $command ]]; then
        _relex_offer -W "$commands" -- "$current"
    elif [[ $command != match ]]; then
        [[ $operands == 1 && $command != gen ]] &&
            _relex_offer -W "$("$program" specs | cut -d ' ' -f 1)" -- "$current"
        [[ $command != specs ]] && _relex_offer_files "$current"
    fi
    return 0
}

complete -F _relex relex
