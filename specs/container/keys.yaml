suite: container-keys
description: Key objects, and the conditions that name them.
written_for: reference
include: [steps.yaml]
destructive: true
requires: {that: has(restore), reason: it needs a fresh card}
groups:
  unblock:
    args: {n: 02, value: 3837363534333231, target: 01, answer: 9000}
    steps:
      - {use: access, with: {p1: 82, n: "${n}", value: "${value}", more: "5A 01 ${target}", answer: "${answer}"}}
  open:
    - {use: read, with: {n: 10, gives: 11}}
  shut:
    - {use: read, with: {n: 10, answer: 6985}}
setup:
  - use: begin
  - {use: note, with: {n: 10, access: 01 01}}
cases:
  - name: a PIN starts with the tries that it was given, and a match brings the maximum
    covers: [CON-5, CON-9, CON-10]
    steps:
      - {use: key, with: {n: 01, tries: F2}}
      - use: shut
      - {use: prove, with: {n: 01, value: 39393939, answer: 6C01}}
      - use: shut
      - {use: prove, with: {n: 01, value: 31323334}}
      - use: open
      - use: open
      - matrix: {guess: [30323334, 31323335, 313233, 3132333400, 000031323334, "${pad(0x31323334, 16, 0x00)}", "${count(17)}"]}
        steps:
          - {use: prove, with: {n: 01, value: "${guess}", answer: 6C0E}}
          - use: shut
          - {use: prove, with: {n: 01, value: 31323334}}
      - repeat: 15
        index: spent
        steps:
          - {use: prove, with: {n: 01, more: 57 00, answer: "6C ${15 - spent}"}}
          - {if: spent == 7, use: restart}
      - {use: prove, with: {n: 01, value: 31323334, answer: 6983}}
      - use: shut

  - name: each key number has a proof of its own
    covers: [CON-9]
    steps:
      - matrix: &numbers {n: [01, 07, 08, 09, 21, 41, 81, FE]}
        steps:
          - {use: key, with: {n: "${n}", value: "${n}"}}
          - {use: note, with: {n: "${n ^ 0x12}", access: "${n} FF"}}
      - matrix: {proved: [01, 08, FE]}
        steps:
          - use: select
          - {use: prove, with: {n: "${proved}", value: "${proved}"}}
          - matrix: *numbers
            steps:
              - {if: n == proved, use: read, with: {n: "${n ^ 0x12}", gives: 11}}
              - {if: n != proved, use: read, with: {n: "${n ^ 0x12}", answer: 6985}}
      - name: losing one proof keeps its neighbours'
        steps:
          - matrix: *numbers
            steps:
              - {use: prove, with: {n: "${n}", value: "${n}"}}
          - {use: prove, with: {n: 08, value: 00, answer: 6C02}}
          - matrix: *numbers
            where: n != 0x08
            steps:
              - {use: read, with: {n: "${n ^ 0x12}", gives: 11}}

  - name: a proof ends when its key is deleted or updated
    covers: [CON-9, CON-12, CON-14]
    steps:
      - {use: key, with: {n: 01, conditions: 00 01, update: 01}}
      - {use: delete, with: {n: 01, answer: 6985}}
      - {use: update, with: {n: 01, value: 0000 35, answer: 6985}}
      - {use: prove, with: {n: 01, value: 31323334}}
      - {use: update, with: {n: 01, value: 00, answer: 6700}}
      - use: open
      - {use: update, with: {n: 01, value: 0000 31323334}}
      - use: shut
      - {use: prove, with: {n: 01, value: 31323334}}
      - {use: delete, with: {n: 01}}
      - use: shut
      - name: a new key of the same number does not inherit the proof
        use: key
        with: {n: 01}
      - use: shut

  - name: a condition is never met by anything but a PIN, an external key or a line key
    covers: [CON-9]
    steps:
      - use: shut
      - {use: note, with: {n: 01}}
      - use: shut
      - {use: delete, with: {n: 01}}
      - {use: key, with: {n: 01, attribute: 88 69 00, value: "${key_a}"}}
      - {use: access, with: {p1: 84, n: 01, value: "${zero}", gives: "${des3(key_a, zero)}"}}
      - use: shut
      - use: challenge
      - {use: read, with: {n: 10, mac: "${key_a}", answer: 6985}}
      - {use: delete, with: {n: 01}}
      - {use: key, with: {n: 01, attribute: 84 69 00, value: "${key_a}"}}
      - {use: read, with: {n: 10, mac: "${key_a}", answer: 6985}}
      - {use: delete, with: {n: 01}}
      - {use: key, with: {n: 01, attribute: 82 00 00}}
      - {use: key, with: {n: 02, tries: 30}}
      - {use: unblock, with: {n: 01, value: 31323334, target: 02}}
      - use: shut

  - name: an update gives a key a new value and length, and keeps its tries
    covers: [CON-10, CON-12]
    steps:
      - {use: key, with: {n: 01, tries: 55}}
      - {use: prove, with: {n: 01, value: 00, answer: 6C04}}
      - {use: update, with: {n: 01, tags: 56, value: 0000 35, answer: 6A88}}
      - matrix: {value: [00, 0000, "0000 ${count(17)}"]}
        steps:
          - {use: update, with: {n: 01, value: "${value}", answer: 6700}}
      - {use: update, with: {n: 01, tags: 55, value: "ABCD ${count(16)}"}}
      - {use: prove, with: {n: 01, value: "${count(4)}", answer: 6C03}}
      - {use: prove, with: {n: 01, value: "${count(16)}"}}
      - {use: update, with: {n: 01, value: 0000 00}}
      - use: restart
      - {use: prove, with: {n: 01, value: "${count(16)}", answer: 6C04}}
      - {use: prove, with: {n: 01, value: 00}}
      - {use: read, with: {n: 01, tags: 55, answer: 6985}}

  - name: an update takes a cipher key of its algorithm's size, and does not unblock it
    covers: [CON-10, CON-12]
    steps:
      - {use: key, with: {n: 01, attribute: 84 09 00, value: "${key_a}", tries: 30}}
      - {use: key, with: {n: 02, attribute: 88 01 00, value: "${key_a[:8]}"}}
      - {use: insert, with: {n: 03, attribute: 88 09 00, items: "55 12 0000 ${key_a}"}}
      - {use: update, with: {n: 01, value: "0000 ${key_b[:8]}", answer: 6700}}
      - {use: update, with: {n: 01, value: "0000 ${key_b}"}}
      - {use: external, with: {n: 01, key: "${key_b}", answer: 6983}}
      - {use: update, with: {n: 02, value: "0000 ${key_b}", answer: 6700}}
      - {use: update, with: {n: 02, value: "0000 ${key_b[:8]}"}}
      - {use: access, with: {p1: 84, n: 02, value: "${serial}", gives: "${des3(key_b[:8], serial)}"}}
      - name: a key with no ACL entry is never updated
        use: update
        with: {n: 03, value: "0000 ${key_b}", answer: 6985}

  - name: an empty key does nothing until it is updated
    covers: [CON-9, CON-10]
    steps:
      - {use: key, with: {n: 01, value: ""}}
      - {use: insert, with: {n: 02, attribute: 88 09 00, acl: 55 00 00, items: ""}}
      - {use: key, with: {n: 03, value: "", tries: 30}}
      - {use: key, with: {n: 04, attribute: 84 09 00, value: ""}}
      - {use: key, with: {n: 05, attribute: 82 00 00, value: ""}}
      - {use: prove, with: {n: 01, more: 57 00, answer: 6985}}
      - {use: access, with: {p1: 84, n: 02, value: "${zero}", answer: 6985}}
      - {use: prove, with: {n: 03, value: 00, answer: 6985}}
      - {use: external, with: {n: 04, key: "${zero}", answer: 6985}}
      - {use: unblock, with: {n: 05, target: 03, answer: 6985}}
      - use: shut
      - {use: update, with: {n: 01, value: "0000 ${key_a}"}}
      - {use: update, with: {n: 02, value: "0000 ${key_b}"}}
      - {use: prove, with: {n: 01, value: 00, answer: 6C02}}
      - {use: prove, with: {n: 01, value: "${key_a}"}}
      - use: open
      - {use: access, with: {p1: 84, n: 02, value: "${zero}", gives: "${des3(key_b, zero)}"}}

  - name: a PUK refuses in order, and then gives the PIN its maximum
    covers: [CON-5, CON-15]
    steps:
      - {use: key, with: {n: 01, tries: 41}}
      - {use: key, with: {n: 02, attribute: 82 00 00, value: 3837363534333231, tries: 22}}
      - {use: key, with: {n: 03, attribute: 84 09 00, value: "${key_a}", tries: 30}}
      - table:
          - [target, status]
          - [00, 6A88]
          - [04, 6A88]
          - [10, 6985]
          - [02, 6985]
          - [03, 6985]
          - [01, 6982]
        steps:
          - {use: unblock, with: {value: 00, target: "${target}", answer: "${status}"}}
      - {use: prove, with: {n: 01, value: 00, answer: 6C00}}
      - {use: unblock, with: {value: 31323334, answer: 6C01}}
      - {use: prove, with: {n: 01, value: 31323334, answer: 6983}}
      - use: unblock
      - use: shut
      - use: restart
      - matrix: {status: [6C03, 6C02, 6C01, 6C00]}
        steps:
          - {use: prove, with: {n: 01, value: 00, answer: "${status}"}}
      - {use: unblock, with: {value: 38373635343332, answer: 6C01}}
      - {use: unblock, with: {value: 383736353433323100, answer: 6C00}}
      - {use: unblock, with: {answer: 6983}}
      - {use: unblock, with: {target: 04, answer: 6983}}
      - {use: prove, with: {n: 01, value: 31323334, answer: 6983}}

  - name: external authentication with algorithm ${algorithm}
    covers: [CON-5, CON-9, CON-11]
    table:
      - [algorithm, size]
      - [01, 8]
      - [09, 16]
    vars: {secret: "${key_a[:size]}"}
    steps:
      - {use: key, with: {n: 01, attribute: "84 ${algorithm} 00", value: "${secret}"}}
      - {use: access, with: {p1: 83, n: 01, value: "${zero}", answer: 6985}}
      - {use: external, with: {n: 01, key: "${key_b}", answer: 6C02}}
      - use: challenge
      - {use: access, with: &answered {p1: 83, n: 01, value: "${des3(secret, challenge)}"}}
      - {use: access, with: {<<: *answered, answer: 6985}}
      - use: open
      - use: challenge
      - {use: access, with: {p1: 83, n: 01, value: "${des3(secret, challenge)} 00", answer: 6C02}}
      - {use: access, with: {<<: *answered, answer: 6985}}
      - use: shut
      - use: challenge
      - use: select
      - {use: access, with: {<<: *answered, answer: 6985}}
      - use: challenge
      - {use: access, with: {p1: 83, n: 01, value: "${des3(secret, challenge) ^ 0x0000000000000001}", answer: 6C01}}
      - {use: external, with: {n: 01, key: "${key_b}", answer: 6C00}}
      - {use: access, with: {p1: 83, n: 01, value: "${zero}", answer: 6983}}
      - {use: external, with: {n: 01, key: "${secret}", answer: 6983}}
      - use: shut

  - name: internal authentication enciphers exactly one block, at no cost
    covers: [CON-11]
    steps:
      - {use: key, with: {n: 01, attribute: 88 09 00, value: "${key_a}", tries: 11}}
      - {use: key, with: {n: 02, attribute: 88 09 00, value: "${key_a}", tries: 10}}
      - matrix: {size: [7, 9, 16]}
        steps:
          - {use: access, with: {p1: 84, n: 01, value: "${count(size)}", answer: 6700}}
      - matrix: {block: ["${zero}", "${serial}"]}
        steps:
          - {use: access, with: {p1: 84, n: 01, value: "${block}", gives: "${des3(key_a, block)}"}}
      - {use: access, with: {p1: 84, n: 02, value: 00, answer: 6983}}

  - name: a key's reference condition guards its use, before its own state is looked at
    covers: [CON-9, CON-11]
    steps:
      - {use: key, with: {n: 01}}
      - table: &guarded
          - [n, attribute, size, p1, fields]
          - [02, 81 00 00, 4, 81, 57 01 00]
          - [03, 82 00 00, 4, 82, 57 01 00 5A 01 02]
          - [04, 84 09 00, 16, 83, 57 01 00]
          - [05, 88 09 00, 16, 84, 57 01 00]
          - [06, 90 0B 10, 320, 85, ""]
          - [07, A0 0A 10, 132, 86, 57 01 00]
          - [08, A0 0A 10, 132, 87, 5B 01 00]
        steps:
          - {use: key, with: {n: "${n}", attribute: "${attribute}", value: "${count(size)}", tries: 10, conditions: 01 FF}}
          - {use: access, with: {p1: "${p1}", n: "${n}", more: "${fields}", answer: 6985}}
      - {use: prove, with: {n: 01, value: 31323334}}
      - table: *guarded
        steps:
          - {use: access, with: {p1: "${p1}", n: "${n}", more: "${fields}", answer: 6983}}
      - {use: delete, with: {n: 02, answer: 6985}}
