# The reference card, with a counter that is also the PUK's, and one for a key that is never sent.
extends: reference
vars:
  cipher_key: 202122232425262728292A2B2C2D2E2F
secrets: [cipher_key]
operations:
  authenticate:
    steps:
      - {send: 00 84 00 00 08, save: challenge}
      - send: 00 82 00 02 ${lv(des3(value, challenge))}
    outcomes: {ok: 9000, wrong: "63C?", blocked: 6983}
    results:
      tries: sw[1] & 15
counters:
  issuer_key:
    spent_by: [verify, change_pin]
    when: {key: 09}
    tries: 15
    refill: [{do: verify, with: {key: 09, value: "${issuer_key}"}}]
  cipher_key:
    spent_by: [authenticate]
    tries: 15
    refill: [{do: authenticate, with: {value: "${cipher_key}"}}]
