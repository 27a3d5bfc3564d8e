# A UICC's first application PIN and its PUK: ETSI TS 102 221, clauses 11.1.9, 11.1.10 and 11.1.13.
# Give `pin` and, for the cases that unblock, `puk`, without padding: --var pin=ascii:1234.
# The PIN must be enabled. A blocked PUK is the end of the card.
# Run on: no UICC, real or virtual. The tests run it on a mock of these three commands.
version: 1
card: uicc
description: a UICC's PIN and PUK

vars:
  pin_reference: 01 # 01 to 08 are the applications' PINs, and 11 is the universal PIN
  pin_tries: 3
  puk_tries: 10
  wrong_pin: ${ascii('9999')}
  wrong_puk: ${ascii('99999999')}
  new_pin: ${ascii('5820')} # the PIN, if a card is pulled in the middle of a change
secrets: [pin, puk]

# There is no pin_status: an empty VERIFY is for the count, and need not tell whether the PIN is
# verified.
operations:
  verify:
    send: 00 20 00 ${pin_reference} 08 ${pad(value, 8, 0xFF)}
    outcomes: &compared {ok: 9000, wrong: "63C?", blocked: 6983}
    results: &tries_left
      tries: sw[1] & 15

  tries:
    send: 00 20 00 ${pin_reference}
    outcomes:
      ok: 9000 | 63C? | 6983
    results:
      tries: if(sw == 0x9000, pin_tries, if(sw == 0x6983, 0, sw[1] & 15))

  change_pin:
    send: 00 24 00 ${pin_reference} 10 ${pad(value, 8, 0xFF)} ${pad(new, 8, 0xFF)}
    outcomes: *compared
    results: *tries_left

  unblock_pin:
    send: 00 2C 00 ${pin_reference} 10 ${pad(value, 8, 0xFF)} ${pad(pin, 8, 0xFF)}
    outcomes: *compared
    results: *tries_left
