suite: container-damage
description: Flipped and stuck bits in the container.
written_for: reference
include: [steps.yaml]
covers: [CHIP-2]
destructive: true
requires: {that: has(restore), reason: the damage could not be undone}
groups:
  two_classes:
    - {use: right, with: {class: "${bank}"}}
    - {use: note, with: {class: "${bank}", n: 01, value: BB}}
    - use: right
    - {use: key, with: {n: 01}}
    - {use: note, with: {n: 02, value: "${count(120)}", access: 01 01}}
    - {use: counter, with: {n: 03, value: 0010}}
    - {use: program, with: {n: 04, code: 0103 0101 52 00}}
    - {use: prove, with: {n: 01, value: 31323334}}
  bank_works:
    - {use: restart, with: {class: "${bank}"}}
    - {use: update, with: {class: "${bank}", n: 01, value: CC}}
    - {use: read, with: {class: "${bank}", n: 01, gives: CC}}
setup:
  - use: enter
cases:
  - name: a flipped bit in byte ${offset} of page ${page} of an object stops that object
    matrix:
      page: [1, 2, 3]
      offset: [0, 1, 2, 3, 30, 63]
    steps:
      - use: two_classes
      - {if: page == 1, fault: flip, at: "object.${shop}02", offset: "${offset}", bits: 04}
      - {if: page > 1, fault: flip, at: "object.${shop}02.page.${page}", offset: "${offset}", bits: 04}
      - {use: read, with: {n: 02, answer: 6581}}
      - {use: update, with: {n: 02, value: "${~count(120)}", answer: 6581}}
      - use: bank_works

  - name: damage to ${part} stops what depends on it, and no other class
    table:
      - [part, name, apdu]
      - [a key's tries, "object.${shop}01.tries", "80 42 81 00 0E 51 06 ${shop} 01 57 04 31323334"]
      - [a counter, "object.${shop}03.data", "80 42 D0 00 0B 51 06 ${shop} 03 57 01 01"]
      - [a program's counter, "object.${shop}03.checksum", 80 50 00 00]
      - [a program, "object.${shop}04.data", 80 50 00 00]
      - [a class, "class.${shop}.data", "80 A4 00 00 ${lv(shop)}"]
      - [a class's checksum, "class.${shop}.checksum", "80 A4 00 00 ${lv(shop)}"]
    steps:
      - use: two_classes
      - {fault: flip, at: "${name}", bits: 01}
      - {send: "${apdu}", sw: 6581, data: empty}
      - use: bank_works

  - name: a damaged key meets no condition, and a damaged PIN is not unblocked
    covers: [CON-9, CON-15]
    steps:
      - use: two_classes
      - {use: key, with: {n: 05, attribute: 80 69 00, value: "${key_a}"}}
      - {use: key, with: {n: 06, attribute: 82 00 00}}
      - {use: key, with: {n: 07, tries: 30}}
      - {use: note, with: {n: 08, access: 05 05}}
      - {use: program, with: {n: 09, command: 84 52, code: 0105 55 00}}
      - {fault: flip, at: "object.${shop}05.data", offset: 20, bits: 01}
      - {fault: flip, at: "object.${shop}07.checksum", bits: 01}
      - use: challenge
      - {use: read, with: {n: 08, mac: "${key_a}", answer: 6581}}
      - {send: 84 52 00 00 02 5700, mac: "${key_a}", sw: 6581}
      - {use: access, with: {p1: 82, n: 06, value: 31323334, more: 5A 01 07, answer: 6581}}

  - name: damage to a later page of a program or an RSA key stops it
    covers: [VM-1, CON-15]
    steps:
      - use: right
      - {use: program, with: {n: 01, code: "${repeat(0x00, 100)}"}}
      - {use: key, with: {n: 02, attribute: A0 0A 10, value: "${count(132)}"}}
      - {use: access, with: {p1: 87, n: 02, more: 5B 00}}
      - {fault: flip, at: "object.${shop}01.page.2.data", bits: 01}
      - {send: 80 50 00 00, sw: 6581}
      - {fault: flip, at: "object.${shop}02.page.3.data", bits: 01}
      - {use: access, with: {p1: 86, n: 02, value: "${count(128)}", answer: 6581}}

  - name: nobody can take over a damaged class's ID or a damaged key's number
    covers: [CON-3, CON-7]
    steps:
      - use: two_classes
      - {fault: flip, at: "object.${shop}01.checksum", bits: 01}
      - {use: key, with: {n: 01, value: 39393939, answer: 6581}}
      - {fault: flip, at: "class.${shop}.data", offset: 2, bits: 01}
      - use: enter
      - {use: right, with: {answer: 6581}}
      - {use: right, with: {p1: 02, answer: 6581}}
      - {use: right, with: {p1: 80}}
      - {use: note, with: {n: 09, answer: 6581}}

  - name: damage to the container's ${field} gives no right
    covers: [CON-4]
    matrix: {field: [features, secret_tries, unblock_tries, checksum]}
    steps:
      - {fault: flip, at: "container.auth.${field}", bits: 40}
      - {use: note, with: {n: 01, answer: 6581}}
      - {use: right, with: {answer: 6581}}
      - {send: "80 44 02 00 14 57 08 ${container_pin} 5B 08 ${zero}", sw: 6581}
      - {send: "00 A4 04 00 ${lv(container)} 00", sw: 6581, data: empty}
      - reset: cold
      - {send: 80 CA 00 00 08, data: "${serial}"}

  - name: damage to ${part} is reported by SELECT
    covers: [CON-1]
    card: ../cards/challenge.yaml
    matrix: {part: [container.store, container.store.checksum, container.public, container.public.checksum]}
    steps:
      - {fault: flip, at: "${part}", bits: 01}
      - {send: "00 A4 04 00 ${lv(container)} 00", sw: 6581, data: empty}

  - name: a try that can't be charged proves nothing
    covers: [CHIP-3, TEAR-2]
    steps:
      - use: two_classes
      - use: select
      - {fault: stuck-at-1, at: "object.${shop}01.tries", bits: 01}
      - {use: prove, with: {n: 01, value: 31323334, answer: 6581}}
      - {use: read, with: {n: 02, answer: 6581 | 6985}}
      - use: bank_works
      - {fault: stuck-at-1, at: container.auth.secret_tries, bits: 01}
      - {use: right, with: {p1: 02, answer: 6581}}
      - {use: note, with: {n: 09, answer: 6581 | 6982}}

  - name: damage to ${part} during a session stops ${command}
    table:
      - [part, command, apdu]
      - [container.store, SELECT CLASS, "80 A4 00 00 ${lv(bank)}"]
      - [container.store, ACCESS OBJECT, "80 42 B0 00 08 51 06 ${shop} 03"]
      - [container.store, a program, 80 50 00 00]
      - [container.store, GET ACCESS RIGHT, "80 46 01 00 0F 61 03 4F 01 AA 57 08 ${container_pin}"]
      - [container.store, INSERT OBJECT, &insert "80 40 00 00 16 7A 14 51 06 ${shop} 09 520100 53020000 7B03 910100"]
      - [container.auth, INSERT OBJECT, *insert]
      - [container.auth, GET ACCESS RIGHT, "80 46 80 00 0A 57 08 ${container_pin}"]
      - [container.auth, UNBLOCK CAK, "80 44 02 00 14 57 08 ${container_pin} 5B 08 ${zero}"]
      - [class.4601000001, INSERT OBJECT, *insert]
      - [class.4601000001, a delete, "80 42 A0 00 08 51 06 ${shop} 03"]
      - [class.4601000001, an unknown command, 80 51 00 00]
      - [object.460100000102.page.2, a delete, "80 42 A0 00 08 51 06 ${shop} 02"]
    steps:
      - use: two_classes
      - {fault: flip, at: "${part}.checksum", bits: 01}
      - {send: "${apdu}", sw: 6581, data: empty}

  - name: a forged checksum does not get ${what} past the card
    table:
      # `bytes` go at `offset` in the part. An object's page has 4 bytes of owner, and then its head.
      - [what, part, offset, bytes, apdu]
      - [more pages than the store has, container.store, 0, 01BA, "80 A4 00 00 ${lv(shop)}"]
      - [public items longer than their block, container.public, 0, 7E, "00 A4 04 00 ${lv(container)} 00"]
      - [a PIN of 17 bytes, object.460100000101, 11, 0011, &prove "80 42 81 00 0B 51 06 ${shop} 01 57 01 00"]
      - [a key of no known algorithm, object.460100000101, 5, 07, *prove]
      - [a PIN with no try counter, object.460100000101, 9, 00, *prove]
      - [an object longer than any command, object.460100000103, 11, 0801, &read "80 42 B0 00 08 51 06 ${shop} 03"]
      - [an item that overruns its object, object.460100000103, 19, 03, *read]
      - [a counter that is a template, object.460100000103, 18, 76025600, *read]
      - [a program with no code, object.460100000104, 17, 5E, 80 50 00 00]
    steps:
      - use: two_classes
      - {peek: "${part}", save: {body: "cat(data[:offset], bytes, data[offset + len(bytes):-2])"}}
      - {poke: "${part}", value: "${body} ${crc(body)}"}
      - {send: "${apdu}", sw: 6581, data: empty}
