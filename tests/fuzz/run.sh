#!/bin/sh
# usage: tests/fuzz/run.sh spec|scan|patterns [LIBFUZZER_OPTION...]
#
# Builds a fuzz target with clang and the sanitizers, and runs it from the kept corpus. With no
# options the run is short and seeded; -max_total_time=600 gives a real one. What fails is written
# to the build directory: once it is fixed, move it into corpus/, which the test suite replays.
set -eu

target=${1:?name a target: spec, scan or patterns}
shift
[ $# -gt 0 ] || set -- -seed=1 -runs=1500

here=$(cd "$(dirname "$0")" && pwd)
build=${RELEX_FUZZ_BUILD:-$here/../../build/fuzz}
cmake -S "$here/../.." -B "$build" -G Ninja -DRELEX_TESTS=ON -DRELEX_FUZZ=ON \
    -DRELEX_STATIC_LLVM=OFF -DCMAKE_C_COMPILER="${CLANG:-clang-19}" \
    -DCMAKE_C_FLAGS="-fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all"
cmake --build "$build" --target "fuzz-$target"

words="lex"
[ "$target" != patterns ] || words=patterns
grown=$(mktemp -d)
trap 'rm -r "$grown"' EXIT
"$build/bin/fuzz-$target" -dict="$here/$words.dict" -max_len=600 -timeout=60 \
    -artifact_prefix="$build/" "$@" "$grown" "$here/corpus/$target"
