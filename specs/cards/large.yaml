# The largest chip, area, records and log blocks. The store has 929 pages, which anyone can fill.
version: 1
serial: 1122334455667788
eeprom: 65536

keys:
  - {id: 01, type: 80, text: 1234}
  - {id: 04, type: 30, value: 00112233445566778899AABBCCDDEEFF}
  - {id: 05, type: 08, value: 505152535455565758595A5B5C5D5E5F}
  - {id: 09, type: 80, text: ISSUER01}

areas:
  - {levels: FF, records: 254, record_size: 1}
  - {levels: FF, records: 2, record_size: 255}
  - {levels: FF, records: 1, record_size: 248}

log: {block_size: 48, data_blocks: 40}

container: {authentication: false, pin: 26 123456 FFFFFFFF, puk: 28 12345678 FFFFFF}
