cases:
  - name: a cut before the try is charged leaves the key usable
    steps:
      - fault: power-cut
        tear: untouched
      - send: 00 20 00 01 04 31323334
        sw: cut
      - reset: cold
      - send: 00 20 00 01 04 31323334
