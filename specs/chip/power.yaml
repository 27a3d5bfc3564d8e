suite: chip-power
description: Power cuts and failed writes in the base application.
written_for: reference
include: [../keys/steps.yaml, faults.yaml]
destructive: true
requires: {that: has(restore), reason: each round needs a fresh card}
groups:
  appended_or_not:
    args: [finished]
    steps:
      - {send: 80 CA 01 08 10, save: {next: "data[12]"}, assert: next == 2 or (next == 1 and not finished)}
      - {send: 80 B2 01 08 00, data: "0110 ${if(next == 2, count(16), repeat(0xFF, 16))}"}
      - {send: 80 B2 02 08 00, data: "0210 ${repeat(0xFF, 16)}"}
  logged_or_not:
    args: [finished]
    steps:
      - {send: 80 B0 00 00 00, data: "empty | F008 ${serial}", assert: len(data) or not finished}
cases:
  - name: an append writes its record and its index entry together, with a ${tear} page
    covers: [TEAR-1, AREA-11]
    matrix: {tear: [first-half, second-half, untouched, complete, erased, mixed, noise]}
    steps:
      - repeat: 100
        index: write
        until: finished
        steps:
          - use: fresh
          - name: this leaves an older transaction in the journal
            use: miss
          - {use: interrupted, with: {apdu: "80 E2 00 08 ${lv(count(16))}", write: "${write}", tear: "${tear}"}}
          - {use: appended_or_not, with: {finished: "${finished}"}}
          - {send: 00 20 00 01, sw: 63CE}

  - name: the third error and its lock come together
    covers: [TEAR-1, AREA-6]
    steps:
      - repeat: 100
        index: write
        until: finished
        steps:
          - use: fresh
          - use: miss
          - {send: 80 B2 01 02 00, sw: 63C2}
          - {send: 80 B2 01 02 00, sw: 63C1}
          - {use: interrupted, with: {apdu: 80 B2 01 02 00, answer: 63C0, write: "${write}", tear: noise}}
          - send: 80 CA 01 02 10
            assert: data[10:14] == 0x00030101 or (data[10:14] == 0x00020100 and not finished)

  - name: a write and the clearing of its errors come together
    covers: [TEAR-1, AREA-4]
    steps:
      - repeat: 100
        index: write
        until: finished
        steps:
          - use: fresh
          - use: miss
          - {send: 80 E2 00 02, sw: 63C2}
          - use: personal
          - {use: interrupted, with: {apdu: "80 DC 01 02 0A 0108 ${serial}", write: "${write}"}}
          - use: personal
          - {send: 80 CA 01 02 10, save: {errors: "data[10]"}, assert: errors == 0 or not finished}
          - {send: 80 B2 01 02 00, data: "0108 ${if(errors == 1, ~zero, serial)}"}

  - name: a changed key is the old one or the new one
    covers: [TEAR-1, KEY-11]
    steps:
      - repeat: 100
        index: write
        until: finished
        steps:
          - use: fresh
          - use: personal
          - {use: interrupted, with: {apdu: "00 24 01 01 ${lv(count(16))}", write: "${write}", tear: erased}}
          - {send: "00 20 00 01 ${lv(count(16))}", sw: 9000 | 63CE, save: {changed: sw == 0x9000}}
          - {send: "00 20 00 01 ${lv(pin)}", sw: "${if(changed, 0x63CE, 0x9000)}", assert: changed or not finished}
          - use: authenticate

  - name: a log block is there whole or not at all, with a ${tear} page
    covers: [TEAR-1, LOG-5]
    matrix: {tear: [first-half, untouched, mixed]}
    steps:
      - repeat: 100
        index: write
        until: finished
        steps:
          - use: fresh
          - use: personal
          - {use: interrupted, with: {apdu: "80 D0 00 00 ${lv(serial)}", write: "${write}", tear: "${tear}"}}
          - {use: logged_or_not, with: {finished: "${finished}"}}
          - use: personal
          - send: 80 D0 00 00 ${lv(~serial)}
          - {send: 80 B0 00 00 00, data: "... F008 ${~serial}"}

  - name: killing the card leaves it alive or dead, and nothing between
    covers: [TEAR-1, LOG-3]
    steps:
      - repeat: 100
        index: write
        until: finished
        steps:
          - use: fresh
          - use: issuer
          - {use: interrupted, with: {apdu: 80 04 FF 00, write: "${write}", tear: mixed}}
          - {send: 80 CA 00 00 08, sw: 9000 | 6A81, assert: sw == 0x6A81 or not finished}

  - name: until a try is charged, cutting power can't tell a right guess from a wrong one
    covers: [TEAR-2, KEY-3]
    steps:
      - repeat: 100
        index: write
        until: charged == 0x63CE
        steps:
          - use: fresh
          - {use: interrupted, with: {apdu: "00 20 00 01 ${lv(wrong_pin)}", answer: 63CE, write: "${write}", tear: complete}}
          - {send: 00 20 00 01, sw: 63CF | 63CE, save: {charged: sw}, assert: not finished}
          - {peek: journal, save: written}
          - use: fresh
          - {use: interrupted, with: {apdu: "00 20 00 01 ${lv(pin)}", write: "${write}", tear: complete}}
          - {send: 00 20 00 01, sw: "${charged}", assert: not finished}
          - {peek: journal, data: "${written}"}

  - name: a write that has no effect is never answered as a success
    covers: [CHIP-3, LOG-5]
    steps:
      - repeat: 12
        index: write
        steps:
          - use: fresh
          - {use: unwritten, with: {apdu: "80 E2 00 08 ${lv(count(16))}", write: "${write}"}}
          - {if: finished, use: appended_or_not, with: {finished: true}}
          - reset: cold
          - {use: appended_or_not, with: {finished: "${finished}"}}
          - use: personal
          - {use: unwritten, with: {apdu: "80 D0 00 00 ${lv(serial)}", write: "${write}"}}
          - reset: cold
          - {if: finished, use: logged_or_not, with: {finished: true}}
          - {send: 80 B0 00 00 00, sw: 9000 | 6281, data: "empty | 0000 | F008 ${serial}"}

  - name: a failed write costs a right key one try at most, and matches nothing
    covers: [CHIP-3, TEAR-2]
    steps:
      - repeat: 12
        index: write
        steps:
          - use: fresh
          - {use: unwritten, with: {apdu: "00 20 00 01 ${lv(pin)}", write: "${write}"}}
          - {send: 80 B2 01 02 00, sw: "${if(finished, 0x9000, 0x6982)}"}
          - reset: cold
          - {send: 00 20 00 01, sw: 63CF | 63CE, assert: sw == 0x63CF or not finished}

  - name: ${command} reports that its first write had no effect, and changes nothing
    covers: [CHIP-3]
    table:
      - [command, apdu]
      - [CHANGE KEY, 00 24 01 01 04 35363738]
      - [UNBLOCK KEY, 00 2C 03 12]
      - [DIVERSIFY, "80 D2 04 07 ${lv(serial)}"]
      - [ENCIPHER, 80 2A 05 02 01 00]
      - [UPDATE RECORD, "80 DC 01 02 0A 0108 ${serial}"]
      - [UNLOCK AREA, 80 2C 01 07]
      - [INVALIDATE, 80 04 00 01]
    steps:
      - use: personal
      - use: issuer
      - use: authenticate
      - {use: miss, with: {id: 12}}
      - repeat: 3
        steps:
          - {send: 80 B2 01 07 00, sw: "63C?"}
      - send: 80 D0 00 00 ${lv(serial)}
      - fault: failed-write
      - {send: "${apdu}", sw: 6581}
      - reset: cold
      - use: personal
      - {send: 00 20 00 12, sw: 63CE}
      - {use: authenticate, with: {id: 07, answer: 6984}}
      - {send: 80 B2 01 02 00, data: "0108 ${~zero}"}
      - {use: counters, with: {area: 07, are: 00 03 01 01}}
      - {send: 80 B0 00 00 00, data: "F008 ${serial}"}

  - name: a write that has no effect is undone at once, with no reset
    covers: [CHIP-3, AREA-11]
    steps:
      - repeat: 100
        index: write
        until: finished
        steps:
          - use: fresh
          - {use: unwritten, with: {apdu: "80 E2 00 08 10 ${count(16)}", write: "${write}"}}
          - {send: 80 CA 01 08 10, assert: "data[12] == 1 + finished"}
          - {use: appended_or_not, with: {finished: "${finished}"}}

  - name: a recovery whose write ${failing} has no effect is made again before any command
    covers: [TEAR-1, CHIP-3]
    matrix: {failing: [1, 2, 3]}
    steps:
      - repeat: 100
        index: write
        until: finished
        steps:
          - use: fresh
          - {fault: power-cut, write: "${write}", tear: noise, optional: true}
          - {send: "80 E2 00 08 10 ${count(16)}", sw: [cut, 9000], save: {finished: len(sw) == 2}}
          - {fault: failed-write, write: "${failing}", optional: true}
          - reset: cold
          - {use: appended_or_not, with: {finished: "${finished}"}}

  - name: an unblock that fails to write leaves the key's result as it was
    covers: [CHIP-3, KEY-12]
    steps:
      - use: personal
      - use: issuer
      - {send: 00 20 00 08 04 39393939, sw: 63CE}
      - fault: failed-write
      - {send: 00 2C 03 08, sw: 6581}
      - {name: area 3 still counts the mismatch, send: 80 B2 01 03 00, sw: 63C2}
