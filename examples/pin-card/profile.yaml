version: 1
card: pin-card
description: the example card, with a PIN and a PUK

vars:
  pin: ${ascii('246810')}
  wrong_pin: ${ascii('999999')}
  new_pin: ${ascii('582047')}
  pin_tries: 3
  puk: ${ascii('13579753')}
  wrong_puk: ${ascii('99999999')}
  puk_tries: 5
secrets: [pin, new_pin, puk]

operations:
  verify:
    send: 00 20 00 80 ${lv(pad(value, 8, 0xFF))}
    outcomes: &compared {ok: 9000, wrong: "63C?", blocked: 6983}
    results: &tries_left
      tries: sw[1] & 15

  tries:
    send: 00 20 00 80
    outcomes:
      ok: 9000 | 63C? | 6983
    results:
      tries: if(sw == 0x9000, pin_tries, if(sw == 0x6983, 0, sw[1] & 15))

  pin_status:
    send: 00 20 00 80
    outcomes: {verified: 9000, unverified: "63C?"}

  change_pin:
    send: 00 24 00 80 ${lv(pad(value, 8, 0xFF), pad(new, 8, 0xFF))}
    outcomes: *compared
    results: *tries_left

  unblock_pin:
    send: 00 2C 00 80 ${lv(pad(value, 8, 0xFF), pad(pin, 8, 0xFF))}
    outcomes: *compared
    results: *tries_left
