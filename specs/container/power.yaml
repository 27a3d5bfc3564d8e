suite: container-power
description: Power cuts and failed writes in the container.
written_for: reference
include: [steps.yaml, ../chip/faults.yaml]
covers: [TEAR-1]
destructive: true
requires: {that: has(restore), reason: each round needs a fresh card}
vars:
  old: ${count(120)}
  insert_old: >-
    ${apdu(0x80400000, tlv(0x7A, tlv(0x51, shop, 0x01), 0x520100, 0x53020000, tlv(0x7B, 0x5403910000, tlv(0x91, old))))}
groups:
  stored_or_not:
    description: object 01 and its class are both there, or both gone with all their space
    returns: [stored]
    steps:
      - use: enter
      - {send: "80 A4 00 00 ${lv(shop)}", sw: 9000 | 6A82, save: {stored: sw == 0x9000}}
      - {if: stored, use: read, with: {n: 01, gives: "${old}"}}
      - {use: space, with: {classes: "${stored}", used: "${4 * stored}"}}
  right_guess:
    description: ends a command with `field`, or if that is empty with a MAC under key_a
    args: [start, field]
    returns: [guess]
    steps:
      - use: challenge
      - set:
          code: ${mac(key_a, cat(challenge[:2], 0x0F00000000F0), start)[:4]}
          guess: ${start} ${if(len(field), field, tlv(0x59, code))}
cases:
  - name: a class and its first object come together, with a ${tear} page
    covers: [CON-3, CON-7]
    matrix: &tears {tear: [first-half, complete, noise]}
    steps:
      - repeat: 100
        index: write
        until: finished
        steps:
          - use: fresh
          - use: begin
          - {use: interrupted, with: {apdu: "${insert_old}", write: "${write}", tear: "${tear}"}}
          - use: stored_or_not
          - assert: stored or not finished
          - name: whatever the cut left in free pages does not show in the next object
            if: not stored
            steps:
              - use: right
              - {use: note, with: {n: 01}}
              - {use: read, with: {n: 01, gives: 11}}
              - {use: space, with: {classes: 1, used: 2}}

  - name: a class and its last object go together, with a ${tear} page
    covers: [CON-14]
    matrix: *tears
    steps:
      - repeat: 100
        index: write
        until: finished
        steps:
          - use: fresh
          - use: begin
          - send: ${insert_old}
          - {use: interrupted, with: {apdu: "80 42 A0 00 08 51 06 ${shop} 01", write: "${write}", tear: "${tear}"}}
          - use: stored_or_not
          - assert: not (stored and finished)

  - name: an update of three pages is whole or not at all, with a ${tear} page
    covers: [CON-12]
    matrix: *tears
    steps:
      - repeat: 100
        index: write
        until: finished
        steps:
          - use: fresh
          - use: begin
          - send: ${insert_old}
          - use: interrupted
            with: {apdu: "80 42 C0 00 ${lv(tlv(0x51, shop, 0x01), tlv(0x57, ~old))}", write: "${write}", tear: "${tear}"}
          - use: restart
          - {if: finished, use: read, with: {n: 01, gives: "${~old}"}}
          - {use: read, with: {n: 01, gives: "${old} | ${~old}"}}

  - name: a program's writes come together, on both sides of a PIN check
    covers: [VM-3]
    steps:
      - repeat: 100
        index: write
        until: finished
        steps:
          - use: fresh
          - use: begin
          - {use: counter, with: {n: 01, value: 09}}
          - {use: counter, with: {n: 02, value: 00}}
          - {use: key, with: {n: 03}}
          # take 4 from counter 01; verify PIN 03 with the command's data; add 4 to counter 02
          - {use: program, with: {code: 0101 0104 53  0103 0100 42 54  0102 0104 52  00}}
          - {use: interrupted, with: {apdu: 80 50 00 00 04 31323334, write: "${write}"}}
          - use: restart
          - {send: "80 42 B0 00 08 51 06 ${shop} 02", data: 00 | 04, save: moved, assert: moved == 4 or not finished}
          - {use: read, with: {n: 01, gives: "${byte(9 - moved)}"}}

  - name: ${secret} is charged before it is compared
    description: Some cut must leave a right guess with a try gone, which here is its only one.
    covers: [TEAR-2]
    table:
      - [secret, start, field]
      - [a PIN object, "80 42 81 00 0E 51 06 ${shop} 01", 57 04 31323334]
      - [a line key, "84 42 B0 00 0E 51 06 ${shop} 03", ""]
      - [the container's PIN, 80 46 81 00 0A, "57 08 ${container_pin}"]
    steps:
      - repeat: 100
        index: write
        until: charged
        steps:
          - use: fresh
          - use: begin
          - {use: key, with: {n: 01, tries: 31}}
          - {use: key, with: {n: 02, attribute: 80 69 00, value: "${key_a}", tries: 31}}
          - {use: note, with: {n: 03, access: 02 FF}}
          - {use: right, with: {p1: 02, proof: "${wrong_block}", answer: 6C02}}
          - {use: right, with: {p1: 02, proof: "${wrong_block}", answer: 6C01}}
          - use: select
          - {use: right_guess, with: &guess {start: "${start}", field: "${field}"}}
          - {use: interrupted, with: {apdu: "${guess}", write: "${write}", tear: complete}}
          - assert: not finished
          - use: restart
          - {use: right_guess, with: *guess}
          - {send: "${guess}", sw: 9000 | 6983, save: {charged: sw == 0x6983}}

  - name: a write that has no effect never leaves half an object
    covers: [CHIP-3, CON-7]
    steps:
      - repeat: 16
        index: write
        steps:
          - use: fresh
          - use: begin
          - {use: unwritten, with: {apdu: "${insert_old}", write: "${write}"}}
          - reset: cold
          - use: stored_or_not
          - assert: stored or not finished

  - name: ${command} is whole or not at all, and says so, whichever write has no effect
    covers: [CHIP-3]
    table:
      # The probe answers `before` or `after`, as data and then status word.
      - [command, apdu, probe, before, after]
      - - an update
        - 80 42 C0 00 ${lv(tlv(0x51, shop, 0x01), tlv(0x57, ~old))}
        - &read_note 80 42 B0 00 08 51 06 ${shop} 01
        - ${old} 9000
        - ${~old} 9000
      - [a delete, "80 42 A0 00 08 51 06 ${shop} 01", *read_note, "${old} 9000", 6A88]
      - [an increase, "80 42 D0 00 0B 51 06 ${shop} 02 57 01 01", &read_counter "80 42 B0 00 08 51 06 ${shop} 02", 05 9000, 06 9000]
      - [a program, 80 50 00 00, *read_counter, 05 9000, 04 9000]
      - [a key's update, "80 42 C0 00 0D 51 06 ${shop} 03 57 03 000035", "80 42 81 00 0B 51 06 ${shop} 03 57 01 35", 6C02, 9000]
      - [a PIN's unblocking, "80 42 82 00 0E 51 06 ${shop} 05 57 01 35 5A 01 04", "80 42 81 00 0B 51 06 ${shop} 04 57 01 35", 6983, 6C02]
      - [a change of PIN, "80 44 02 00 14 57 08 ${container_pin} 5B 08 ${zero}", "80 46 81 00 0A 57 08 ${container_pin}", 9000, 6C02]
      - [switching authentication off, "80 46 80 00 0A 57 08 ${container_pin}", 80 40 00 00, 6982, 6A80]
    steps:
      - repeat: 12
        index: write
        steps:
          - use: fresh
          - use: begin
          - send: ${insert_old}
          - {use: counter, with: {n: 02, value: 05}}
          - {use: key, with: {n: 03}}
          - {use: key, with: {n: 04, tries: 30}}
          - {use: key, with: {n: 05, attribute: 82 00 00, value: 35}}
          - {use: program, with: {code: 0102 0101 53 00}}
          - {use: unwritten, with: {apdu: "${apdu}", write: "${write}"}}
          - use: restart
          - send: ${probe}
            sw: any
            assert: cat(data, sw) == after or (cat(data, sw) == before and not finished)

  - name: ${grant} is given only if every write succeeds
    covers: [CHIP-3, CON-9]
    table:
      - [grant, apdu, probe, granted, refused]
      - [a proof, "80 42 81 00 0E 51 06 ${shop} 01 57 04 31323334", "80 42 B0 00 08 51 06 ${shop} 02", 9000, 6985]
      - [a program's proof, 80 50 00 00 04 31323334, "80 42 B0 00 08 51 06 ${shop} 02", 9000, 6985]
      - [the right to insert, "80 46 02 00 13 61 07 4F 05 ${shop} 57 08 ${container_pin}", 80 40 00 00, 6A80, 6982]
    steps:
      - repeat: 100
        index: write
        until: finished
        steps:
          - use: fresh
          - use: begin
          - {use: key, with: {n: 01}}
          - {use: note, with: {n: 02, access: 01 01}}
          - {use: program, with: {code: 0101 0100 42 54 00}}
          - use: select
          - {use: unwritten, with: {apdu: "${apdu}", write: "${write}"}}
          - {send: "${probe}", sw: "${if(finished, granted, refused)}"}

  - name: after a class's first insert fails to write, the same session can insert again
    covers: [CHIP-3, CON-7]
    steps:
      - repeat: 100
        index: write
        until: finished
        steps:
          - use: fresh
          - use: begin
          - {use: unwritten, with: {apdu: "${insert_old}", write: "${write}"}}
          - {send: "${insert_old}", sw: "${if(finished, 0x6A89, 0x9000)}"}
          - {use: read, with: {n: 01, gives: "${old}"}}

  - name: ${change} that fails to write leaves the key proved
    covers: [CHIP-3, CON-9]
    table:
      - [change, apdu]
      - [an update of a key, "80 42 C0 00 0D 51 06 ${shop} 01 57 03 000035"]
      - [a delete of a key, "80 42 A0 00 08 51 06 ${shop} 01"]
    steps:
      - use: begin
      - {use: key, with: {n: 01}}
      - {use: note, with: {n: 02, access: 01 01}}
      - {use: prove, with: {n: 01, value: 31323334}}
      - fault: failed-write
      - {send: "${apdu}", sw: 6581}
      - {use: read, with: {n: 02, gives: 11}}
