# Layout format 1. image-v1.img is this card after image-v1.txt.
version: 1
serial: 0102030405060708
eeprom: 4096
keys:
  - {id: 01, type: 80, text: 2468}
  - {id: 02, type: 40, value: 000102030405060708090A0B0C0D0E0F}
  - {id: 07, type: 40, empty: true}
areas:
  - {levels: 9F, records: 2, record_size: 4, write_mask: FE, read_mask: FD}
log: {block_size: 4, data_blocks: 3, test_blocks: 1}
container:
  pin: 26 123456 FFFFFFFF
  puk: 28 12345678 FFFFFF
  tries: 5
  unblock_tries: 6
  authentication: true
  public: 5F20 02 4142
