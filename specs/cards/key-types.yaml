# For specs/keys: a key of every type. Key 20 + t has type 8t, which is also its first byte. There is
# no management key and no container.
version: 1
serial: 1122334455667788
eeprom: 8192

keys:
  - {id: 00, type: F8, empty: true}
  - {id: 01, type: 80, text: 1234}
  - {id: 02, type: 40, value: 202122232425262728292A2B2C2D2E2F}
  - {id: 04, type: 38, value: 00112233445566778899AABBCCDDEEFF}
  - {id: 07, type: 40, empty: true}
  - {id: 09, type: 80, text: ISSUER01}
  - {id: 21, type: 08, value: 08 0102030405060708090A0B0C0D0E0F}
  - {id: 22, type: 10, value: 10 0102030405060708090A0B0C0D0E0F}
  - {id: 23, type: 18, value: 18 0102030405060708090A0B0C0D0E0F}
  - {id: 24, type: 20, value: 20 0102030405060708090A0B0C0D0E0F}
  - {id: 25, type: 28, value: 28 0102030405060708090A0B0C0D0E0F}
  - {id: 26, type: 30, value: 30 0102030405060708090A0B0C0D0E0F}
  - {id: 27, type: 38, value: 38 0102030405060708090A0B0C0D0E0F}
  - {id: 28, type: 40, value: 40 0102030405060708090A0B0C0D0E0F}
  - {id: 29, type: 48, value: 48 0102030405060708090A0B0C0D0E0F}
  - {id: 2A, type: 50, value: 50 0102030405060708090A0B0C0D0E0F}
  - {id: 2B, type: 58, value: 58 0102030405060708090A0B0C0D0E0F}
  - {id: 2C, type: 60, value: 60 0102030405060708090A0B0C0D0E0F}
  - {id: 2D, type: 68, value: 68 0102030405060708090A0B0C0D0E0F}
  - {id: 2E, type: 70, value: 70 0102030405060708090A0B0C0D0E0F}
  - {id: 2F, type: 78, value: 78 0102030405060708090A0B0C0D0E0F}
  - {id: 30, type: 80, value: 80 0102030405060708090A0B0C0D0E0F}
  - {id: 31, type: 88, value: 88 0102030405060708090A0B0C0D0E0F}
  - {id: 32, type: 90, value: 90 0102030405060708090A0B0C0D0E0F}
  - {id: 33, type: 98, value: 98 0102030405060708090A0B0C0D0E0F}
  - {id: 34, type: A0, value: A0 0102030405060708090A0B0C0D0E0F}
  - {id: 35, type: A8, value: A8 0102030405060708090A0B0C0D0E0F}
  - {id: 36, type: B0, value: B0 0102030405060708090A0B0C0D0E0F}
  - {id: 37, type: B8, value: B8 0102030405060708090A0B0C0D0E0F}
  - {id: 38, type: C0, value: C0 0102030405060708090A0B0C0D0E0F}
  - {id: 39, type: C8, value: C8 0102030405060708090A0B0C0D0E0F}
  - {id: 3A, type: D0, value: D0 0102030405060708090A0B0C0D0E0F}
  - {id: 3B, type: D8, value: D8 0102030405060708090A0B0C0D0E0F}
  - {id: 3C, type: E0, value: E0 0102030405060708090A0B0C0D0E0F}
  - {id: 3D, type: E8, value: E8 0102030405060708090A0B0C0D0E0F}
  - {id: 3E, type: F0, value: F0 0102030405060708090A0B0C0D0E0F}
  - {id: 3F, type: F8, value: F8 0102030405060708090A0B0C0D0E0F}
  - {id: FF, type: F8, value: 8888888888888888}

areas:
  - {levels: FF, records: 1, record_size: 8}
  - {levels: FF, records: 1, record_size: 24}
  - {levels: 7A, records: 1, record_size: 1, write_mask: 00}
