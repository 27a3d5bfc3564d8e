#!/usr/bin/env bash
# `cardproof nightly`, ci/nightly, and the builds for ClusterFuzzLite.
# shellcheck source=../lib.sh
source "$(dirname "$0")/../lib.sh"
export CARDPROOF CARDPROOF_BUILD
EXAMPLE=$ROOT/examples/pin-card FORMATS=$ROOT/harness/tests/data/formats

nightly() { "$ROOT/ci/nightly" --time 1 --jobs 1 --corpus 'the corpus' --out night "$@"; }

# A copy of the installation, whose parts a test can replace.
copy_installation() {
    mkdir -p copy/bin copy/libexec/cardproof
    ln -s "$CARDPROOF_BUILD/share" copy/share
    cp "$CARDPROOF" copy/bin
    ln -s "$CARDPROOF_BUILD/libexec/cardproof/expression-libfuzzer" copy/libexec/cardproof
    CARDPROOF=$PWD/copy/bin/cardproof
}

# example_night ARGUMENT...: on the example, as it was last built.
example_night() {
    "$CARDPROOF" nightly "$ROOT/specs/retry" --target lib:card/pin_card.so --time 1 --jobs 1 \
        --profile "$EXAMPLE/profile.yaml" --corpus 'the corpus' --out night "$@"
}

build_example() {
    CC=clang cmake -S "$EXAMPLE" -B card -DCMAKE_PREFIX_PATH="$CARDPROOF_BUILD" "$@" >/dev/null
    cmake --build card >/dev/null
}

statuses() { jq -r '[.findings[].status] | unique | join(" ")' night/findings.json; }

test_a_clean_night_gives_one_report_and_hands_its_corpus_on() {
    expect_exit 0 nightly --only suites --only expression --only coverage
    expect_no_text out INCOMPLETE
    expect_equal "$(jq -r '.runs[].kind' night/report.json | sort | xargs)" 'fuzz run'
    expect_text night/coverage.txt branches
    [[ -s night/report.html && -s night/report.xml && -s night/coverage/index.html ]]
    [[ -n $(ls 'the corpus/expression') ]] || fail 'the night added nothing to its corpus'
}

# A night in which no fuzzer runs gives 3, unless it has a finding.
test_a_finding_is_new_then_open_then_known_then_fixed() {
    build_example -DPIN_CARD_FAULT=ON
    mkdir -p 'the corpus/apdu'
    cp "$FORMATS/profile-input-1" 'the corpus/apdu'
    expect_exit 1 example_night --only libfuzzer
    expect_text out 'Findings in: apdu-libfuzzer-address'
    expect_text night/report.xml '<failure'
    expect_equal "$(statuses)" new

    rm -r 'the corpus/apdu'
    expect_exit 1 example_night --only replay
    expect_equal "$(statuses)" open
    jq '{version: 1, known: [.findings[] | {cause, kind, reason: "seeded"}]}' night/findings.json >known.yaml
    expect_exit 3 example_night --only replay --known known.yaml
    expect_equal "$(statuses)" known

    build_example -DPIN_CARD_FAULT=OFF
    expect_exit 3 example_night --only suites
    expect_equal "$(statuses)" unchecked
    expect_exit 0 example_night
    expect_equal "$(statuses)" fixed
    expect_equal "$(awk '$1 == "ok" { print $2 }' out | xargs)" \
        'suites tear replay apdu-libfuzzer-address apdu-afl-address image-libfuzzer-address'
}

test_a_cause_is_fixed_only_if_its_case_has_run() {
    local round name status wanted
    for round in 'fails 9000 new' 'other 6D00 unchecked' 'fails 6D00 fixed'; do
        read -r name status wanted <<<"$round"
        echo "cases: [{name: $name, steps: [{send: 00 02 00 00, sw: $status}]}]" >s.yaml
        "$CARDPROOF" nightly s.yaml --only suites --corpus kept --out night >out || true
        expect_equal "$(statuses)" "$wanted"
    done
}

test_the_record_of_earlier_nights_opens_or_is_left_alone() {
    mkdir 'the corpus'
    cp "$FORMATS/nightly-findings-1.json" 'the corpus/.findings.json'
    expect_exit 3 nightly --only nothing
    expect_text out 'unchecked pin: tries came back without the secret'
    expect_equal "$(jq -c '.findings | map(.since)' night/findings.json)" '["2026-12-19T01:17:00Z"]'
    echo '{"version": 2, "findings": []}' >'the corpus/.findings.json'
    expect_exit 2 nightly --only nothing
    expect_text err 'it is of version 2'
    expect_text 'the corpus/.findings.json' '"version": 2'
}

# The stand-in for a fuzzer program crashes the cardproof that has started it.
test_a_step_that_crashes_or_is_refused_fails_the_night() {
    copy_installation
    cat >copy/libexec/cardproof/trace-libfuzzer <<'EOF'
#!/bin/sh
kill -SEGV "$PPID"
EOF
    chmod +x copy/libexec/cardproof/trace-libfuzzer
    ASAN_OPTIONS='' expect_exit 3 nightly --only expression --only trace
    expect_text out 'cardproof itself crashed in: trace-libfuzzer-address'
    expect_exit 2 "$CARDPROOF" nightly no-such-suite.yaml --only suites
    expect_text out 'Bad input or usage in: suites'
}

test_a_missing_engine_is_named_but_is_no_finding() {
    copy_installation
    expect_exit 0 nightly --only expression --only vm-afl
    expect_text out 'INCOMPLETE: vm-afl-address'
    expect_exit 3 nightly --only vm-afl
    expect_exit 2 nightly --time soon
}

# Instruction 08 signals the step, as the night does when its time is up.
test_a_step_that_is_cut_short_is_named_even_with_a_finding() {
    clang -shared -fPIC -I "$ROOT/harness/include" -o faulty.so "$ROOT/harness/tests/support/faulty_engine.c"
    echo 'cases: [{name: fails, steps: [{send: 00 00 00 00, sw: 6D00}]},
        {name: stops, steps: [{send: 00 08 00 00}, {repeat: 900000, steps: [{send: 00 00 00 00}]}]}]' >s.yaml
    expect_exit 1 "$CARDPROOF" nightly s.yaml --target lib:faulty.so --profile reference --only suites \
        --jobs 1 --corpus kept --out night
    expect_text out 'Findings in: suites'
    expect_text out 'INCOMPLETE: suites'
}

test_the_clusterfuzzlite_script_builds_fuzzers_that_stand_alone() {
    local name flags='-O1 -fsanitize=address -fsanitize=fuzzer-no-link'
    mkdir built
    CC=clang CXX=clang++ CFLAGS=$flags CXXFLAGS=$flags LIB_FUZZING_ENGINE=-fsanitize=fuzzer \
        OUT=$PWD/built WORK=$PWD/work expect_exit 0 env -C "$ROOT" .clusterfuzzlite/build.sh
    rm -rf work
    for name in apdu image vm; do
        ldd "built/${name}_fuzzer" >libraries
        expect_equal "$(grep -E 'nettle|hogweed|gmp|yaml|jansson|pcsc' libraries)" ''
        unzip -q -d "$name" "built/${name}_fuzzer_seed_corpus.zip"
        expect_exit 0 "built/${name}_fuzzer" -runs=2000 "-dict=built/${name}_fuzzer.dict" "$name"
        grep -Eq 'INITED cov: [0-9]{3}' err || fail "the seeds reach little: $(tail -n 5 err)"
    done
}

test_the_examples_fuzzer_needs_no_other_file_and_finds_its_fault() {
    local flags='-O1 -fsanitize=address -fsanitize=fuzzer-no-link'
    mkdir built temporary
    cp -R "$EXAMPLE" sources
    echo 'target_link_libraries(pin_card PRIVATE m)' >>sources/CMakeLists.txt # one that cardproof links too
    CC=clang CXX=clang++ CFLAGS=$flags CXXFLAGS=$flags LIB_FUZZING_ENGINE=-fsanitize=fuzzer \
        OUT=$PWD/built WORK=$PWD/work CARDPROOF_PREFIX=$CARDPROOF_BUILD \
        expect_exit 0 env -C sources .clusterfuzzlite/build.sh -DPIN_CARD_FAULT=ON
    rm -rf work sources
    ldd built/pin_card_fuzzer >libraries
    expect_equal "$(grep -E 'nettle|hogweed|gmp|yaml|jansson|pcsc' libraries)" ''
    TMPDIR=$PWD/temporary expect_exit 77 built/pin_card_fuzzer -seed=1 -max_total_time=240
    expect_text err 'cardproof finding: pin: '
    expect_equal "$(ls temporary)" ''
}

test_a_fuzzer_that_stands_alone_saves_its_first_finding_and_passes_known_ones() {
    cp -R "$EXAMPLE" sources
    echo 'cardproof_add_fuzzer(lenient ENGINE pin_card PROFILE profile.yaml KNOWN known.yaml)' >>sources/CMakeLists.txt
    # Every input ends by trying this, so the very first one fails.
    sed -i 's/card->has_answer = card->verified || card->officer/card->has_answer = true/' sources/pin_card.c
    printf 'version: 1\nknown:\n  - {cause: "read: allowed without holder or officer", kind: security, reason: soon}\n' >sources/known.yaml
    CC=clang CXX=clang++ expect_exit 0 cmake -S sources -B b -DCMAKE_PREFIX_PATH="$CARDPROOF_BUILD" \
        -DPIN_CARD_FUZZER=ON -DPIN_CARD_FAULT=ON
    expect_exit 0 cmake --build b --target pin_card_fuzzer lenient
    expect_exit 77 b/pin_card_fuzzer -seed=1 -runs=1000 -exact_artifact_path=first
    expect_text err 'cardproof finding: read: allowed without holder or officer'
    expect_exit 77 b/pin_card_fuzzer first
    expect_exit 0 b/lenient first
    expect_exit 77 b/lenient -seed=1 -max_total_time=240
    expect_text err 'cardproof finding: pin: '
    expect_no_text err 'finding: read: '
}

run_tests
