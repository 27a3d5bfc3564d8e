#!/usr/bin/env bash
# The test cards' faults and options do what their tables say, and their memory fails closed.
# shellcheck source=../lib.sh
source "$(dirname "$0")/../lib.sh"

export CARDPROOF CARDPROOF_BUILD
PIV=lib:$CARDPROOF_BUILD/tests/cards/piv.so

witnesses() {
    for card in piv openpgp uicc; do
        expect_exit 0 /usr/bin/python3 -B "$ROOT/harness/tests/cards/witnesses.py" "$card" "$1"
    done
}

test_each_fault_shows() {
    witnesses faults
}

test_a_sound_card_shows_none_with_any_option() {
    witnesses options
}

test_an_unknown_name_aborts() {
    for variable in TEST_CARD_FAULT TEST_CARD_OPTION; do
        expect_exit 3 env "$variable=aes" ASAN_OPTIONS=symbolize=0 "$CARDPROOF" apdu --target "$PIV" </dev/null
        expect_text err "$variable: unknown name 'aes'"
    done
}

test_data_with_a_warning_keeps_to_le() {
    printf '%s\n' 0020000A083838383838383838 00040000022F05 00A40804022F0501 >deactivate
    expect_exit 0 "$CARDPROOF" apdu --target "lib:$CARDPROOF_BUILD/tests/cards/uicc.so" <deactivate
    expect_equal "$(tail -n 1 out)" 626283
}

# ask APDU: on the card in card.img.
ask() {
    echo "$1" | "$CARDPROOF" apdu --target "$PIV" --image card.img
}

# damage COPY: spoils the PIN's counter in that copy of the state, which follows the checksum.
damage() {
    local size
    size=$(od -An -j 20 -N 4 -tu4 --endian=big card.img)
    bytes 03 | dd of=card.img bs=1 conv=notrunc status=none \
        seek=$(($(stat -c %s card.img) - size + $1 * size / 2 + 8))
}

test_damage_gives_no_try_back() {
    expect_equal "$(ask 0020008008393939393939FFFF)" 63C2
    for copy in 0 1; do
        damage "$copy"
        expect_equal "$(ask 00200080)" 63C2
    done
    damage 0
    damage 1
    expect_equal "$(ask 0020008008313233343536FFFF)" 6581
}

test_a_power_cut_leaves_a_whole_state() {
    cat >case.yaml <<'END'
cases:
  - name: change the PIN
    steps:
      - {send: 00 20 00 80 08 393939393939FFFF, sw: 63C2}
      - {send: 00 24 00 80 10 313233343536FFFF 3837363534333231, sw: 9000}
      - {send: 00 20 00 80, sw: 9000}
      - {send: 00 20 00 80 08 3837363534333231, sw: 9000}
END
    expect_exit 0 "$CARDPROOF" tear case.yaml --target "$PIV"
    expect_text out "guesses judged by TEAR-2: 3"
}

run_tests
