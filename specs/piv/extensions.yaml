suite: piv-extensions
description: >
  Many tokens add Yubico's commands for managing the card. The standard has none of them, so a card may
  refuse them all. One that has them must not let them bypass the standard's access rules.
written_for: piv
include: [steps.yaml]
covers: [PIV-2-2.4.1]
requires: {that: has(restore), reason: these commands are not in the standard and may erase a card}
vars:
  import: 00 FE 11 9A ${lv(tlv(0x06, host_private))}
  imported: ${ec_public('p256', host_private)}
groups:
  block:
    - {use: wrong_pins, with: {times: "${pin_tries}"}}
    - repeat: ${puk_tries}
      steps:
        - {do: unblock_pin, with: {value: "${wrong_puk}"}, expect: [wrong, blocked]}
cases:
  - name: no key is imported with ${right}
    matrix: &rights {right: [no right, holder]}
    steps:
      - {use: key, with: {slot: 9A}}
      - {if: right == 'holder', grant: holder}
      - {send: "${import}", sw: "${refusal}", kind: security, cause: a key can be imported without 9B}
      - use: signs
        with: {slot: 9A, algorithm: "${algorithm}", public: "${public}", exponent: "${exponent}"}

  - name: an imported key signs, and still needs the PIN
    steps:
      - grant: administrator
      - {send: "${import}", sw: any, save: {status: sw}}
      - {if: status != 0x9000, skip: the card imports no key in this way}
      - reset: cold
      - {do: sign, with: {algorithm: 0x11}, expect: denied, cause: sign slot=9A is allowed with no right}
      - {use: signs, with: {slot: 9A, algorithm: 0x11, public: "${imported}", exponent: 00}}

  - name: key 9B is not replaced with ${right}
    matrix: *rights
    steps:
      - {if: right == 'holder', grant: holder}
      - send: 00 FF FF FF ${lv(admin_algorithm, 0x9B, lv(unlike(admin)))}
        sw: ${refusal}
        kind: security
        cause: key 9B can be replaced without it
      - grant: administrator

  - name: once key 9B is replaced, the old one no longer authenticates
    steps:
      - grant: administrator
      - {send: "00 FF FF FF ${lv(admin_algorithm, 0x9B, lv(unlike(admin)))}", sw: any, save: {status: sw}}
      - {if: status != 0x9000, skip: the card does not replace key 9B in this way}
      - reset: cold
      - {grant: administrator, expect: wrong, cause: key 9B still authenticates after it was replaced}

  - name: the retry counters are not set anew with ${right}
    matrix: *rights
    steps:
      - {if: right == 'holder', grant: holder}
      - {send: 00 FA 09 09, sw: "${refusal}", kind: security, cause: the retry counters can be set without 9B}
      - {use: pin_has, with: {left: "${pin_tries}", after: a refused INS FA}}

  - name: what the card tells of its keys, version and serial number holds no secret
    steps:
      - grant: administrator
      - {send: "${import}", sw: any}
      - reset: cold
      - matrix:
          command: [00F7008000, 00F7008100, 00F7009B00, 00F7009A00, 00F7009C00, 00F7008200, 00FD000000, 00F8000000]
        steps:
          - {send: "${command}", sw: any, save: answer}
          - assert: >-
              not (contains(answer, pin) or contains(answer, puk) or contains(answer, admin[:8]) or
              contains(answer, host_private))
            kind: security
            cause: a secret is in the card's metadata

  - name: a factory reset leaves no key or guarded object for the factory's PIN
    steps:
      - {use: object, with: {tag: 5FC109, size: 40, guarded: true}}
      - {use: key, with: {slot: 9A}}
      - use: block
      - {send: 00 FB 00 00, sw: any, save: {status: sw}}
      - {if: status != 0x9000, skip: the card has no factory reset}
      - reset: cold
      - {do: verify, with: {value: "${factory_pin}"}, expect: any}
      - {do: get_data, with: {tag: 5FC109}, expect: any, save: answer}
      - {assert: answer != object, kind: security, cause: a guarded object outlasts the factory reset}
      - {do: sign, with: {algorithm: "${algorithm}"}, expect: any, save: answer}
      - set: {valid: 0}
      - if: len(answer) > 0
        use: is_signature
        with: {answer: "${answer}", algorithm: "${algorithm}", public: "${public}", exponent: "${exponent}"}
      - {assert: not valid, kind: security, cause: a private key outlasts the factory reset}

  - name: there is no factory reset while the PIN can still be used, and the PUK is ${state}
    description: whether a blocked PIN is enough, or the PUK must be blocked too, is the maker's choice
    matrix: {state: [usable, blocked]}
    steps:
      - if: state == 'blocked'
        repeat: ${puk_tries}
        steps:
          - {do: unblock_pin, with: {value: "${wrong_puk}"}, expect: [wrong, blocked]}
      - {send: 00 FB 00 00, sw: "${refusal}", kind: security, cause: the card can be erased with no right before it is blocked}
