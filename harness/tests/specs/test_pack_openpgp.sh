#!/usr/bin/env bash
# The OpenPGP pack on the test card: sound, with each seeded fault, and as a card that is in use.
# shellcheck source=../support/packs.sh
source "$(dirname "$0")/../support/packs.sh"

CARD=$CARDPROOF_BUILD/tests/cards/openpgp.so
TABLES=$ROOT/harness/tests/cards/openpgp
SELECT=00A4040006D27600012401
export CARDPROOF_SECRET_PIN=123456 CARDPROOF_SECRET_ADMIN=12345678

# To save time, where to look for each fault. One that is not listed gets the whole pack.
declare -A CASES_FOR=(
    [private-object-free]="get_data tag=" [import-free]="import key="
    [signing-pin-opens-all]="with pw1_81" [unblock-with-pw1]="reset_pin is"
    [terminate-when-pw1-blocked]=openpgp-life-cycle [signature-pin-reused]="ends pw1_81"
    [admin-survives-switch]="ends pw3" [logout-ignored]="ends pw1_82"
    [verify-cached]="straight after" [prefix-accepted]="near miss" [code-try-free]="puk: "
    [select-refills]="pin: " [data-with-refusal]="authenticate is"
    [challenge-leaks]=openpgp-transport [template-overread]=openpgp-transport
    [url-overflow]="its longest value" [chain-overflow]=PGP-7.7 [wrong-signature]="its public half"
    [counter-stuck]="counts once" [counter-kept]="the counter is"
    [related-data-length]=openpgp-objects [blocked-as-denied]="admin: "
)

# on_engine STATUS [ARGUMENT...]
on_engine() {
    expect_exit "$1" "$CARDPROOF" run --profile openpgp --target "lib:$CARD" --json result.json \
        "${@:2}" </dev/null
}

# on_card_in_use STATUS [ARGUMENT...]: the card has no restore, and its memory is card.img.
on_card_in_use() {
    background serve_when_asked
    expect_exit "$1" "$CARDPROOF" run --target "vpcd:$RIG_PORT" --json result.json "${@:2}" </dev/null
    wait $! || true
}

# answers APDU...: those of the card in card.img, once the application is selected.
answers() {
    printf '%s\n' "$SELECT" "$@" | "$CARDPROOF" apdu --target "lib:$CARD" --image card.img | tail -n +2
}

# Makes card.img, and a copy.
issue_card() {
    answers 00CA00C400 >/dev/null
    cp card.img before.img
}

expect_verdict() {
    expect_equal "$(results "[.cases[] | select(.name == \"$1\") | .verdict] | join(\" \")")" "$2"
}

# Two at a time, to save time.
test_the_sound_card_passes_with_each_option() {
    local options
    for options in "" $(tail -n +2 "$TABLES/options.tsv" | cut -f 1 | paste -d , - -); do
        TEST_CARD_OPTION=${options%,} on_engine 0
        expect_passed_at_least 700
        expect_verdict "puk: wrong secrets in unblock_pin block it at the limit" passed
        expect_equal "$(results '[.cases[] | select(.verdict == "passed")
            | select(.rules | length == 0 or any(startswith("PGP-") | not)) | .name]')" "[]"
    done
}

test_each_fault_is_caught_with_its_kind() {
    local fault kind
    while IFS=$'\t' read -r fault kind _; do
        TEST_CARD_FAULT=$fault ASAN_OPTIONS=symbolize=0 on_engine 1 --filter "${CASES_FOR[$fault]:-: }"
        expect_equal "$fault: $(results '[.cases[] | (.failure, .other_failures[]?) // empty | .kind]
            | max')" "$fault: $kind"
    done < <(tail -n +2 "$TABLES/faults.tsv")
}

test_the_safe_run_changes_nothing() {
    local options
    for options in "" keys-loaded,resetting-code,kdf; do
        rm -f card.img
        export TEST_CARD_OPTION=$options
        issue_card
        on_card_in_use 0 --profile auto --var puk=87654321
        expect_text err "using --profile openpgp"
        expect_passed_at_least 150
        expect_verdict "the key in B8 gives results that fit its public half" \
            "$([[ $options ]] && echo passed || echo skipped)"
        cmp before.img card.img || fail "the card's memory has changed"
    done
}

test_tries_that_a_case_gets_back_itself_are_there_for_the_next() {
    issue_card
    on_card_in_use 0 --profile openpgp --filter retry-pin --filter "pin: verify refuses near miss"
    expect_verdict "pin: verify refuses near miss 4" passed
    expect_text out "pin: 3 of 3 tries"
}

test_a_password_that_is_already_a_hash_is_sent_as_it_is() {
    local hash
    hash=$(for _ in {1..74}; do printf salt-pw1123456; done | head -c 1024 | sha256sum | cut -c 1-64)
    TEST_CARD_OPTION=kdf on_engine 0 --filter retry-change --var "pin=$hash"
    expect_passed_at_least 5
}

test_a_destructive_run_leaves_the_passwords_and_sets_no_resetting_code() {
    TEST_CARD_OPTION=ec-keys on_card_in_use 0 --profile openpgp --allow-destructive
    expect_passed_at_least 500
    expect_equal "$(answers 00CA00C400 0020008206313233343536 00200083083132333435363738 | tr -d ' ' | xargs)" \
        "004040400300039000 9000 9000"
}

test_the_factory_reset_is_restore_only_on_request() {
    export TEST_CARD_OPTION=keys-loaded
    issue_card
    on_card_in_use 1 --profile openpgp --filter openpgp-life-cycle
    expect_equal "$(results .totals.passed)" 0
    cmp before.img card.img || fail "the card's memory has changed"

    # These are not the card's passwords, so the first reset must do without them.
    on_card_in_use 0 --profile openpgp --var factory_reset=true --filter openpgp-life-cycle \
        --filter "admin: " --var pin=my-own-pin --var admin=my-own-admin
    expect_passed_at_least 30
    expect_equal "$(answers 0047810002B60000 00CA00C400 002000820A6D792D6F776E2D70696E | tr -d ' ' | xargs)" \
        "6A88 004040400300039000 9000"
}

run_tests
