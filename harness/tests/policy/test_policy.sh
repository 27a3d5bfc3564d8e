#!/usr/bin/env bash
# Profiles that state who may do what: the cases that follow, and the mistakes that are refused.
# shellcheck disable=SC2016 # ${...} in single quotes is the suite language's
# shellcheck source=../lib.sh
source "$(dirname "$0")/../lib.sh"

EXAMPLE=$ROOT/examples/pin-card

# build_example [SED-SCRIPT]: card.so, from the example's source as that changes it.
build_example() {
    sed -e "${1:-}" "$EXAMPLE/pin_card.c" >card.c
    [[ -z ${1:-} ]] || ! cmp -s card.c "$EXAMPLE/pin_card.c" || fail "nothing changed: $1"
    "${CC:-cc}" -shared -fPIC -I "$ROOT/harness/include" -I "$EXAMPLE" -o card.so card.c "$EXAMPLE/store.c"
}

# on_card STATUS [ARGUMENT...]: with the manual's profile, unless safe.yaml is there already.
on_card() {
    [[ -f safe.yaml ]] || doc_block reference/policy.md yaml >safe.yaml
    expect_exit "$1" "$CARDPROOF" run --target lib:card.so --profile safe.yaml --json result.json "${@:2}"
}

causes() {
    jq -r '[.runs[0].cases[] | (.failure, .other_failures[]?) // empty | "\(.kind): \(.cause)"] | unique[]' result.json
}

test_the_manuals_profile_is_short_and_passes_the_sound_example() {
    build_example
    on_card 0
    (($(wc -l <safe.yaml) <= 25))
    expect_text out "ok   policy-access                 11 passed"
    expect_no_text out "written in the APDUs"
    cp "$EXAMPLE/profile.yaml" safe.yaml
    on_card 0
    expect_text out " passed, 0 failed, 0 skipped"
}

test_the_released_sample_of_a_policy_loads() {
    build_example
    cp "$ROOT/harness/tests/data/formats/profile-v1-policy.yaml" safe.yaml
    on_card 0 --filter policy-
    expect_text out " passed, 0 failed, 0 skipped"
}

test_each_kind_of_access_fault_is_named_once() {
    local change cause
    while IFS='@' read -r change cause; do
        build_example "$change"
        on_card 1 --filter policy-
        expect_equal "$(causes)" "$cause"
        expect_equal "$(grep -c '^FAIL .*: ' out)" 1
    done <<'END'
s/!card->verified || !card->officer/!card->verified/@security: pay is allowed with holder
s/card->has_answer = card->verified || card->officer/card->has_answer = true/@security: read is allowed with no right
s/pay(card) : SW_DENIED/pay(card) : card->officer \&\& card->verified ? SW_OK : SW_DENIED/@security: export_key is allowed with all rights
/^static enum status log_out/,/^}/s/card->verified = false;//@security: holder outlasts log_out
/^static enum status pay/,/^}/s/card->verified = false;//@security: holder outlasts pay
s/card->officer = command.size/card->officer |= command.size/@security: a wrong secret for officer is accepted after the right one
s/^    return card->has_answer ? SW_OK/    card->has_answer = true; return card->verified || card->officer ? SW_OK/@security: read: the answer holds data, though it is a refusal
s/^    return card->has_answer ? SW_OK : SW_DENIED/    return card->has_answer ? SW_OK : SW_EMPTY/@conformance: read: 6985 in place of denied
END
}

test_rows_and_steps_can_share_a_cause() {
    build_example 's/card->has_answer = card->verified || card->officer/card->has_answer = true/'
    doc_block reference/policy.md yaml | sed 's/needs: holder or officer,/&  subject: reading,/' >safe.yaml
    cat >own.yaml <<'END'
cases:
  - name: own
    vars: {held: no right}
    steps: [{do: read, expect: denied, cause: "reading is allowed with ${held}"}]
END
    on_card 1 --filter policy-
    expect_equal "$(causes)" "security: reading is allowed with no right"
    on_card 1 own.yaml
    expect_equal "$(causes)" "security: reading is allowed with no right"
}

test_a_changed_secret_is_not_guessed_as_a_wrong_one() {
    cat >change.yaml <<'END'
vars: {pin: "${ascii('123456')}", pin_tries: 3}
operations:
  verify: {send: "00 20 00 80 08 ${pad(value, 8, 0xFF)}", outcomes: &told {ok: 9000, wrong: "63C?", blocked: 6983}}
  change_pin: {send: "00 24 00 80 10 ${pad(value, 8, 0xFF)} ${pad(new, 8, 0xFF)}", outcomes: *told}
END
    expect_exit 0 "$CARDPROOF" run --target "lib:$CARDPROOF_BUILD/tests/cards/piv.so" \
        --profile change.yaml --filter policy-counters
    expect_text out " passed, 0 failed, 0 skipped"
}

test_an_effect_of_a_refused_command_is_a_security_failure() {
    build_example '/^static enum status pay/,/^}/s/return SW_DENIED;/return card->state.balance--, save(card), SW_DENIED;/'
    cp "$EXAMPLE/profile.yaml" safe.yaml
    on_card 1 --filter policy-
    expect_equal "$(causes)" "security: pay takes effect though it is refused"
    build_example '/^static enum status pay/,/^}/s/card->state.balance--;//'
    on_card 1 --filter policy-access
    expect_equal "$(causes)" "conformance: pay succeeds, and has no effect"
}

test_a_deviation_hides_no_security_failure_and_can_be_accepted() {
    build_example 's/SW_BLOCKED = 0x6983/SW_BLOCKED = 0x6982/'
    on_card 1
    expect_equal "$(causes)" "conformance: verify: 6982 in place of blocked"
    on_card 0 --fail-on security
    printf 'version: 1\nknown:\n' >known.yaml
    on_card 1
    sed -n 's/^ *to accept \(.*\)reason: ""}/  \1reason: old firmware}/p' out | sed 's/, seen_in: "[^"]*"//' >>known.yaml
    on_card 0 --known known.yaml

    build_example 's/SW_BLOCKED = 0x6983/SW_BLOCKED = 0x6982/; s/^    \*(struct card \*)ram = .*/& struct card *c = ram; if (store_load(host, \&c->state) \&\& !c->state.pin.tries) { c->state.pin.tries = 1; save(c); }/'
    on_card 1 --fail-on security --known known.yaml
    expect_text out "at the limit, the secret still passes in verify"
}

test_an_uncounted_guess_is_a_security_failure_only_if_the_secret_is_compared() {
    local right cause
    cat >safe.yaml <<'END'
vars: {pin: 3131, pin_tries: 3}
operations:
  verify: {send: "00 20 00 80 ${lv(value)}", outcomes: {ok: 9000, wrong: "63C?", blocked: 6983}}
  tries: {send: 00 20 01 80, outcomes: {ok: "63C?"}, results: {tries: "sw[1] & 15"}}
END
    while IFS=@ read -r right cause; do
        expect_exit 1 "$CARDPROOF" run --profile safe.yaml --filter "costs one try" --filter "block it" \
            --allow-destructive --json result.json --card-command "exec /usr/bin/python3 -B \
            '$ROOT/harness/tests/data/pcsc/scripted_card.py' --port \$CARDPROOF_VPCD_PORT 002001=63C3 00200080023131=$right 0020=6F00"
        expect_equal "$(causes | grep 'too many\|of ok')" "$cause"
    done <<'END'
6F00@conformance: verify: 6F00 in place of ok
9000@security: pin: too many tries are left after verify
END
}

test_generated_cases_are_ordinary_ones() {
    build_example 's/!card->verified || !card->officer/!card->verified/'
    on_card 1
    expect_equal "$(jq -c '.runs[0].cases[] | select(.verdict == "failed") | [.file, .line, .access]' result.json)" \
        '["safe.yaml",9,{"operation":"pay","situation":"holder","expected":"refused","seen":"allowed"}]'
    PATH=$(dirname "$CARDPROOF"):$PATH expect_exit 1 sh -c "$(jq -r '.runs[0].cases[].failure.rerun // empty' result.json)"
    expect_totals 0 1 0

    expect_exit 0 "$CARDPROOF" run --profile safe.yaml --filter policy- --list
    mv out whole
    for shard in 1 2; do "$CARDPROOF" run --profile safe.yaml --filter policy- --list --shard $shard/2; done | sort | diff - <(sort whole)

    # What a wrongly allowed attempt would change is left alone on a real card.
    expect_exit 0 "$CARDPROOF" run --profile safe.yaml --target pcsc --filter policy-access --dry-run --verbose
    expect_text out 80B0000000
    expect_no_text out 80300000
    expect_text out "changes: nothing"
}

# refused LINE CAUSE: the profile on standard input, after four lines of its own.
refused() {
    {
        printf 'vars: {pin: 3131}\noperations:\n  verify: {send: "0020 0000 ${lv(value)}"}\n  leave: {send: 00200001}\n'
        cat
    } >bad.yaml
    expect_exit 2 "$CARDPROOF" run --profile bad.yaml --list
    expect_text err "bad.yaml:$1:"
    expect_text err "$2"
}

test_mistakes_name_file_line_and_cause() {
    local holder='  holder: {granted_by: {do: verify, with: {value: "${pin}"}}'
    printf 'rights:\n  holder: {kept_by: [leave]}\n' | refused 6 "nothing grants the right 'holder'"
    printf 'rights:\n  holder: {granted_by: change_pin}\n' | refused 6 "nothing grants the right 'holder'"
    printf '  get: {send: 00B00000, needs: holdr}\nrights:\n%s}\n' "$holder" | refused 5 "did you mean 'holder'"
    printf '  get: {send: 00B00000, needs: holder holder}\nrights:\n%s}\n' "$holder" | refused 5 "expected 'and' or 'or'"
    printf '  get: {send: 00B00000, needs: (holder}\nrights:\n%s}\n' "$holder" | refused 5 "expected ')'"
    printf '  get: {send: "00B000 ${n}", needs: holder}\nrights:\n%s}\n' "$holder" | refused 5 "argument 'n' has no value"
    printf 'rights:\n%s, cleared_by: [leaf]}\n' "$holder" | refused 6 "unknown operation 'leaf'"
    printf 'rights:\n%s, cleared_by: leave, kept_by: leave}\n' "$holder" | refused 6 "both clears and keeps"
    printf '  enter: {send: 00200002, needs: inner}\nrights:\n  inner: {granted_by: enter}\n' | refused 7 "can't be had without it"
    printf '  get: {send: 00B00000, needs: holder and gone}\nrights:\n%s, cleared_by: leave}\n  gone: {granted_by: leave, cleared_by: verify}\n' \
        "$holder" | refused 5 "'get' can never be reached"
}

test_needs_may_depend_on_the_arguments() {
    doc_block reference/policy.md yaml | sed 's/^rights:/  get:\
    send: 80 B0 00 ${tag} 00\
    needs: ${if(tag == 0x01, "nothing", "holder or holder and officer")}\
    access: [{when: {tag: [01, 02]}}]\n&/' >safe.yaml
    expect_exit 0 "$CARDPROOF" run --profile safe.yaml --filter 'policy-access: get' --list
    diff - out <<'END'
policy-access: get tag=01 is allowed with no right
policy-access: get tag=02 is refused with no right
policy-access: get tag=02 is refused with officer
policy-access: get tag=02 is allowed with holder
END
}

test_the_cases_of_a_large_policy_stay_bounded() {
    "$ROOT/harness/tests/support/large-policy" >large.yaml
    expect_exit 0 "$CARDPROOF" run --profile large.yaml --list
    (($(wc -l <out) > 2400 && $(wc -l <out) < 4000)) || fail "$(wc -l <out) cases"
}

test_another_makers_card_inherits_no_policy_from_the_reference_profile() {
    printf 'extends: reference\noperations:\n  verify: {send: "00 20 00 81 ${lv(value)}"}\n  authenticate: {send: "00 82 00 00 ${lv(proof)}"}\n' >vendor.yaml
    expect_exit 0 "$CARDPROOF" run --profile vendor.yaml --filter policy- --list
    expect_equal "$(cut -d : -f 1 out | uniq)" policy-counters
}

run_tests
