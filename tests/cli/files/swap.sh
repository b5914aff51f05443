# shellcheck shell=bash

# across_a_swap EDIT COMMAND...: relex reads "a", then words.l is edited, and then it reads "b".
across_a_swap() {
    local edit=$1
    shift
    cp words.l watched.l
    : >said
    # shellcheck disable=SC2094 # the writer waits for what relex says
    {
        echo a
        # A pipe holds less than this, so relex has gone past the "a" when it is written.
        head -c 5000000 /dev/zero | tr '\0' '\n'
        sed -i "$edit" watched.l
        for _ in $(seq 600); do
            [[ -s said ]] || sleep 0.05
        done
        printf '\n\nb\n'
    } | relex "$@" watched.l --watch --swap-at token 2>said
}
