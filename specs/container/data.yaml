suite: container-data
description: Data objects, their ACLs, and counters.
written_for: reference
include: [steps.yaml]
destructive: true
requires: {that: has(restore), reason: it needs a fresh card}
setup:
  - use: begin
cases:
  - name: a read gives the values that 58 asks for, in its order
    covers: [CON-11, CON-12]
    steps:
      - {use: insert, with: {n: 01, items: 91 01 11 B1 0D 92 02 2222 B2 04 5F20 01 33 93 01 44 94 00 9F20 01 55}}
      - table:
          - [tags, values]
          - ["", 11 2222 33 44 55]
          - [9F20 91, 55 11]
          - [5F20, 33]
          - [B1, 2222 33 44]
          - [B2 91 B2, 33 11 33]
          - [93 B1, 44 2222 33 44]
          - [94, ""]
          - ["${repeat(0x92, 64)}", "${repeat(0x22, 128)}"]
          - ["${repeat(0xB1, 64)}", "${repeat(0x22223344, 64)}"]
          - ["${repeat(0x5F20, 64)}", "${repeat(0x33, 64)}"]
        steps:
          - {use: read, with: {n: 01, tags: "${tags}", gives: "${values}"}}
      - matrix: {tags: [95, 91 95, 20, 5F21, 54, 7B]}
        steps:
          - {use: read, with: {n: 01, tags: "${tags}", answer: 6A88}}
      - matrix: {tags: [00, FF, 5F, 91 5F, 5F80, "${repeat(0x91, 65)}"]}
        steps:
          - {use: read, with: {n: 01, tags: "${tags}", answer: 6700}}
      - {use: read, with: {n: 01, more: 58 00, answer: 6700}}

  - name: ACCESS OBJECT checks the ID, the class, the object, the fields, the kind and the tags, in that order
    covers: [CON-11]
    steps:
      - {use: note, with: {n: 01, access: FF FF}}
      - matrix:
          body: ["", 51, 51 00, 51 01 01, "51 12 ${count(18)}", "51 07 ${shop} 01", "52 06 ${shop} 01", "58 01 91 51 06 ${shop} 01"]
        steps:
          - {use: command, with: {header: 8042B000, body: "${body}", answer: 6700}}
      - {use: read, with: {class: 46, n: 02, more: 00, answer: 6A80}}
      - {use: read, with: {class: "${count(16)}", n: 02, more: 00, answer: 6A80}}
      - matrix: {n: [00, 02, FF]}
        steps:
          - {use: read, with: {n: "${n}", more: 00, answer: 6A88}}
      - {use: increase, with: {n: 01, answer: 6700}}
      - {use: increase, with: {n: 01, tags: 92, value: 01, answer: 6985}}
      - {use: update, with: {n: 01, tags: 91 92, value: 01, answer: 6A88}}
      - {use: update, with: {n: 01, value: 0102, answer: 6985}}
      - {send: "80 42 B0 00 09 51 81 06 ${shop} 01", sw: 6985}

  - name: each P1 takes its own fields and its own kinds of object
    covers: [CON-11, CON-12, VM-1]
    steps:
      - {use: note, with: {n: 01}}
      - {use: counter, with: {n: 02, value: 05}}
      - {use: program, with: {n: 03, code: 00}}
      - table:
          - [n, attribute, size]
          - [04, 80 69 00, 16]
          - [05, 81 00 00, 4]
          - [06, 82 00 00, 4]
          - [07, 84 09 00, 16]
          - [08, 88 09 00, 16]
          - [09, 90 0B 10, 320]
          - [0A, A0 0A 10, 132]
        steps:
          - {use: key, with: {n: "${n}", attribute: "${attribute}", value: "${count(size)}"}}
      - table:
          - [p1, fields, takes, bad_a, bad_b, bad_c]
          - [B0, "", 01 02, 57 01 00, 5B 01 00, 58 01 91 58 01 91]
          - [C0, 57 01 00, 01 04 05 06 07 08 09 0A, 58 01 91, 57 01 00 57 01 00, 57 01 00 5A 01 05]
          - [D0, 57 01 00, 02, "", 57 02 00, 57 01 00 5B 01 00]
          - [E0, 57 01 00, 02, 58 01 56, 57 01 00 00, 57 01 00 59 04 00000000]
          - [A0, "", 01 02 03 04 05 06 07 08 09 0A, 58 01 91, 57 00, "51 06 ${shop} 01"]
          - [81, 57 01 00, 05, "", 57 01 00 58 01 55, 57 01 00 5A 01 05]
          - [82, 57 01 00 5A 01 05, 06, 57 01 00, 5A 01 05, 57 01 00 5A 02 0005]
          - [82, 57 01 00 5A 01 05, 06, 57 01 00 5A 00, 57 01 00 5A 01 05 58 01 55, 5B 01 00 5A 01 05]
          - [83, "57 08 ${zero}", 07, "", 5B 01 00, 57 01 00 58 01 55]
          - [84, "57 08 ${zero}", 08, "", 5B 01 00, "57 08 ${zero} 58 01 55"]
          - [85, "", 09, 57 01 00, 5B 01 00, 58 01 55]
          - [86, 57 01 00, 0A, "", 5B 01 00, 57 01 00 5B 01 00]
          - [87, 5B 01 00, 09 0A, "", "57 20 ${count(32)} 5B 01 00", 5B 01 00 58 01 55]
        steps:
          - matrix: {bad: ["${bad_a}", "${bad_b}", "${bad_c}"]}
            steps:
              - {use: access, with: {p1: "${p1}", n: 03, more: "${bad}", answer: 6700}}
          - name: with a challenge and a hash at hand, 6985 can only mean the kind
            repeat: 10
            index: n
            steps:
              - if: not contains(takes, byte(n))
                steps:
                  - {if: p1 == 0x83, use: challenge}
                  - {if: p1 == 0x85 or p1 == 0x86, use: access, with: {p1: 87, n: 09, more: 5B 00}}
                  - {use: access, with: {p1: "${p1}", n: "${n}", more: "${fields}", answer: 6985}}
      - {use: read, with: {n: 01, gives: 11}}
      - {use: read, with: {n: 02, gives: 05}}
      - name: a delete takes every kind
        repeat: 10
        index: n
        steps:
          - {use: delete, with: {n: "${n}"}}
      - {use: space, with: {classes: 0, used: 0}}

  - name: an item takes the conditions of the nearest template that is listed
    covers: [CON-8, CON-9]
    steps:
      - use: insert
        with:
          n: 01
          conditions: FF FF
          acl: 93 00 FF  B1 FF 00  B3 00 00  5F20 FF FF  9F20 00 00  99 FF FF
          items: 91 01 01  B1 16 92 01 02 93 01 03 B2 08 94 01 04 B3 03 95 01 05 96 01 06 97 01 07  B4 07 98 01 08 5F20 01 09  9F20 01 0A
      - table:
          - [tag, value, reading, writing]
          - [91, 01, 9000, 6985] # unlisted
          - [92, 02, 6985, 9000] # B1's
          - [93, 03, 9000, 6985] # its own, inside B1
          - [94, 04, 6985, 9000] # B1's, through the unlisted B2
          - [95, 05, 9000, 9000] # B3's
          - [96, 06, 6985, 9000] # B1's again, after B2 and B3 have ended
          - [98, 08, 9000, 6985] # unlisted, in the unlisted B4
          - [5F20, 09, 6985, 6985]
          - [9F20, 0A, 9000, 9000]
          - [B3, 05, 9000, 9000]
        steps:
          - {use: read, with: {n: 01, tags: "${tag}", answer: "${reading}", gives: "${if(reading == 0x9000, value, '')}"}}
          - {use: update, with: {n: 01, tags: "${tag}", value: "${value}", answer: "${writing}"}}
      - matrix: {tags: ["", B2, B4, 91 92, 92 91]}
        steps:
          - {use: read, with: {n: 01, tags: "${tags}", answer: 6985}}
      - {use: delete, with: {n: 01, answer: 6985}}
      - name: a template's own conditions do not bind items that are all listed
        steps:
          - {use: insert, with: {n: 02, acl: B1 FF FF 91 00 00, items: B1 03 91 01 11}}
          - {use: update, with: {n: 02, tags: B1, value: 22}}
          - {use: read, with: {n: 02, tags: B1, gives: 22}}

  - name: an update writes all of its items or none
    covers: [CON-12]
    steps:
      - {use: insert, with: {n: 01, acl: 91 00 00 B1 00 00, items: 91 01 11 B1 09 92 02 2222 93 00 94 01 33 95 01 44}}
      - table:
          - [tags, value, status, after]
          - [91 95, AA BB, 6985, 11 2222 33 44]
          - [95 91, AA BB, 6985, 11 2222 33 44]
          - ["", AA BBBB CC DD, 6985, 11 2222 33 44]
          - [91 96, AA, 6A88, 11 2222 33 44]
          - [91 92, AA BB, 6700, 11 2222 33 44]
          - [91 92, AA BBBB CC, 6700, 11 2222 33 44]
          - [94 91, AA BB, 9000, BB 2222 AA 44]
          - [B1, 0102 03, 9000, BB 0102 03 44]
          - [91 94 91, 04 05 06, 9000, 06 0102 05 44]
        steps:
          - {use: update, with: {n: 01, tags: "${tags}", value: "${value}", answer: "${status}"}}
          - {use: read, with: {n: 01, gives: "${after}"}}
      - {use: update, with: {n: 01, tags: 93, more: 57 00}}
      - {use: update, with: {n: 01, tags: 91, more: 57 00, answer: 6700}}
      - {use: update, with: {n: 01, value: 07, more: 58 01 94}}
      - use: restart
      - {use: read, with: {n: 01, gives: 06 0102 07 44}}

  - name: the largest object that a command can carry, and the longest read
    covers: [CON-12, APDU-1]
    vars: {a: "${count(1024)}", b: "${~count(983)}"}
    steps:
      - {use: insert, with: {n: 01, acl: 91 00 00 92 00 00 93 00 00, items: "${tlv(0x91, a)} ${tlv(0x92, b[:975])} 93 01 33"}}
      - {use: read, with: {n: 01, gives: "${a} ${b[:975]} 33"}}
      - {use: read, with: {n: 01, tags: 91 91, gives: "${a} ${a}"}}
      - {use: read, with: {n: 01, tags: 91 91 93, answer: 6700}}
      - {use: update, with: {n: 01, value: "${reverse(a)} ${b[8:]} 44"}}
      - use: restart
      - {use: read, with: {n: 01, tags: 93 92 91, gives: "44 ${b[8:]} ${reverse(a)}"}}

  - name: a counter of ${size} bytes goes from zero to its maximum and no further
    covers: [CON-13]
    matrix: {size: [1, 2, 4, 5, 8]}
    vars: {none: "${repeat(0x00, size)}", all: "${repeat(0xFF, size)}", one: "${none[1:]} 01"}
    steps:
      - {use: counter, with: {n: 01, value: "${none}"}}
      - table:
          - [p1, amount, status, after]
          - [E0, 01, 6985, "${none}"]
          - [E0, 00, 9000, "${none}"]
          - [D0, "${none} 01", 6700, "${none}"]
          - [E0, "${none} 00", 6700, "${none}"]
          - [D0, "7F ${all[1:]}", 9000, "7F ${all[1:]}"]
          - [D0, 01, 9000, "80 ${none[1:]}"]
          - [D0, "80 ${none[1:]}", 6985, "80 ${none[1:]}"]
          - [E0, "${all}", 6985, "80 ${none[1:]}"]
          - [E0, 01, 9000, "7F ${all[1:]}"]
          - [D0, "80 ${none[1:]}", 9000, "${all}"]
          - [D0, 01, 6985, "${all}"]
          - [D0, "${all}", 6985, "${all}"]
          - [D0, 00, 9000, "${all}"]
          - [E0, "${~one}", 9000, "${one}"]
          - [E0, 02, 6985, "${one}"]
          - [E0, "${one}", 9000, "${none}"]
          - [D0, "${count(size + 1)[1:]}", 9000, "${count(size + 1)[1:]}"]
        steps:
          - {use: access, with: {p1: "${p1}", n: 01, value: "${amount}", answer: "${status}"}}
          - {use: read, with: {n: 01, gives: "${after}"}}
      - {use: increase, with: {n: 01, more: 57 00, answer: 6700}}
      - use: restart
      - {use: read, with: {n: 01, tags: 56, gives: "${count(size + 1)[1:]}"}}

  - name: a counter has separate conditions for reading, increasing and decreasing
    covers: [CON-8, CON-12, CON-13]
    steps:
      - {use: insert, with: {n: 01, attribute: 40, items: 56 01 05}}
      - {use: counter, with: {n: 02, value: 05, access: FF 00}}
      - {use: counter, with: {n: 03, value: 05, conditions: FF 00}}
      - {use: increase, with: {n: 01, tags: 56 56, value: 02}}
      - {use: increase, with: {n: 01, tags: 57, value: 02, answer: 6A88}}
      - {use: decrease, with: {n: 01, value: 0001, answer: 6985}}
      - {use: decrease, with: {n: 01, value: 01, answer: 6985}}
      - {use: read, with: {n: 01, gives: 07}}
      - {use: increase, with: {n: 02, value: 02, answer: 6985}}
      - {use: decrease, with: {n: 02, value: 01}}
      - {use: read, with: {n: 02, gives: 04}}
      - {use: increase, with: {n: 03, value: 02}}
      - {use: decrease, with: {n: 03, value: 07}}
      - {use: read, with: {n: 03, answer: 6985}}
      - {use: read, with: {n: 03, tags: 57, answer: 6A88}}
