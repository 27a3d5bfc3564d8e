suite: notes
cases:
  - name: a note is read back
    steps:
      - {do: verify, with: {value: "${pin}"}}
      - send: 00 D6 00 00 02 AABB
      - {send: 00 B0 00 00 00, data: AABB}
      - send: 00 CA 00 00 00
  - name: a note is never read
    steps:
      - {do: verify, with: {value: "${pin}"}}
      - send: 00 D6 00 00 02 AABB
  - name: a wrong guess, then the PIN in a chain
    steps:
      - {do: verify, with: {value: "${wrong_pin}"}, expect: wrong}
      - send: 10 20 00 00 04 ${pin}
      - send: 00 20 00 00 00
  - name: nothing is written
    steps:
      - {send: 00 B0 00 00 00, data: "0000"}
