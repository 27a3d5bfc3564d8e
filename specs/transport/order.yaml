suite: transport-order
description: The checks that every command goes through, and SELECT. These cases change nothing.
written_for: reference
include: [../keys/steps.yaml]
covers: [APDU-2]
vars:
  container: ${ascii('CUP CONTAINER001')}
cases:
  - name: a malformed short APDU is refused before its class is looked at
    covers: [APDU-1]
    steps:
      - matrix:
          start: [80 AE, A0 FA]
          rest: ["", 00, 00 04 02 AA, 00 04 01 AA 08 00, 00 04 FF AA]
        steps:
          - {send: "${start} ${rest}", raw: true, sw: 6700, data: empty}

  - name: only classes 00, 80 and 84 exist, chained or not
    steps:
      - matrix: {cla: [01, 02, 04, 08, 0C, 14, 20, 40, 81, 82, 85, 88, 8C, A0, C0, C4]}
        steps:
          - {send: "${cla} CA 00 00 08", sw: 6E00}
      - matrix: {cla: [00, 10, 80, 84, 90, 94]}
        steps:
          - {send: "${cla} FA FF FF", sw: 6D00}

  - name: each application knows only its own commands, under their own class
    covers: [APDU-3]
    steps:
      - matrix: {start: [80A4, 8046, 8044, 8040, 8042, 8442, 8020, 8084, 80C0, 00B2, 84B2, 00CA, 8420]}
        steps: &unknown
          - {send: "${start} 00 00", sw: 6D00}
      - send: 00 A4 04 0C ${lv(container)}
      - matrix:
          start: [0020, 0082, 0024, 002C, 80D2, 80AE, 802A, 80CA, 80B2, 80DC, 80E2, 802C, 80B0, 80D0, 8004, 0042, 8440, 8444, 8446, 84A4]
        steps: *unknown
      - use: challenge
      - {send: 00 C0 00 00 08, sw: 6985}

  - name: P1 and P2 are checked before the length, and in a chain too
    steps:
      - table:
          - [start, low, high]
          - [00 20, 01 0A, FF 0A]
          - [00 82, 01 0A, FF 0A]
          - [00 24, 00 0A, 02 0A]
          - [00 2C, 02 0A, 04 0A]
          - [00 84, 00 01, 01 00]
          - [00 C0, 00 01, 01 00]
          - [00 A4, 01 00, 05 00]
          - [00 A4, 03 0C, 08 0C]
          - [00 A4, 00 04, 04 08]
          - [00 A4, 00 0D, 04 01]
          - [80 AE, 01 04, FF 04]
          - [80 E2, 01 09, FF 09]
          - [80 CA, 00 01, 02 00]
          - [80 2C, 00 09, 03 09]
          - [80 B0, 00 01, 02 00]
          - [80 B0, 01 01, FF 00]
          - [80 D0, 00 01, 02 00]
          - [80 D0, 01 01, FF 00]
          - [80 04, 02 01, FE 00]
          - [80 04, FF 01, FF FF]
        steps:
          - {send: "${start} ${low} 01 00", sw: 6B00}
          - {send: "${start | 0x1000} ${high} 01 00", sw: 6B00}

  - name: a fixed length is checked before the command's own checks
    steps:
      - matrix:
          header: [00C00000, 002C030A, 80CA0000, 80CA0109, 80B20109, 802C0109, 80B00100, 80040001]
        steps:
          - {send: "${header} 01 00", sw: 6700}
      - matrix:
          header: [0082000A, 80D20A0A]
          body: ["", "${lv(count(7))}", "${lv(count(9))}"]
        steps:
          - {send: "${header} ${body}", sw: 6700}
      - matrix: {rest: ["", 00, 07, 09, 01 00 08]}
        steps:
          - {send: "00 84 00 00 ${rest}", sw: 6700}
      - matrix: {rest: [00 00, 00 00 01 3F, 00 00 03 3F0000, 04 00]}
        steps:
          - {send: "00 A4 ${rest}", sw: 6700}

  - name: a SELECT that succeeds clears the keys' results, and one that fails changes nothing
    covers: [APDU-3, KEY-4]
    steps:
      - use: personal
      - matrix: &unknown_names
          name:
            - 00 00 02 3F01
            - 00 00 02 3E00
            - 04 00 02 3F00
            - 04 00 01 43
            - 04 00 ${lv(container[:15])}
            - 04 00 ${lv(container, 0x00)}
            - 04 00 ${lv(container[:15], 0x32)}
            - 04 00 ${lv(0x44, container[1:])}
        steps: &not_found
          - {send: "00 A4 ${name}", sw: 6A82, data: empty}
      - send: 00 20 00 01
      - {send: 00 A4 00 00 02 3F00 00, data: empty}
      - {send: 00 20 00 01, sw: "63C?"}
      - use: personal
      - {send: "00 A4 04 0C ${lv(container)} 00", data: empty}
      - {matrix: *unknown_names, steps: *not_found}
      - {send: 00 20 00 01, sw: 6D00}
      - {send: 00 A4 00 0C 02 3F00, data: empty}
      - {send: 00 20 00 01, sw: "63C?"}

  - name: a reset selects the base application
    covers: [CHIP-1, KEY-13]
    steps:
      - send: 00 A4 04 0C ${lv(container)}
      - reset: warm
      - {send: 80 CA 00 00 08, data: "${serial}"}
      - send: 00 A4 04 0C ${lv(container)}
      - reset: cold
      - {send: 80 CA 00 00 08, data: "${serial}"}

  - name: every byte of the challenge changes
    description: The chance that a sound card fails this is below 1 in 10^15.
    covers: [APDU-3]
    steps:
      - use: challenge
      - set: {first: "${challenge}", changed: "${zero}"}
      - repeat: 7
        steps:
          - {send: 00 84 00 00 08, save: {changed: "changed | (data ^ first)"}}
      - assert: not contains(changed, 0x00)

  - name: a card with no container does not know its name
    covers: [APDU-3]
    card: ../cards/key-types.yaml
    steps:
      - {send: "00 A4 04 00 ${lv(container)} 00", sw: 6A82, data: empty}
      - {send: 80 CA 00 00 08, data: "${serial}"}
