# What the suites for the reference card's base application share.
vars:
  serial: 1122334455667788
  key_02: 202122232425262728292A2B2C2D2E2F
  key_03: 303132333435363738393A3B3C3D3E3F
  key_04: 00112233445566778899AABBCCDDEEFF
  key_05: 505152535455565758595A5B5C5D5E5F
  key_06: 606162636465666768696A6B6C6D6E6F
  zero: 0000000000000000
groups:
  personal:
    - {do: verify, with: {value: "${pin}"}}
  management:
    - {do: verify, with: {key: 08, value: "${management_key}"}}
  issuer:
    - {do: verify, with: {key: 09, value: "${issuer_key}"}}

  enterprise:
    args: [n]
    steps:
      - send: 00 20 00 ${byte(16 + n)} ${lv(ascii('ENTKEY0'), byte(48 + n))}

  miss:
    description: wrong values for a key that starts with all its tries
    args: {id: 01, times: 1}
    steps:
      - repeat: ${times}
        index: spent
        steps:
          - {send: "00 20 00 ${id} 04 39393939", sw: "63C${15 - spent}"}

  challenge:
    returns: [challenge]
    steps:
      - {send: 00 84 00 00 08, data: "?? ?? ?? ?? ?? ?? ?? ??", save: challenge}

  authenticate:
    args: {id: 02, key: "${key_02}", answer: 9000}
    steps:
      - use: challenge
      - {send: "00 82 00 ${id} ${lv(des3(key, challenge))}", sw: "${answer}", data: empty}

  counters:
    description: checks bytes 11 to 14 of an index entry, which are the two counters, next and status
    args: [area, are]
    steps:
      - {send: "80 CA 01 ${area} 10", assert: "data[10:14] == are"}
