suite: container-authentication
description: GET ACCESS RIGHT and UNBLOCK CAK, by PIN and by challenge.
written_for: reference
include: [steps.yaml]
destructive: true
requires: {that: has(restore), reason: it needs a fresh card}
vars:
  # These three are in specs/cards/challenge.yaml.
  master_key: 404142434445464748494A4B4C4D4E4F
  unblock_key: 707172737475767778797A7B7C7D7E7F
  its_serial: 0102030405060708
  named: ${tlv(0x61, tlv(0x4F, shop))}
  proved: ${tlv(0x57, container_pin)}
groups:
  block_pin:
    - matrix: {status: [6C02, 6C01, 6C00]}
      steps:
        - {use: right, with: {proof: "${wrong_block}", answer: "${status}"}}
  unblock_pin:
    args: {with_puk: "${container_puk}", answer: 9000}
    steps:
      - {send: "80 44 01 00 ${lv(tlv(0x57, with_puk))}", sw: "${answer}", data: empty}
  change_pin:
    args: {old: , new: , answer: 9000}
    steps:
      - {send: "80 44 02 00 ${lv(tlv(0x57, old), tlv(0x5B, new))}", sw: "${answer}", data: empty}
  proof:
    description: takes a challenge, and answers it for a class whose ID is already made 8 bytes long
    args: {key: "${master_key}", padded: "${shop} FFFFFF"}
    returns: [proof, challenge]
    steps:
      - use: challenge
      - set: {proof: "${des3(diversify(diversify(key, padded), its_serial), challenge)}"}
  unblock_key:
    args: {class: "${shop}", proof: , answer: 9000}
    steps:
      - {send: "80 44 03 00 ${lv(tlv(0x4F, class), tlv(0x57, proof))}", sw: "${answer}", data: empty}
  block_key:
    - matrix: {status: [6C03, 6C02, 6C01, 6C00]}
      steps:
        - use: challenge
        - {use: right, with: {proof: "${zero}", answer: "${status}"}}
setup:
  - use: enter
cases:
  - name: each wrong PIN costs one try, across resets, and the third blocks
    covers: [CON-4, CON-5]
    steps:
      - {use: right, with: {proof: "${wrong_block}", answer: 6C02}}
      - {use: note, with: {n: 01, answer: 6982}}
      - {use: right, with: {p1: 80, proof: "${wrong_block}", answer: 6C01}}
      - use: right
      - matrix: {status: [6C02, 6C01, 6C00, 6983]}
        steps:
          - reset: cold
          - {use: space, with: {classes: 0, used: 0}}
          - {use: right, with: {proof: "${wrong_block}", answer: "${status}"}}
      - {use: right, with: {answer: 6983}}
      - {use: right, with: {p1: 80, answer: 6983}}
      - {use: right, with: {p1: 02, answer: 6A88}}
      - {use: note, with: {n: 01, answer: 6982}}
      - {use: change_pin, with: {old: "${container_pin}", new: "${wrong_block}", answer: 6983}}

  - name: a PIN block that is nearly right is wrong
    covers: [CON-4]
    steps:
      - matrix:
          proof: [27123456FFFFFFFF, 26123457FFFFFFFF, 26123456FFFFFFFE, 26123456FFFFFF, 26123456FFFFFFFF00, "", "${container_puk}"]
        steps:
          - {use: right, with: {proof: "${proof}", answer: 6C02}}
          - use: right

  - name: bad fields, and a class that exists or is missing, are refused before the proof
    covers: [CON-3]
    steps:
      - use: right
      - {use: note, with: {class: "${shop}", n: 01}}
      - matrix:
          p1: [01, 02, 80]
          body:
            - ""
            - ${named}
            - ${named} ${named} ${proved}
            - ${named} ${proved} ${proved}
            - ${named} ${proved} 58 00
            - ${named} ${proved} 00
            - ${named} 57 09 ${container_pin}
            - 4F 05 ${shop} ${proved}
            - 61 00 ${proved}
            - 61 02 4F 00 ${proved}
            - 61 03 50 01 41 ${proved}
            - 61 06 4F 05 ${shop} ${proved}
            - 61 08 4F 05 ${shop} 00 ${proved}
            - 61 09 4F 05 ${shop} 51 00 ${proved}
            - 61 06 4F 01 01 4F 01 01 ${proved}
            - 61 13 4F 11 ${count(17)} ${proved}
            - 61 2A 4F 05 ${shop} 50 21 ${count(33)} ${proved}
        steps:
          - {use: command, with: {header: "80 46 ${p1} 00", body: "${body}", answer: 6A80}}
      - {send: "80 46 01 00 ${lv(proved)}", sw: 6A80}
      - {send: "80 46 02 00 ${lv(proved)}", sw: 6A80}
      - {use: right, with: {proof: "${wrong_block}", answer: 6A89}}
      - {use: right, with: {p1: 02, class: "${bank}", proof: "${wrong_block}", answer: 6A88}}
      - {use: right, with: {p1: 02, proof: "${wrong_block}", answer: 6C02}}
      - matrix:
          body:
            - ${proved} 61 09 50 00 4F 05 ${shop}
            - 61 29 4F 05 ${shop} 50 20 ${count(32)} ${proved}
            - 61 820008 4F 8105 ${shop} 57 8108 ${container_pin}
        steps:
          - send: 80 46 02 00 ${lv(body)}
          - {use: read, with: {n: 01, gives: 11}}

  - name: with authentication off anyone inserts, until the PIN turns it on again
    covers: [CON-1, CON-3, CON-4, CON-7]
    steps:
      - {use: right, with: {p1: 80}}
      - {use: read, with: {n: 01, answer: 6A80}}
      - reset: cold
      - {use: space, with: {classes: 0, used: 0, features: 00}}
      - {use: note, with: {n: 01}}
      - {use: note, with: {n: 02}}
      - {use: note, with: {n: 02, answer: 6A89}}
      - {use: note, with: {class: "${bank}", n: 02}}
      - name: neither class became current
        steps:
          - {use: read, with: {n: 01, answer: 6A80}}
          - {use: read, with: {class: "${bank}", n: 02, answer: 6A80}}
      - use: select
      - {use: note, with: {n: 03}}
      - {use: note, with: {class: "${bank}", n: 03, answer: 6A80}}
      - {use: right, with: {class: 01, proof: "${wrong_block}"}}
      - {use: note, with: {n: 04, answer: 6A80}}
      - {send: "80 46 01 00 ${lv(named)}", sw: 6A89}
      - send: 80 46 02 00 ${lv(named)}
      - {use: read, with: {n: 03, gives: 11}}
      - {send: "80 46 81 00 ${lv(named)}", sw: 6A80}
      - {send: "80 46 80 00 ${lv(named)}", sw: 6A80}
      - {use: right, with: {p1: 80, proof: "${wrong_block}", answer: 6C02}}
      - {use: right, with: {p1: 81, proof: "${wrong_block}", answer: 6C01}}
      - {use: space, with: {classes: 2, used: 6, features: 00}}
      - send: 80 46 81 00 ${lv(proved)}
      - {use: note, with: {n: 04, answer: 6982}}
      - reset: cold
      - {use: space, with: {classes: 2, used: 6}}
      - {use: right, with: {p1: 02, proof: "${wrong_block}", answer: 6C02}}
      - send: 80 46 80 00 ${lv(proved)}
      - {use: space, with: {classes: 2, used: 6, features: 00}}

  - name: with authentication off, a blocked PIN stops only the switch
    covers: [CON-3, CON-4]
    steps:
      - {use: right, with: {p1: 80}}
      - matrix: {status: [6C02, 6C01, 6C00, 6983]}
        steps:
          - {use: right, with: {p1: 81, proof: "${wrong_block}", answer: "${status}"}}
      - use: right
      - {use: note, with: {n: 01}}
      - use: unblock_pin
      - {use: space, with: {classes: 1, used: 2, features: 00}}

  - name: the PUK unblocks a blocked PIN only, and has ten tries
    covers: [CON-5, CON-6]
    steps:
      - {use: unblock_pin, with: {with_puk: "${wrong_block}", answer: 6985}}
      - {use: right, with: {proof: "${wrong_block}", answer: 6C02}}
      - {use: right, with: {proof: "${wrong_block}", answer: 6C01}}
      - {use: unblock_pin, with: {answer: 6985}}
      - {use: right, with: {proof: "${wrong_block}", answer: 6C00}}
      - repeat: 9
        index: spent
        steps: &wrong_puk
          - {use: unblock_pin, with: {with_puk: "${container_puk[:8 - spent % 2]} ${if(spent % 2, '', 0x00)}", answer: "6C ${10 - spent}"}}
      - {use: right, with: {answer: 6983}}
      - use: unblock_pin
      - {use: note, with: {n: 01, answer: 6982}}
      - reset: cold
      - use: enter
      - use: block_pin
      - use: unblock_pin
      - use: right
      - use: block_pin
      - {repeat: 10, index: spent, steps: *wrong_puk}
      - reset: cold
      - use: enter
      - {use: unblock_pin, with: {answer: 6983}}
      - {use: right, with: {answer: 6983}}

  - name: changing the PIN takes the old one
    covers: [CON-5, CON-6]
    vars: {new: 0102030405060708}
    steps:
      - {use: change_pin, with: {old: "${wrong_block}", new: "${new}", answer: 6C02}}
      - {use: change_pin, with: {old: "${container_puk}", new: "${new}", answer: 6C01}}
      - send: 80 44 02 00 14 5B 08 ${new} ${proved}
      - reset: cold
      - use: enter
      - {use: right, with: {answer: 6C02}}
      - {use: right, with: {proof: "${new}"}}
      - use: block_pin
      - name: the PUK is as it was, and brings back the new PIN
        use: unblock_pin
      - {use: right, with: {proof: "${new}"}}

  - name: UNBLOCK CAK checks its fields, and then the mode
    covers: [CON-6]
    steps:
      - table:
          - [p1, body]
          - [01, ""]
          - [01, "${proved} ${proved}"]
          - [01, "${proved} 5B 08 ${zero}"]
          - [01, "${proved} 4F 01 01"]
          - [01, "${proved} 00"]
          - [02, "${proved}"]
          - [02, "5B 08 ${zero}"]
          - [02, "${proved} 5B 07 ${count(7)}"]
          - [02, "${proved} 5B 09 ${count(9)}"]
          - [02, "${proved} 5B 08 ${zero} 4F 01 01"]
          - [03, "${proved}"]
          - [03, 4F 01 01]
          - [03, "4F 00 ${proved}"]
          - [03, "4F 11 ${count(17)} ${proved}"]
          - [03, "4F 01 01 ${proved} 5B 08 ${zero}"]
        steps:
          - {use: command, with: {header: "80 44 ${p1} 00", body: "${body}", answer: 6700}}
      - {use: unblock_key, with: {class: 01, proof: "${zero}", answer: 6982}}
      - {use: unblock_key, with: {class: "${count(16)}", proof: "${zero}", answer: 6982}}
      - use: block_pin

  - name: in challenge mode the key comes from the class ID, padded or cut to 8 bytes
    covers: [CON-4, CRY-1]
    card: ../cards/challenge.yaml
    steps:
      - table:
          - [class, padded]
          - [46, 46FFFFFFFFFFFFFF]
          - [01020304050607, 01020304050607FF]
          - [0102030405060708, 0102030405060708]
          - [010203040506070809, 0203040506070809]
          - ["${count(16)}", 08090A0B0C0D0E0F]
        steps:
          - {use: proof, with: {padded: "${padded}"}}
          - {use: right, with: {class: "${class}", proof: "${proof}"}}
          - {use: note, with: {class: "${class}", n: 01}}
      - use: proof
      - {use: right, with: {class: "${bank}", proof: "${proof}", answer: 6C03}}
      - {use: proof, with: {key: "${unblock_key}"}}
      - {use: right, with: {proof: "${proof}", answer: 6C02}}
      - use: proof
      - {use: right, with: {proof: "${proof} 00", answer: 6C01}}
      - use: proof
      - {use: right, with: {proof: "${proof ^ 0x0000000000000001}", answer: 6C00}}

  - name: a proof spends its challenge, and an earlier refusal does not
    covers: [CON-3, CON-4, SM-2]
    card: ../cards/challenge.yaml
    steps:
      - {use: right, with: {proof: "${zero}", answer: 6985}}
      - use: proof
      - {use: right, with: {proof: "${zero}", answer: 6C03}}
      - {use: right, with: {proof: "${proof}", answer: 6985}}
      - use: proof
      - {use: select, with: {answer: 6A82}}
      - {use: right, with: {proof: "${proof}", answer: 6985}}
      - use: proof
      - {use: right, with: {p1: 02, proof: "${proof}", answer: 6A88}}
      - {send: "80 46 80 00 ${lv(tlv(0x57, proof))}", sw: 6A80}
      - {use: right, with: {proof: "${proof}"}}
      - {use: key, with: {n: 01, attribute: 80 69 00, value: "${key_a}", conditions: 00 01}}
      - name: the prefix went with the challenge
        use: delete
        with: {n: 01, mac: "${key_a}", answer: 6985}
      - {use: right, with: {p1: 02, proof: "${proof}", answer: 6985}}
      - table:
          - [p1, features]
          - [80, 20]
          - [81, 60]
        steps:
          - use: proof
          - {use: right, with: {p1: "${p1}", proof: "${proof}"}}
          - {send: "00 A4 04 00 ${lv(container)} 00", data: "70 1D 5F01 01 ${features} ..."}

  - name: the unblock key frees a blocked master key, and has two tries
    covers: [CON-5, CON-6]
    card: ../cards/challenge.yaml
    steps:
      - {use: unblock_pin, with: {answer: 6982}}
      - {use: change_pin, with: {old: "${zero}", new: "${zero}", answer: 6982}}
      - {use: unblock_key, with: {proof: "${zero}", answer: 6985}}
      - {use: proof, with: {key: "${unblock_key}"}}
      - {use: unblock_key, with: {proof: "${proof}", answer: 6985}}
      - use: block_key
      - {use: right, with: {proof: "${zero}", answer: 6983}}
      - {use: unblock_key, with: {proof: "${zero}", answer: 6985}}
      - use: proof
      - {use: unblock_key, with: {proof: "${proof}", answer: 6C01}}
      - {use: proof, with: {key: "${unblock_key}", padded: "${bank} FFFFFF"}}
      - name: a blocked key does not spend the challenge
        use: right
        with: {proof: "${zero}", answer: 6983}
      - {use: unblock_key, with: {class: "${bank}", proof: "${proof}"}}
      - use: proof
      - {use: right, with: {proof: "${proof}"}}
      - use: block_key
      - matrix: {status: [6C01, 6C00]}
        steps:
          - use: challenge
          - {use: unblock_key, with: {proof: "${zero}", answer: "${status}"}}
      - {use: unblock_key, with: {proof: "${zero}", answer: 6983}}
      - {use: proof, with: {key: "${unblock_key}"}}
      - {use: unblock_key, with: {proof: "${proof}", answer: 6983}}
