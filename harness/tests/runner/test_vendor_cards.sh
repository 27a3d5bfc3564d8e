#!/usr/bin/env bash
# Runs on cards that can't be restored: what they cost, and how they end.
# shellcheck disable=SC2016 # ${...} in single quotes is the suite language's
# shellcheck source=../support/private_pcscd.sh
source "$(dirname "$0")/../support/private_pcscd.sh"

SPECS=$ROOT/specs
TRIES=00200001

insert_test_card() {
    insert_served --target "lib:$CARDPROOF_BUILD/tests/cards/$1.so"
}

# A wrong PIN, and then enough to keep the run busy while the test steps in.
write_slow_case() {
    cat >slow.yaml <<'END'
cases:
  - {name: quick, steps: [{send: 80 CA 00 00 08}]}
  - name: slow
    steps:
      - {do: verify, with: {value: "${wrong_pin}"}, expect: wrong}
      - {repeat: 500000, steps: [{send: 00 84 00 00 08}]}
  - {name: never reached, steps: [{send: 80 CA 00 00 08}]}
END
}

# Starts that run, sets RUN, and waits until it has spent its try.
start_slow_run() {
    PCSCD_OPTIONS=(--apdu)
    insert_served
    write_slow_case
    background env --default-signal=INT "$CARDPROOF" run slow.yaml --target pcsc \
        --json result.json >out 2>err
    RUN=$!
    await "the wrong PIN" grep -q "APDU: 00 84" pcscd.log
    expect_text pcscd.log "SW: 63 CE"
}

# The image's bytes, but for its journal, which is scratch space.
lasting_bytes() {
    local offset size
    read -r offset _ size _ < <("$CARDPROOF" image show "$1" | grep -w journal)
    head -c $((16#$offset)) "$1"
    tail -c +$((16#$offset + size + 1)) "$1"
}

# insert_sticky_card SW: a reset leaves its PIN verified. A logout gets that answer, and costs a try if it is 63Cx.
insert_sticky_card() {
    cat >sticky.py <<'END'
import sys
import vpcd_link

tries, verified = 3, False

def answer(command):
    global tries, verified
    if command == "0020FF80" and sys.argv[2] != "63Cx":
        verified = verified and sys.argv[2] != "9000"
        return sys.argv[2]
    if command == "00200080023131" and tries:
        tries, verified = 3, True
        return "9000"
    if command.startswith("0020"):
        tries -= command != "00200080"
        return f"63C{tries}"
    return "9000" if verified else "6982"

vpcd_link.serve(int(sys.argv[1]), "3B800181", answer)
END
    cat >sticky.yaml <<'END'
vars: {pin: 3131, pin_tries: 3}
secrets: [pin]
operations:
  verify: {send: "00 20 00 80 ${lv(value)}", outcomes: {ok: 9000, wrong: "63C?", blocked: 6983}}
  tries: {send: 00 20 00 80, outcomes: {ok: "63C?"}, results: {tries: "sw[1] & 15"}}
  log_out: {send: 00 20 FF 80}
  read: {send: 00 B0 00 00 00, needs: holder, outcomes: {ok: 9000, denied: 6982}}
  read_more: {send: 00 B2 00 00 00, needs: holder, outcomes: {ok: 9000, denied: 6982}}
rights:
  holder: {granted_by: {do: verify, with: {value: "${pin}"}}, cleared_by: [log_out]}
END
    insert env PYTHONPATH="$RIG_DATA" /usr/bin/python3 -B sticky.py "$RIG_PORT" "$1"
}

test_a_pin_that_outlasts_a_reset_is_not_carried_into_the_next_case() {
    insert_sticky_card 9000
    run_on_card 1 --profile sticky.yaml --filter policy-access --filter "reset ends"
    expect_equal "$(results '[.causes[].cause] | sort | join(", ")')" \
        "holder outlasts a cold reset, holder outlasts a warm reset"
    expect_equal "$(ask 00B0000000 00200080)" "6982 63C3"
}

test_one_logout_serves_all_the_rights_that_it_ends() {
    insert_sticky_card 9000
    echo '  signer: {granted_by: {do: verify, with: {value: "${pin}"}}, cleared_by: [log_out]}' >>sticky.yaml
    run_on_card 0 --profile sticky.yaml --case "read is allowed with holder"
    expect_equal "$(grep -c 0020FF80 seen) $(uniq -d seen | grep -c 0020FF80)" "1 0"
}

test_a_refused_logout_is_sent_once_and_costs_nothing() {
    local answer
    for answer in 6A86 63Cx; do
        insert_sticky_card $answer
        run_on_card 0 --profile sticky.yaml --filter "is allowed with holder"
        expect_text out "The card was left as it came"
        expect_equal "$(grep -c 0020FF80 seen) $(ask 00200080)" "1 63C3"
        remove_card
    done
}

test_an_empty_verify_that_is_refused_as_ill_formed_is_no_lost_try() {
    insert_scripted 00200005=6A80 00200006=6300
    write_case 'send: 00 20 00 05, sw: 6A80'
    run_on_card 0 case.yaml
    expect_text out "The card was left as it came"
    write_case 'send: 00 20 00 06, sw: 6300'
    run_on_card 0 case.yaml
    expect_text out "one try may be gone"
}

test_one_wrong_container_pin_costs_one_try() {
    cat >container.yaml <<'END'
cases:
  - name: a wrong PIN, with an Le that invites a resend
    steps:
      - send: 00 A4 04 00 ${lv(ascii('CUP CONTAINER001'))} 00
      - send: 80 46 80 00 ${lv(tlv(0x57, pinblock('999999')))} 00
        sw: 6C${left}
END
    for protocol in T=1 T=0; do
        insert_served --protocol "$protocol"
        run_on_card 0 container.yaml --var left=02
        run_on_card 0 container.yaml --var left=01
        remove_card
    done
}

test_a_whole_default_run_leaves_the_card_as_it_was() {
    insert_served --image card.img
    cp card.img before.img
    run_on_card 0
    (($(results '.totals.passed') >= 20)) || fail "only $(tail -n 1 out)"
    remove_card
    diff <("$CARDPROOF" image show before.img) <("$CARDPROOF" image show card.img)
    cmp <(lasting_bytes before.img) <(lasting_bytes card.img)
}

test_ctrl_c_gives_the_tries_back() {
    local status=0
    start_slow_run
    stop "$RUN" INT || status=$?
    ((status != 0)) || fail "an interrupted run passed"
    expect_equal "$(verdicts | cut -d ' ' -f 1,2)" "passed inconclusive"
    expect_equal "$(ask "$TRIES")" 63CF
}

test_a_card_removed_mid_run_gives_exit_3_and_a_partial_report() {
    local status=0
    start_slow_run
    remove_card
    wait "$RUN" || status=$?
    expect_equal "$status" 3
    expect_equal "$(verdicts | cut -d ' ' -f 1,2)" "passed inconclusive"
    expect_text result.json "the card was removed"
    [[ $(tail -n 1 out) == "1 passed, 0 failed, "* ]] || fail "$(tail -n 1 out)"
}

test_another_makers_card_gets_nothing_without_a_profile() {
    insert_scripted 00=9000
    run_on_card 2
    expect_text err --profile
    run_on_card 2 "$SPECS/retry"
    expect_text err --profile
    expect_equal "$(grep -cE '^[0-9A-F]+$' seen)" 0

    # A suite of the user's own gets its own commands, and none of the reference card's secrets.
    write_case 'send: 00 20 00 01 04 39393939'
    run_on_card 0 case.yaml
    expect_equal "$(grep ^00 seen)" 002000010439393939
}

test_lawful_refusals_pass_and_a_repeated_status_word_does_not() {
    local answer
    for answer in 6D00 6881; do
        insert_scripted "00=$answer" "20=$answer"
        run_on_card 0 "$SPECS/iso7816/refusals.yaml"
        remove_card
    done
    insert_scripted 0002=6D00 00A4=6B00 20=6E00 00C0=6D00,6B00,6E00
    run_on_card 1 "$SPECS/iso7816/refusals.yaml"
    expect_equal "$(verdicts)" "passed passed passed passed passed passed failed"
    remove_card
    insert_scripted --atr 3B00 0002=6D00 00A4=6A82 20=6E00
    run_on_card 0 "$SPECS/iso7816/refusals.yaml"
    expect_equal "$(verdicts)" "passed passed skipped skipped passed passed passed"
}

test_a_dry_run_counts_the_cost_and_needs_no_reader() {
    expect_exit 0 "$CARDPROOF" run --target pcsc --dry-run --allow-destructive "$SPECS/unlock/wear.yaml"
    expect_text out 802C0104
    expect_equal "$(grep -c 'cost: try x [0-9]*, unlock x 31, permanent lock x 1$' out)" 2
}

test_destructive_cases_are_opt_in_and_last() {
    insert_scripted 00=9000
    cat >order.yaml <<'END'
cases:
  - {name: writes, destructive: true, steps: [{send: 00 D6 00 00}]}
  - {name: reads, steps: [{send: 00 B0 00 00}]}
END
    run_on_card 0 order.yaml
    expect_no_text seen 00D6
    expect_text out "--allow-destructive"
    expect_text out "The card was left as it came"
    run_on_card 0 order.yaml --allow-destructive
    expect_equal "$(grep ^00 seen | paste -s -d ' ')" "00B00000 00B00000 00D60000"
    expect_text out "The card may not be as it came"

    expect_exit 0 "$CARDPROOF" report result.json --html page --junit junit.xml --json again.json
    for file in out page junit.xml; do
        expect_text "$file" "The card may not be as it came"
        expect_text "$file" "1 destructive case ran"
        expect_no_text "$file" "left as it came"
    done
    expect_equal "$(jq '[.runs[0].left[] | select(.doubt)] | length' again.json)" 1
}

test_the_last_try_is_not_risked_and_a_blocked_pin_fails_nothing() {
    insert_test_card uicc
    local wrong=002000010839393939FFFFFFFF
    expect_equal "$(ask $wrong $wrong)" "63C2 63C1"
    run_on_card 1 "$SPECS/retry" --profile uicc --var pin=ascii:4321
    expect_equal "$(results '.totals.failed + .totals.passed') $(ask "$TRIES" 002C0001)" "0 63C1 63CA"

    expect_equal "$(ask $wrong)" 63C0
    run_on_card 1 "$SPECS/retry" --profile uicc --var pin=ascii:1234 --allow-destructive
    expect_equal "$(results '.totals.failed + .totals.passed')" 0
}

test_a_restore_command_can_use_the_card_between_cases() {
    insert_served --test-port
    run_on_card 0 "$SPECS/retry/puk.yaml" \
        --restore-command "echo 80EE0000 | '$CARDPROOF' apdu --target pcsc >>restores"
    expect_equal "$(results '.totals.skipped')" 0
    (($(grep -c 9000 restores) >= $(results '.totals.passed'))) || fail "too few restores"
}

test_a_secret_can_be_typed_unseen() {
    insert_test_card uicc
    write_case 'do: verify, with: {value: "${pin}"}'
    # shellcheck disable=SC2094 # the typist watches the terminal
    {
        await "the prompt" grep -qs pin terminal
        echo ascii:1234
        await "the verdict" grep -qs passed terminal
    } | script -qfec "'$CARDPROOF' run case.yaml --target pcsc --profile uicc" /dev/null >terminal
    expect_text terminal "1 passed"
    expect_no_text terminal 1234
}

test_the_page_with_a_pack() {
    insert_test_card piv
    run_doc_commands using/vendor-cards.md 1
    expect_text out "Virtual PCD"
    run_doc_commands using/vendor-cards.md 2
    expect_text report.html PIV-2
    CARDPROOF_SECRET_PIN=123456 run_doc_commands using/vendor-cards.md 3
    expect_text out "nothing was sent"
    expect_equal "$(ask 00200080)" 63C3
}

test_the_page_with_a_profile() {
    insert_served
    doc_block using/vendor-cards.md yaml >vendor.yaml
    run_doc_commands using/vendor-cards.md 4
    expect_text report.html vendor-z
    expect_equal "$(ask "$TRIES")" 63CF
}

run_tests
