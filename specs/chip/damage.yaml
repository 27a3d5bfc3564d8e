suite: chip-damage
description: Flipped and stuck bits in the base application. specs/edc and specs/log have those of records and blocks.
written_for: reference
include: [../keys/steps.yaml]
covers: [CHIP-2]
destructive: true
requires: {that: has(restore), reason: the damage could not be undone}
cases:
  - name: a flipped bit anywhere in an index entry closes that area alone
    steps:
      - use: personal
      - use: issuer
      - repeat: 16
        index: at
        from: 0
        steps:
          - &flip_index {fault: flip, at: area.2.index, offset: "${at}", bits: "${byte(1 << at % 8)}"}
          - matrix:
              apdu: [80 B2 01 02 00, "80 DC 01 02 0A 0108 ${zero}", "80 E2 00 02 ${lv(zero)}", 80 2A 05 02, 80 2C 01 02, 80 CA 01 02 10]
            steps:
              - {send: "${apdu}", sw: 6581, data: empty}
          - {send: 80 B2 01 01 00, data: "0108 ${~zero}"}
          - send: 80 DC 01 04 0A 0108 ${zero}
          - *flip_index
      - {send: 80 B2 01 02 00, data: "0108 ${~zero}"}
      - {use: counters, with: {area: 02, are: 00 00 01 00}}

  - name: wiping a lock or a level out of an index entry opens nothing
    steps:
      - use: miss
      - repeat: 3
        steps:
          - {send: 80 B2 01 02 00, sw: "63C?"}
      - {poke: area.2.index.status, value: 00}
      - {poke: area.2.index.read_counter, value: 00}
      - {poke: area.3.index.levels, value: FF}
      - {poke: area.4.index, value: "${zero} ${zero}"}
      - {poke: area.5.index, value: "${~zero} ${~zero}"}
      - {poke: area.7.index.read_mask, value: 00}
      - {poke: area.7.index.checksum, value: 0000}
      - reset: cold
      - use: personal
      - {use: enterprise, with: {n: 0}}
      - matrix: {area: [02, 03, 04, 05, 07]}
        steps:
          - {send: "80 B2 01 ${area} 00", sw: 6581, data: empty}
      - send: 80 B2 01 06 00

  - name: an entry with a sound checksum still can't point outside the records
    steps:
      - matrix: {start: [0000, 7FF0, FFF0]}
        steps:
          - set: {entry: "${start} FF FFFF 10 04 000000 00 00 01 00"}
          - {poke: area.8.index, value: "${entry} ${crc(entry)}"}
          - {send: 80 B2 04 08 00, sw: 6581, data: empty}
          - {send: "80 E2 00 08 ${lv(count(16))}", sw: 6581}
      - reset: cold
      - use: personal

  - name: a flipped bit in a key's entry stops that key, and matches nothing
    steps:
      - matrix: {field: [id, type, length, empty, tries, value, checksum]}
        steps:
          - &flip_key {fault: flip, at: "key.01.${field}", bits: 01}
          - reset: cold
          - {send: "00 20 00 01 ${lv(pin)}", sw: 6581}
          - {send: 00 20 00 01 04 30323334, sw: 6581}
          - {send: 80 B2 01 02 00, sw: 6982 | 6581, data: empty}
          - use: management
          - send: 80 B2 01 03 00
          - *flip_key
      - {send: 00 20 00 01, sw: 63CF}

  - name: a damaged key serves no function, and is not mended by an unblock
    steps:
      - use: personal
      - use: issuer
      - use: authenticate
      - {fault: flip, at: key.07.empty, bits: 01}
      - {send: "80 D2 04 07 ${lv(serial)}", sw: 6581}
      - {fault: flip, at: key.06.value, offset: 15, bits: 80}
      - {fault: flip, at: key.03.value, offset: 15, bits: 80}
      - {send: 80 AE 00 06 08, sw: 6581, data: empty}
      - {send: 80 2A 06 02, sw: 6581}
      - {send: "80 D2 06 07 ${lv(serial)}", sw: 6581}
      - {send: 00 2C 03 03, sw: 6581}
      - {use: authenticate, with: {id: 03, key: "${key_03}", answer: 6581}}
      - send: 80 AE 00 04 08

  - name: damage to byte ${offset} of ${part} stops the whole card
    table:
      - [part, offset]
      - [header, 0]
      - [header, 5]
      - [header.checksum, 1]
      - [log.control.attribute, 0]
      - [log.control.serial, 7]
      - [log.control.checksum, 0]
    steps:
      - {fault: flip, at: "${part}", offset: "${offset}", bits: 10}
      - reset: cold
      - {send: 80 CA 00 00 08, sw: 6581, data: empty}
      - {send: 80 B2 01 08 00, sw: 6581, data: empty}
      - {send: "00 20 00 01 ${lv(pin)}", sw: 6581}

  - name: the control block's attribute is checked by every command, before its class
    covers: [APDU-2, LOG-1, LOG-3]
    steps:
      - {poke: log.control.attribute, value: E0}
      - {send: A0 FA 00 00, sw: 6581}
      - {poke: log.control.attribute, value: FF}
      - {send: A0 FA 00 00, sw: 6581}
      - {poke: log.control.attribute, value: 00}
      - {send: A0 FA 00 00, sw: 6A81}

  - name: a damaged journal replays nothing
    covers: [TEAR-1]
    steps:
      - send: 80 E2 00 08 ${lv(count(16))}
      - {use: miss, with: {times: 2}}
      - {peek: journal.head, save: head}
      - matrix: {junk: ["${~head}", "${count(len(head))}", "${repeat(0x00, len(head))}", "${repeat(0xFF, len(head))}"]}
        steps:
          - {poke: journal.head, value: "${junk}"}
          - reset: cold
          - {send: 00 20 00 01, sw: 63CD}
          - {send: 80 B2 01 08 00, data: "0110 ${count(16)}"}
      - use: personal

  - name: a stuck bit in a record fails its write, and spoils nothing else
    covers: [CHIP-3]
    steps:
      - {fault: stuck-at-1, at: area.8.record.1.data, offset: 15, bits: 80}
      - {send: "80 DC 01 08 12 0110 ${count(16)}", sw: 6581}
      - repeat: 2
        steps:
          - {send: 80 B2 01 08 00, sw: 6581 | 9000, data: "empty | 0110 ${~zero} ${~zero}"}
          - use: personal
          - send: 80 DC 01 02 0A 0108 ${serial}
          - {send: 80 B2 01 02 00, data: "0108 ${serial}"}
          - reset: cold

  - name: a try that can't be charged tells nothing about the ${guess} guess
    covers: [CHIP-3, TEAR-2]
    matrix: {guess: [right, wrong]}
    steps:
      - {fault: stuck-at-1, at: key.01.tries, bits: 01}
      - {send: "00 20 00 01 ${lv(if(guess == 'right', pin, wrong_pin))}", sw: 6581}
      - {send: 80 B2 01 02 00, sw: not 9000, data: empty}

  - name: an error that can't be counted or cleared is reported
    covers: [CHIP-3, AREA-5]
    steps:
      - use: miss
      - {send: 80 B2 01 04 00, sw: 63C2}
      - {fault: stuck-at-0, at: area.2.index.read_counter, bits: 01}
      - {send: 80 B2 01 02 00, sw: 6581}
      - {fault: stuck-at-1, at: area.4.index.read_counter, bits: 01}
      - use: personal
      - {send: 80 B2 01 04 00, sw: 6581, data: empty}

  - name: a forged journal head that ${asks} is not obeyed
    covers: [CHIP-2]
    table:
      # A zero, the kind and a count; then a page number in 10 bits, or a PROM offset and bytes.
      - [asks, head]
      - [restores the header, 00 00 01 0000]
      - [restores the first page of PROM, 00 00 01 8000]
      - [restores a page beyond the memory, 00 00 01 FFC0]
      - [burns past the end of PROM, 00 01 02 00BF 0000]
      - [burns no bytes, 00 01 00 0000]
      - [is of no known kind, 00 02 01 0C00]
    steps:
      - send: 80 E2 00 08 ${lv(count(16))}
      - {poke: journal.head, value: "${pad(head, 60, 0x00)} ${reverse(crc(head))} 0000"}
      - reset: cold
      - {send: 80 B2 01 08 00, data: "0110 ${count(16)}"}
      - use: personal
