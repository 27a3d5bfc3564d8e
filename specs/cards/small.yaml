# For specs/container: a store of only 13 pages, which anyone can fill.
version: 1
serial: 1122334455667788
eeprom: 4096
container: {authentication: false, pin: 26 123456 FFFFFFFF, puk: 28 12345678 FFFFFF}
