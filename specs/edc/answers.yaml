suite: edc-answers
description: What a card shows of its records' checks with no access to its memory.
include: [steps.yaml]
setup:
  - use: open
cases:
  - name: unwritten records read as blank, and there are no more than the profile says
    covers: [EDC-2, EDC-3, AREA-9]
    setup: &unwritten
      - repeat: ${record_count}
        index: record
        steps:
          - {do: read_record, with: {area: "${edc_area}", record: "${record}"}, save: {held: result.content}}
          - {name: the record is unwritten, assert: "held == repeat(blank_byte, len(held))"}
    steps:
      - {use: holds, with: {value: "${blank}"}}
      - {use: holds, with: {record: "${record_count}", value: "${blank}"}}
      - {use: unreadable, with: {record: "${record_count + 1}", answer: no_record}}

  - name: appending fills each unwritten record in turn, and then stops
    covers: [EDC-3, EDC-5, AREA-11]
    destructive: true
    setup: *unwritten
    steps:
      - repeat: ${record_count}
        index: record
        steps:
          - {do: append_record, with: {area: "${edc_area}", value: "${repeat(byte(record), record_size)}"}}
          - {if: record < record_count, use: holds, with: {record: "${record + 1}", value: "${blank}"}}
      - {do: append_record, with: {area: "${edc_area}", value: "${first}"}, expect: no_record}
      - reset: cold
      - use: open
      - repeat: ${record_count}
        index: record
        steps:
          - {use: holds, with: {record: "${record}", value: "${repeat(byte(record), record_size)}"}}

  - name: whatever is written passes its check, across a reset
    covers: [EDC-5, AREA-10]
    destructive: true
    steps:
      - matrix:
          value: ["${first}", "${second}", "${repeat(0x00, record_size)}", "${blank}", "${first}"]
        steps:
          - {use: write, with: {value: "${value}"}}
          - {use: holds, with: {value: "${value}"}}
          - reset: cold
          - use: open
          - {use: holds, with: {value: "${value}"}}

  - name: a write of another size is refused, and the record still passes its check
    covers: [AREA-10]
    destructive: true
    steps:
      - {use: write, with: {value: "${first}"}}
      - {use: write, with: {value: "${count(record_size - 1)}", answer: bad_size}}
      - {use: write, with: {value: "${count(record_size + 1)}", answer: bad_size}}
      - {use: holds, with: {value: "${first}"}}
