#!/usr/bin/env bash
# The time and memory to replay 10,000 inputs, and 100,000.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Prints "SECONDS KILOBYTES" for so many inputs: the bundled apdu ones, over and over.
measure() {
    mkdir "$scratch/$1"
    /usr/bin/python3 - "$CARDPROOF_BUILD/share/cardproof/corpus/apdu" "$scratch/$1" "$1" <<'PYTHON'
import pathlib, sys
inputs: list[bytes] = [path.read_bytes() for path in sorted(pathlib.Path(sys.argv[1]).iterdir())]
for number in range(int(sys.argv[3])):
    pathlib.Path(sys.argv[2], str(number)).write_bytes(inputs[number % len(inputs)])
PYTHON
    /usr/bin/time -o "$scratch/time" -f '%e %M' "$CARDPROOF" replay "$scratch/$1" 2>/dev/null |
        grep -x "$1 passed, 0 failed, 0 skipped" >/dev/null
    cat "$scratch/time"
}

small=$(measure 10000)
large=$(measure 100000)
echo "$small $large" | awk '{
    printf " 10,000 inputs: %6.2f s, %.0f MB\n100,000 inputs: %6.2f s, %.0f MB\n",
        $1, $2 / 1024, $3, $4 / 1024
    printf "%.1f times as long (target: at most 11), in %.2f times the memory (target: the same)\n",
        $3 / $1, $4 / $2 }'
