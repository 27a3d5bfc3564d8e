# For specs/areas: every security level in each direction, and every bit of a mask.
version: 1
serial: 1122334455667788
eeprom: 8192

keys:
  - {id: 01, type: 80, text: 1234}
  - {id: 08, type: 80, text: MGMT0001}
  - {id: 09, type: 80, text: ISSUER01}
  - {id: 10, type: 80, text: ENTKEY00}
  - {id: 11, type: 80, text: ENTKEY01}
  - {id: 12, type: 80, text: ENTKEY02}
  - {id: 13, type: 80, text: ENTKEY03}
  - {id: 14, type: 80, text: ENTKEY04}
  - {id: 15, type: 80, text: ENTKEY05}
  - {id: 16, type: 80, text: ENTKEY06}
  - {id: 17, type: 80, text: ENTKEY07}

areas:
  - {levels: 0F, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  - {levels: 1E, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  - {levels: 2D, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  - {levels: 3C, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  - {levels: 4B, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  - {levels: 5A, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  - {levels: 69, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  - {levels: 78, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  - {levels: 87, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  - {levels: 96, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  - {levels: A5, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  - {levels: B4, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  - {levels: C3, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  - {levels: D2, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  - {levels: E1, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  - {levels: F0, records: 1, record_size: 1, write_mask: FB, read_mask: FB}
  # Areas 17 to 24
  - {levels: 77, records: 1, record_size: 1, write_mask: FE, read_mask: 7F}
  - {levels: 77, records: 1, record_size: 1, write_mask: FD, read_mask: BF}
  - {levels: 77, records: 1, record_size: 1, write_mask: FB, read_mask: DF}
  - {levels: 77, records: 1, record_size: 1, write_mask: F7, read_mask: EF}
  - {levels: 77, records: 1, record_size: 1, write_mask: EF, read_mask: F7}
  - {levels: 77, records: 1, record_size: 1, write_mask: DF, read_mask: FB}
  - {levels: 77, records: 1, record_size: 1, write_mask: BF, read_mask: FD}
  - {levels: 77, records: 1, record_size: 1, write_mask: 7F, read_mask: FE}
  # Area 25
  - {levels: 77, records: 1, record_size: 1, write_mask: 00, read_mask: FF}
