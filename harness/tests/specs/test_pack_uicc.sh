#!/usr/bin/env bash
# The UICC pack on the test card: sound, with each seeded fault, and as a card that is in use.
# shellcheck source=../support/packs.sh
source "$(dirname "$0")/../support/packs.sh"

CARD=$CARDPROOF_BUILD/tests/cards/uicc.so
TABLES=$ROOT/harness/tests/cards/uicc
export CARDPROOF_SECRET_PIN=1234 CARDPROOF_SECRET_PUK=12345678 CARDPROOF_SECRET_ADMIN=88888888
export CARDPROOF_SECRET_PIN2=5678 CARDPROOF_SECRET_PUK2=87654321

# To save time, where to look for each fault. One that is not listed gets the whole pack.
declare -A CASES_FOR=(
    [sfi-skips-check]="is read as" [search-free]="is read as" [data-with-refusal]="is read as"
    [update-uses-read-rule]=policy-access [adm-survives-reset]=policy-rights
    [channel-skips-check]=uicc-channels [path-overflow]=uicc-select
    [disabled-pin-opens-pin2]=UICC-11.1.12 [disable-any-pin]=UICC-11.1.11
    [verify-cached]=policy-rights [change-try-free]="in change_pin " [reset-refills-pin2]="pin2: "
    [blocked-puk-works]="puk: " [blocked-as-denied]="puk: "
    [read-past-end]="at its end" [update-overflow]="at its end"
    [fcp-wrong-size]=UICC-11.1.1.3 [fcp-length]=UICC-11.1.1.3 [fcp-wrong-sfi]="by its SFI"
    [offset-high-byte]="is read in parts" [cyclic-not-rotated]="is written in parts"
)

# on_engine STATUS [ARGUMENT...]
on_engine() {
    expect_exit "$1" "$CARDPROOF" run --profile uicc --target "lib:$CARD" --json result.json "${@:2}"
}

# on_card_in_use STATUS [ARGUMENT...]: the card has no restore, and its memory is card.img.
on_card_in_use() {
    background serve_when_asked
    expect_exit "$1" "$CARDPROOF" run --profile uicc --target "vpcd:$RIG_PORT" --json result.json \
        "${@:2}" </dev/null
    wait $! || true
}

# Makes card.img, and a copy. A wrong ADM1 and the right one give its memory a first write.
issue_card() {
    printf '0020000A08%s\n' 3030303030303030 3838383838383838 |
        "$CARDPROOF" apdu --target "lib:$CARD" --image card.img >/dev/null
    cp card.img before.img
}

kinds() {
    results '[.cases[] | (.failure, .other_failures[]?) // empty | .kind] | unique | join(" ")'
}

test_the_sound_card_passes_with_each_option() {
    local option
    for option in "" $(tail -n +2 "$TABLES/options.tsv" | cut -f 1); do
        TEST_CARD_OPTION=$option on_engine 0
        expect_passed_at_least "$([[ $option == pin-stays-disabled ]] && echo 400 || echo 600)"
        expect_equal "$(results '[.cases[] | select(.verdict == "passed")
            | select(.rules | length == 0 or any(test("^(UICC|USIM)-") | not)) | .name]')" "[]"
    done
}

test_each_fault_is_caught_with_its_kind() {
    local fault kind
    while IFS=$'\t' read -r fault kind _; do
        TEST_CARD_FAULT=$fault on_engine 1 ${CASES_FOR[$fault]:+--filter "${CASES_FOR[$fault]}"}
        [[ $(kinds) == *"$kind" ]] || fail "$fault is $kind, and the failures are: $(kinds)"
    done < <(tail -n +2 "$TABLES/faults.tsv")
}

test_the_safe_run_changes_nothing() {
    local options
    for options in "" t0,pin-disabled; do
        rm -f card.img
        export TEST_CARD_OPTION=$options
        issue_card
        on_card_in_use 0
        expect_passed_at_least 200
        expect_text out "The card was left as it came"
        cmp card.img before.img
    done
}

test_a_destructive_run_leaves_the_card_as_it_was() {
    local options
    for options in t0 pin-disabled; do
        rm -f card.img
        export TEST_CARD_OPTION=$options
        issue_card
        on_card_in_use 0 --allow-destructive --filter uicc-pins --filter "is written" \
            --filter "is changed" --filter policy-access
        expect_no_text out CHANGED
        expect_equal "$(results '.cases[] | select(.name | test("disabled and enabled again")) | .verdict')" passed
        expect_equal "$(results '.cases[] | select(.name == "2F05 is written in parts") | .verdict')" passed
        cmp card.img before.img
    done
}

test_a_pin_that_may_not_be_enabled_is_no_failure() {
    export TEST_CARD_OPTION=pin-stays-disabled
    issue_card
    on_card_in_use 0 --allow-destructive --filter uicc-pins
    expect_equal "$(results '.cases[] | select(.name | test("disabled and enabled again")) | .reason')" \
        "the card does not let this PIN be disabled or enabled"
    expect_text out "the secret behind INS 20, P2 01: 3 tries"
    expect_no_text out CHANGED
    cmp card.img before.img
}

test_a_mistyped_disabled_pin_costs_one_try() {
    export TEST_CARD_OPTION=pin-disabled
    issue_card
    CARDPROOF_SECRET_PIN=4321 on_card_in_use 1 --allow-destructive --filter uicc-pins
    expect_equal "$(echo 00200001 | "$CARDPROOF" apdu --target "lib:$CARD" --image card.img)" 63C2
}

test_a_misstated_sfi_gets_no_other_file_overwritten() {
    local start
    # The second start makes EF.Keys read as EF.LOCI does.
    for start in 07 FFFFFFFF00F1100000FF01; do
        rm -f card.img
        printf '%s\n' 00A4040C07A0000000871002 002000010831323334FFFFFFFF "00D68800$(printf %02X $((${#start} / 2)))$start" |
            "$CARDPROOF" apdu --target "lib:$CARD" --image card.img | paste -s -d ' ' >answers
        expect_equal "$(cat answers)" "9000 9000 9000"
        issue_card
        TEST_CARD_FAULT=fcp-wrong-sfi on_card_in_use 1 --allow-destructive --var scratch_files=7FFF6F7E \
            --filter "7FFF6F7E is written" --filter "7FFF6F7E is changed" --filter "7FFF6F7E is read by"
        cmp card.img before.img
        expect_text out "by SFI"
    done
}

test_a_mistyped_pin_costs_one_try() {
    issue_card
    CARDPROOF_SECRET_PIN=4321 on_card_in_use 1
    expect_equal "$(echo 00200001 | "$CARDPROOF" apdu --target "lib:$CARD" --image card.img)" 63C2
}

test_auto_picks_the_pack_and_no_secret_is_needed() {
    unset "${!CARDPROOF_SECRET_@}"
    expect_exit 0 "$CARDPROOF" run --profile auto --target "lib:$CARD" --json result.json </dev/null
    expect_text err "using --profile uicc"
    expect_passed_at_least 150
}

test_a_named_file_is_judged_or_shown_to_be_absent() {
    on_engine 0 --var "more_files=3F00 7FFF 6F07, 7F10 4EEE, 7FFF 6F07" --filter "with no secret"
    expect_equal "$(results '[.cases[] | select(.name | test("^3F00.* is read")) | .name[4:12], .verdict] | join(" ")')" \
        "7FFF6F07 passed 7F104EEE skipped"
}

run_tests
