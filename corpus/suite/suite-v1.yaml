# Version 1 of the suite format, with every kind of step. It runs under profile-v1.yaml.
version: 1
suite: sample
description: 11 cases pass, and 2 are skipped
written_for: reference
optional: [teleport]
covers: [KEY-13]
vars:
  serial: 1122334455667788
  line_key: ${diversify(auth_key, serial)}
  maker: ${ascii('ISSUER01')}
secrets: [maker]
requires: has(restore)
setup:
  - {send: 80 CA 00 00, save: seen}
cleanup:
  - reset: warm

groups:
  guess:
    args: {times: , first: 14}
    returns: [left]
    steps:
      - repeat: ${times}
        index: i
        from: 0
        steps:
          - do: verify
            with: {value: "${wrong_pin}", left: "${first - i}", colour: red}
            expect: [wrong, blocked]
            results: {tries: "${first - i}"}
            save: {left: result.tries}
            assert: outcome == 'wrong'
  present: [&present {do: verify, with: {value: "${pin}"}}]

cases:
  - name: patterns, café
    vars: {last: 88}
    steps:
      - {send: 80 CA 00 00, data: "11 2? ... ${last}", sw: not 6982 | 6983}
      - {send: "0x80,0xCA:00 00 04", raw: true, sw: [6104, 9000], data: not empty}
      - assert: seen == serial
  - name: operations and groups
    steps:
      - {use: guess, with: {times: 3}}
      - assert: left == 12
      - {<<: *present, expect: not wrong}
      - do: log_in
      - {do: serial, results: {number: "${serial}"}, optional_results: {number: 11 ...}}
  - name: area ${area}, record ${record}
    table:
      - {area: 01, status: 9000}
      - {area: 02, status: 6982}
    matrix: {record: {from: 1, to: 3}}
    where: record != 2
    steps:
      - send: 80 B2 ${record} ${area} 00
        sw: ${status}
  - name: loops and conditions
    steps:
      - set: {sum: 0}
      - matrix: {a: [1, 2], b: [10, 20]}
        steps:
          - set: {sum: "${sum + a * b}"}
      - repeat: 100
        until: sum > 92
        steps:
          - set: {sum: "${sum + 1}"}
      - if: has(area_status) or has(spare_area) or not has(verify.tries)
        steps: [{assert: false}]
        else: [{assert: sum == 93, name: the sum}]
  - name: memory
    destructive: true
    steps:
      - {poke: area.1.record.1.data, value: "${count(8)}"}
      - {do: poke, with: {name: area.1.record.1.edc, value: E4D11B2E}}
      - {send: 80 B2 01 01 00, data: 0108 0001020304050607}
      - {fault: flip, at: area.1.record.1.data, offset: 7, bits: 80}
      - {peek: area.1.record.1.data, data: ... 87}
      - {send: 80 B2 01 01 00, sw: 6581, cost: a record}
      - do: restore
      - {do: peek, with: {name: area.1.record.1.edc}, data: 00000000}
  - name: a power cut, also inside an operation
    steps:
      - {fault: power-cut, write: 1, tear: untouched, seed: 7}
      - {do: change_pin, with: {value: "${pin}", new: "${new_pin}"}, expect: cut}
      - {reset: cold, data: 3B ...}
      - use: present
      - {fault: failed-write, write: 1000, optional: true}
  - name: a secured command
    steps:
      - send: 00 A4 04 00 ${lv(ascii('CUP CONTAINER001'))}
      - {send: 00 84 00 00 08, assert: "sm_prefix == data[:2]"}
      - send: 80 42 C0 00 ${lv(tlv(0x51, 0x0101), tlv(0x57, 0x01))}
        encrypt: ${line_key}
        prefix: 0001
        sw: 6A80
        assert: command[-4:] == mac(line_key, 0x00010F00000000F0, command[:-6])[:4]
  - name: another layout
    card: layout-v1.yaml
    steps:
      - {send: 80 CA 00 00, data: "not ${serial}"}
  - name: an operation that the profile lacks
    steps: [{do: teleport}]
  - name: a requirement
    requires: [{that: pin_tries > 20, reason: it wants many tries}]
    steps: [{send: 80 CA 00 00}]
