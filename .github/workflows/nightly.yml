name: Nightly

on:
  schedule:
    - cron: 17 1 * * *
  workflow_dispatch:

permissions:
  contents: read

# Each night starts from the last one's corpus, so two never overlap.
concurrency: nightly

jobs:
  nightly:
    runs-on: ubuntu-latest
    timeout-minutes: 150
    container:
      image: debian:12
      options: --privileged
    steps:
      - uses: actions/checkout@v4
      # clang 14's sanitizers can't start with more address randomisation than this.
      - run: echo 28 > /proc/sys/vm/mmap_rnd_bits
      - uses: actions/cache/restore@v4
        with:
          path: reports/out/corpus
          key: corpus-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: corpus-
      - run: ci/nightly --time 7200
      # A night with a finding keeps its corpus too.
      - if: always()
        uses: actions/cache/save@v4
        with:
          path: reports/out/corpus
          key: corpus-${{ github.run_id }}-${{ github.run_attempt }}
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: nightly
          path: |
            reports/out/nightly
            !reports/out/nightly/fuzz/*/work
