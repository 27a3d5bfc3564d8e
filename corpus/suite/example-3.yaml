cases:
  - name: record ${record} of area ${area} answers ${status}
    table:
      - [area, status]
      - [1, 9000]
      - [2, 6982]
    matrix:
      record: {from: 1, to: 4}
    steps:
      - send: 80 B2 ${record} ${byte(area)} 00
        sw: ${status}
