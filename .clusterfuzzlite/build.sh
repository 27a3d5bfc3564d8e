#!/usr/bin/env bash
# Builds the card's fuzzers as OSS-Fuzz and ClusterFuzzLite ask, from the top of the source tree.
# Uses CC, CXX, CFLAGS, CXXFLAGS, LIB_FUZZING_ENGINE, OUT and WORK.
set -euo pipefail
: "${LIB_FUZZING_ENGINE:?}" "${OUT:?}"
work=${WORK:-$(mktemp -d)}
fuzzers=(apdu image vm)

# compile FOLDER CMAKE-OPTION TARGET...
compile() {
    cmake -S . -B "$1" -DCARDPROOF_SANITIZE=OFF -DCARDPROOF_TESTS=OFF -DCMAKE_BUILD_TYPE=None "$2"
    cmake --build "$1" --parallel "$(nproc)" --target "${@:3}"
}

compile "$work/fuzzers" -DCARDPROOF_FUZZ_ENGINE="$LIB_FUZZING_ENGINE" "${fuzzers[@]/%/-external}"

# Seeds and dictionaries come from the suites, which takes the program itself, with none of the
# fuzzers' flags. CARDPROOF may name one that is built already.
if [[ -z ${CARDPROOF:-} ]]; then
    CFLAGS='' CXXFLAGS='' compile "$work/plain" -DCARDPROOF_FUZZ_LIBFUZZER=OFF cardproof
    CARDPROOF=$work/plain/bin/cardproof
fi

for name in "${fuzzers[@]}"; do
    seeds=$work/seeds/$name
    "$CARDPROOF" fuzz "$name" --prepare --out "$seeds"
    cp "$work/fuzzers/libexec/cardproof/$name-external" "$OUT/${name}_fuzzer"
    # All three read one format, so apdu's dictionary serves them all.
    cp "$work/seeds/apdu/work/apdu.dict" "$OUT/${name}_fuzzer.dict"
    rm -f "$OUT/${name}_fuzzer_seed_corpus.zip"
    zip -q -j -r "$OUT/${name}_fuzzer_seed_corpus.zip" "$seeds/work/start"
    printf '[libfuzzer]\nmax_len = 8192\n' >"$OUT/${name}_fuzzer.options"
done
