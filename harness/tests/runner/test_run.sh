#!/usr/bin/env bash
# `cardproof run`: verdicts, options and output.
# shellcheck disable=SC2016 # ${...} is the suite language's
# shellcheck source=../lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=../support/suites.sh
source "$ROOT/harness/tests/support/suites.sh"

verdicts() {
    jq -r '.runs[].cases[] | [.suite, .name, .verdict, .failure.actual.text] | @tsv' "$@" | sort
}

rerun() {
    PATH=$(dirname "$CARDPROOF"):$PATH bash -c "$(jq -r '.runs[0].cases[].failure.rerun // empty' "$1")"
}

test_version_1_files_still_run() {
    expect_exit 0 run_sample
    expect_totals 11 0 2
    expect_text out "has no operation 'teleport'"
    expect_text out 'it wants many tries'
}

test_the_manuals_examples_pass() {
    local n count
    count=$(grep -c '^```yaml' "$ROOT/docs/reference/suites.md")
    for ((n = 1; n <= count; n++)); do doc_block reference/suites.md yaml "$n" >"$n.yaml"; done
    expect_exit 0 "$CARDPROOF" run .
    expect_totals 13 0 0
    doc_block reference/profiles.md yaml 2 >vendor-y
    one_case 'do: log_in' '{do: verify, with: {value: 00}, expect: wrong, results: {tries: 14}}'
    expect_exit 0 "$CARDPROOF" run s.yaml --profile vendor-y
}

test_a_wrong_status_word_fails() {
    one_case 'send: 80 CA 00 00' '{send: 80 B2 01 02 00, sw: 6983}'
    expect_exit 1 "$CARDPROOF" run s.yaml
    expect_totals 0 1 0
    expect_text out 's.yaml:5: wrong status word'
    expect_text out '6983 (blocked)'
    expect_text out '6982 (security status not satisfied)'
    expect_text out '1122334455667788 9000'
}

test_every_kind_of_check_can_fail() {
    local step number=0
    for step in 'send: 80 B2 01 02 00' \
        '{send: 80 CA 00 00, data: 1122334455667789}' \
        '{send: 80 CA 00 00, data: 11223344556677}' \
        '{send: 80 CA 00 00, data: "${count(8)}"}' \
        '{send: 80 CA 00 00, data: ""}' \
        '{send: 80 CA 00 00, sw: not 9000}' \
        '{send: 80 CA 00 00, sw: cut}' \
        '{send: 80 CA 00 00, assert: [true, len(data) == 7]}' \
        '{send: 80 CA 00 00, save: {x: "data[8]"}}' \
        '{do: verify, with: {value: 00}}' \
        '{do: verify, with: {value: 00}, expect: not wrong}' \
        '{do: verify, with: {value: 00}, sw: 63CD}' \
        '{do: verify, with: {value: 00}, expect: wrong, results: {tries: 13}}' \
        '{do: verify, with: {value: 00}, expect: wrong, optional_results: {tries: 13}}' \
        '{do: read_record, with: {area: 01}, results: {content: 00 ...}}' \
        '{reset: cold, data: 3F ...}' \
        '{reset: cold, expect: cut}' \
        '{peek: key.01.tries, data: 00}' \
        '{peek: area.9.index, data: 00}' \
        '{steps: [{fault: power-cut, write: 99}, {send: 80 CA 00 00}]}' \
        '{steps: [{fault: power-cut}, {send: 00 20 00 01 01 00, sw: not 9000}]}' \
        '{repeat: 3, until: false, steps: [{send: 80 CA 00 00}]}' \
        '{matrix: {n: [1, 2]}, steps: [{assert: n == 1}]}'; do
        one_case "$step"
        number=$((number + 1))
        sed "s/name: a/name: case $number/; 1d" s.yaml >>cases
    done
    { echo 'cases:' && cat cases; } >all.yaml
    expect_exit 1 "$CARDPROOF" run all.yaml
    expect_totals 0 23 0
}


test_a_run_with_no_case_is_not_a_pass() {
    mkdir empty
    expect_exit 1 "$CARDPROOF" run empty
    expect_totals 0 0 0
    expect_exit 1 run_sample --filter 'no such case'
    expect_exit 1 run_sample --filter requirement
    expect_totals 0 0 1
    one_case '{if: false, send: 80 CA 00 00}'
    expect_exit 1 "$CARDPROOF" run s.yaml
    expect_text out 'left out every check'
}

test_fail_fast_stops_at_the_first_failure() {
    echo 'cases: [{name: a, matrix: {n: [1, 2, 3, 4]}, steps: [{assert: n < 2}]}]' >s.yaml
    expect_exit 1 "$CARDPROOF" run s.yaml --fail-fast
    expect_totals 1 1 0
    expect_exit 0 "$CARDPROOF" run s.yaml --fail-fast --filter n=1
}

test_filters_and_lists() {
    expect_exit 0 run_sample --list --filter 'sample: area 01' --filter memory
    expect_equal "$(cat out)" $'sample: area 01, record 1\nsample: area 01, record 3\nsample: memory'
    expect_exit 0 run_sample --list --filter KEY-13
    expect_equal "$(wc -l <out)" 13
    expect_exit 1 run_sample --list --filter KEY-1
}

test_folders_are_walked_in_order() {
    mkdir -p 'my süites'/{b,profiles,cards,schema}
    one_case 'send: 80 CA 00 00'
    cp s.yaml 'my süites/b/z.YAML'
    cp s.yaml 'my süites/c d.yml'
    echo 'groups: {g: [{send: 80 CA 00 00}]}' >'my süites/shared.yaml'
    echo '{include: shared.yaml, cases: [{name: a, steps: [{use: g}]}]}' >'my süites/a.yaml'
    echo '[' | tee 'my süites'/{profiles/x.yaml,cards/x.yaml,schema/x.yaml,.x.yaml,x.txt} >/dev/null
    ln -s .. 'my süites/b/loop'
    expect_exit 0 "$CARDPROOF" run --list 'my süites' 'my süites/a.yaml'
    expect_equal "$(cat out)" $'a: a\nz: a\nc d: a'
}

test_verdicts_do_not_depend_on_jobs_shards_or_filters() {
    printf '%s\n' 'cases:' '- {name: a, matrix: {n: {from: 1, to: 40}}, steps: [' \
        '  {send: 00 84 00 00 08, data: empty}]}' >s.yaml
    expect_exit 1 "$CARDPROOF" run s.yaml --json one.json
    expect_equal "$(verdicts one.json | cut -f 4 | sort -u | wc -l)" 40
    expect_exit 1 "$CARDPROOF" run s.yaml --jobs 3 --json jobs.json
    expect_equal "$(verdicts jobs.json)" "$(verdicts one.json)"
    expect_exit 1 "$CARDPROOF" run s.yaml --shard 1/2 --json 1.json
    expect_exit 1 "$CARDPROOF" run s.yaml --shard 2/2 --json 2.json
    expect_equal "$(verdicts 1.json 2.json)" "$(verdicts one.json)"
    expect_exit 1 "$CARDPROOF" run s.yaml --filter n=17 --json 17.json
    expect_equal "$(verdicts 17.json)" "$(verdicts one.json | grep n=17)"
    expect_exit 1 "$CARDPROOF" run s.yaml --filter n=17 --seed 1 --json other.json
    [[ $(verdicts other.json) != "$(verdicts 17.json)" ]] || fail 'the seed made no difference'
}

test_the_rerun_command_runs_just_that_case() {
    printf '%s\n' 'vars: {x: 00}' 'cases:' \
        '- {name: "it'\''s $(touch oops)", steps: [{send: 80 CA 00 00, data: "${x} ..."}]}' \
        '- {name: "it'\''s $(touch oops) too", steps: [{send: 80 CA 00 00}]}' >'a b.yaml'
    echo '{vars: {y: 1}, cases: [{name: c, steps: [{assert: y == 2}]}]}' >c.yaml
    expect_exit 1 "$CARDPROOF" run . --var x=22 --var y=2 --json r.json
    expect_totals 2 1 0
    expect_exit 1 rerun r.json
    expect_totals 0 1 0
    expect_text out '22 ...'
    [[ ! -e oops ]] || fail 'the name ran as a command'
}

test_var_replaces_a_variable_at_every_level() {
    printf '%s\n' 'vars: {a: 1}' 'cases: [{name: x, vars: {b: 1}, steps: [' \
        '  {assert: [a == 2, b == 3, pin_tries == 4, c == 0x4142]}]}]' >s.yaml
    expect_exit 0 "$CARDPROOF" run s.yaml --var a=2 --var b=3 --var pin_tries=4 --var c=ascii:AB
}

test_secrets_are_in_no_output() {
    printf '%s\n' 'cases:' \
        '- {name: by name, steps: [{do: verify, with: {value: "${pin}"}}]}' \
        '- {name: spelt out, steps: [{send: "00 20 00 01 05 73:33:63:72:74"}]}' \
        '- {name: from the card, steps: [{poke: area.1.record.1.data, value: "${pad(pin, 8, 0)}"},' \
        '    {send: 80 B2 01 01 00, data: empty}]}' \
        '- {name: derived, steps: [{send: "00 20 00 01 ${lv(~pin)}"}]}' \
        '- {name: compared, steps: [{assert: reverse(pin) == 0x00}]}' \
        '- {name: table, matrix: {p: ["${pin}", "${puk}"]}, steps: [{send: 80 CA 00 00, data: "${p} ..."}]}' \
        >s.yaml
    expect_exit 1 "$CARDPROOF" run s.yaml --var pin=ascii:s3crt --verbose --json j --junit x --html h
    expect_totals 0 7 0
    cat out err j x h >all
    CARDPROOF_SECRET_PIN=7333637274 expect_exit 0 "$CARDPROOF" run s.yaml --dry-run
    cat out err >>all
    tr -d ' :' <all >squeezed
    for form in s3crt 7333637274 8CCC9C8D8B 7472633373; do expect_no_text squeezed "$form"; done
    expect_text squeezed '0020000105**********'
}

test_a_secret_comes_from_the_environment_or_a_prompt() {
    printf '%s\n' 'extends: reference' 'vars: {puk: , pin: }' >p.yaml
    one_case '{do: verify, with: {value: "${pin}"}}'
    expect_exit 1 "$CARDPROOF" run s.yaml --profile p.yaml </dev/null
    expect_text out 'set CARDPROOF_SECRET_PIN'
    CARDPROOF_SECRET_PIN=ascii:1234 expect_exit 0 "$CARDPROOF" run s.yaml --profile p.yaml
    expect_exit 0 /usr/bin/python3 - "$CARDPROOF" <<'PYTHON'
import os, pty, sys
child, terminal = pty.fork()
if child == 0:
    os.execv(sys.argv[1], [sys.argv[1], "run", "s.yaml", "--profile", "p.yaml"])
seen = b""
while b"skipped" not in seen:
    seen += os.read(terminal, 1)
    if seen.endswith(b"cases): "):
        os.write(terminal, b"ascii:1234\n")
print(seen.decode())
os.waitpid(child, 0)
PYTHON
    expect_text out '1 passed'
    expect_no_text out puk
    expect_no_text out 1234
}

test_another_vendors_card_gets_no_raw_apdus_or_strange_arguments() {
    one_case 'send: 80 CA 00 00'
    echo 'written_for: reference' >>s.yaml
    printf '%s\n' 'extends: reference' 'operations: {restore: {send: 80 EE 00 00}}' >same.yaml
    expect_exit 0 "$CARDPROOF" run s.yaml --profile same.yaml
    printf '%s\n' 'extends: reference' 'operations: {verify: {send: "00200001 ${lv(value)}"}}' >other.yaml
    expect_exit 1 "$CARDPROOF" run s.yaml --profile other.yaml
    expect_text out 'not compatible'
    one_case '{do: verify, with: {value: "${pin}", key: 01}}'
    expect_exit 0 "$CARDPROOF" run s.yaml --profile other.yaml
    one_case '{do: verify, with: {value: "${pin}", key: 09}}'
    expect_exit 1 "$CARDPROOF" run s.yaml --profile other.yaml
    expect_text out "does not use the argument 'key'"
    vendor_x
    expect_exit 1 "$CARDPROOF" run s.yaml --profile vendor-x.yaml
    expect_text out "no argument 'key'"
}

test_the_shortest_profile_runs_the_retry_cases() {
    vendor_x
    sed -i 's/00 20 00 00/00 20 00 01/' vendor-x.yaml
    expect_exit 0 "$CARDPROOF" run --profile vendor-x.yaml --var pin_tries=15
    expect_text out "has no operation"
    expect_exit 1 "$CARDPROOF" run --profile vendor-x.yaml --filter retry
    expect_text out 'wrong outcome'
}

test_a_loose_pattern_does_not_make_a_success_a_refusal() {
    local outcome
    printf '%s\n' 'operations:' '  verify:' '    send: 00 20 00 01 ${lv(value)}' \
        '    outcomes: {ok: 9000, wrong: not 6983, blocked: "????"}' >loose.yaml
    for outcome in wrong blocked; do
        one_case "{do: verify, with: {value: 31323334}, expect: $outcome}"
        expect_exit 1 "$CARDPROOF" run s.yaml --profile loose.yaml
        one_case "{do: verify, with: {value: 39393939}, expect: $outcome}"
        expect_exit 0 "$CARDPROOF" run s.yaml --profile loose.yaml
    done
}

test_a_dry_run_adds_up_the_cost_and_needs_no_card() {
    printf '%s\n' 'cases:' \
        '- {name: wears, steps: [{do: unlock_area, with: {area: 02, direction: read}},' \
        '    {send: 80 B2 01 02 00, cost: permanent lock}]}' \
        '- {name: guesses, steps: [{repeat: 2, steps: [' \
        '    {do: verify, with: {value: 00}, expect: wrong}]}]}' >s.yaml
    expect_exit 0 "$CARDPROOF" run s.yaml --target pcsc --dry-run
    expect_text out 'it would cost: unlock x 1, permanent lock x 1'
    expect_text out 'Total cost: try x 2'
    expect_no_text out 802C0102
    expect_exit 0 "$CARDPROOF" run s.yaml --target pcsc --dry-run --allow-destructive
    expect_text out 'Total cost: try x 2, unlock x 1, permanent lock x 1'
    expect_equal "$(grep '^s:' out)" $'s: guesses\ns: wears (destructive)'
}

test_the_restore_command_runs_before_each_case() {
    expect_exit 0 run_sample --filter area --restore-command 'echo >>restored'
    expect_equal "$(wc -l <restored)" 4
    expect_exit 3 run_sample --restore-command 'exit 7'
    expect_text out 'exit status 7'
}

test_an_unwritable_report_is_noticed_first() {
    expect_exit 2 run_sample --restore-command 'touch ran' --junit missing/r.xml
    [[ ! -e ran ]] || fail 'a case ran'
    expect_exit 2 run_sample --json /dev/full
}

build_faulty_engine() {
    local flags=() compiler
    compiler=$(sed -n 's/.*"command": "\([^ ]*\) .*/\1/p;T;q' "$CARDPROOF_BUILD/compile_commands.json")
    if grep -q 'CARDPROOF_SANITIZE:BOOL=ON' "$CARDPROOF_BUILD/CMakeCache.txt"; then
        flags=('-fsanitize=address,undefined')
    fi
    "$compiler" -shared -fPIC -g "${flags[@]}" -I "$ROOT/harness/include" -o faulty.so \
        "$ROOT/harness/tests/support/faulty_engine.c"
    sanitized=${#flags[@]}
}

test_a_crash_or_a_hang_fails_only_its_case() {
    build_faulty_engine
    printf '%s\n' 'cases: [{name: "ins ${n}", matrix: {n: [00, 01, 02, 03, 04, 05, 06]}, steps: [' \
        '  {send: 00 AA 00 00},' '  {send: "00 ${n} 00 00 ${lv(pin)}"}]}]' >s.yaml
    expect_exit 1 "$CARDPROOF" run s.yaml --target lib:faulty.so --timeout 1 --jobs 2 --json r.json
    expect_text out 's.yaml:3: the card hung'
    expect_text out 'cause     a hang in a command with INS 0'
    expect_text out 'the card ended the process'
    expect_text out '00 AA 00 00'
    expect_text out '00 02 00 00 04 ********'
    ((sanitized)) || return 0
    expect_totals 2 5 0
    expect_text out 'ERROR: AddressSanitizer'
    expect_text out 'signed integer overflow'
}

test_a_crash_has_a_cause_that_outlasts_the_build() {
    local key run=("$CARDPROOF" run s.yaml --target lib:faulty.so)
    build_faulty_engine
    ((sanitized)) || return 0
    echo 'cases: [{name: compare, steps: [{send: 00 07 00 00}]}]' >s.yaml
    expect_exit 1 "${run[@]}" --json r.json
    expect_text out ' in transmit", kind: security'
    for key in cause message; do
        jq "{version: 1, known: [.. | objects | select(.sanitizer)
            | {cause: .$key, kind, reason: \"seeded\"}]}" r.json >known.yaml
        expect_exit 0 "${run[@]}" --known known.yaml
    done
}

test_an_engine_that_dies_as_it_starts_is_a_lost_target() {
    local fault
    build_faulty_engine
    one_case '{send: 80 CA 00 00}'
    for fault in exit abort; do
        FAULT_AT_START=$fault expect_exit 3 "$CARDPROOF" run s.yaml --target lib:faulty.so \
            --json r.json --junit r.xml --html r.html
        expect_text out 'as it started'
        expect_totals 0 0 0
        expect_exit 3 "$CARDPROOF" report r.json
        FAULT_AT_START=$fault expect_exit 3 "$CARDPROOF" apdu --target lib:faulty.so <<<80CA0000
    done
}

test_an_engine_that_calls_exit_is_no_pass() {
    build_faulty_engine
    expect_exit 3 "$CARDPROOF" apdu --target lib:faulty.so <<<000E0000
    expect_text err 'the engine ended the process'
}

test_no_report_replaces_the_image_or_the_engine() {
    build_faulty_engine
    one_case '{send: 80 CA 00 00}'
    "$CARDPROOF" image build card.img
    echo 'extends: reference' >profile
    cksum card.img faulty.so profile >before
    expect_exit 2 "$CARDPROOF" run s.yaml --image card.img --json ./card.img
    expect_exit 2 "$CARDPROOF" run s.yaml --target lib:faulty.so --html faulty.so
    expect_exit 2 "$CARDPROOF" tear s.yaml --profile ./profile --junit profile
    cksum card.img faulty.so profile | diff before -
}

test_ctrl_c_keeps_the_report_so_far() {
    expect_exit 1 run_sample --json r.json \
        --restore-command 'if [ -e once ]; then kill -INT $(cut -d" " -f4 /proc/$PPID/stat); sleep 0.5; fi; touch once'
    expect_text out interrupted
    expect_equal "$(jq -r '[.runs[0].cases[].verdict] | join(" ")' r.json)" 'passed inconclusive'
}

run_tests
