# Steps that the EDC suites share.
vars:
  blank: ${repeat(blank_byte, record_size)}
  first: ${count(record_size)}
  second: ${count(record_size) ^ repeat(0x10, record_size)}
  records: area.${num(edc_area)}.record # the start of their names in memory
groups:
  open:
    - {do: verify, with: {value: "${pin}"}}
  write:
    args: {record: 1, value: , answer: ok}
    steps:
      - do: update_record
        with: {area: "${edc_area}", record: "${record}", value: "${value}"}
        expect: ${answer}
  holds:
    args: {record: 1, value: }
    steps:
      - {do: read_record, with: {area: "${edc_area}", record: "${record}"}, results: {content: "${value}"}}
  unreadable:
    args: {record: 1, answer: damaged}
    steps:
      - {do: read_record, with: {area: "${edc_area}", record: "${record}"}, expect: "${answer}"}
