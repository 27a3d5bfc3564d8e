#!/usr/bin/env bash
# The fuzzer for any card, by the bundled packs on the test cards, and on cards outside its process.
# shellcheck disable=SC2016 # the card command's own shell expands its variables
# shellcheck source=../support/private_pcscd.sh
source "$(dirname "$0")/../support/private_pcscd.sh"
# shellcheck source=../support/test_cards.sh
source "$ROOT/harness/tests/support/test_cards.sh"

export CARDPROOF RIG_DATA
SCRIPTED='/usr/bin/python3 -B "$RIG_DATA/scripted_card.py" --port $CARDPROOF_VPCD_PORT'

# Moves in hex, as in fuzz/any_card/input_format.h.
RESET=030000000000 ON_CHANNEL=090100000000
PIN=313233343536FFFF UICC_PIN=31323334FFFFFFFF

# move KIND A B C [TAIL]
move() {
    local tail=${5:-}
    printf '%02X%02X%02X%02X%04X%s' "$1" "$2" "$3" "$4" $((${#tail} / 2)) "$tail"
}

raw() {
    local apdu=$*
    move 1 0 0 0 "${apdu// /}"
}

# get_right N and guess_wrong N count the profile's rights and counters from 0.
get_right() {
    move 7 "$1" 0 0
}

guess_wrong() {
    move 7 "$1" 255 0
}

again() {
    move 4 $(($1 - 1)) 0 0
}

check_invariant() {
    move 11 "$1" 0 0
}

# input FILE MOVE...: one that ends thoroughly.
input() {
    echo '#profile 3' >"$1"
    bytes 000100 "${@:2}" >>"$1"
}

# expect_finding FAULT CAUSE MOVE...: only with the fault, and as a suite too.
expect_finding() {
    input found "${@:3}"
    expect_exit 0 "$CARDPROOF" replay "${CARD[@]}" found
    TEST_CARD_FAULT=$1 expect_exit 0 "$CARDPROOF" minimize "${CARD[@]}" found
    expect_text out "finding: $2"
    expect_exit 0 "$CARDPROOF" run "${CARD[@]}" found.yaml
}

# expect_causes CARD FAULTS CAUSE...: one short run from the pack alone finds them all.
expect_causes() {
    local cause
    use_test_card "$1"
    TEST_CARD_FAULT=$2 expect_exit 1 "$CARDPROOF" fuzz apdu "${CARD[@]}" --keep-going --time 1 \
        --seed 1 --out "$1"
    jq -r '.findings[].cause' "$1/summary.json" >causes
    for cause in "${@:3}"; do expect_text causes "$cause"; done
}

test_the_packs_alone_find_faults_of_each_kind() {
    expect_causes piv retired-key-free,change-try-free,data-with-refusal,put-data-overflow \
        'establish_key: allowed without holder' 'pin: tries came back without the secret' \
        'INS CB: data comes with a refusal' 'from piv_put_data'
    expect_causes uicc search-free,read-past-end,blocked-puk-works \
        'search_file_record: allowed without pin' 'admin: the secret is in a response' \
        'puk: success with no tries left'
}

test_the_packs_invariants_find_wrong_results() {
    local card fault number cause
    while read -r card fault number cause; do
        use_test_card "$card"
        expect_finding "$fault" "$cause" "$(check_invariant "$number")" </dev/null
    done <<'END'
piv wrong-signature 0 a signature does not verify
piv wrong-shared-secret 1 a shared secret is not the one
openpgp counter-stuck 1 a signature is not counted once
openpgp counter-kept 2 after generate, the signature counter is not zero
uicc fcp-wrong-size 0 an FCP's size is not that of its records
uicc cyclic-not-rotated 1 UPDATE RECORD does not change just the record
END
}

test_a_sound_card_gives_no_finding() {
    local card
    for card in piv openpgp uicc; do
        use_test_card "$card"
        expect_exit 0 "$CARDPROOF" fuzz apdu "${CARD[@]}" --time 1 --seed 1 --out "$card"
    done
}

test_a_right_that_was_never_earned_is_judged_after_any_command() {
    use_test_card piv
    expect_finding empty-response 'put_data: allowed without administrator' \
        "$(raw 00 87 03 9B 04 7C028100 00)" "$(raw 00 87 03 9B 04 7C028200)" \
        "$(raw 00 A4 04 00 07 D2760000850100)"
    expect_finding admin-survives-reset 'put_data: allowed without administrator' "$(get_right 2)"
    use_test_card uicc
    expect_finding channel-skips-check 'read_file: allowed without pin' $ON_CHANNEL
    expect_finding disabled-pin-opens-pin2 'update_file_record: allowed without pin2' \
        "$(raw 00 26 00 01 08 $UICC_PIN)" $RESET
    use_test_card openpgp
    expect_finding terminate-when-pw1-blocked 'terminate: allowed without pw3' \
        "$(guess_wrong 0)" "$(again 2)" "$(move 6 "$(operation_number openpgp terminate)" 0 0)"
    expect_finding prefix-accepted 'pin: success without the secret' "$(raw 00 20 00 82 03 313233)"
}

# Among those that the test card has, which is all of the OpenPGP profile's but `restore`.
operation_number() {
    awk -v name="  $2:" '/^operations:/ { counting = 1; next }
        counting && $0 == name { print count + 0; exit }
        counting && /^  [a-z_]+:/ { count++ }' "$ROOT/specs/profiles/$1.yaml"
}

test_counters_are_bounded_from_below_too() {
    use_test_card uicc
    input spent "$(get_right 0)" "$(guess_wrong 0)"
    expect_exit 0 "$CARDPROOF" replay "${CARD[@]}" spent
    expect_exit 1 "$CARDPROOF" replay "${CARD[@]}" --var pin_tries=4 spent
    expect_text out 'pin: tries are missing'
    expect_text out 'failures: 0 security, 1 conformance'
    use_test_card piv
    input reselected "$(get_right 0)" "$(move 6 "$(operation_number piv select)" 0 0)" \
        "$(move 6 "$(operation_number piv get_data)" 0 0)" "$(get_right 2)" \
        "$(move 6 "$(operation_number piv select)" 0 0)" \
        "$(move 6 "$(operation_number piv put_data)" 0 0)"
    expect_exit 0 "$CARDPROOF" replay "${CARD[@]}" reselected
    TEST_CARD_FAULT=reselect-clears expect_exit 1 "$CARDPROOF" replay "${CARD[@]}" reselected
    expect_text out 'administrator: refused what it opens'
}

test_a_blocked_secret_must_say_so_and_an_answer_must_fit_its_le() {
    use_test_card piv
    expect_finding blocked-as-denied 'pin: blocked, and does not say so' \
        "$(guess_wrong 0)" "$(again 2)"
    expect_finding le-ignored 'an answer is longer than its Le' "$(raw 00 CB 3F FF 03 5C017E 02)"
    TEST_CARD_FAULT=le-ignored expect_exit 0 "$CARDPROOF" replay "${CARD[@]}" \
        --var keeps_to_le=false found
}

# The claim is false: the PIN's holder can write the file.
write_invariant() {
    cat >language.yaml <<END
card: language
suites: []
vars: {pin: 31323334FFFFFFFF}
secrets: [pin]
operations:
  verify: {send: "00 20 00 01 \${lv(value)}", outcomes: {ok: 9000, wrong: "63C?"}}
  read: {send: 00 B0 00 00 02}
  select: {send: 00 A4 08 0C 02 2F05}
  write: {send: 00 D6 00 00 02 6465}
invariants:
  english:
    steps:
      - {do: select}
      - {send: 00 20 00 01, sw: $1}
      - {do: read, data: 656E, kind: security, cause: the language has changed}
END
    use_test_card uicc
    CARD[3]=language.yaml
    unset "${!CARDPROOF_SECRET_@}"
}

test_an_invariant_is_checked_after_what_an_input_has_done() {
    write_invariant any
    expect_exit 0 "$CARDPROOF" run "${CARD[@]}" --filter policy-invariants
    expect_text out '1 passed'
    expect_exit 1 "$CARDPROOF" fuzz apdu "${CARD[@]}" --seed 1 --out run
    expect_equal "$(jq -r '.findings[] | "\(.kind): \(.cause)"' run/summary.json)" \
        'security: the language has changed'
    expect_text out "in the invariant 'english', at language.yaml:15"
    expect_exit 0 "$CARDPROOF" minimize "${CARD[@]}" run/findings/* --out found
    expect_exit 1 "$CARDPROOF" run "${CARD[@]}" found.yaml
    expect_text out 'cause     the language has changed'
}

test_only_a_step_with_a_cause_breaks_an_invariant_unless_the_card_is_fresh() {
    write_invariant 63C3
    input spent "$(raw 00 20 00 01 08 39393939FFFFFFFF)" "$(check_invariant 0)"
    input fresh "$(check_invariant 0)"
    expect_exit 0 "$CARDPROOF" replay "${CARD[@]}" spent fresh
    write_invariant 63C2
    expect_exit 1 "$CARDPROOF" replay "${CARD[@]}" fresh
    expect_text out "the invariant 'english' fails on a fresh card"
    { echo '#profile 2' && bytes 000100 "$(check_invariant 0)"; } >older
    expect_exit 0 "$CARDPROOF" replay "${CARD[@]}" older
    sed -i 's/, cause: .*}/}/' language.yaml
    expect_exit 2 "$CARDPROOF" replay "${CARD[@]}" fresh
    expect_text err "language.yaml:12:5: nothing can break the invariant 'english'"
}

test_what_a_card_lawfully_allows_raises_no_alarm() {
    mkdir piv openpgp uicc
    input piv/factory-reset "$(guess_wrong 0)" "$(again 2)" "$(guess_wrong 1)" "$(again 2)" \
        "$(raw 00 FB 00 00)"
    input piv/changed "$(guess_wrong 0)" "$(raw 00 24 00 80 10 $PIN 313233343537FFFF)"
    input openpgp/factory-reset "$(guess_wrong 2)" "$(again 2)" "$(raw 00 E6 00 00)" \
        "$(raw 00 44 00 00)"
    input openpgp/chained "$(guess_wrong 0)" "$(raw 10 20 00 82 03 313233)" \
        "$(raw 00 20 00 82 03 343536)"
    input uicc/disabled "$(raw 00 26 00 01 08 $UICC_PIN)" $RESET
    input uicc/other-channel $ON_CHANNEL "$(get_right 0)" "$(move 9 0 0 0)"
    for card in piv openpgp uicc; do
        use_test_card "$card"
        expect_exit 0 "$CARDPROOF" replay "${CARD[@]}" "$card"
    done
    use_test_card openpgp
    # The right PW3 in a form that the oracle can't know, with a new one that is too long.
    input openpgp/derived "$(guess_wrong 2)" "$(move 8 $((32 + 2)) 0 0 0061)" \
        "$(move 6 "$(operation_number openpgp change_admin)" 0 0)"
    TEST_CARD_OPTION=kdf expect_exit 0 "$CARDPROOF" replay "${CARD[@]}" openpgp
}

# Some cards give one status word for a wrong secret and for a new one that is too short.
test_a_refusal_that_may_be_for_the_new_value_need_not_cost_a_try() {
    use_test_card piv
    CARD[3]=vague.yaml
    echo '{extends: piv, operations: {change_pin: {outcomes: {ok: 9000, wrong: 63C? | 6A80}}}}' >vague.yaml
    input short "$(move 6 "$(operation_number piv change_pin)" 0 0 01000007000435383230)"
    expect_exit 0 "$CARDPROOF" replay "${CARD[@]}" short
}

test_once_a_secret_is_longer_the_profiles_wrong_one_may_be_refused_unseen() {
    cat >vague.yaml <<'END'
vars: {pin: 31323334, pin_tries: 3}
operations:
  verify: {send: "00 20 00 01 ${lv(value)}", outcomes: &compared {ok: 9000, wrong: 6985}}
  change_pin: {send: "00 24 00 01 ${lv(value, new)}", outcomes: *compared}
  tries: {send: 00 CA 00 00, results: {tries: num(data)}}
  restore: {send: 00 EE 00 00}
END
    input longer "$(move 6 1 0 0 000000053706)" "$(move 6 1 1 0)"
    expect_exit 0 "$CARDPROOF" replay --profile vague.yaml longer --card-command \
        "$SCRIPTED 002400010A31323334=9000 0024=6985 00CA=039000 00=9000"
}

test_secrets_given_with_var_reach_every_process_and_no_output() {
    local given=(--var pin=ascii:1234 --var admin=ascii:88888888 --var pin_tries=3)
    use_test_card uicc
    unset "${!CARDPROOF_SECRET_@}"
    TEST_CARD_FAULT=channel-skips-check expect_exit 1 "$CARDPROOF" fuzz apdu "${CARD[@]}" \
        "${given[@]}" --bare --seed 1 --out run
    expect_text out '--var pin_tries=3'
    expect_text out "the secret 'puk' was not given"
    expect_no_text out 88888888
    TEST_CARD_FAULT=channel-skips-check expect_exit 0 "$CARDPROOF" minimize "${CARD[@]}" \
        "${given[@]}" run/findings/* --out found
    expect_exit 2 "$CARDPROOF" fuzz apdu "${CARD[@]}" "${given[@]}" --var pim=1
    expect_text err '--var pim: no profile or suite has that variable'
}

test_seeds_come_from_the_users_suites_and_traces() {
    local tiny=(--profile tiny.yaml --prepare --out run)
    use_test_card piv
    echo '{card: tiny, suites: [], operations: {ping: {send: 00 01 00 00}}}' >tiny.yaml
    mkdir own
    echo 'cases: [{name: a, steps: [{send: "00 02 00 00 ${lv(ascii('\''SUITE'\''))}"}]}]' >own/a.yaml
    printf '%s\n' '> 00 03 00 00' '< 90 00' '> 00 04 00 00 05 54 52 41 43 45' '< 90 00' >own/b.txt
    expect_exit 0 "$CARDPROOF" fuzz apdu "${CARD[@]:0:2}" "${tiny[@]}" --seed-from own
    grep -qr SUITE run/work/start || fail 'the suite gave no seed'
    grep -qr TRACE run/work/start || fail 'the trace gave no seed past its first answer'
    echo 'no trace' >own/c.txt
    expect_exit 2 "$CARDPROOF" fuzz apdu "${CARD[@]:0:2}" "${tiny[@]}" --seed-from own
    expect_text err own/c.txt
}

test_a_traces_commands_run_with_the_rights_that_it_had() {
    local seeds
    use_test_card piv
    printf '%s\n' '> 0087039B047C02810000' '< 7C0A81081111111111111111 9000' '> 0087039B0C7C0A82082222222222222222' \
        '< 9000' "> 00DB3FFFD05C035FC1095381C8$(printf '5452414345%.0s' {1..40})" '< 9000' >trace.txt
    expect_exit 0 "$CARDPROOF" fuzz apdu "${CARD[@]}" --prepare --out run --seed-from trace.txt
    mapfile -t seeds < <(grep -rl TRACETRACE run/work/start)
    expect_exit 0 "$CARDPROOF" replay "${CARD[@]}" "${seeds[@]}"
    TEST_CARD_FAULT=put-data-overflow expect_exit 1 "$CARDPROOF" replay "${CARD[@]}" "${seeds[@]}"
    expect_text out 'from piv_put_data'
}

test_a_simulator_is_fuzzed_over_vpcd_and_its_finding_becomes_a_suite() {
    local card=(--card-command '"$CARDPROOF" serve --test-port --port $CARDPROOF_VPCD_PORT')
    expect_exit 0 "$CARDPROOF" fuzz apdu "${card[@]}" --profile test-port --bare --time 1 --out sound
    expect_equal "$(jq '.execs > 5' sound/summary.json)" true
    cat >strict.yaml <<'END'
extends: test-port
operations:
  serial: {send: 80 CA 00 00 08, needs: never}
END
    expect_exit 1 "$CARDPROOF" fuzz apdu "${card[@]}" --profile strict.yaml --bare --out strict
    expect_text out 'serial: allowed'
    expect_exit 0 "$CARDPROOF" minimize "${card[@]}" --profile strict.yaml strict/findings/* --out found
    expect_exit 2 "$CARDPROOF" fuzz apdu --target vpcd --profile reference
    expect_text err 'each input needs a fresh card'
}

# Each input takes two seconds, so the last has waited six for the card.
test_waiting_for_a_shared_card_is_no_hang() {
    echo '{card: slow, operations: {restore: {send: 00 EE 00 00}}}' >slow.yaml
    mkdir inputs
    for n in 1 2 3 4; do input "inputs/$n" "$(raw 00 01 00 0$n)"; done
    expect_exit 0 "$CARDPROOF" replay --card-command "$SCRIPTED 0001=slow9000 00EE=9000" --profile slow.yaml \
        --jobs 4 --timeout 5 inputs
}

test_a_card_in_a_reader_needs_a_restore_and_consent() {
    insert_scripted 00=9000
    expect_exit 2 "$CARDPROOF" fuzz apdu --target pcsc --profile test-port
    expect_text err '--allow-destructive'
    expect_exit 2 "$CARDPROOF" fuzz apdu --target pcsc --profile reference --allow-destructive
    expect_text err 'each input needs a fresh card'
    ! grep -qE '^[0-9A-F]{8}' seen || fail "the card got $(cat seen)"
    remove_card
    insert_served --test-port
    expect_exit 0 "$CARDPROOF" fuzz apdu --target pcsc --profile test-port --allow-destructive \
        --bare --time 1 --out run
    input spend "$(guess_wrong 0)" "$(again 15)"
    expect_exit 0 "$CARDPROOF" replay --target pcsc --profile test-port --allow-destructive spend
    expect_equal "$(ask '00 20 00 01')" 63CF
}

run_tests
