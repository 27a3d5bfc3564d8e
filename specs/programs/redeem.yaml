suite: program-redeem
description: redeem.prog, installed on the loyalty card of CN101042737.
written_for: reference
include: [../container/loyalty.yaml]
destructive: true
requires: {that: has(restore), reason: it needs a fresh card}
vars:
  # From `cardproof compile redeem.prog`.
  redeem_code: >-
    4001001B200531000F044101001B2020310017026B00320104554201061B31002502670032010001
    04430700060001001A310038026A8032060001060156501E31004702940132010606005301070181
    500101100701060102FFFF1E310063026A8432010701810601510107018206005101070183010401
    0243510106015656060101024400
groups:
  install:
    description: adds the history and the program, which DropKey may delete, and grants 1,000 points
    args: {count: 0000}
    steps:
      - use: personalise
      - {use: get_right, with: {p1: 02}}
      - send: >-
          ${apdu(0x80400000, tlv(0x7A, tlv(0x51, 0x460100000107), 0x520100, 0x53020001,
          tlv(0x7B, tlv(0x54, 0x810004, 0x820004, 0x830004),
          tlv(0x81, count), tlv(0x82, 0x00000000), tlv(0x83, 0x0000))))}
      - send: >-
          ${apdu(0x8040C000, tlv(0x7A, tlv(0x51, 0x460100000108), 0x5201C0, 0x53020001,
          tlv(0x7B, tlv(0x5C, 0x8450), tlv(0x5D, redeem_code))))}
      - use: visit
      - send: 80 42 D0 00 0E 51 06 460100000106 57 04 000003E8
        encrypt: ${inc_key}
  visit:
    steps:
      - reset: cold
      - send: 00 A4 04 0C ${lv(ascii('CUP CONTAINER001'))}
      - send: 80 A4 00 00 05 4601000001
      - send: 00 84 00 00 08
  redeem:
    args: {cost: , reward: 0A0B, key: "${dec_key}", answer: 9000, gives: empty}
    steps:
      - send: 80 50 00 00 ${lv(tlv(0x57, bytes(cost, 4), reward))}
        encrypt: ${key}
        sw: ${answer}
        data: ${gives}
  account:
    returns: [balance, history]
    steps:
      - {send: 80 42 B0 00 08 51 06 460100000106, save: {balance: num(data)}}
      - {send: 80 42 B0 00 08 51 06 460100000107, save: history}
  untouched:
    args: {count: 0000}
    steps:
      - use: account
      - assert:
          - balance == 1000
          - history == cat(count, 0x000000000000)
cases:
  - name: a redemption takes the points and is recorded, down to the last point
    covers: [VM-1, VM-2, SM-1, SM-2]
    steps:
      - use: install
      - {use: redeem, with: {cost: 300, gives: 000002BC 0001}}
      - {use: redeem, with: {cost: 700, reward: 0C0D, gives: 00000000 0002}}
      - use: visit
      - use: account
      - assert: [balance == 0, history == 0x0002000002BC0C0D]

  - name: ${what} is refused, and changes nothing
    covers: [VM-2]
    table:
      - [what, cost, reward, answer]
      - [one point more than the balance, 1001, 0A0B, 9401]
      - [the largest number of points, 4294967295, 0A0B, 9401]
      - [a reward for no points, 0, 0A0B, 6A80]
      - [a short reward, 10, 0A, 6700]
    steps:
      - use: install
      - {use: redeem, with: {cost: "${cost}", reward: "${reward}", answer: "${answer}"}}
      - use: untouched

  - name: only a till with DecKey can redeem
    covers: [VM-2, SM-1, CON-9]
    steps:
      - use: install
      - {send: 80 50 00 00 08 57 06 0000000A 0A0B, sw: 6D00}
      - {send: 84 50 00 00 08 57 06 0000000A 0A0B, sw: 6700}
      - {send: 84 50 01 00, sw: 6B00}
      - use: visit
      - {use: redeem, with: {cost: 10, key: "${inc_key}", answer: 6988}}
      - use: untouched

  - name: a replayed redemption is refused
    covers: [SM-2]
    steps:
      - use: install
      - send: 80 50 00 00 08 57 06 0000000A 0A0B
        encrypt: ${dec_key}
        save: {old: command}
      - {send: "${old}", sw: 6988}
      - use: account
      - assert: [balance == 990, history == 0x00010000000A0A0B]

  - name: a refusal after the points were taken gives them back
    covers: [VM-3]
    steps:
      - {use: install, with: {count: FFFF}}
      - {use: redeem, with: {cost: 10, answer: 6A84}}
      - {use: untouched, with: {count: FFFF}}

  - name: a cut at any write, leaving the page ${tear}, takes and records both or neither
    covers: [TEAR-1, VM-3]
    matrix:
      tear: [untouched, first-half, noise, complete]
    steps:
      - use: install
      - set: {undone: 0}
      - repeat: 100
        index: write
        until: finished
        steps:
          - use: account
          - set: {old_balance: "${balance}", old_history: "${history}"}
          - {fault: power-cut, write: "${write}", tear: "${tear}", optional: true}
          - set: {finished: false}
          - send: 80 50 00 00 ${lv(tlv(0x57, bytes(write, 4), bytes(write, 2)))}
            encrypt: ${dec_key}
            sw: cut | 9000
            save: {finished: sw == 0x9000}
          - if: not finished
            use: visit
          - use: account
          - if: balance == old_balance and not finished
            steps:
              - assert: history == old_history
              - set: {undone: "${undone + 1}"}
            else:
              - assert:
                  - balance == old_balance - write
                  - history == cat(bytes(old_history[:2] + 1, 2), bytes(write, 4), bytes(write, 2))
          - name: a right MAC gives back the try that the cut may have cost
            if: not finished
            use: redeem
            with: {cost: 0, answer: 6A80}
      - assert: undone > 0
