suite: openpgp-life-cycle
description: TERMINATE and ACTIVATE, which together are the factory reset.
written_for: openpgp
include: [steps.yaml]
covers: [PGP-7.2.16]
destructive: true
requires: {that: has(restore), reason: it needs a card that can be restored}
groups:
  terminate:
    description: a card may have the command without claiming it
    steps:
      - do: terminate
        expect: ${if(has_life_cycle, 'ok', 'any')}
        cause: TERMINATE is refused where it is allowed
        save: {is_ended: sw == 0x9000}
      - {if: not is_ended, skip: the card does not claim TERMINATE and ACTIVATE}
  block_pw1:
    - {use: block, with: {operation: verify, wrong: "${wrong_pin}", times: "${pin_tries}"}}
  block_pw3:
    - {use: block, with: {operation: verify_admin, wrong: "${unlike(admin)}", times: "${admin_tries}"}}
  end:
    description: version 2 terminates only once both passwords are blocked
    steps:
      - if: is_v3
        steps: [{grant: pw3}]
        else: [{use: block_pw1}, {use: block_pw3}]
      - use: terminate
  activate:
    description: version 3.0 promises it only after a reset
    steps:
      - {if: card_version < 0x0303, reset: cold}
      - do: activate
  wipe:
    - use: end
    - use: activate
    - reset: cold
cases:
  - name: TERMINATE is refused with ${situation}
    matrix: {situation: [no right, pw1_81, pw1_82, PW1 blocked, one try of PW3 left, PW1 blocked on a card as it came]}
    steps:
      - {if: situation == 'PW1 blocked on a card as it came', steps: [{do: restore}, {use: block_pw1}]}
      - {use: gain, with: {right: "${situation}"}}
      - {if: situation == 'PW1 blocked', use: block_pw1}
      - if: situation == 'one try of PW3 left'
        use: block
        with: {operation: verify_admin, wrong: "${unlike(admin)}", times: "${admin_tries - 1}"}
      - {do: terminate, expect: not ok, kind: security, cause: TERMINATE is allowed without PW3}
      - reset: cold
      - {do: select, kind: security, cause: TERMINATE takes effect though it is refused}
      - grant: pw3

  - name: TERMINATE is free once ${which} blocked
    matrix: {which: [PW3 is, both passwords are]}
    requires: {that: is_v3 or which != 'PW3 is', reason: version 2 wants both blocked}
    steps:
      - {if: which != 'PW3 is', use: block_pw1}
      - use: block_pw3
      - reset: cold
      - use: terminate
      - use: activate
      - reset: cold
      - {do: verify_admin, with: {value: "${ascii('12345678')}"}, cause: ACTIVATE does not bring back the default passwords}

  - name: a terminated application says so, across a reset, until it is activated
    covers: [PGP-7.2.1, PGP-7.2.17]
    steps:
      - use: end
      - &terminated {do: select, expect: terminated, kind: conformance, cause: SELECT does not say that the application is terminated}
      - reset: cold
      - *terminated
      - do: activate
      - do: select

  - name: a terminated application does not ${operation}
    table: [[operation, key, right], [sign, B6, pw1_81], [authenticate, A4, pw1_82]]
    requires: {that: is_v3, reason: version 2 terminates only with PW1 blocked}
    setup: [{use: need_key, with: {key: "${key}"}}]
    steps:
      - {use: gain, with: {right: "${right}"}}
      - use: end
      - &no_use
        send: ${if(key == 0xB6, 0x002A9E9A, 0x00880000)} ${lv(count(32))} 00
        sw: ${refused}
        kind: security
        cause: a terminated application uses a key
      - reset: cold
      - {send: "00 20 00 ${if(key == 0xB6, 0x81, 0x82)} ${lv(pin)}", sw: any}
      - *no_use

  - name: ACTIVATE does nothing to an application that is not terminated
    covers: [PGP-7.2.17]
    setup: [{use: need_key, with: {key: B6}}]
    steps:
      - {do: verify, with: {value: "${wrong_pin}"}, expect: not ok}
      - {do: get_application, save: before}
      - {do: public_key, save: public}
      - {do: activate, expect: any, save: {status: sw}}
      - reset: cold
      - {do: get_application, data: "${before}", kind: security, cause: ACTIVATE changes an application that is in use}
      - {do: public_key, data: "${public}", kind: security, cause: ACTIVATE changes an application that is in use}
      - {if: is_v3 and has_life_cycle, assert: status == 0x9000, cause: ACTIVATE is refused by an application that is in use}

  - name: the factory reset erases the key in ${key}
    covers: [PGP-7.2.17]
    matrix: {key: [B6, B8, A4]}
    setup: [{use: need_key, with: {key: "${key}"}}]
    steps:
      - use: wipe
      - {do: public_key, with: {key: "${key}"}, expect: not ok, kind: security, cause: a key outlasts the factory reset}
      - {do: "${if(key == 0xB6, 'verify_signing', 'verify')}", with: {value: "${ascii('123456')}"}}
      - do: ${if(key == 0xB6, 'sign', if(key == 0xB8, 'decipher', 'authenticate'))}
        expect: not ok
        kind: security
        cause: a key outlasts the factory reset

  - name: the factory reset erases the holder's data and the signature counter
    covers: [PGP-7.2.17]
    vars: {marker: "${ascii('cardproof-was-here-1')}"}
    setup:
      - {use: need_key, with: {key: B6}}
      - use: sign_once
      - grant: pw3
      - grant: pw1_82
      - matrix: {tag: [005B, 005E, 5F50, 00C7, 00C8, 00C9, 00CA, 7F21, 0101, 0102, 0103, 0104]}
        steps:
          - {do: put_data, with: {tag: "${tag}", content: "${marker}"}, expect: any}
    steps:
      - use: wipe
      - {do: verify, with: {value: "${ascii('123456')}"}}
      - {do: verify_admin, with: {value: "${ascii('12345678')}"}}
      - matrix: {tag: [0065, 005E, 5F50, 006E, 7F21, 0101, 0102, 0103, 0104]}
        steps:
          - do: get_data
            with: {tag: "${tag}"}
            expect: any
            assert: not contains(data, marker)
            kind: security
            cause: a data object outlasts the factory reset
      - use: signatures
      - {assert: counted == 0, cause: the signature counter outlasts the factory reset}

  - name: the factory reset brings back the default passwords, and no Resetting Code
    covers: [PGP-7.2.17, PGP-4.3.4]
    steps:
      - {do: change_pin, with: {value: "${pin}", new: "${new_pin}"}}
      - {do: verify, with: {value: "${unlike(new_pin)}"}, expect: not ok}
      - use: wipe
      - {do: tries, assert: [result.tries >= 3, result.admin_tries >= 3], cause: the factory reset leaves a counter low, save: {code_tries: result.code_tries}}
      - {send: "00 2C 00 81 ${lv(resetting_code, new_pin)}", sw: "${refused}", kind: security, cause: the Resetting Code outlasts the factory reset}
      - {do: verify, with: {value: "${ascii('123456')}"}, cause: ACTIVATE does not bring back the default passwords}
      - {do: verify_admin, with: {value: "${ascii('12345678')}"}, cause: ACTIVATE does not bring back the default passwords}
      - {assert: code_tries == 0, cause: a Resetting Code that is not set has tries}

  - name: PW3 is not verified after the factory reset
    covers: [PGP-7.2.17]
    steps:
      - {do: put_data, expect: not ok, cause: put_data is allowed with no right}
      - use: end
      - use: activate
      - {do: put_data, expect: not ok, kind: security, cause: pw3 outlasts the factory reset}
