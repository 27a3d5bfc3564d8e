suite: keys-ciphers
description: AUTHENTICATE, DIVERSIFY, CERTIFY and ENCIPHER.
written_for: reference
include: [steps.yaml]
destructive: true
requires: {that: has(restore), reason: it needs a fresh card}
cases:
  - name: a cryptogram works once, for its own key and challenge
    covers: [KEY-7, APDU-3]
    steps:
      - {send: "00 82 00 02 ${lv(zero)}", sw: 6985}
      - use: challenge
      - {send: "00 82 00 02 ${lv(des3(key_02, challenge))}", save: {replay: command}}
      - {send: "${replay}", sw: 6985}
      - name: that refusal left the key matched
        send: 80 D2 04 0A ${lv(serial)}
        sw: 6A88
      - use: challenge
      - {send: "${replay}", sw: 63CE}
      - {send: "80 D2 04 0A ${lv(serial)}", sw: 6982}
      - {send: "00 82 00 02 ${lv(des3(key_02, challenge))}", sw: 6985}
      - {use: authenticate, with: {key: "${key_03}", answer: 63CD}}
      - {use: authenticate, with: {id: 03, key: "${key_03}"}}
      - use: challenge
      - {send: 00 84 00 00 08, assert: data != challenge}
      - {send: "00 82 00 02 ${lv(des3(key_02, challenge))}", sw: 63CC}

  - name: every byte of the cryptogram counts, and 15 wrong ones block the key
    covers: [KEY-2, KEY-3, KEY-7, KEY-12]
    steps:
      - {use: authenticate, with: {key: "${key_03}", answer: 63CE}}
      - use: authenticate
      - repeat: 15
        index: spent
        steps:
          - use: challenge
          - send: 00 82 00 02 ${lv(des3(key_02, challenge) ^ pad(cat(repeat(0x00, spent % 8), 0x01), 8, 0x00))}
            sw: 63C${15 - spent}
      - reset: cold
      - {send: "00 82 00 02 ${lv(zero)}", sw: 6983}
      - {use: authenticate, with: {answer: 6983}}
      - {send: 00 20 00 02, sw: 6981}
      - {use: authenticate, with: {id: 03, key: "${key_03}"}}
      - use: issuer
      - send: 00 2C 03 02
      - use: authenticate

  - name: what spends the challenge, and what leaves it
    covers: [KEY-7, APDU-3]
    steps:
      - table:
          - [between, status, then]
          - ["00 82 01 02 ${lv(zero)}", 6B00, 6985]
          - [00 82 00 02 01 00, 6700, 6985]
          - ["00 82 00 0A ${lv(zero)}", 6A88, 6985]
          - ["00 82 00 01 ${lv(zero)}", 6981, 6985]
          - ["00 82 00 07 ${lv(zero)}", 6984, 6985]
          - [10 82 00 03 01 00, 9000, 9000]
          - [10 82 01 03 01 00, 6B00, 6985]
          - [00 A4 00 0C 02 3F00, 9000, 6985]
          - ["80 82 00 02 ${lv(zero)}", 6D00, 9000]
          - ["A0 82 00 02 ${lv(zero)}", 6E00, 9000]
          - [00 A4 00 0C 02 3F01, 6A82, 9000]
          - [00 84 00 00 07, 6700, 9000]
          - [80 CA 00 00 08, 9000, 9000]
          - ["00 20 00 01 ${lv(pin)}", 9000, 9000]
        steps:
          - use: challenge
          - {send: "${between}", sw: "${status}"}
          - {send: "00 82 00 02 ${lv(des3(key_02, challenge))}", sw: "${then}"}
      - name: a cryptogram can come in a chain
        steps:
          - use: challenge
          - send: 10 82 00 02 ${lv(des3(key_02, challenge)[:3])}
          - send: 00 82 00 02 ${lv(des3(key_02, challenge)[3:])}
      - use: challenge
      - reset: warm
      - {send: "00 82 00 02 ${lv(des3(key_02, challenge))}", sw: 6985}

  - name: DIVERSIFY refuses in order, and then stores the published vector
    covers: [KEY-8, KEY-13, CRY-1]
    steps:
      - {send: "80 D2 0A 0A ${lv(zero)}", sw: 6A88}
      - {send: "80 D2 05 0A ${lv(zero)}", sw: 6981}
      - use: personal
      - use: issuer
      - {send: "80 D2 04 0A ${lv(zero)}", sw: 6982}
      - {send: "80 D2 04 07 ${lv(serial)}", sw: 6982}
      - {use: authenticate, with: {id: 03, key: "${key_03}"}}
      - {send: "80 D2 04 0A ${lv(zero)}", sw: 6A88}
      - {send: "80 D2 04 02 ${lv(zero)}", sw: 6985}
      - {send: 80 D2 04 07 08 1022334455667788, sw: 6A80}
      - {send: 80 D2 04 07 08 1122334455667789, sw: 6A80}
      - {use: authenticate, with: {id: 07, answer: 6984}}
      - {send: 80 CA 00 00 08, data: "${serial}"}
      - {send: "80 D2 04 07 ${lv(serial)}", data: empty}
      - {send: "80 D2 06 07 ${lv(serial)}", sw: 6985}
      - name: the new key is not matched yet
        steps:
          - {use: authenticate, with: {id: 03, answer: 63CE}}
          - {send: "80 D2 04 0A ${lv(zero)}", sw: 6982}
      - reset: cold
      - {use: authenticate, with: {id: 07, key: "${key_04}", answer: 63CE}}
      - {use: authenticate, with: {id: 07, key: 496BD7A3513644533100B54E71196528}}
      - {send: "80 D2 04 0A ${lv(zero)}", sw: 6A88}

  - name: CERTIFY needs the personal key, and takes any length
    covers: [KEY-9, CRY-3]
    steps:
      - {send: 80 AE 00 0A 01 00 08, sw: 6A88}
      - {send: 80 AE 00 05 01 00 08, sw: 6981}
      - use: management
      - use: issuer
      - {send: 80 AE 00 04 01 00 08, sw: 6982, data: empty}
      - use: miss
      - {send: 80 AE 00 04 01 00 08, sw: 6982, data: empty}
      - use: personal
      - {send: 80 AE 00 04 08, data: "${mac(key_04, zero, '')}"}
      - matrix: {size: [1, 6, 7, 8, 9, 15, 16, 17, 255]}
        steps:
          - {send: "80 AE 00 06 ${lv(count(size))} 08", data: "${mac(key_06, zero, count(size))}"}

  - name: ENCIPHER appends a cryptogram, padded only if it has to be
    covers: [KEY-10, CRY-2]
    steps:
      - {send: "80 2A 05 08 ${lv(count(7))}", sw: 6700}
      - {send: "80 2A 05 08 ${lv(count(16))}", sw: 6700}
      - table:
          - [record, id, key, size, padding]
          - [01, 05, "${key_05}", 8, 80000000000000]
          - [02, 06, "${key_06}", 13, 8000]
          - [03, 05, "${key_05}", 14, 80]
          - [04, 06, "${key_06}", 15, ""]
        steps:
          - {send: "80 2A ${id} 08 ${lv(count(size))}", data: empty}
          - {send: "80 B2 ${record} 08 00", data: "${record} 10 ${des3(key, lv(count(size)), padding)}"}
      - {send: "80 2A 05 08 ${lv(count(8))}", sw: 6A84}
      - use: personal
      - send: 80 2A 05 02
      - {send: 80 B2 01 02 00, data: "01 08 ${des3(key_05, 0x0080000000000000)}"}

  - name: ENCIPHER checks its key, and then the area as an append does
    covers: [KEY-10, AREA-11]
    steps:
      - {send: 80 2A 0A 09 01 00, sw: 6A88}
      - {send: 80 2A 04 09 01 00, sw: 6981}
      - {send: 80 2A 05 09 01 00, sw: 6A82}
      - {send: "80 2A 05 02 ${lv(count(9))}", sw: 6982}
      - use: miss
      - {send: "80 2A 05 02 ${lv(count(9))}", sw: 63C2}
      - {use: counters, with: {area: 02, are: 01 00 01 00}}
      - name: 256 bytes are too many for a length byte, and the access check still comes first
        steps:
          - send: 90 2A 05 02 ${lv(count(255))}
          - {send: 80 2A 05 02 01 00, sw: 63C1}
          - use: personal
          - send: 90 2A 05 02 ${lv(count(255))}
          - {send: 80 2A 05 02 01 00, sw: 6700}
      - {use: counters, with: {area: 02, are: 00 00 01 00}}

  - name: the published vectors, on the card and in the runner
    covers: [CRY-1, CRY-2, CRY-3]
    card: ../cards/key-types.yaml
    vars:
      cryptogram: DCC0BB5793ABFCA2CA8C1624822F6E01A86A0B5CBED191DD
      message: 84D400001C ${cryptogram}
      icv: 5D72B3FD00000000
      purchase: 000020000000000020000200112233445520161216105800
    steps:
      - use: personal
      - send: 80 2A 04 02 ${lv(0x220000, key_04)}
      - {send: 80 B2 01 02 00, data: "01 18 ${cryptogram}"}
      - name: CERTIFY starts from zero, so the vector's ICV goes into the first block
        send: 80 AE 00 04 ${lv(message[:8] ^ icv, message[8:])} 08
        data: 8A9D4ADB ?? ?? ?? ??
      - {send: "80 AE 00 FF ${lv(purchase)} 08", data: "FA00066D ?? ?? ?? ??"}
      - assert:
          - diversify(key_04, serial) == 0x496BD7A3513644533100B54E71196528
          - encrypt(key_04, 0x220000, key_04) == cryptogram
          - mac(key_04, icv, message)[:4] == 0x8A9D4ADB
          - mac(0x8888888888888888, zero, purchase)[:4] == 0xFA00066D
