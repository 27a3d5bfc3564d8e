suite: edc-memory
description: The EDC as it is stored, and damage to records. These need a card with peek and poke.
include: [steps.yaml]
destructive: true
requires: {that: has(restore), reason: the damage could not be undone}
groups:
  invert:
    description: inverts the bits `mask` of byte `at` of a record
    args: {record: 1, at: , mask: }
    steps:
      - {peek: "${records}.${record}", save: was}
      - poke: ${records}.${record}
        value: ${cat(was[:at], bytes(was[at] ^ mask, 1), was[at + 1:])}
setup:
  - use: open
cases:
  - name: the two EDCs that JP4601968 prints
    covers: [EDC-1, EDC-5]
    requires: {that: record_size == 8, reason: the patent's records have 8 bytes}
    steps:
      - {use: write, with: {value: 0001020304050607}}
      - {peek: "${records}.1", data: 01 08 0001020304050607 E4D11B2E}
      - {use: write, with: {value: 1011121314151617}}
      - {peek: "${records}.1", data: 01 08 1011121314151617 810A7EF5}
      - {poke: "${records}.1", value: 01 08 0001020304050607 E4D11B2E}
      - {use: holds, with: {value: 0001020304050607}}

  - name: a new record has a zero EDC, and reading leaves it so
    covers: [EDC-2, EDC-3]
    steps:
      - repeat: ${record_count}
        index: record
        steps:
          - {use: holds, with: {record: "${record}", value: "${blank}"}}
          - {peek: "${records}.${record}", data: "${byte(record)} ${lv(blank)} 00000000"}

  - name: a write gives its own record an EDC, and no other
    covers: [EDC-1, EDC-5]
    steps:
      - repeat: ${record_count}
        index: written
        steps:
          - {use: write, with: {record: "${written}", value: "${first}"}}
          - repeat: ${record_count}
            index: record
            steps:
              - peek: ${records}.${record}.edc
                data: ${if(record <= written, edc(byte(record), lv(first)), 0x00000000)}

  - name: an append gives its record an EDC
    covers: [EDC-5, AREA-11]
    steps:
      - {do: append_record, with: {area: "${edc_area}", value: "${second}"}}
      - {peek: "${records}.1", data: "01 ${lv(second)} ${edc(0x01, lv(second))}"}
      - {peek: "${records}.2.edc", data: 00000000}

  - name: an unwritten record is not checked
    covers: [EDC-3]
    steps:
      - {poke: "${records}.1.data", value: "${second}"}
      - {use: holds, with: {value: "${second}"}}
      - {use: write, with: {value: "${first}"}}
      - {use: holds, with: {value: "${first}"}}

  - name: a wrong bit in any byte of a written record stops reads and writes
    covers: [EDC-4, CHIP-2]
    steps:
      - {use: write, with: {value: "${first}"}}
      - repeat: ${record_size + 6}
        index: at
        from: 0
        steps:
          - {use: invert, with: &bit {at: "${at}", mask: "${1 << at % 8}"}}
          - {peek: "${records}.1", save: broken}
          - use: unreadable
          - {use: write, with: {value: "${second}", answer: damaged}}
          - {peek: "${records}.1", data: "${broken}"}
          - {use: invert, with: *bit}
          - {use: holds, with: {value: "${first}"}}

  - name: an EDC that is only nearly zero is checked
    covers: [EDC-3, EDC-4]
    steps:
      - matrix: {code: [01000000, 00010000, 00000100, 00000001, 0000FFFF, FFFF0000, FFFFFFFF]}
        steps:
          - {poke: "${records}.1.edc", value: "${code}"}
          - use: unreadable
          - {use: write, with: {value: "${first}", answer: damaged}}

  - name: an append does not write over a damaged record, or step past it
    covers: [EDC-4, AREA-11]
    steps:
      - {poke: "${records}.1.edc", value: 00000001}
      - {do: append_record, with: {area: "${edc_area}", value: "${first}"}, expect: damaged}
      - {peek: "${records}.1", data: "01 ${lv(blank)} 00000001"}
      - {poke: "${records}.1.edc", value: 00000000}
      - {do: append_record, with: {area: "${edc_area}", value: "${second}"}}
      - {use: holds, with: {value: "${second}"}}

  - name: a damaged record stays refused across a reset, and its neighbours still work
    covers: [EDC-4, CHIP-2]
    requires: {that: record_count >= 3, reason: it takes a record with two neighbours}
    steps:
      - {use: write, with: {record: 1, value: "${first}"}}
      - {use: write, with: {record: 2, value: "${first}"}}
      - {poke: "${records}.2.data", value: "${second}"}
      - reset: cold
      - use: open
      - {use: unreadable, with: {record: 2}}
      - {use: holds, with: {record: 1, value: "${first}"}}
      - {use: write, with: {record: 3, value: "${second}"}}
      - {use: holds, with: {record: 3, value: "${second}"}}
      - {use: unreadable, with: {record: 2}}

  - name: a wrong LEN is refused even when the EDC is zero or agrees with it
    covers: [EDC-6]
    steps:
      - matrix:
          length: [0, "${record_size - 1}", "${record_size + 1}", 255]
          mended: [false, true]
        steps:
          - set: {body: "01 ${byte(length)} ${blank}"}
          - {poke: "${records}.1", value: "${body} ${if(mended, edc(body), 0x00000000)}"}
          - use: unreadable
          - {use: write, with: {value: "${first}", answer: damaged}}
          - {do: append_record, with: {area: "${edc_area}", value: "${first}"}, expect: damaged}

  - name: "the scheme's limit: damage that zeroes the whole EDC turns the check off"
    covers: [EDC-3]
    steps:
      - {use: write, with: {value: "${first}"}}
      - {poke: "${records}.1.data", value: "${second}"}
      - use: unreadable
      - {poke: "${records}.1.edc", value: 00000000}
      - {use: holds, with: {value: "${second}"}}
