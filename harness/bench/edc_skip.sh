#!/usr/bin/env bash
# JP4601968's claim: the CRC work to fill a new area, beside that to rewrite it.
set -euo pipefail
"$CARDPROOF_BUILD/bench/bench_edc_skip"
