card: vendor-x
vars: {pin: 31323334, wrong_pin: 39393939, pin_tries: 3}
secrets: [pin]
operations:
  verify:
    send: 00 20 00 00 ${lv(value)}
    outcomes: {ok: 9000, wrong: 63??, blocked: 6983}
