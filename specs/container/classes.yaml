suite: container-classes
description: Selecting the container and its classes, and how long the right to insert lasts.
written_for: reference
include: [steps.yaml]
destructive: true
requires: {that: has(restore), reason: it needs a fresh card}
setup:
  - use: enter
cases:
  - name: a class is stored with its first object, and goes with its last
    covers: [CON-1, CON-3, CON-14]
    steps:
      - {use: select, with: {answer: 6A82}}
      - use: right
      - {use: read, with: {n: 01, answer: 6A88}}
      - {use: select, with: {answer: 6A82}}
      - use: right
      - reset: cold
      - {use: space, with: {classes: 0, used: 0}}
      - {use: right, with: {p1: 02, answer: 6A88}}
      - use: right
      - {use: note, with: {n: 01}}
      - {use: delete, with: {n: 01}}
      - name: the class is still current, and the right still holds
        use: note
        with: {n: 02}
      - {use: note, with: {n: 03}}
      - {use: space, with: {classes: 1, used: 3}}
      - use: select
      - {use: delete, with: {n: 02}}
      - {use: space, with: {classes: 1, used: 2}}
      - use: select
      - {use: delete, with: {n: 03}}
      - {use: read, with: {n: 03, answer: 6A88}}
      - {use: select, with: {answer: 6A82}}
      - {use: space, with: {classes: 0, used: 0}}

  - name: IDs of 1 to 16 bytes are distinct classes, even when one starts another
    covers: [CON-2]
    steps:
      - matrix: &classes
          class: [46, 4601, 460100, 4602, 00, FF, "${count(15)}", "${count(16)}", "${count(15)} FF"]
        steps:
          - {use: right, with: {class: "${class}"}}
          - {use: note, with: {class: "${class}", n: 01, value: "${class}"}}
      - {use: space, with: {classes: 9, used: 18}}
      - matrix: *classes
        steps:
          - {use: select, with: {class: "${class}"}}
          - {use: read, with: {class: "${class}", n: 01, gives: "${class}"}}
      - {use: select, with: {class: 4601}}
      - matrix: {class: [46, 460100, 4602, 4701]}
        steps:
          - {use: read, with: {class: "${class}", n: 01, answer: 6A80}}
      - {use: select, with: {class: "${count(14)}", answer: 6A82}}

  - name: no class reaches another's objects or keys
    covers: [CON-2, CON-7, CON-9, CON-11]
    steps:
      - {use: right, with: {class: "${bank}"}}
      - {use: key, with: {class: "${bank}", n: 01}}
      - {use: key, with: {class: "${bank}", n: 03}}
      - {use: note, with: {class: "${bank}", n: 02, value: BB, access: 01 01}}
      - {use: prove, with: {class: "${bank}", n: 01, value: 31323334}}
      - {use: prove, with: {class: "${bank}", n: 03, value: 31323334}}
      - use: right
      - {use: note, with: {class: "${bank}", n: 09, answer: 6A80}}
      - {use: key, with: {n: 01, value: 35363738}}
      - {use: note, with: {n: 02, value: AA, access: 01 03}}
      - {use: read, with: {n: 02, answer: 6985}}
      - {use: prove, with: {n: 03, value: 31323334, answer: 6A88}}
      - {use: prove, with: {n: 01, value: 31323334, answer: 6C02}}
      - {use: prove, with: {n: 01, value: 35363738}}
      - {use: read, with: {n: 02, gives: AA}}
      - {use: update, with: {n: 02, value: 00, answer: 6985}}
      - {use: read, with: {class: "${bank}", n: 02, answer: 6A80}}
      - {use: delete, with: {class: "${bank}", n: 02, answer: 6A80}}
      - {use: delete, with: {n: 02}}
      - {use: select, with: {class: "${bank}"}}
      - {use: read, with: {class: "${bank}", n: 02, answer: 6985}}
      - {use: prove, with: {class: "${bank}", n: 01, value: 31323334}}
      - {use: read, with: {class: "${bank}", n: 02, gives: BB}}

  - name: what ends the right, the current class and its proofs, and what does not
    covers: [CON-2, CON-3, CON-9, APDU-3]
    steps:
      - use: right
      - {use: key, with: {n: 01}}
      - {use: note, with: {n: 02, access: 01 01}}
      - table:
          # An insert of object 02 gives 6A89 while the right holds. A read gives 6A80 with no class.
          - [apdu, status, inserting, reading]
          - ["80 A4 00 00 ${lv(shop)}", 9000, 6982, 6985]
          - ["80 A4 00 00 ${lv(bank)}", 6A82, 6982, 6A80]
          - [80 46 02 00 01 00, 6A80, 6982, 6A80]
          - ["80 46 01 00 13 61 07 4F 05 ${shop} 57 08 ${container_pin}", 6A89, 6982, 6A80]
          - ["80 46 02 00 13 61 07 4F 05 ${shop} 57 08 ${wrong_block}", 6C02, 6982, 6A80]
          - ["80 46 02 00 13 61 07 4F 05 ${shop} 57 08 ${container_pin}", 9000, 6A89, 6985]
          - ["80 46 81 00 13 61 07 4F 05 ${shop} 57 08 ${container_pin}", 9000, 6982, 6A80]
          - ["00 A4 04 0C ${lv(container)}", 9000, 6982, 6A80]
          - [00 A4 04 0C 01 00, 6A82, 6A89, 9000]
          - [80 A4 00 00, 6700, 6A89, 9000]
          - ["80 A4 00 00 ${lv(count(17))}", 6700, 6A89, 9000]
          - ["80 A4 01 00 ${lv(shop)}", 6B00, 6A89, 9000]
          - [80 46 03 00 01 00, 6B00, 6A89, 9000]
          - [00 84 00 00 08, 9000, 6A89, 9000]
          - ["80 44 02 00 14 57 08 ${wrong_block} 5B 08 ${zero}", 6C02, 6A89, 9000]
          - ["80 44 02 00 14 57 08 ${container_pin} 5B 08 ${container_pin}", 9000, 6A89, 9000]
        steps:
          - &session
            steps:
              - {use: right, with: {p1: 02}}
              - {use: prove, with: {n: 01, value: 31323334}}
          - {send: "${apdu}", sw: "${status}"}
          - {use: note, with: {n: 02, answer: "${inserting}"}}
          - {use: read, with: {n: 02, answer: "${reading}", gives: "${if(reading == 0x9000, 0x11, '')}"}}
      - matrix: {leaving: [select, reset]}
        steps:
          - *session
          - {if: leaving == 'select', send: 00 A4 00 0C 02 3F00}
          - {if: leaving == 'reset', reset: warm}
          - use: enter
          - {use: note, with: {n: 03, answer: 6982}}
          - {use: read, with: {n: 02, answer: 6A80}}

  - name: P1 and P2 of every container command
    covers: [CON-3, CON-6, CON-7, CON-11, APDU-2]
    steps:
      - matrix:
          header: [
            80A40100, 80A40400, 80A40001, 80A4000C, 80460000, 80460300, 80467F00, 80468200, 80460101, 80468001,
            80440000, 80440400, 80440101, 80400100, 80402000, 80404100, 8040C100, 80400001, 80420000, 80428000,
            80428800, 80429000, 8042A100, 8042B100, 8042F000, 8042B001, 84428000, 8442B001]
        steps:
          - {send: "${header} 01 00", sw: 6B00}

  - name: the public information object follows template 70
    covers: [CON-1]
    card: ../cards/challenge.yaml
    steps:
      - send: 00 A4 04 00 ${lv(container)} 00
        data: >-
          70 1D 5F01 01 60 5F02 08 0102030405060708 5F03 01 00 5F04 02 ${bytes(58 * 77, 2)} 5F05 02 A000
          5F20 04 ${ascii('CAFE')} 91 74 ${count(116)}
      - {send: "00 A4 04 0C ${lv(container)} 00", data: empty}

  - name: the class count takes two bytes above 255
    covers: [CON-1]
    card: ../cards/large.yaml
    steps:
      - repeat: 256
        index: i
        steps:
          - send: 80 40 00 00 13 7A 11 51 03 ${bytes(i, 2)} 01 52 01 00 53 02 0000 7B 03 91 01 ${i % 256}
          - {if: i >= 255, use: space, with: {classes: "${i}", used: "${2 * i}", pages: 929, features: 00}}
      - matrix: {class: [0001, 00FF, 0100]}
        steps:
          - {use: select, with: {class: "${class}"}}
          - {use: read, with: {class: "${class}", n: 01, gives: "${class[1]}"}}
