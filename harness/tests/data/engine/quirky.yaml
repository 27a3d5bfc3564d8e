card: quirky
vars:
  pin: ${ascii('4071')}
  wrong_pin: ${ascii('9999')}
  new_pin: ${ascii('582047')}
  pin_tries: 3
  puk: ${ascii('82650193')}
  wrong_puk: ${ascii('99999999')}
  puk_tries: 3
  admin_key: ${ascii('ADMIN7')}
secrets: [pin, puk, admin_key]
operations:
  verify:
    send: 00 20 00 00 ${lv(value)}
    outcomes: &compared {ok: 9000, wrong: 6300, blocked: 6983}
  pin_status:
    send: 00 20 00 00
    outcomes: {verified: 9000, unverified: 6985}
  change_pin: {send: "00 24 00 00 ${lv(value, new)}", outcomes: *compared}
  unblock_pin: {send: "00 2C 00 00 ${lv(value, pin)}", outcomes: *compared}
  administer: {send: "00 82 00 00 ${lv(admin_key)}"}
  force_pin: {send: "00 26 00 00 ${lv(value)}"}
  write_note: {send: "00 D6 00 00 ${lv(value)}"}
  read_note: {send: 00 B0 00 00 00}
  restore: {send: 00 EE 00 00}
