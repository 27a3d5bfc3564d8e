suite: container-store
description: The space that objects take, and getting it back.
written_for: reference
include: [steps.yaml]
destructive: true
requires: {that: has(restore), reason: it needs a fresh card}
covers: [CON-14]
groups:
  sized:
    description: inserts an object that fills exactly this many pages, with bytes that follow from `n`
    args: {class: "${shop}", n: , pages: , more: 0, answer: 9000}
    steps:
      - use: insert
        with:
          class: ${class}
          n: ${n}
          items: 91 82 ${bytes(58 * pages - 13 + more, 2)} ${count(58 * pages - 13 + more) ^ repeat(n, 58 * pages - 13 + more)}
          answer: ${answer}
  intact:
    args: {class: "${shop}", n: , pages: }
    steps:
      - {use: read, with: {class: "${class}", n: "${n}", gives: "${count(58 * pages - 13) ^ repeat(n, 58 * pages - 13)}"}}
  small:
    args: [classes, used]
    steps:
      - {use: space, with: {classes: "${classes}", used: "${used}", pages: 13, features: 00}}
setup:
  - use: enter
cases:
  - name: an object takes whole pages of 58 bytes
    covers: [CON-1]
    steps:
      - table:
          - [pages, more, takes]
          - [1, 0, 1]
          - [1, 1, 2]
          - [2, 0, 2]
          - [2, 1, 3]
          - [34, 0, 34]
        steps:
          - use: right
          - {use: sized, with: {n: 01, pages: "${pages}", more: "${more}"}}
          - &taken_and_freed
            steps:
              - {use: space, with: {classes: 1, used: "${1 + takes}"}}
              - use: select
              - {use: delete, with: {n: 01}}
              - {use: space, with: {classes: 0, used: 0}}
      - name: an empty key already has room for its value
        table:
          - [attribute, takes]
          - [81 00 00, 1]
          - [80 69 00, 1]
          - [A0 0A 10, 3]
          - [A0 0A 14, 3]
          - [A0 0A 15, 4]
          - [A0 0A 1B, 4]
          - [A0 0A 1C, 5]
          - [90 0B 10, 6]
          - [90 0B 11, 7]
          - [90 0B 20, 12]
        steps:
          - use: right
          - {use: key, with: {n: 01, attribute: "${attribute}", value: ""}}
          - *taken_and_freed

  - name: a full store refuses, changes nothing, and takes exactly what is free
    covers: [CON-3, CON-7]
    card: ../cards/small.yaml
    steps:
      - {use: sized, with: {n: 01, pages: 12, more: 1, answer: 6A84}}
      - {use: small, with: {classes: 0, used: 0}}
      - {use: sized, with: {n: 01, pages: 11}}
      - name: one page is free, and a new class needs two
        steps:
          - {use: sized, with: {class: "${bank}", n: 01, pages: 1, answer: 6A84}}
          - {use: right, with: {class: "${bank}"}}
          - {use: sized, with: {class: "${bank}", n: 01, pages: 1, answer: 6A84}}
      - {use: small, with: {classes: 1, used: 12}}
      - {use: sized, with: {n: 02, pages: 1, more: 1, answer: 6A84}}
      - {use: sized, with: {n: 02, pages: 1}}
      - {use: small, with: {classes: 1, used: 13}}
      - {use: note, with: {n: 03, answer: 6A84}}
      - {use: note, with: {n: 02, answer: 6A89}}
      - {use: note, with: {n: FF, answer: 6A80}}
      - {use: right, with: {class: "${bank}", answer: 6A84}}
      - {use: right, with: {answer: 6A89}}
      - {use: right, with: {p1: 81}}
      - {use: right, with: {class: "${bank}", proof: "${wrong_block}", answer: 6A84}}
      - {use: right, with: {p1: 02, proof: "${wrong_block}", answer: 6C02}}
      - {use: right, with: {p1: 02}}
      - {use: intact, with: {n: 01, pages: 11}}
      - {use: intact, with: {n: 02, pages: 1}}
      - {use: delete, with: {n: 01}}
      - {use: delete, with: {n: 02}}
      - {use: sized, with: {n: 03, pages: 12}}
      - {use: intact, with: {n: 03, pages: 12}}

  - name: scattered free pages make room for one large object, and the others keep their bytes
    card: ../cards/small.yaml
    steps:
      - table:
          - [class, n, pages]
          - ["${shop}", 01, 2]
          - ["${bank}", 02, 1]
          - ["${shop}", 03, 3]
          - [07, 04, 1]
          - ["${bank}", 05, 2]
          - ["${shop}", 06, 1]
        steps:
          - {use: sized, with: {class: "${class}", n: "${n}", pages: "${pages}"}}
      - {use: small, with: {classes: 3, used: 13}}
      - use: select
      - {use: delete, with: {n: 01}}
      - {use: delete, with: {n: 06}}
      - {use: select, with: {class: 07}}
      - {use: delete, with: {class: 07, n: 04}}
      - {use: small, with: {classes: 2, used: 8}}
      - {use: sized, with: {class: "${bank}", n: 07, pages: 5}}
      - {use: small, with: {classes: 2, used: 13}}
      - use: restart
      - {use: intact, with: {n: 03, pages: 3}}
      - {use: read, with: {n: 01, answer: 6A88}}
      - {use: read, with: {n: 07, answer: 6A88}}
      - {use: delete, with: {n: 03}}
      - name: a new class in a released one's place has none of its objects
        steps:
          - use: enter
          - {use: sized, with: {class: 08, n: 09, pages: 3}}
          - {use: select, with: {class: 08}}
          - {use: read, with: {class: 08, n: 03, answer: 6A88}}
          - {use: intact, with: {class: 08, n: 09, pages: 3}}
      - {use: select, with: {class: "${bank}"}}
      - {use: intact, with: {class: "${bank}", n: 02, pages: 1}}
      - {use: intact, with: {class: "${bank}", n: 05, pages: 2}}
      - {use: intact, with: {class: "${bank}", n: 07, pages: 5}}

  - name: a class holds 254 objects
    covers: [CON-2]
    steps:
      - use: right
      - repeat: 254
        index: n
        steps:
          - send: 80 40 00 00 16 7A 14 51 06 ${shop} ${n} 52 01 00 53 02 0000 7B 03 91 01 ${255 - n}
      - {use: space, with: {classes: 1, used: 255}}
      - use: restart
      - name: they go in another order than they came
        repeat: 254
        index: i
        steps:
          - set: {n: "${i * 101 % 254 + 1}"}
          - {send: "80 42 B0 00 08 51 06 ${shop} ${n}", data: "${byte(255 - n)}"}
          - send: 80 42 A0 00 08 51 06 ${shop} ${n}
      - {use: space, with: {classes: 0, used: 0}}

  - name: the store runs to the last page of a 64 KiB chip
    covers: [CHIP-1]
    card: ../cards/large.yaml
    steps:
      - repeat: 27
        index: n
        steps:
          - {use: sized, with: {n: "${n}", pages: 34}}
      - {use: sized, with: {n: 80, pages: 10, more: 1, answer: 6A84}}
      - {use: sized, with: {n: 80, pages: 10}}
      - {use: space, with: {classes: 1, used: 929, pages: 929, features: 00}}
      - use: restart
      - {use: intact, with: {n: 01, pages: 34}}
      - {use: intact, with: {n: 1B, pages: 34}}
      - {use: intact, with: {n: 80, pages: 10}}
