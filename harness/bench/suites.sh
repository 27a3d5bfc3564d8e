#!/usr/bin/env bash
# The time and memory of all bundled suites, and of suites ten times as large as others.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Prints the best of three runs, as "SECONDS MEGABYTES LAST-LINE". Memory is the largest process's.
measure() {
    /usr/bin/python3 - "$CARDPROOF" run "$@" <<'PYTHON'
import resource, subprocess, sys, time
times: list[float] = []
for _ in range(3):
    start = time.monotonic()
    out = subprocess.run(sys.argv[1:], stdout=subprocess.PIPE, text=True, check=True).stdout
    times.append(time.monotonic() - start)
megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
print(f"{min(times):.3f} {megabytes:.0f} {out.splitlines()[-1]}")
PYTHON
}

many_cases() {
    echo 'cases:'
    seq -f '- {name: case %g, steps: [{send: 80 CA 00 00, data: 11 ...}, {send: 80 B2 01 01 00}]}' "$1"
}

many_steps() {
    printf '%s\n' 'cases:' '- name: long' '  steps:'
    seq -f '  - {send: 80 CA 00 00, save: serial%g}' "$1"
}

result=$(measure)
read -r seconds megabytes totals <<<"$result"
echo "all bundled suites: $seconds s, $megabytes MB (target: under 2 s and 200 MB); $totals"

for shape in many_cases many_steps; do
    $shape 5000 >"$scratch/small.yaml"
    $shape 50000 >"$scratch/large.yaml"
    small=$(measure "$scratch/small.yaml")
    large=$(measure "$scratch/large.yaml")
    awk -v what="${shape#many_}" -v small="${small%% *}" -v large="${large%% *}" 'BEGIN {
        printf "5,000 %s: %.2f s; 50,000: %.2f s, %.1f times as long (target: about 10)\n",
            what, small, large, large / small }'
done
