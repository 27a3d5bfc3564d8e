#!/usr/bin/env bash
# The HTML report, as headless Chromium shows it.
source "$(dirname "$0")/../lib.sh"
source "$(dirname "$0")/../support/results.sh"

browse() {
    local flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-sync
        --disable-background-networking --disable-component-update
        '--host-resolver-rules=MAP * ~NOTFOUND' "--user-data-dir=$PWD/browser")
    ((EUID != 0)) || flags+=(--no-sandbox) # it won't start as root otherwise
    expect_exit 0 "${CHROMIUM:-chromium}" "${flags[@]}" "$@"
}

# expect_seen FILTER JSON
expect_seen() {
    expect_equal "$(jq -c "$1" seen.json)" "$2"
}

# A first row with a cell of each sort, and then 199 rows with one cell each, over 40 columns. Last come
# seven rows of one operation, of which the sixth fails.
# shellcheck disable=SC2016 # the variables are jq's
matrix() {
    classified '.cases as [$pass, $deviation, $_, $breach]
        | def at($column; $expected; $seen): .access =
            {operation: "read", situation: "s\($column)", $expected} + ({$seen} | select($seen) // {});
        ($pass + {verdict: "skipped"}) as $skip
        | del(.planned) | .rule_word = "clause" | .cases = [
            ($pass | at(0; "allowed"; "allowed"), at(1; "refused"; "refused")),
            ($skip | at(2; "allowed"; null)),
            ($pass, $deviation | at(3; "refused"; "refused")), ($breach | at(3; "refused"; "allowed")),
            ($deviation | at(4; "allowed"; "refused"), at(5; "refused"; "refused")),
            ($skip | at(6; "refused"; null)), ($pass | at(6; "refused"; "refused")),
            ($pass | at(7; "allowed"; "allowed"), at(7; "refused"; "refused")),
            ($breach | at(8; "refused"; null)),
            (range(199) as $row | $pass | at($row % 40; "refused"; "refused")
                | .access.operation = "op\($row)"),
            (range(7) as $tag | if $tag == 5 then $breach else $pass end | at(0; "refused"; "refused")
                | .access.operation = "get <\($tag)>")]
        | .cases |= [keys[] as $at | .[$at] | .position = $at]'
}

look_at_pages() {
    expect_exit 1 "$CARDPROOF" report "$SAMPLE" --html sample.html
    hostile | jq '.runs[0].cases[4].failure.exchanges[0].response = "AB" * 2000' >hostile.json
    expect_exit 1 "$CARDPROOF" report hostile.json --html hostile.html
    passing '.cases[0].verdict = "skipped"' >skips.json
    expect_exit 0 "$CARDPROOF" report skips.json --html skips.html
    matrix >matrix.json
    expect_exit 1 "$CARDPROOF" report matrix.json --html matrix.html
    cp "$ROOT/harness/tests/data/report/probe.html" .
    browse --allow-file-access-from-files --dump-dom "file://$PWD/probe.html"
    xmllint --html --xpath 'string(//pre)' out >seen.json
    expect_seen length 8
}

check_order_and_fit() {
    expect_seen '.sample_desktop | [.headline, .sections[:5]]' \
        '["Failed",["verdict","security","run1-left","run1-rules","run1-failures"]]'
    expect_seen '[.[] | [.verdictInView, .overflow, .brokenLinks]] | unique' '[[true,0,0]]'
}

check_contents() {
    jq -r .sample_desktop.text seen.json >text
    for words in 3B80800101 'Virtual PCD 00 00' vendor-x 0.1.0 18446744073709551615 \
        "$(edited '.runs[0].suites[0].sha256' | tr -d '"')" specs/lock.yaml:44 '6983 (blocked)' \
        '00 20 00 01 04 ******** VERIFY' 'cardproof run specs/lock.yaml' \
        Findings 'heap-buffer-overflow in tlv_next' '3 times' 25,000,000; do
        expect_text text "$words"
    done
    expect_seen '.sample_desktop.rules | join("; ")' '"KEY-3 partly skipped 2 0 1; KEY-6 passed 1 0 0; AREA-6 failed 1 1 0; AREA-8 skipped 0 0 1; EDC-1 not covered 0 0 0; HOUSE-1 passed 1 0 0"'
    expect_seen '.sample_desktop.modules[2]' '"card/container||99.9%|1,999 of 2,000"'
    # The curve spans the whole time, and rises to 2,011 on a scale of 2,500.
    expect_seen '[.sample_desktop.curve, .sample_phone.curve]' '[[100,80],[100,80]]'
}

check_matrix() {
    expect_seen '.matrix_desktop | [.sections[:6], .sections[-1], .unfolded]' \
        '[["verdict","security","run1-left","run1-access","run1-rules","run1-failures"],"run1-files",0]'
    expect_seen .matrix_desktop.grids '[[105,20],[99,20]]'
    expect_seen '.matrix_desktop.cells | join("; ")' '"● agreed; ○ agreed; a untried; ●! breach security; ○! deviant conformance; ○* deviant conformance; ○ agreed partly; ◐ agreed; r* breach security"'
    jq -r .matrix_desktop.text seen.json >text
    expect_text text 'Cells: 208 as expected, 5 failed, 0 known, 2 not tried'
    expect_text text 'and 4 more, alike'
    expect_text text '<1>, <2>, <3>, <4>'
    expect_text text 'get <5>'
    expect_text text "The standard's clauses"
}

check_skips_without_colour() {
    expect_seen '.skips_phone.headline' '"Passed, with 1 skipped"'
    expect_seen '.sample_desktop.badges | [.[].sign] | unique | length' 5
    expect_seen '.sample_desktop.badges | [.passed, .skipped, ."partly skipped" | .border, .hatched]' \
        '["solid",false,"dashed",true,"dashed",true]'
}

check_hostile_text() {
    expect_seen '[.[].active] | unique' '[0]'
    expect_seen '.hostile_desktop.title' '"Failed · cardproof report"'
    jq -r .hostile_desktop.text seen.json >text
    expect_text text "<script>document.title=1</script><img src=x onerror='a'>\"]]>&amp;{{body}}%s%n\\x1B"
}

# One test, because starting the browser is most of its cost.
test_the_page_on_a_desktop_and_a_phone() {
    look_at_pages
    check_order_and_fit
    check_contents
    check_matrix
    check_skips_without_colour
    check_hostile_text
}

test_the_page_prints_and_refers_to_nothing_outside() {
    expect_exit 1 "$CARDPROOF" report "$SAMPLE" --html page.html
    expect_equal "$(grep -cE 'url\(|@import|href="[^#]|//[a-z]' page.html)" 0
    browse --print-to-pdf=page.pdf "file://$PWD/page.html"
    local pages
    pages=$(grep -ac '/Type /Page$' page.pdf)
    ((pages >= 2 && pages <= 4)) || fail "the sample prints on $pages pages"
}

run_tests
