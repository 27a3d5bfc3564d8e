suite: iso7816-refusals
description: >
  What any ISO/IEC 7816-4 card should say to a command that it can't run. It needs no secret and no
  operation, and every command is a harmless one, should a card run it after all.
covers: [APDU-2]
cases:
  - name: a reserved class is refused
    description: classes 20 to 3F are reserved. 68xx blames a function of the class byte
    steps:
      - {send: 20 84 00 00 08, sw: "6E00 | 68??", data: empty}

  - name: an instruction that the standard does not assign is refused
    steps:
      - {send: 00 02 00 00, sw: 6D00, data: empty}

  - name: a command with ${fault} is refused for its length
    table:
      - [fault, apdu]
      - [less data than Lc, 00 A4 04 00 08 F0 00 00 00 00]
      - [more data than Lc and Le, 00 A4 04 00 05 F0 00 00 00 00 00 00 00]
    steps:
      - {send: "${apdu}", raw: true, sw: "67?? | 6A87", data: empty}

  - name: a file identifier of three bytes selects nothing
    steps:
      - {send: 00 A4 00 0C 03 3F 00 00, sw: "67?? | 6A??", data: empty}

  - name: an unknown application is not found
    covers: [APDU-3]
    steps:
      - {send: 00 A4 04 00 07 F0 6E 6F 73 75 63 68, sw: 6A82, data: empty}

  - name: GET RESPONSE is refused when nothing is pending
    covers: [APDU-1]
    steps:
      - {send: 00 02 00 00, sw: not 9000}
      - {send: 00 C0 00 00 00, raw: true, sw: "67?? | 69?? | 6A?? | 6D00 | 6F00", data: empty}
