suite: keys-types
description: A key serves exactly the functions that its type names.
written_for: reference
include: [steps.yaml]
covers: [KEY-1, KEY-2]
destructive: true
requires: {that: has(restore), reason: it needs a fresh card}
groups:
  every_function:
    description: runs all five with one key. Area 1 has 8-byte records, and slot 07 is empty
    args: [id, key, verifies, authenticates, diversifies, certifies, enciphers]
    steps:
      - use: personal
      - use: issuer
      - use: authenticate
      - {send: "00 20 00 ${id} ${lv(key)}", sw: "${if(verifies, 0x9000, 0x6981)}"}
      - use: authenticate
        with: {id: "${id}", key: "${if(authenticates, key, zero)}", answer: "${if(authenticates, 0x9000, 0x6981)}"}
      - {send: "80 D2 ${id} 07 ${lv(serial)}", sw: "${if(diversifies, 0x9000, 0x6981)}"}
      - use: authenticate
        with: {id: 07, key: "${if(diversifies, diversify(key, serial), zero)}", answer: "${if(diversifies, 0x9000, 0x6984)}"}
      - send: 80 AE 00 ${id} 03 C0FFEE 08
        sw: ${if(certifies, 0x9000, 0x6981)}
        data: ${if(certifies, mac(key, zero, 0xC0FFEE), '')}
      - {send: "80 2A ${id} 01 03 C0FFEE", sw: "${if(enciphers, 0x9000, 0x6981)}"}
      - {send: 80 B2 01 01 00, data: "01 08 ${if(enciphers, encrypt(key, 0xC0FFEE), ~zero)}"}
cases:
  - name: key ${letter} of JP3231466's six-key directory
    table:
      - [letter, id, key, verifies, authenticates, diversifies, certifies, enciphers]
      - [A, 01, "${pin}", 1, 0, 0, 0, 0]
      - [B, 02, "${key_02}", 0, 1, 0, 0, 0]
      - [C, 03, "${key_03}", 0, 1, 0, 0, 0]
      - [D, 04, "${key_04}", 0, 0, 1, 1, 0]
      - [E, 05, "${key_05}", 0, 0, 0, 0, 1]
      - [F, 06, "${key_06}", 0, 0, 1, 1, 1]
    steps:
      - use: every_function
        with:
          id: ${id}
          key: ${key}
          verifies: ${verifies}
          authenticates: ${authenticates}
          diversifies: ${diversifies}
          certifies: ${certifies}
          enciphers: ${enciphers}

  - name: a key of type ${byte(bits << 3)}
    card: ../cards/key-types.yaml
    matrix: {bits: {from: 1, to: 31}}
    steps:
      - use: every_function
        with:
          id: ${byte(32 + bits)}
          key: ${byte(bits << 3)} 0102030405060708090A0B0C0D0E0F
          verifies: ${bits & 16}
          authenticates: ${bits & 8}
          diversifies: ${bits & 4}
          certifies: ${bits & 2}
          enciphers: ${bits & 1}

  - name: an 8-byte key is single DES in every function
    card: ../cards/key-types.yaml
    steps:
      - use: every_function
        with: {id: FF, key: 8888888888888888, verifies: 1, authenticates: 1, diversifies: 1, certifies: 1, enciphers: 1}

  - name: a key that also ciphers keeps its length when it is changed
    covers: [KEY-11]
    card: ../cards/key-types.yaml
    steps:
      - matrix: {type: [88, 90, A0, C0]}
        steps:
          - set: {id: "${byte(32 + (num(type) >> 3))}"}
          - send: 00 20 00 ${id} 10 ${type} 0102030405060708090A0B0C0D0E0F
          - {send: "00 24 01 ${id} ${lv(count(8))}", sw: 6700}
          - send: 00 24 01 ${id} ${lv(key_05)}
      - {use: authenticate, with: {id: 38, key: "${key_05}"}}
      - send: 00 20 00 FF 08 8888888888888888
      - {send: "00 24 01 FF ${lv(key_05)}", sw: 6700}
      - send: 00 24 01 FF ${lv(key_05[:8])}
      - {use: authenticate, with: {id: FF, key: "${key_05[:8]}"}}

  - name: an empty slot and a blocked key refuse every function
    card: ../cards/key-types.yaml
    steps:
      - {use: miss, with: {id: FF, times: 15}}
      - table:
          - [id, status]
          - [0A, 6A88]
          - [00, 6984]
          - [FF, 6983]
        steps:
          - {send: "00 20 00 ${id}", sw: "${status}"}
          - {send: "00 20 00 ${id} ${lv(zero, zero)}", sw: "${status}"}
          - {send: "00 24 01 ${id} ${lv(zero, zero)}", sw: "${status}"}
          - {send: "00 82 00 ${id} ${lv(zero)}", sw: "${status}"}
          - {send: "80 D2 ${id} 07 ${lv(serial)}", sw: "${status}"}
          - {send: "80 AE 00 ${id} 01 00 08", sw: "${status}"}
          - {send: "80 2A ${id} 01 01 00", sw: "${status}"}
      - name: none of that cost the slot a try, and filling it keeps its type
        steps:
          - use: authenticate
          - send: 80 D2 04 00 ${lv(serial)}
          - {send: 00 20 00 00, sw: 63CF}
          - send: 00 20 00 00 10 496BD7A3513644533100B54E71196528

  - name: VERIFY and AUTHENTICATE share a key's tries and result
    covers: [KEY-3, KEY-4, KEY-8]
    card: ../cards/key-types.yaml
    steps:
      - {use: miss, with: {id: FF}}
      - {use: authenticate, with: {id: FF, answer: 63CD}}
      - {use: authenticate, with: {id: FF, key: 8888888888888888}}
      - send: 00 20 00 FF
      - reset: warm
      - send: 00 20 00 FF 08 8888888888888888
      - send: 80 D2 04 07 ${lv(serial)}
