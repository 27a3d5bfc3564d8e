#!/usr/bin/env bash
# `cardproof run`: mistakes, limits, files as people save them, and the schemas.
# shellcheck disable=SC2016 # ${...} is the suite language's
# shellcheck source=../lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=../support/suites.sh
source "$ROOT/harness/tests/support/suites.sh"

# refused MESSAGE [OPTION...]: a good suite comes before s.yaml, and must not have run.
refused() {
    local message=$1
    shift
    echo 'cases: [{name: good, steps: [{send: 80 CA 00 00}]}]' >good.yaml
    echo old >report.xml
    expect_exit 2 "$CARDPROOF" run good.yaml s.yaml --verbose --junit report.xml "$@"
    expect_text err "$message"
    expect_equal "$(cat out report.xml)" old
}

# bad_step STEP MESSAGE, and the same for a whole suite and for a profile.
bad_step() {
    one_case "$1"
    refused "$2"
    expect_text err 's.yaml:4:'
}

bad_suite() {
    printf '%s\n' "$1" >s.yaml
    refused "$2"
}

bad_profile() {
    one_case 'send: 80 CA 00 00'
    printf '%s\n' "$1" >p.yaml
    refused "$2" --profile p.yaml
    expect_text err p.yaml:
}

test_typos_in_steps_are_errors() {
    bad_step '{send: 80 CA 00 00, dtaa: 00}' "s.yaml:4:29: unknown key 'dtaa' in a 'send' step; did you mean 'data'?"
    bad_step '{sned: 80 CA 00 00, assert: true}' "did you mean 'send'"
    bad_step '{send: 80 CA 00 00, sw: 9000, sw: 6982}' "repeated key 'sw'"
    bad_step '{send: 80 CA 00 00, do: verify}' "unknown key 'do'"
    bad_step '{send: 80 CA 00 00, data: }' 'a value is missing'
    bad_step '{send: 80 CA 00 00, sw: not 900}' 'odd length'
    bad_step 'send: 80 CA 00 0O' "'O' is not a hex digit"
    bad_step '{if: false, send: "${wrong_pni}"}' "did you mean 'wrong_pin'"
    bad_step '{if: has(verfy), send: 80 CA 00 00}' "did you mean 'verify'"
    bad_step '{if: has(verify.treis), send: 80 CA 00 00}' "did you mean 'tries'"
    bad_step '{if: false, do: verfy}' "did you mean 'verify'"
    bad_step '{do: verify, with: {valeu: 00}}' "did you mean 'value'"
    bad_step '{do: verify}' "needs the argument 'value'"
    bad_step '{do: verify, with: {value: 00}, expect: [wrong, blokced]}' "did you mean 'blocked'"
    bad_step '{do: verify, with: {value: 00}, optional_results: {treis: 1}}' "did you mean 'tries'"
    bad_step '{matrix: {o: [ok, wrogn]}, steps: [{do: verify, with: {value: 00}, expect: "${o}"}]}' \
        "did you mean 'wrong'"
    bad_step '{matrix: {n: [1]}, steps: [{send: "80 CA 01 ${n}"}]}' 'use byte()'
    bad_step '{repeat: 300, index: i, steps: [{send: "80 CA 01 ${i}"}]}' '256 does not fit'
    bad_step '{reset: colld}' "'cold' or 'warm'"
    bad_step '{fault: power-cut, tear: nosie}' "did you mean 'noise'"
    bad_step '{send: 80 42 D0 00 05 00, mac: "${count(8)}"}' 'Lc that fits'
    bad_step '{repeat: 2, steps: [{set: {pin_tries: "${pin_tries - 1}"}}]}' "can't change"
}

test_a_typo_is_an_error_where_the_profile_lacks_the_real_name_too() {
    vendor_x
    one_case '{do: read_recrod}'
    refused "did you mean 'read_record'" --profile vendor-x.yaml
    one_case '{do: read_record, with: {area: 01}, expect: lokced}'
    refused "did you mean 'locked'" --profile vendor-x.yaml
    one_case '{do: read_record, with: {area: 01}, expect: locked}'
    expect_exit 1 "$CARDPROOF" run s.yaml --profile vendor-x.yaml
    expect_totals 0 0 1
    refused "did you mean 'pin_tries'" --var pin_trys=3
}

test_a_suite_that_could_not_fail_is_an_error() {
    local step='steps: [{send: 80 CA 00 00}]'
    bad_suite 'cases: [{name: a, steps: [{reset: cold}, {send: 80 CA 00 00, sw: any, data: "..."}]}]' \
        'checks anything'
    bad_suite 'cases: [{name: a, steps: [{do: tries, expect: any}]}]' 'checks anything'
    bad_suite 'cases: [{name: a, steps: []}]' 'empty'
    bad_suite "cases: [{name: a, table: [[x]], $step}]" 'no rows'
    bad_suite "cases: [{name: a, table: [{x: 1}, {y: 1}], $step}]" "unknown key 'y'"
    bad_suite "cases: [{name: a, matrix: {x: []}, $step}]" 'empty'
    bad_suite "cases: [{name: a, matrix: {x: {from: 2, to: 1}}, $step}]" 'empty'
    bad_suite "cases: [{name: a, matrix: {x: [1]}, where: x == 2, $step}]" 'leaves no row'
    bad_suite "cases: [{name: a, $step}, {name: a, $step}]" 'also named'
    bad_suite "{written_for: refrence, cases: [{name: a, $step}]}" "did you mean 'reference'"
    bad_suite "cases: [{name: a, card: none.yaml, $step}]" 'cannot read'
    bad_suite "cases: [{name: a, card: good.yaml, $step}]" "good.yaml:1:1: unknown key 'cases'"
    bad_suite '' 'must be a map'
    bad_suite 'version: 2' 'newer cardproof'
}

test_loops_of_definitions_are_errors() {
    bad_suite 'groups: {a: [{use: b}], b: [{use: a}]}' 'uses itself'
    bad_suite 'vars: {a: "${b}", b: "${a}"}' 'defined by itself'
    bad_suite '{include: s.yaml, cases: []}' 'includes itself'
    bad_profile 'extends: ./p.yaml' 'extends itself'
    bad_profile 'on_reset: [{reset: warm}]' 'limit of 64 levels'
}

test_typos_in_profiles_are_errors() {
    bad_profile '{extends: reference, vars: {pin_trys: 3}}' "did you mean 'pin_tries'"
    bad_profile '{vars: {my_pin: 00}, secrets: [my_pni]}' "did you mean 'my_pin'"
    bad_profile 'operations: {verfy: {send: 00 20 00 00}}' "did you mean 'verify'"
    bad_profile 'operations: {restor: {send: 80 EE 00 00}}' "did you mean 'restore'"
    bad_profile 'operations: {verify: {send: "00200000 ${lv(valeu)}"}}' "did you mean 'value'"
    bad_profile 'operations: {verify: {send: 00200000, outcomes: {wrogn: 6300}}}' "did you mean 'wrong'"
    bad_profile 'operations: {x: {steps: [{send: 00200000, sw: 9000}]}}' 'last step'
    bad_profile '{extends: reference, without: [verfy]}' "did you mean 'verify'"
    bad_profile 'extends: refrence' "no profile 'refrence'"
    bad_profile 'version: 2' 'newer cardproof'
}

# Past a limit, the refusal must come before memory or time runs out.
capped() {
    (
        ulimit -t 20
        ASAN_OPTIONS=${ASAN_OPTIONS:-}:hard_rss_limit_mb=1000 refused "$@"
    )
}

test_limits_refuse_within_a_cap() {
    local n
    one_case '{repeat: 1000001, steps: [{send: 80 CA 00 00}]}'
    capped 'limits of 0 to 1000000'
    one_case '{repeat: 1000000, steps: [{repeat: 1000000, steps: [{assert: true}]}]}'
    capped 'limit of 2000000 steps'
    one_case '{repeat: 1000000, steps: [{assert: len(count(100000))}]}'
    capped 'limit of 2000000 steps'
    one_case '{matrix: {a: &r {from: 1, to: 1000}, b: *r, c: *r}, steps: [{assert: true}]}'
    capped 'limit of 100000 rows'
    echo 'cases: [{name: a, matrix: {n: {from: 1, to: 99}}, steps: [
        {repeat: 200, steps: [{assert: len(count(100000))}]}]}]' >s.yaml
    capped 'limit of 20000000 steps'
    {
        echo 'vars:' && echo '  v0: 00'
        for n in {1..40}; do echo "  v$n: \${v$((n - 1))}\${v$((n - 1))}"; done
    } >s.yaml
    capped 'limit of 131072 bytes'
    head -c $((16 * 1024 * 1024 + 1)) /dev/zero | tr '\0' '#' >s.yaml
    capped 'larger than the limit'
}

test_the_deepest_nesting_allowed_runs() {
    local n step
    echo 'groups:' >s.yaml
    echo '  g0: [{send: 80 CA 00 00, data: empty}]' >>s.yaml
    for n in {1..62}; do
        step="{use: g$((n - 1))}"
        for _ in {1..29}; do step="{repeat: 1, steps: [$step]}"; done
        echo "  g$n: [$step]" >>s.yaml
    done
    echo 'cases: [{name: a, steps: [{use: g62}]}]' >>s.yaml
    expect_exit 1 "$CARDPROOF" run s.yaml
    expect_text out 'wrong data'
}

test_files_as_people_save_them() {
    local form file
    cp "$SAMPLES/layout-v1.yaml" .
    expect_exit 0 run_sample --verbose
    mv out clean
    for form in 'iconv -t UTF-16' 'iconv -t UTF-16BE' 'iconv -t WINDOWS-1252' 'sed s/$/\r/' \
        'sed 1s/^/\xEF\xBB\xBF/' 'head -c -1' 'sed s/\x20/\xC2\xA0/g' 'sed s/80\x20CA/80\x20ca/'; do
        for file in suite profile; do LC_ALL=C.UTF-8 $form <"$SAMPLES/$file-v1.yaml" >$file.yml; done
        expect_exit 0 "$CARDPROOF" run suite.yml --profile profile.yml --verbose
        expect_equal "$(cat out)" "$(cat clean)"
    done
}

validate() {
    /usr/bin/python3 "$ROOT/harness/tests/support/validate_yaml.py" "$ROOT/specs/schema/$1.json" "${@:2}"
}

test_the_schemas_take_every_bundled_file() {
    local suites
    mapfile -t suites < <(find "$ROOT/specs" -name '*.yaml' -not -path '*/specs/profiles/*' \
        -not -path '*/specs/cards/*')
    expect_exit 0 validate suite "${suites[@]}" "$SAMPLES/suite-v1.yaml"
    vendor_x
    expect_exit 0 validate profile "$ROOT"/specs/profiles/*.yaml "$SAMPLES/profile-v1.yaml" vendor-x.yaml
}

# spoil KIND KEY...: the schema must refuse the sample with any one of the keys misspelt.
spoil() {
    local kind=$1 key
    shift
    for key; do sed "0,/\b$key:/s//${key}x:/" "$SAMPLES/$kind-v1.yaml" >"$kind-$key.yaml"; done
    expect_exit 1 validate "$kind" "$kind"-*.yaml
    expect_equal "$(cut -d: -f1 out | sort -u | wc -l)" $#
}

test_the_schemas_refuse_typos() {
    spoil suite suite covers returns send expect where to reason tear
    spoil profile extends ignores sw save spent_by
}

test_a_misspelt_var_is_refused_in_a_run_of_one_case() {
    one_case '{send: 80 CA 00 00}'
    refused "did you mean 'pin_tries'" --var pin_trys=3 --case a
}

test_a_misspelt_memory_name_is_refused() {
    local name
    for name in heder area.1.recrod.1 area.1.record.1.ecd key.01.edc key.1 area.01.index \
        log.data.1.checksum journal. at.0C00 object.C101.page; do
        bad_step "{peek: $name, data: 00}" "s.yaml:4:16: no card has a part of memory named '$name'"
    done
    bad_step '{poke: "key.0${1}.trys", value: 00}' "named 'key.01.trys'"
    bad_step '{fault: flip, at: log.contrl, bits: 01}' "named 'log.contrl'"
}

# sends FORM TYPED BYTES: what a dry run shows for that secret, which is no secret to the case.
sends() {
    printf 'secrets: [pin]\nforms: {pin: "%s"}\noperations: {}\n' "$1" >formed.yaml
    printf 'cases: [{name: a, steps: [{assert: "pin == 0x%s"}]}]\n' "$3" >same.yaml
    expect_exit 0 "$CARDPROOF" run same.yaml --profile formed.yaml --var "pin=$2"
}

test_a_secret_in_a_file_that_fits_only_as_text_gets_a_warning() {
    printf 'extends: piv\nvars:\n  pin: 246810\n  puk: 3234363831303132\n' >mine.yaml
    # Three bytes are too few for some of the pack's cases.
    expect_exit 2 "$CARDPROOF" run --profile mine.yaml --target pcsc --dry-run
    expect_text err "mine.yaml:3:8: the secret 'pin' is read as hex, and so is not 6 to 8 characters"
    expect_no_text err "'puk' is read"
    expect_no_text err 246810
}

test_a_typed_secret_is_read_by_its_form() {
    local typed
    sends '6 to 8 digits' 246810 323436383130
    expect_no_text out WARNING
    sends '6 to 8 digits' 323436383130 323436383130
    sends '6 to 8 digits' '32 34 36 38 31 30 ' 323436383130
    sends '6 to 8 digits' ascii:246810 323436383130
    sends '4 to 20 characters' 'pass wörd' 706173732077C3B67264
    sends '6 to 127 characters or 4 bytes' 00FF00FF 00FF00FF
    expect_text out "the secret 'pin' is read as hex, though it would fit as text too"
    sends '3, 6 or 8 digits' 123456 313233343536
    for typed in 24681 24681x ascii:2468 2468101214 $'246810\r' ' 246810' 'ascii:246810 '; do
        sed -i 's/3, 6 or 8/6 to 8/' formed.yaml
        CARDPROOF_SECRET_PIN=$typed expect_exit 2 "$CARDPROOF" run same.yaml --profile formed.yaml
        expect_text err "CARDPROOF_SECRET_PIN: the secret 'pin'"
        expect_no_text err 2468
    done
    expect_text err "starts or ends with a space"
    expect_exit 2 "$CARDPROOF" run --var $'issuer_key=ascii:ISSUER01\r'
    expect_text err "carriage return"
    sed -i 's/6 to 8 digits/six digits/' formed.yaml
    expect_exit 2 "$CARDPROOF" run same.yaml --profile formed.yaml
    expect_text err "formed.yaml:2:"
}

test_likely_slips_get_a_warning_with_their_line() {
    cat >slips.yaml <<'END'
cases:
  - name: lengths
    steps:
      - {send: 00 20 00 01 03 31323334, sw: 63CE}
      - {send: 00 20 00 01 05 31323334, sw: 6700}
      - {send: 00 20 00 01 04 31323334}
      - {send: 00 20 00 01 06 31323334, sw: 6??? }
  - name: columns
    matrix: {one: [10], other: [0x10], third: [10, 1A]}
    steps: [{send: "80 B2 ${one} 01 00", sw: 6A83}, {send: "80 B2 ${other} ${third} 00", sw: 6A82}]
END
    mkdir nothing
    echo 'cases: []' >none.yaml
    expect_exit 0 "$CARDPROOF" run slips.yaml nothing none.yaml --json result.json
    jq -r '.runs[0].warnings[]' result.json | cut -c 1-50 | sort | diff - <(
        cat <<'END'
none.yaml:1: the list of cases is empty
nothing: there is no case in it
slips.yaml:4:16: Lc is one less than the data that
slips.yaml:7:16: Lc does not agree with the data t
slips.yaml:9:20: 10 goes into an APDU as hex. Writ
END
    )
    expect_exit 0 "$CARDPROOF" run slips.yaml --dry-run
    expect_text err "slips.yaml:4:16: Lc is one less"
    expect_exit 0 "$CARDPROOF" run
    expect_no_text out WARNING
}

test_the_rerun_line_works_for_any_name() {
    local name
    for name in '"two\nlines\n"' '"a\ttab, an \e[31mescape and a \\n"' "\"it's -- \$HOME \u202E\""; do
        printf 'cases:\n- {name: %s, steps: [{send: 80CA000008, sw: 6A82}]}\n- {name: b, steps: [{send: 80CA000008}]}\n' "$name" >named.yaml
        expect_exit 1 "$CARDPROOF" run named.yaml
        sed -n 's/^  rerun  *//p' out >rerun.sh
        PATH=$(dirname "$CARDPROOF"):$PATH expect_exit 1 sh rerun.sh
        expect_totals 0 1 0
    done
}

run_tests
