suite: container-insert
description: What INSERT OBJECT takes and refuses. Each case ends by checking that refusals left nothing behind.
written_for: reference
include: [steps.yaml]
destructive: true
requires: {that: has(restore), reason: it needs a fresh card}
covers: [CON-7]
vars:
  id: 51 06 ${shop} 01
  kind: 52 01 00
  conditions: 53 02 0000
  content: 7B 03 910111
groups:
  fits:
    description: inserts an object that must be taken, and deletes it again
    args: {attribute: 00, acl: "", items: }
    steps:
      - {use: insert, with: {n: 01, attribute: "${attribute}", acl: "${acl}", items: "${items}"}}
      - {use: delete, with: {n: 01}}
  refused:
    args: {attribute: 00, acl: "", items: }
    steps:
      - {use: insert, with: {n: 01, attribute: "${attribute}", acl: "${acl}", items: "${items}", answer: 6A80}}
  nothing_left:
    - {use: space, with: {classes: 0, used: 0}}
setup:
  - use: begin
cases:
  - name: the right is checked first, then the fields, then the ID
    steps:
      - {use: note, with: {n: 01}}
      - {use: note, with: {n: 01, value: 22, answer: 6A89}}
      - {use: key, with: {n: 01, answer: 6A89}}
      - {use: refused, with: {items: 91}}
      - {use: note, with: {n: 00, answer: 6A80}}
      - {use: note, with: {n: FF, answer: 6A80}}
      - {use: note, with: {n: FE}}
      - {use: note, with: {class: "${shop[:4]}", n: 01, answer: 6A80}}
      - use: select
      - {send: 80 40 00 00, sw: 6982}
      - {use: note, with: {n: 01, answer: 6982}}
      - {use: read, with: {n: 01, gives: 11}}
      - {use: space, with: {classes: 1, used: 3}}

  - name: with authentication off, the ID must still hold a class of 1 to 16 bytes
    steps:
      - {use: right, with: {p1: 80}}
      - {use: note, with: {class: "", n: 01, answer: 6A80}}
      - {use: note, with: {class: "${count(17)}", n: 01, answer: 6A80}}
      - {use: note, with: {class: "${count(16)}", n: 01}}
      - {use: note, with: {class: 01, n: 01}}
      - {use: space, with: {classes: 2, used: 4, features: 00}}

  - name: 7A has its four fields once each, in any order, and nothing else
    steps:
      - matrix:
          fields:
            - ""
            - ${kind} ${conditions} ${content}
            - ${id} ${conditions} ${content}
            - ${id} ${kind} ${content}
            - ${id} ${kind} ${conditions}
            - ${id} ${id} ${kind} ${conditions} ${content}
            - ${id} ${kind} ${conditions} ${content} ${content}
            - ${id} ${kind} ${conditions} ${content} 50 00
            - ${id} ${kind} ${conditions} ${content} 00
            - ${id} ${kind} ${conditions} 7B 04 910111
            - 51 00 ${kind} ${conditions} ${content}
            - ${id} 52 00 ${conditions} ${content}
            - ${id} 52 04 00000000 ${conditions} ${content}
            - ${id} 52 01 40 ${conditions} ${content}
            - ${id} 52 01 80 ${conditions} ${content}
            - ${id} ${kind} 53 01 00 ${content}
            - ${id} ${kind} 53 03 000000 ${content}
        steps:
          - {send: "80 40 00 00 ${lv(tlv(0x7A, fields))}", sw: 6A80}
      - set: {fields: "${id} ${kind} ${conditions} ${content}"}
      - matrix:
          body: ["", "${fields}", "7B 14 ${fields}", "7A 13 ${fields}", "7A 15 ${fields}", "7A 14 ${fields} 00", "7A 14 ${fields} 7A 14 ${fields}"]
        steps:
          - {use: command, with: {header: 80400000, body: "${body}", answer: 6A80}}
      - {send: "80 40 40 00 16 7A 14 ${fields}", sw: 6A80}
      - matrix:
          body:
            - 7A 14 ${content} ${conditions} ${kind} ${id}
            - 7A 81 14 ${fields}
            - 7A 82 0014 ${fields}
            - 7A 15 ${id} 52 02 3FFF ${conditions} ${content}
            - 7A 16 ${id} 52 03 3FFFFF ${conditions} ${content}
        steps:
          - send: 80 40 00 00 ${lv(body)}
          - {use: read, with: {n: 01, gives: 11}}
          - {use: delete, with: {n: 01}}
      - use: nothing_left

  - name: items are well-formed BER, and no tag repeats at any depth
    steps:
      - matrix:
          items:
            - ""
            - 91
            - 91 01
            - 91 02 11
            - 91 01 11 92
            - 00 01 11
            - FF 01 00
            - 5F
            - 5F20
            - 5F80 01 11
            - 5F8101 01 11
            - 91 80
            - 91 80 ${count(128)}
            - 91 81
            - 91 81 02 11
            - 91 82 00
            - 91 82 0002 11
            - 91 82 0101 11
            - 91 82 FFFF 11
            - 91 83 000001 11
            - B1 01 11
            - B1 03 91 02 11 92 00 # the item fits the object, but overruns its template
            - B1 04 B2 03 91 01 11
            - 7F21 01 11
            - 91 00 91 00
            - 91 00 92 00 91 00
            - 91 00 B1 02 91 00
            - B1 02 91 00 B2 02 91 00
            - B1 02 B1 00
            - 5F20 00 5F20 00
            - 91 00 54 00
            - 54 00 54 00 91 00
            - B1 05 54 03 910000
            - 54 03 910000
        steps:
          - {use: refused, with: {items: "${items}"}}
      - table:
          - [items, values]
          - [91 00, ""]
          - [B1 00, ""]
          - [54 00 91 01 11, 11]
          - [01 01 11 DE 01 22, 11 22]
          - [FE 03 1E 01 11, 11]
          - [5F00 01 11 5F7F 01 22 9F7F 01 33 5F54 01 44 7F21 03 01 01 55, 11 22 33 44 55]
          - [91 81 01 11 92 82 0001 22 B1 81 03 93 01 33, 11 22 33]
          - ["91 7F ${count(127)}", "${count(127)}"]
          - ["91 81 80 ${count(128)}", "${count(128)}"]
          - ["91 81 FF ${count(255)}", "${count(255)}"]
          - ["91 82 0100 ${count(256)} 92 01 22", "${count(256)} 22"]
        steps:
          - {use: insert, with: {n: 01, items: "${items}"}}
          - {use: read, with: {n: 01, gives: "${values}"}}
          - {use: delete, with: {n: 01}}
      - use: nothing_left

  - name: at most 64 items, 64 whole ACL entries and 4 levels of templates
    covers: [CON-8]
    steps:
      - set: {items: "", acl: ""}
      - repeat: 63
        index: i
        steps:
          - set: {items: "${items} 5F ${i} 01 ${i}", acl: "${acl} 5F ${i} 00 00"}
      - {use: refused, with: {items: "${items} 91 00 92 00"}}
      - {use: refused, with: {items: "${items} B1 02 92 00"}}
      - {use: fits, with: {items: "${tlv(0xB1, items)}"}}
      - {use: refused, with: {acl: "${acl} 91 00 00 92 00 00", items: 91 00}}
      - {use: insert, with: {n: 02, acl: "${acl} 91 00 00", items: "${items} 91 01 40"}}
      - {use: update, with: {n: 02, tags: 91, value: 41}}
      - {use: read, with: {n: 02, gives: "${count(64)[1:]} 41"}}
      - {use: delete, with: {n: 02}}
      - {use: fits, with: {items: A1 08 A2 06 A3 04 A4 02 91 00}}
      - {use: fits, with: {items: A1 06 A2 04 A3 02 A4 00 A5 06 A6 04 A7 02 A8 00}}
      - {use: refused, with: {items: A1 0A A2 08 A3 06 A4 04 A5 02 91 00}}
      - {use: refused, with: {items: A1 08 A2 06 A3 04 A4 02 A5 00}}
      - matrix: {acl: [91, 91 00, 91 00 00 92, 5F20 00, 5F80 00 00, 00 00 00, FF 00 00 00, 91 00 00 91 00 00, 92 00 00 91 00 00 92 FF FF]}
        steps:
          - {use: refused, with: {acl: "${acl}", items: 91 00}}
      - use: nothing_left

  - name: a counter has one item of 1 to 8 bytes
    covers: [CON-13]
    steps:
      - matrix: {items: ["", 56 00, "56 09 ${count(9)}", 56 01 00 57 01 00, B1 03 56 01 00, B1 02 56 00, B1 00]}
        steps:
          - {use: refused, with: {attribute: 40, items: "${items}"}}
      - {use: fits, with: {attribute: 7F, items: 5F20 01 00}}
      - {use: fits, with: {attribute: 40 00 00, items: "56 08 ${zero}"}}
      - use: nothing_left

  - name: a key's use, algorithm and size must agree
    covers: [CON-10]
    steps:
      - table:
          - [attribute, size]
          - [81, 4]
          - [81 00, 4]
          - [81 00 01, 4]
          - [81 00 10, 4]
          - [81 00 00, 17]
          - [82 00 00, 17]
          - [81 01 00, 8]
          - [82 09 00, 16]
          - [83 00 00, 4]
          - [85 09 00, 16]
          - [8C 09 00, 16]
          - [B0 0A 10, 132]
          - [80 60 00, 16]
          - [84 00 00, 8]
          - [88 00 00, 16]
          - [80 62 00, 16]
          - [80 68 00, 16]
          - [80 6A 10, 132]
          - [80 19 00, 16]
          - [80 49 00, 16]
          - [80 79 00, 16]
          - [80 E9 00, 16]
          - [81 20 00, 4]
          - [80 69 02, 16]
          - [80 61 00, 7]
          - [80 61 00, 9]
          - [80 61 00, 16]
          - [80 69 00, 8]
          - [84 09 00, 15]
          - [88 09 00, 17]
          - [90 09 00, 16]
          - [90 0A 10, 132]
          - [A0 0B 10, 320]
          - [A0 0A 0F, 124]
          - [A0 0A 21, 268]
          - [A0 0A 00, 4]
          - [A0 0A 10, 131]
          - [A0 0A 10, 133]
          - [90 0B 0F, 300]
          - [90 0B 21, 660]
          - [90 0B 10, 319]
          - [90 0B 10, 321]
        steps:
          - {use: key, with: {n: 01, attribute: "${attribute}", value: "${count(size)}", answer: 6A80}}
      - table:
          - [attribute, size]
          - [81 00 00, 1]
          - [81 60 00, 16]
          - [82 80 00, 16]
          - [80 01 00, 8]
          - [80 89 00, 16]
          - [84 01 00, 8]
          - [84 69 00, 16]
          - [88 81 00, 8]
          - [88 09 00, 16]
          - [A0 0A 10, 132]
          - [A0 0A 11, 140]
          - [A0 0A 20, 260]
          - [90 0B 10, 320]
          - [90 0B 20, 640]
        steps:
          - {use: fits, with: {attribute: "${attribute}", acl: 55 11 00, items: "${tlv(0x55, 0xABCD, count(size))}"}}
      - use: nothing_left

  - name: a key has item 55 alone, and the tries that its use needs
    covers: [CON-10]
    steps:
      - matrix: {items: [55 00, 55 01 00, 56 03 000031, 55 03 000031 56 00, 56 00 55 03 000031, B1 05 55 03 000031]}
        steps:
          - {use: refused, with: {attribute: 81 00 00, acl: 55 33 00, items: "${items}"}}
      - matrix: {attribute: [80 69 00, 81 00 00, 82 00 00, 84 09 00]}
        steps:
          - {use: refused, with: {attribute: "${attribute}", items: 55 02 0000}}
          - {use: refused, with: {attribute: "${attribute}", acl: 55 00 00, items: 55 02 0000}}
          - {use: refused, with: {attribute: "${attribute}", acl: 55 34 00, items: 55 02 0000}}
          - {use: fits, with: {attribute: "${attribute}", acl: 55 10 00, items: 55 02 0000}}
          - {use: fits, with: {attribute: "${attribute}", acl: 56 00 00 55 FF 00, items: ""}}
      - matrix: {attribute: [88 09 00, 90 0B 10, A0 0A 10]}
        steps:
          - {use: fits, with: {attribute: "${attribute}", items: ""}}
          - {use: refused, with: {attribute: "${attribute}", acl: 55 01 00, items: ""}}
      - use: nothing_left

  - name: a program has a free CLA and INS, and then 1 to 1,024 bytes of code
    covers: [VM-1]
    steps:
      - matrix:
          items: ["", 5C 02 8050, 5D 01 00, 5D 01 00 5C 02 8050, 5C 02 8050 5D 01 00 5E 00, 5C 02 8050 5E 01 00, 5B 02 8050 5D 01 00]
        steps:
          - {use: refused, with: {attribute: C0, items: "${items}"}}
      - matrix:
          command: [
            80, 805000, 0150, 0450, 1050, 8150, 9050, 9450, A050, 00A4, 00C0, 0084, 0020, 0082, 0024, 002C, 80D2, 80AE,
            802A, 80CA, 80B2, 80DC, 80E2, 802C, 80B0, 80D0, 8004, 80A4, 8046, 8044, 8040, 8042, 8442]
        steps:
          - {use: program, with: {command: "${command}", code: 00, answer: 6A80}}
      - {use: program, with: {code: "", answer: 6A80}}
      - {use: program, with: {code: "${repeat(0x00, 1025)}", answer: 6A80}}
      - {use: fits, with: {attribute: FF, acl: 5D 00 00, items: "5C 02 8050 5D 82 0400 ${repeat(0x00, 1024)}"}}
      - use: nothing_left
