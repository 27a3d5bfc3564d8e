suite: container-loyalty
description: CN101042737's loyalty card, in the patent's own bytes. It does not print its four keys.
written_for: reference
include: [steps.yaml]
destructive: true
requires: {that: has(restore), reason: it needs a fresh card}
vars:
  drop_key: 404142434445464748494A4B4C4D4E4F
  mt_key: 505152535455565758595A5B5C5D5E5F
  inc_key: 606162636465666768696A6B6C6D6E6F
  dec_key: 707172737475767778797A7B7C7D7E7F
  label: 5151 BFA7 B7C8 B5EA # "QQ coffee shop", in GBK
  tiger: ${ascii('Tiger')}
groups:
  get_right:
    args: [p1]
    steps:
      - send: 80 46 ${p1} 00 1D 61 11 4F 05 4601000001 50 08 ${label} 57 08 26123456FFFFFFFF
  personalise:
    - name: the patent has FFFE in 5F04, which is more than a 64 KiB chip can have free
      send: 00 A4 04 00 10 ${container}
      data: 70 1D 5F01 01 40 5F02 08 1122334455667788 5F03 01 00 5F04 02 63EA 5F05 02 A000
    - {use: get_right, with: {p1: 01}}
    - send: 80 40 80 00 2E 7A 2C 51 06 460100000101 52 03 806900 53 02 0001 7B 19 54 03 55FF02 55 12 0000 ${drop_key}
    - send: 80 40 80 00 2E 7A 2C 51 06 460100000102 52 03 808900 53 02 0001 7B 19 54 03 55FF02 55 12 0000 ${mt_key}
    - send: 80 40 80 00 2E 7A 2C 51 06 460100000103 52 03 808900 53 02 0001 7B 19 54 03 55FF02 55 12 0000 ${inc_key}
    - send: 80 40 80 00 2E 7A 2C 51 06 460100000104 52 03 808900 53 02 0001 7B 19 54 03 55FF02 55 12 0000 ${dec_key}
    - send: 80 40 00 00 2C 7A 2A 51 06 460100000105 52 01 00 53 02 0001 7B 19 54 06 B100FF 930002 B1 0C 91 05 ${tiger} 92 03 393538 93 01 01
    - send: 80 40 40 00 1E 7A 1C 51 06 460100000106 52 01 40 53 02 0001 7B 0B 54 03 560304 56 04 00000000
    - send: 80 A4 00 00 05 4601000001
  secured:
    description: the patent's MAC, worked out here and not by the runner's `mac` key
    args: {command: , key: , prefix: , answer: 9000}
    steps:
      - send: ${command} 59 04 ${mac(key, cat(prefix, 0x0F00000000F0), command)[:4]}
        sw: ${answer}
        data: empty
  customer:
    args: {vip: , points: }
    steps:
      - {send: 80 42 B0 00 0D 51 06 460100000105 58 03 919293, data: "${tiger} 393538 ${vip}"}
      - {send: 80 42 B0 00 0B 51 06 460100000106 58 01 56, data: "${points}"}
setup:
  - use: personalise
cases:
  - name: read, add 1000 points, take 500 and change the VIP level
    covers: [CON-1, CON-3, CON-4, CON-7, CON-8, CON-10, CON-11, CON-12, CON-13, SM-1, SM-2, CRY-2, CRY-3]
    steps:
      - {use: customer, with: {vip: 01, points: 00000000}}
      - send: 80 A4 00 00 05 4601000001
      - use: challenge
      - use: secured
        with:
          command: 84 42 D0 00 1B 51 06 460100000106 58 01 56 57 08 ${encrypt(inc_key, 0x000003E8)}
          key: ${inc_key}
          prefix: ${challenge[:2]}
      - {use: customer, with: {vip: 01, points: 000003E8}}
      - use: secured
        with:
          command: 84 42 E0 00 1B 51 06 460100000106 58 01 56 57 08 ${encrypt(dec_key, 0x000001F4)}
          key: ${dec_key}
          prefix: ${bytes((challenge[:2] + 1) % 65536, 2)}
      - send: 80 A4 00 00 05 4601000001
      - use: challenge
      - use: secured
        with:
          command: 84 42 C0 00 1B 51 06 460100000105 58 01 93 57 08 ${encrypt(mt_key, 0x02)}
          key: ${mt_key}
          prefix: ${challenge[:2]}
      - use: restart
      - {use: customer, with: {vip: 02, points: 000001F4}}
      - {use: space, with: {classes: 1, used: 7}}

  - name: an object is deleted under its own key, and added again with the right
    covers: [CON-3, CON-14]
    steps:
      - {use: delete, with: {n: 06, answer: 6985}}
      - use: challenge
      - {use: delete, with: {n: 06, mac: "${drop_key}"}}
      - {use: read, with: {n: 06, answer: 6A88}}
      - send: &again 80 40 40 00 1E 7A 1C 51 06 460100000106 52 01 40 53 02 0001 7B 0B 54 03 560304 56 04 00000064
        sw: 6982
      - {use: space, with: {classes: 1, used: 6}}
      - {use: get_right, with: {p1: 02}}
      - send: *again
      - {use: customer, with: {vip: 01, points: 00000064}}

  - name: the customer can't help himself
    covers: [CON-8, CON-9, CON-12, CON-13]
    steps:
      - {use: increase, with: {n: 06, value: 01, answer: 6985}}
      - {use: update, with: {n: 05, tags: 93, value: 09, answer: 6985}}
      - {use: read, with: {n: 03, answer: 6985}}
      - use: challenge
      - {use: update, with: {n: 05, tags: 93 92, value: 09 303030, encrypt: "${mt_key}", answer: 6985}}
      - {use: decrease, with: {n: 06, value: 01, encrypt: "${dec_key}", answer: 6985}}
      - {use: increase, with: {n: 06, value: 01, encrypt: "${dec_key}", answer: 6988}}
      - {use: customer, with: {vip: 01, points: 00000000}}
