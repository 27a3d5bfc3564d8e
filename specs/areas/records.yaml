suite: areas-records
description: Index entries and the record commands, byte for byte.
written_for: reference
include: [../keys/steps.yaml]
destructive: true
requires: {that: has(restore), reason: it needs a fresh card}
cases:
  - name: anyone can read the index entries
    covers: [AREA-1, AREA-13]
    steps:
      - table:
          - [area, start, levels_and_masks, size]
          - [01, 0EC0, DF FF FF, 08]
          - [02, 0F00, 99 FF FF, 08]
          - [03, 0F40, AA FF FF, 08]
          - [04, 0F80, BB FF FF, 08]
          - [05, 0FC0, CC FF FF, 08]
          - [06, 1000, 11 FE EC, 08]
          - [07, 1040, 77 FB FB, 08]
          - [08, 1080, FF FF FF, 10]
        steps:
          - set: {entry: "${start} ${levels_and_masks} ${size} 04 000000 00 00 01 00"}
          - {send: "80 CA 01 ${area} 10", data: "${entry} ${crc(entry)}"}

  - name: an unknown area is refused before anything else
    covers: [AREA-9, AREA-10, AREA-11, AREA-12, AREA-13]
    steps:
      - matrix:
          area: [00, 09, FF]
          start: [80 B2 00, 80 DC 00, 80 E2 00, 80 2C 01, 80 CA 01]
        steps:
          - {send: "${start} ${area}", sw: 6A82, data: empty}

  - name: the access check comes before the record and the data
    covers: [AREA-4, AREA-5, AREA-6, AREA-9, AREA-10, AREA-11]
    steps:
      - {send: 80 B2 05 02 00, sw: 6982}
      - {send: 80 DC 05 02 01 00, sw: 6982}
      - {send: 80 E2 00 02 01 00, sw: 6982}
      - use: miss
      - {send: 80 B2 05 02 00, sw: 63C2}
      - {send: 80 DC 05 02 01 00, sw: 63C2}
      - {send: 80 E2 00 02 01 00, sw: 63C1}
      - {use: counters, with: {area: 02, are: 02 01 01 00}}
      - {send: 80 E2 00 02 01 00, sw: 63C0}
      - {use: counters, with: {area: 02, are: 03 01 01 02}}
      - {send: 80 B2 05 02 00, sw: 63C1}
      - {send: 80 B2 05 02 00, sw: 63C0}
      - {send: 80 B2 05 02 00, sw: 6983}
      - {send: 80 DC 05 02 01 00, sw: 6983}
      - send: 80 CA 01 02 10
        data: 0F00 99 FFFF 0804 000000 03 03 01 03 ?? ??
        assert: data[14:] == crc(data[:14])
      - use: issuer
      - {send: 80 2C 01 02, data: empty}
      - {use: counters, with: {area: 02, are: 03 08 01 02}}
      - send: 80 2C 02 02
      - {use: counters, with: {area: 02, are: 08 08 01 00}}
      - name: the mismatch is still there
        send: 80 B2 01 02 00
        sw: 63C2
      - {use: counters, with: {area: 02, are: 08 09 01 00}}

  - name: an access that passes clears the errors even if the command then fails
    covers: [AREA-4]
    steps:
      - {poke: area.2.record.2.edc, value: 00000001}
      - table:
          - [apdu, status]
          - [80 B2 05 02 00, 6A83]
          - [80 B2 02 02 00, 6581]
          - [80 DC 00 02 01 00, 6A83]
          - [80 DC 01 02 01 00, 6A80]
          - [80 DC 02 02 01 00, 6581]
          - [80 E2 00 02 01 00, 6700]
        steps:
          - use: miss
          - {send: "${apdu}", sw: 63C2}
          - use: personal
          - {send: "${apdu}", sw: "${status}"}
          - reset: cold
          - {use: counters, with: {area: 02, are: 00 00 01 00}}

  - name: an update must repeat the stored TAG, LEN and size
    covers: [AREA-9, AREA-10]
    vars: {value: "${count(16)}"}
    steps:
      - {send: 80 B2 00 08 00, sw: 6A83}
      - {send: 80 B2 FF 08 00, sw: 6A83}
      - {send: "80 DC 00 08 12 00 10 ${value}", sw: 6A83}
      - {send: "80 DC 05 08 12 05 10 ${value}", sw: 6A83}
      - {send: 80 DC 04 08, sw: 6A80}
      - matrix:
          wrong: [04, 04 10, "03 10 ${value}", "04 0F ${value}", "04 0F ${value[1:]}", "04 10 ${value[1:]}", "04 10 ${value} 00", "04 11 ${value} 00"]
        steps:
          - {send: "80 DC 04 08 ${lv(wrong)}", sw: 6A80}
      - {send: 80 B2 04 08 00, data: "04 10 ${repeat(0xFF, 16)}"}
      - {send: "80 DC 04 08 12 04 10 ${value}", data: empty}
      - {send: 80 B2 04 08 00, data: "04 10 ${value}"}
      - {use: counters, with: {area: 08, are: 00 00 01 00}}

  - name: an update keeps the stored TAG, and an append sets it
    covers: [AREA-10, AREA-11]
    vars: {value: "${count(16)}"}
    steps:
      - {poke: area.8.record.1.tag, value: 77}
      - {send: "80 DC 01 08 12 01 10 ${value}", sw: 6A80}
      - send: 80 DC 01 08 12 77 10 ${value}
      - {send: 80 B2 01 08 00, data: "77 10 ${value}"}
      - send: 80 E2 00 08 ${lv(~value)}
      - {send: 80 B2 01 08 00, data: "01 10 ${~value}"}

  - name: appends advance byte 13 until the area is full
    covers: [AREA-1, AREA-11]
    steps:
      - {send: 80 E2 00 08, sw: 6700}
      - {send: "80 E2 00 08 ${lv(count(15))}", sw: 6700}
      - {send: "80 E2 00 08 ${lv(count(17))}", sw: 6700}
      - repeat: 4
        index: record
        steps:
          - {send: "80 E2 00 08 ${lv(repeat(record, 16))}", data: empty}
          - {use: counters, with: {area: 08, are: "00 00 ${record + 1} 00"}}
      - {send: "80 E2 00 08 ${lv(count(15))}", sw: 6700}
      - {send: "80 E2 00 08 ${lv(count(16))}", sw: 6A84}
      - {use: counters, with: {area: 08, are: 00 00 05 00}}
      - repeat: 4
        index: record
        steps:
          - {send: "80 B2 ${record} 08 00", data: "${record} 10 ${repeat(record, 16)}"}

  - name: the index entry of an area that is locked for good
    covers: [AREA-1, AREA-8]
    steps:
      - use: issuer
      - repeat: 32
        index: lock
        steps:
          - {send: 00 20 00 12 01 00, sw: 63CE}
          - repeat: 3
            steps:
              - {send: 80 B2 01 07 00, sw: "63C?"}
              - {send: 80 E2 00 07, sw: "63C?"}
          - {use: enterprise, with: {n: 2}}
          - {if: lock == 31, use: counters, with: {area: 07, are: F3 F3 01 03}}
          - {send: 80 2C 01 07, sw: &unlocked "${if(lock < 32, 0x9000, 0x6983)}"}
          - {send: 80 2C 02 07, sw: *unlocked}
      - send: 00 2C 03 12
      - {use: counters, with: {area: 07, are: FB FB 01 0F}}

  - name: an area of 254 one-byte records
    covers: [AREA-11, EDC-2]
    card: ../cards/large.yaml
    steps:
      - {send: 80 B2 FE 01 00, data: FE 01 FF}
      - repeat: 254
        index: record
        steps:
          - send: 80 E2 00 01 01 ${255 - record}
      - {send: 80 E2 00 01 01 00, sw: 6A84}
      - {use: counters, with: {area: 01, are: 00 00 FF 00}}
      - matrix: {record: [1, 9, 10, 11, 127, 128, 254]}
        steps:
          - {send: "80 B2 ${byte(record)} 01 00", data: "${byte(record)} 01 ${255 - record}"}
      - {send: 80 B2 FF 01 00, sw: 6A83}

  - name: records of 255 bytes, which span pages
    covers: [AREA-9, AREA-10, AREA-11, KEY-10, EDC-1]
    card: ../cards/large.yaml
    vars: {value: "${count(255)}"}
    steps:
      - send: 80 E2 00 02 ${lv(value)}
      - send: 90 DC 02 02 02 02 FF
      - send: 80 DC 02 02 ${lv(~value)}
      - name: a cryptogram is whole blocks, so none has 255 bytes
        send: 80 2A 05 02 ${lv(value)}
        sw: 6700
      - send: 80 2A 05 03 ${lv(value[:247])}
      - reset: cold
      - {send: 80 B2 01 02 00, data: "01 FF ${value}"}
      - {send: 80 B2 02 02 00, data: "02 FF ${~value}"}
      - {peek: area.2.record.2.edc, data: "${edc(0x02FF, ~value)}"}
      - {send: 80 B2 01 03 00, data: "01 F8 ${encrypt(key_05, value[:247])}"}
