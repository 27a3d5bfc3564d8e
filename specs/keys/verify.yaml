suite: keys-verify
description: VERIFY, CHANGE KEY and UNBLOCK KEY, byte for byte.
written_for: reference
include: [steps.yaml]
destructive: true
requires: {that: has(restore), reason: it needs a fresh card}
cases:
  - name: the query follows the latest result, and costs nothing
    covers: [KEY-4, KEY-6]
    steps:
      - {send: 00 20 00 01, sw: 63CF}
      - {send: 00 20 00 01, sw: 63CF}
      - use: personal
      - {send: 00 20 00 01, data: empty}
      - {send: 00 20 00 08, sw: 63CF}
      - use: miss
      - {send: 00 20 00 01, sw: 63CE}
      - reset: cold
      - {send: 00 20 00 01, sw: 63CE}
      - use: personal
      - reset: warm
      - {send: 00 20 00 01, sw: 63CF}

  - name: each key has its own value, result and tries
    covers: [KEY-1, KEY-3, KEY-5]
    steps:
      - matrix: &enterprises {n: {from: 0, to: 7}}
        steps:
          - {send: "00 20 00 ${byte(16 + n)}", sw: 63CF}
          - {use: enterprise, with: {n: "${n}"}}
          - {use: miss, with: {id: "${byte(16 + n)}", times: "${n}"}}
      - matrix: *enterprises
        steps:
          - {send: "00 20 00 ${byte(16 + n)}", sw: "${if(n == 0, 0x9000, bytes(0x63CF - n, 2))}"}
      - {send: "00 20 00 08 ${lv(issuer_key)}", sw: 63CE}
      - {send: "00 20 00 09 ${lv(management_key)}", sw: 63CE}

  - name: the 15th mismatch blocks that key alone
    covers: [KEY-2, KEY-3]
    steps:
      - {use: miss, with: {times: 14}}
      - {send: 00 20 00 01, sw: 63C1}
      - use: personal
      - {use: miss, with: {times: 15}}
      - {send: "00 20 00 01 ${lv(pin)}", sw: 6983}
      - {send: 00 20 00 01, sw: 6983}
      - {send: 00 24 01 01 04 35363738, sw: 6983}
      - name: the refusals left it mismatched
        send: 80 B2 01 02 00
        sw: 63C2
      - reset: cold
      - {send: "00 20 00 01 ${lv(pin)}", sw: 6983}
      - name: and now they leave it not presented
        send: 80 B2 01 02 00
        sw: 6982
      - use: management

  - name: a value that is nearly right is a mismatch
    covers: [KEY-3, KEY-6]
    steps:
      - repeat: 8
        index: at
        from: 0
        steps:
          - send: 00 20 00 09 ${lv(issuer_key ^ pad(cat(repeat(0x00, at), byte(1 << at)), 8, 0x00))}
            sw: 63C${14 - at}
      - matrix:
          value:
            - ${pin[:1]}
            - ${pin[:3]}
            - ${pin} 00
            - ${pin} FF
            - ${pad(pin, 16, 0x00)}
            - ${pad(pin, 16, 0xFF)}
            - ${pad(pin, 17, 0x00)}
            - ${reverse(pin)}
        steps:
          - {send: "00 20 00 01 ${lv(value)}", sw: 63CE}
          - use: personal
      - name: 260 bytes are not 4
        send: 10 20 00 01 ${lv(pad(pin, 255, 0x00))}
      - {send: 00 20 00 01 05 0000000000, sw: 63CE}

  - name: a changed key takes its new value and length, and stays matched
    covers: [KEY-11]
    steps:
      - use: personal
      - table:
          - [old, new]
          - ["${pin}", "${count(16)}"]
          - ["${count(16)}", "${count(5)}"]
          - ["${count(5)}", "${count(4)}"]
          - ["${count(4)}", "${count(15)}"]
        steps:
          - {send: "00 24 01 01 ${lv(new)}", data: empty}
          - send: 00 20 00 01
          - reset: cold
          - {send: "00 20 00 01 ${lv(old)}", sw: 63CE}
          - send: 00 20 00 01 ${lv(new)}
      - {send: 00 20 00 08, sw: 63CF}
      - use: authenticate

  - name: CHANGE KEY refuses in order, at no cost
    covers: [KEY-2, KEY-11]
    steps:
      - {send: 00 24 01 0A 01 00, sw: 6A88}
      - use: authenticate
      - {send: "00 24 01 02 ${lv(key_03)}", sw: 6981}
      - {send: 00 24 01 01 01 00, sw: 6982}
      - use: issuer
      - {send: 00 24 01 01 04 35363738, sw: 6982}
      - use: miss
      - {send: 00 24 01 01 04 35363738, sw: 6982}
      - {send: 00 20 00 01, sw: 63CE}
      - use: personal
      - {send: 00 24 01 01, sw: 6700}
      - {send: 00 24 01 01 03 353637, sw: 6700}
      - {send: "00 24 01 01 ${lv(count(17))}", sw: 6700}
      - send: 00 20 00 01
      - use: personal

  - name: UNBLOCK KEY needs the issuer, and leaves the key not presented
    covers: [KEY-12, KEY-4]
    steps:
      - {use: miss, with: {times: 15}}
      - {use: miss, with: {id: 10, times: 2}}
      - {send: 00 2C 03 0A, sw: 6A88}
      - use: management
      - {send: 00 2C 03 01, sw: 6982}
      - {use: miss, with: {id: 09}}
      - {send: 00 2C 03 01, sw: 6982}
      - {send: 00 20 00 01, sw: 6983}
      - use: issuer
      - {send: 00 2C 03 01, data: empty}
      - {send: 80 B2 01 02 00, sw: 6982}
      - {send: 00 20 00 01, sw: 63CF}
      - {send: 00 20 00 10, sw: 63CD}
      - name: a matched key, an empty slot and the issuer's own key can be unblocked too
        send: 00 2C 03 08
      - {send: 00 20 00 08, sw: 63CF}
      - send: 00 2C 03 07
      - {use: authenticate, with: {id: 07, answer: 6984}}
      - send: 00 2C 03 09
      - {send: 00 2C 03 01, sw: 6982}
      - reset: cold
      - use: miss
      - use: personal
