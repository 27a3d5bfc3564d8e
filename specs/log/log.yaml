suite: log
description: The write-once blocks of JPH048838.
written_for: reference
include: [../keys/steps.yaml]
destructive: true
requires: {that: has(restore), reason: it needs a fresh card}
vars:
  a: A0A1A2A3A4A5A6A7
  b: B0B1B2B3B4B5B6B7
  c: C0C1C2C3C4C5C6C7
groups:
  append:
    args: {zone: 00, block: , answer: 9000}
    steps:
      - {send: "80 D0 ${zone} 00 ${lv(block)}", sw: "${answer}", data: empty}
  three_blocks:
    - use: personal
    - use: issuer
    - matrix: {block: ["${a}", "${b}", "${c}"]}
      steps:
        - {use: append, with: {block: "${block}"}}
cases:
  - name: blocks are written in order, and anyone can read them after a reset
    covers: [LOG-1, LOG-4, LOG-5, CHIP-1]
    steps:
      - {send: 80 B0 00 00 00, data: empty}
      - use: three_blocks
      - {use: append, with: {block: "${~zero}"}}
      - {use: append, with: {block: "${zero}"}}
      - reset: cold
      - {send: 80 B0 00 00 00, data: "F008 ${a} F008 ${b} F008 ${c} F008 ${~zero} F008 ${zero}"}
      - {peek: log.control.attribute, data: F0}
      - {peek: log.control.serial, data: "${serial}"}
      - {peek: log.data.1, data: "F0 ${a}"}
      - {peek: log.data.6, data: "FF ${~zero}"}

  - name: the data zone takes the personal key, and the test zone the issuer's
    covers: [LOG-2, LOG-5]
    steps:
      - use: management
      - {use: append, with: {block: 00, answer: 6982}}
      - {use: append, with: {zone: 01, block: 00, answer: 6982}}
      - use: personal
      - {use: miss, with: {id: 09}}
      - {use: append, with: {zone: 01, block: "${a}", answer: 6982}}
      - {send: 80 B0 01 00 00, sw: 6982}
      - use: issuer
      - use: miss
      - {use: append, with: {block: "${a}", answer: 6982}}
      - {use: append, with: {zone: 01, block: "${b}"}}
      - {send: 80 B0 01 00 00, data: "F008 ${b}"}
      - {send: 80 B0 00 00 00, data: empty}
      - reset: warm
      - {send: 80 B0 01 00 00, sw: 6982, data: empty}

  - name: each zone holds its own number of blocks, of one size
    covers: [LOG-1, LOG-2, LOG-4, LOG-5, LOG-6]
    steps:
      - use: personal
      - use: issuer
      - table:
          - [zone, blocks, block]
          - [01, 2, "${a}"]
          - [00, 16, "${b}"]
        steps:
          - {send: "80 D0 ${zone} 00", sw: 6700}
          - {use: append, with: {zone: "${zone}", block: "${count(7)}", answer: 6700}}
          - {send: "80 B0 ${zone} 00 00", data: empty}
          - repeat: ${blocks}
            steps:
              - {use: append, with: {zone: "${zone}", block: "${block}"}}
          - {use: append, with: {zone: "${zone}", block: "${count(9)}", answer: 6700}}
          - {use: append, with: {zone: "${zone}", block: "${c}", answer: 6A84}}
          - {send: "80 B0 ${zone} 00 00", data: "${repeat(cat(0xF008, block), blocks)}"}
          - {send: "80 04 ${zone} ${blocks + 1}", sw: 6A83}
          - send: 80 04 ${zone} ${byte(blocks)}
          - {use: append, with: {zone: "${zone}", block: "${c}", answer: 6A84}}
      - {send: 80 B0 01 00 00, data: "F008 ${a} 0000"}
      - {send: 80 B0 00 00 00, data: "${repeat(cat(0xF008, b), 15)} 0000"}

  - name: INVALIDATE refuses in order, and then hides one block
    covers: [LOG-4, LOG-6]
    steps:
      - use: three_blocks
      - reset: warm
      - use: personal
      - matrix: {block: [00 00, 00 01, 00 04, 01 01, FF 00]}
        steps:
          - {send: "80 04 ${block}", sw: 6982}
      - use: issuer
      - {send: 80 04 00 00, sw: 6A83}
      - {send: 80 04 01 00, sw: 6A83}
      - {send: 80 04 00 FF, sw: 6A83}
      - {send: 80 04 00 04, sw: 6985}
      - {send: 80 04 00 10, sw: 6985}
      - {send: 80 04 01 01, sw: 6985}
      - {send: 80 04 00 02, data: empty}
      - send: 80 04 00 02
      - {use: append, with: {block: "${zero}"}}
      - send: 80 04 00 01
      - reset: cold
      - {send: 80 B0 00 00 00, data: "0000 0000 F008 ${c} F008 ${zero}"}
      - {peek: log.data.2.attribute, data: 00}

  - name: attribute ${attribute} stops reading and appending until it is invalidated
    description: E0 is JPH048838's own example of an F0 that went wrong.
    covers: [LOG-1, LOG-4, LOG-5, LOG-6]
    matrix: {attribute: [E0, F1, FE, 01]}
    steps:
      - use: three_blocks
      - {poke: log.data.2.attribute, value: "${attribute}"}
      - {send: 80 B0 00 00 00, sw: 6281, data: "F008 ${a}"}
      - {use: append, with: {block: 00, answer: 6700}}
      - {use: append, with: {block: "${a}", answer: 6581}}
      - {use: append, with: {zone: 01, block: "${a}"}}
      - send: 80 04 00 02
      - {use: append, with: {block: "${b}"}}
      - {send: 80 B0 00 00 00, data: "F008 ${a} 0000 F008 ${c} F008 ${b}"}

  - name: nothing past the first blank block is looked at
    covers: [LOG-4, LOG-5]
    steps:
      - use: personal
      - {poke: log.data.2, value: "F0 ${b}"}
      - {poke: log.data.3.attribute, value: E0}
      - {send: 80 B0 00 00 00, data: empty}
      - {use: append, with: {block: "${a}"}}
      - {send: 80 B0 00 00 00, sw: 6281, data: "F008 ${a} F008 ${b}"}

  - name: a block whose byte ${offset} will not take its value is never served
    covers: [LOG-5, CHIP-3]
    matrix: {offset: [0, 1, 8]}
    steps:
      - use: personal
      - {fault: stuck-at-1, at: log.data.1, offset: "${offset}", bits: 08}
      - {use: append, with: {block: "${a}", answer: 6581}}
      - reset: cold
      - {send: 80 B0 00 00 00, sw: 9000 | 6281, data: empty | 0000}

  - name: a PROM bit that has fallen can't be raised by an append
    covers: [LOG-5, CHIP-1, CHIP-3]
    steps:
      - use: personal
      - use: issuer
      - {poke: log.data.1.data, value: FFFFFFFFFFFFFF7F}
      - {use: append, with: {block: "${a}", answer: 6581}}
      - {send: 80 B0 00 00 00, sw: 9000 | 6281, data: empty | 0000}
      - name: the log can go on past it
        send: 80 04 00 01
      - {use: append, with: {block: "${b}"}}
      - {send: 80 B0 00 00 00, data: "0000 F008 ${b}"}

  - name: an invalidation that does not take is reported
    covers: [LOG-6, CHIP-3]
    steps:
      - use: three_blocks
      - {fault: stuck-at-1, at: log.data.1.attribute, bits: 10}
      - {send: 80 04 00 01, sw: 6581}

  - name: invalidating the control block kills the whole card
    covers: [LOG-3, LOG-6, APDU-2]
    steps:
      - use: personal
      - use: issuer
      - {send: 80 04 FF 00, cost: the card}
      - repeat: 2
        steps:
          - matrix:
              apdu:
                - 80 CA 00 00 08
                - 80 B2 01 08 00
                - 80 04 FF 00
                - 00 20 00 09 ${lv(issuer_key)}
                - 00 A4 04 00 ${lv(ascii('CUP CONTAINER001'))}
                - 00 C0 00 00 00
                - 10 20 00 01 01 00
                - A0 FA FF FF
            steps:
              - {send: "${apdu}", sw: 6A81, data: empty}
          - {send: 00 20 00 01 04 00, raw: true, sw: 6700}
          - reset: cold
      - {peek: log.control.attribute, data: 00}

  - name: blocks of 48 bytes, which span pages
    covers: [LOG-1, LOG-4, LOG-5]
    card: ../cards/large.yaml
    steps:
      - use: personal
      - use: issuer
      - {use: append, with: {zone: 01, block: "${count(48)}", answer: 6A84}}
      - {use: append, with: {block: "${a}", answer: 6700}}
      - set: {expected: ""}
      - repeat: 40
        index: n
        steps:
          - set: {block: "${n} ${count(46)} ${n}", expected: "${expected} F030 ${block}"}
          - {use: append, with: {block: "${block}"}}
      - {use: append, with: {block: "${count(48)}", answer: 6A84}}
      - {send: 80 B0 00 00 00, data: "${expected}"}
