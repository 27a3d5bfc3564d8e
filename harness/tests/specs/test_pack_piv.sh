#!/usr/bin/env bash
# The PIV pack, on the test card with each of its options and faults, and on a card that is not PIV.
# shellcheck source=../lib.sh
source "$(dirname "$0")/../lib.sh"

PIV=lib:$CARDPROOF_BUILD/tests/cards/piv.so
TABLES=$ROOT/harness/tests/cards/piv
BLOCK=0102030405060708
export CARDPROOF_SECRET_PIN=123456 CARDPROOF_SECRET_PUK=12345678 CARDPROOF_SECRET_ADMIN=$BLOCK$BLOCK$BLOCK

# The part of the pack that is run for a fault, to save time, and a cause that it must give.
CATCHES="\
iris-free@tag=5FC121@get_data tag=5FC121 is allowed with no right
retired-key-free@slot=95@establish_key with a retired key is allowed with no right
generate-with-pin@generate slot@generate is allowed with holder
signature-pin-reused@piv-keys@signer outlasts sign slot=9C
pin-survives-switch@piv-select@holder outlasts select_other
admin-survives-reset@ends administrator@administrator outlasts a cold reset
miss-keeps-pin@ends holder@holder outlasts a wrong secret
verify-cached@piv-verify@verify accepts a wrong PIN
empty-response@piv-admin@part of the answer to a challenge authenticates
change-try-free@policy-counters@pin: too many tries are left after change_pin
logout-refills@piv-verify@pin: too many tries are left after log_out
data-with-refusal@tag=5FC103@get_data: the answer holds data
puk-in-response@piv-responses@GET RESPONSE gives data after a refusal
put-data-overflow@the optional@AddressSanitizer
template-overread@a request with@AddressSanitizer
chain-overflow@a request of@AddressSanitizer
wrong-signature@piv-generate@a signature does not verify under the slot's public key
wrong-shared-secret@establishes a key@a shared secret is not the one
public-key-length@piv-generate@the answer to GENERATE is not a well-formed template 7F49
blocked-as-denied@piv-verify@verify: 6982 in place of blocked
reselect-clears@piv-select@holder is lost after select
le-ignored@piv-responses@an answer is longer than its Le"

results() { jq -r ".runs[0] | $1" result.json; }

on_fresh_card() {
    expect_exit "$1" "$CARDPROOF" run --target "$PIV" --profile piv --json result.json "${@:2}" </dev/null
}

SIMULATOR=("$CARDPROOF" serve --target "$PIV" --image card.img)

# on_card_in_use STATUS [ARGUMENT...]: through vpcd, where nothing restores the SIMULATOR.
on_card_in_use() {
    local port="" status=0 run
    rm -f err
    timeout 300 "$CARDPROOF" run --target vpcd:0 --json result.json "${@:2}" >out 2>err </dev/null &
    run=$!
    until [[ $port ]]; do
        kill -0 "$run" || fail "the run ended before it listened"
        sleep 0.05
        port=$(sed -n 's/^waiting for a simulator .*:\([0-9]*\)$/\1/p' err 2>/dev/null || true)
    done
    timeout 300 "${SIMULATOR[@]}" --port "$port" >served 2>&1 || true
    wait "$run" || status=$?
    [[ $status == "$1" ]] || fail "exit $status, not $1: $(cat out err)"
}

ask() { printf '%s\n' "$@" | "$CARDPROOF" apdu --target "$PIV" --image card.img | paste -s -d ' '; }

issue_card() {
    rm -f card.img
    expect_equal "$(ask 00200080)" 63C3
    cp card.img issued.img
}

test_the_sound_card_passes_with_each_option() {
    local option key
    local together=("more-tries,aes-128,reset-with-puk-left,wrong-proof-6984" "puk-not-refilled,aes-192,malformed-pin-costs"
        "keys-loaded,aes-256,no-factory-reset")
    expect_equal "$(printf '%s\n' "${together[@]}" | tr , '\n' | sort)" "$(tail -n +2 "$TABLES/options.tsv" | cut -f 1 | sort)"
    for option in "" "${together[@]}"; do
        case $option in
        *aes-128*) key=$BLOCK$BLOCK ;;
        *aes-256*) key=$BLOCK$BLOCK$BLOCK$BLOCK ;;
        *) key=$CARDPROOF_SECRET_ADMIN ;;
        esac
        CARDPROOF_SECRET_ADMIN=$key TEST_CARD_OPTION=$option on_fresh_card 0
        expect_equal "$(results '.totals.passed > 700')" true
    done
    expect_equal "$(results '[.cases[] | select((.rules // []) | length == 0 or any(startswith("PIV-") | not)).name]')" "[]"
}

test_each_fault_is_caught_as_its_kind() {
    local fault kind filter cause
    while IFS=$'\t' read -r fault kind _; do
        IFS=@ read -r _ filter cause < <(grep "^$fault@" <<<"$CATCHES" || echo "@:@")
        TEST_CARD_FAULT=$fault on_fresh_card 1 --filter "$filter"
        results '.causes[] | "\(.kind): \(.cause)"' >causes
        grep "^$kind: " causes | grep -qF "$cause" || fail "$fault: no $kind cause '$cause'"
        [[ $kind == security ]] || expect_no_text causes "security: "
    done < <(tail -n +2 "$TABLES/faults.tsv")
}

test_the_safe_run_changes_nothing_with_keys_or_without() {
    for TEST_CARD_OPTION in puk-not-refilled keys-loaded; do
        export TEST_CARD_OPTION
        issue_card
        on_card_in_use 0 --profile auto
        expect_text err "using --profile piv"
        expect_text out "The card was left as it came"
        expect_equal "$(results '.totals.passed > 150')" true
        cmp card.img issued.img
    done
    expect_equal "$(results '[.cases[] | select(.verdict == "passed" and (.name | test("in its certificate")))] | length')" 5
}

test_the_safe_run_checks_signatures_against_the_certificates() {
    export TEST_CARD_OPTION=keys-loaded
    issue_card
    TEST_CARD_FAULT=wrong-signature on_card_in_use 1 --profile piv --filter "in its certificate"
    expect_text out "a signature does not verify under the slot's public key"
}

test_the_destructive_run_passes_and_leaves_the_pin() {
    export TEST_CARD_OPTION=keys-loaded
    issue_card
    on_card_in_use 0 --profile piv --allow-destructive
    expect_text out "CHANGED a private key"
    expect_equal "$(ask 00200080 0020008008313233343536FFFF)" "63C3 9000"
}

test_a_mistyped_admin_key_fails_one_case_and_skips_the_rest() {
    issue_card
    CARDPROOF_SECRET_ADMIN=$BLOCK${BLOCK}1111111111111111 on_card_in_use 1 --profile piv --filter admin --verbose
    expect_equal "$(results '[.causes[].cause] | join(",")')" "the card refuses 'admin' as key 9B"
    (($(grep -c '> 00 87 03 9B 0C' out) <= 3))
}

# accepting_card RULE...: it says 9000 to any proof, and has only the objects of those rules.
accepting_card() {
    SIMULATOR=(/usr/bin/python3 -B "$ROOT/harness/tests/data/pcsc/scripted_card.py" "$@" 00A4=9000 00CB=6A82
        "0087039B047C028100=7C0A8108${BLOCK}9000" "0087039B047C028000=7C0A8008${BLOCK}9000" 0087039B=9000)
    on_card_in_use 1 --profile piv --filter "that is wrong in its" --filter "are not enough"
    results '.causes[] | "\(.kind): \(.cause)"' | sort >causes
}

test_a_9000_to_a_wrong_proof_is_judged_by_the_right_that_it_gives() {
    local chuid=00CB3FFF055C035FC102=5302FE009000
    accepting_card "$chuid" 00DB=6982
    expect_equal "$(cat causes)" "conformance: a failed authentication with 9B is answered with 9000"
    accepting_card "$chuid" 00DB=9000
    expect_text causes "security: a wrong answer to a challenge authenticates"
    accepting_card
    expect_equal "$(cat causes)" \
        "security: a failed authentication with 9B is answered with 9000, and no object could show that it gave no right"
    expect_no_text seen 00DB
}

test_the_factory_reset_runs_only_on_request() {
    export TEST_CARD_OPTION=keys-loaded
    issue_card
    on_card_in_use 0 --profile piv --filter "block it at the limit" --filter piv-generate --filter piv-select
    cmp card.img issued.img
    CARDPROOF_SECRET_PIN=97531001 CARDPROOF_SECRET_PUK=ascii:97531002 \
        on_card_in_use 0 --profile piv --var factory_reset=true --filter "block it at the limit" --filter piv-generate
    expect_equal "$(results '.totals | "\(.passed > 30) \(.skipped)"')" "true 0"
    expect_text out "the card was NOT left as it came"
    expect_equal "$(ask 00CB3FFF055C035FC10500 00200080083937353331303031)" "6A82 9000"
}

test_another_card_is_not_taken_for_piv() {
    local cacard=$CARDPROOF_BUILD/tests/cards/cacard.so
    expect_exit 2 "$CARDPROOF" run --target "lib:$cacard" --profile auto
    expect_text err "answers to none of the bundled profiles"
    expect_exit 1 "$CARDPROOF" run --target "lib:$cacard" --profile piv --filter piv-select --json result.json
    expect_equal "$(results .totals.passed)" 0
}

run_tests
