# Version 1 of the profile format, with every key. suite-v1.yaml passes under it.
version: 1
card: sample
description: the reference card, told another way
extends: reference
without: [area_status, spare_area]
compatible: [reference]
vars:
  auth_key: 202122232425262728292A2B2C2D2E2F
  pin2: ${pin}
secrets: [auth_key]
custom: [pin2]
on_reset:
  - send: 00 A4 00 0C 02 3F00
operations:
  verify:
    args: {value: , key: 01, left: "?"}
    ignores: [colour]
    outcomes: {ok: 9000, wrong: "63C${left}", blocked: [6983]}
    results: {tries: "sw[1] & 15"}
  log_in:
    description: AUTHENTICATE with key 02
    steps:
      - {send: 00 84 00 00 08, save: challenge}
      - send: 00 82 00 02 ${lv(des3(auth_key, challenge))}
  serial:
    send: 80 CA 00 00
    raw: true
    outcomes:
      ok: {sw: 9000, data: 11 ...}
    results: {number: data}
    costs: {ok: nothing much}
counters:
  pin:
    spent_by: [verify]
    when: {key: 01}
    tries: ${pin_tries}
    query: [{do: tries, save: {left: result.tries}}]
    refill: [{do: verify, with: {value: "${pin}"}}]
    unblock: [{do: unblock_pin, with: {value: "${puk}"}}]
