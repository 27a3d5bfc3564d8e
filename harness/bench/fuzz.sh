#!/usr/bin/env bash
# The fuzzers' speed with sanitizers and oracles on, beside a libFuzzer target that does nothing.
set -euo pipefail
seconds=${BENCH_SECONDS:-20}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# rates FUZZER OPTION...: prints runs and APDUs a second, and leaves the summary in $scratch/run.
rates() {
    rm -rf "$scratch/run"
    "$CARDPROOF" fuzz "$@" --time "$seconds" --seed 1 --out "$scratch/run" >/dev/null 2>&1
    jq -r '"\(.execs / .seconds) \(.apdus / .seconds)"' "$scratch/run/summary.json"
}

# show NAME RATES [NOTE]
show() {
    awk -v name="$1" -v rates="$2" -v note="${3:-}" -v empty="$empty" 'BEGIN {
        split(rates, rate)
        printf "%-22s %7.0f runs/s %8.0f APDUs/s, %.2f of the empty target%s\n",
            name, rate[1], rate[2], rate[2] / empty, note }'
}

empty=$("$CARDPROOF_BUILD/bench/bench_empty_target" -max_total_time="$seconds" -seed=1 \
    -print_final_stats=1 2>&1 | awk '/average_exec_per_sec/ { print $2 }')
printf '%-22s %7d runs/s\n' "empty target" "$empty"

one=$(rates apdu)
show "apdu" "$one" " (target: at least 0.25)"
awk '/^#[0-9]+.* rss: / { sub(/.* rss: /, ""); megabytes[++count] = $1 + 0 } END {
    printf "  memory: %d MB halfway through its log, %d MB at the end\n",
        megabytes[int(count / 2)], megabytes[count] }' "$scratch/run/work/job-0.log"

two=$(rates apdu --jobs 2)
show "apdu, two jobs" "$two" "$(awk -v one="${one#* }" -v two="${two#* }" \
    'BEGIN { printf ", %.2f times one job (target: 1.8)", two / one }')"

figures=$(rates apdu --engine afl)
show "apdu on AFL++" "$figures" ", stability $(jq .stability "$scratch/run/summary.json")%"
for options in image vm "apdu --sanitizer memory"; do
    # shellcheck disable=SC2086 # they are several words
    figures=$(rates $options)
    show "${options/--sanitizer memory/with MSan}" "$figures"
done
