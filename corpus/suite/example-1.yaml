suite: area-lock
cases:
  - name: the third mismatch locks reading, across a reset
    covers: [AREA-5, AREA-6]
    steps:
      - send: 00 20 00 01 04 39393939
        sw: 63CE
      - repeat: 3
        steps:
          - send: 80 B2 01 02 00
            sw: 63C?
      - reset: cold
      - send: 80 B2 01 02 00
        sw: 6983
      - send: 80 B2 01 01 00        # sw defaults to 9000
        data: 01 08 FF FF ?? ?? FF FF FF FF
