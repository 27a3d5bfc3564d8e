groups:
  read:
    args: {area: , record: 1}
    returns: [content]
    steps:
      - send: 80 B2 ${byte(record)} ${byte(area)} 00
        save: {content: "data[2:]"}
cases:
  - name: a new record is blank
    steps:
      - use: read
        with: {area: 1}
      - assert: content == repeat(0xFF, 8)
