suite: areas-levels
description: Every security level with every mix of key results, and the enterprise masks.
written_for: reference
include: [../keys/steps.yaml]
covers: [AREA-2, AREA-3, AREA-4, KEY-4, KEY-5]
destructive: true
requires: {that: has(restore), reason: it needs a fresh card}
vars:
  # Results, in an order that makes the worst of several their max().
  matched: 0
  absent: 1
  mismatched: 2
  answers: 9000 6982 63C2
groups:
  present:
    args: [id, value, state]
    steps:
      - {if: state == matched, send: "00 20 00 ${id} ${lv(value)}"}
      - {if: state == mismatched, use: miss, with: {id: "${id}"}}
cases:
  # In this layout, area n + 1 has write level n and read level 15 - n, and accepts enterprise 2.
  - name: all 16 levels, with personal ${p}, management ${m}, issuer ${i} and enterprise ${e}
    card: ../cards/levels.yaml
    matrix:
      p: &results [matched, absent, mismatched]
      m: *results
      i: *results
      e: *results
    vars:
      personal: ${(p == 'absent') + 2 * (p == 'mismatched')}
      management: ${(m == 'absent') + 2 * (m == 'mismatched')}
      issuer: ${(i == 'absent') + 2 * (i == 'mismatched')}
      enterprise: ${(e == 'absent') + 2 * (e == 'mismatched')}
    steps:
      - {use: present, with: {id: 01, value: "${pin}", state: "${personal}"}}
      - {use: present, with: {id: 08, value: "${management_key}", state: "${management}"}}
      - {use: present, with: {id: 09, value: "${issuer_key}", state: "${issuer}"}}
      - {use: present, with: {id: 12, value: "${enterprise_key}", state: "${enterprise}"}}
      - table:
          - [code, used, need]
          - [0, false, "${absent}"]
          - [1, true, "${personal}"]
          - [2, true, "${management}"]
          - [3, true, "${if(personal == absent, management, personal)}"]
          - [4, true, "${max(personal, management)}"]
          - [5, true, "${issuer}"]
          - [6, false, "${absent}"]
          - [7, true, "${matched}"]
        matrix: {top_bit: [0, 8]}
        steps:
          - set:
              level: ${top_bit + code}
              worst: ${if(top_bit or not used, need, if(enterprise == absent, absent, max(need, enterprise)))}
              status: ${answers[2 * worst:2 * worst + 2]}
          - {send: "80 B2 01 ${16 - level} 00", sw: "${status}", data: "${if(worst, '', 0x0101FF)}"}
          - {send: "80 E2 00 ${level + 1} 01 FF", sw: "${status}"}
          - send: 80 CA 01 ${level + 1} 10
            assert: ["data[10] == (worst == mismatched)", "data[12] == 1 + (worst == matched)"]

  # Area 17 + n lets enterprise n write and 7 - n read. Area 25 lets all write, and none read.
  - name: enterprise ${n} has bit ${n} of a mask
    card: ../cards/levels.yaml
    matrix: {n: {from: 0, to: 7}}
    steps:
      - {use: enterprise, with: {n: "${n}"}}
      - matrix: {bit: {from: 0, to: 7}}
        steps:
          - {send: "80 E2 00 ${17 + bit} 01 00", sw: &only_its_own "${if(bit == n, 0x9000, 0x6982)}"}
          - {send: "80 B2 01 ${24 - bit} 00", sw: *only_its_own}
      - send: 80 E2 00 19 01 00
      - {send: 80 B2 01 19 00, sw: 6982}
      - {use: miss, with: {id: "${byte(16 + n)}"}}
      - {send: 80 E2 00 19 01 00, sw: 63C2}
      - {send: 80 B2 01 19 00, sw: 6982}

  - name: JP2532063's mask admits banks A and E and store B, and nobody else
    steps:
      - table:
          - [n, reads, writes]
          - [0, 9000, 9000] # bank A
          - [1, 9000, 6982] # department store B
          - [2, 6982, 6982] # hospital C
          - [3, 6982, 6982] # credit company D
          - [4, 9000, 6982] # bank E
          - [5, 6982, 6982]
          - [6, 6982, 6982]
          - [7, 6982, 6982]
        steps:
          - reset: warm
          - use: personal
          - {use: enterprise, with: {n: "${n}"}}
          - {send: 80 B2 01 06 00, sw: "${reads}"}
          - {send: "80 DC 01 06 0A 01 08 ${zero}", sw: "${writes}"}

  - name: one matched enterprise outweighs the mismatched ones
    steps:
      - matrix:
          a: &states [0, 1, 2]
          b: *states
          e: *states
        steps:
          - reset: warm
          - use: personal
          - {use: present, with: {id: 10, value: "${ascii('ENTKEY00')}", state: "${a}"}}
          - {use: present, with: {id: 11, value: "${ascii('ENTKEY01')}", state: "${b}"}}
          - {use: present, with: {id: 14, value: "${ascii('ENTKEY04')}", state: "${e}"}}
          - set: {need: "${if(min(a, min(b, e)) == matched, matched, max(a, max(b, e)))}"}
          - {send: 80 B2 01 06 00, sw: "${answers[2 * need:2 * need + 2]}"}
          - matrix: {n: [0, 1, 4]}
            steps:
              - {use: enterprise, with: {n: "${n}"}}
          - send: 80 B2 01 06 00

  - name: a role that the card has no key for is never presented
    card: ../cards/key-types.yaml
    steps:
      - use: personal
      - use: issuer
      - use: authenticate
      - {send: 80 B2 01 03 00, sw: 6982}
      - {send: 80 E2 00 03 01 00, sw: 6982}
