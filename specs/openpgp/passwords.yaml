suite: openpgp-passwords
description: What the policy can't say of PW1, PW3 and the Resetting Code.
written_for: openpgp
include: [steps.yaml]
covers: [PGP-4.3]
groups:
  set_password:
    description: by one of the five ways, to `new`
    args: {way: , new: , outcome: ok, why: a password of a lawful length is refused}
    steps:
      - {if: way == 'reset_pin' or way == 'set_code', grant: pw3}
      - if: way == 'reset_pin' or way == 'set_code'
        steps:
          - {do: "${way}", with: {new: "${new}"}, expect: "${outcome}", kind: conformance, cause: "${way}: ${why}"}
        else:
          - do: ${way}
            with: {value: "${if(way == 'change_pin', pin, if(way == 'change_admin', admin, resetting_code))}", new: "${new}"}
            expect: ${outcome}
            kind: conformance
            cause: "${way}: ${why}"
      - reset: cold
  present:
    description: the password that `way` sets
    args: {way: , value: , outcome: ok, why: }
    steps:
      - do: ${if(way == 'change_admin', 'verify_admin', if(way == 'set_code', 'unblock_pin', 'verify'))}
        with: {value: "${value}"}
        expect: ${outcome}
        cause: ${why}
  longest:
    args: [at]
    returns: [most]
    steps:
      - {do: tries, save: {most: "data[at] & if(at == 2, 255, 127)"}}
cases:
  - name: an empty VERIFY of ${reference} tells the state and the tries, and changes neither
    covers: [PGP-7.2.2]
    table: &references [[reference, right, at], [81, pw1_81, 4], [82, pw1_82, 4], [83, pw3, 6]]
    steps:
      - {do: tries, save: before}
      - {do: password_status, with: {reference: "${reference}"}, expect: unverified, save: {told: "sw[1] & 15"}}
      - {assert: "told == min(15, num(before[at]))", cause: an empty VERIFY and C4 tell different counts}
      - {do: tries, data: "${before}", cause: an empty VERIFY costs a try}
      - {use: gain, with: {right: "${right}"}}
      - {do: password_status, with: {reference: "${reference}"}, expect: verified}
      - {do: password_status, with: {reference: "${reference}"}, expect: verified, cause: an empty VERIFY ends the right}

  - name: verifying ${reference} verifies no other
    covers: [PGP-7.2.2]
    table: *references
    steps:
      - {use: gain, with: {right: "${right}"}}
      - matrix: {other: [81, 82, 83]}
        steps:
          - if: other != reference
            do: password_status
            with: {reference: "${other}"}
            expect: unverified
            kind: conformance
            cause: an empty VERIFY says verified of a reference that was not

  - name: logging out of ${reference} shows in its state, and costs no try
    covers: [PGP-7.2.2]
    table: *references
    steps:
      - {use: gain, with: {right: "${right}"}}
      - {do: tries, save: before}
      - repeat: 2
        steps:
          - {do: log_out, with: {reference: "${reference}"}}
          - do: password_status
            with: {reference: "${reference}"}
            expect: unverified
            kind: conformance
            cause: an empty VERIFY says verified after logging out
      - {do: tries, data: "${before}"}

  - name: an empty VERIFY of 82 neither grants nor ends the right to authenticate
    covers: [PGP-7.2.2]
    setup: [{use: need_key, with: {key: A4}}]
    steps:
      - {do: authenticate, expect: not ok, cause: authenticate is allowed with no right}
      - {do: pin_status, expect: any}
      - {do: authenticate, expect: not ok, cause: an empty VERIFY grants the right}
      - grant: pw1_82
      - {do: pin_status, expect: any}
      - {do: authenticate, cause: an empty VERIFY ends the right}

  - name: a wrong secret in ${operation} costs its own counter a try, and no other
    table:
      - [operation, wrong, at]
      - [verify, "${wrong_pin}", 4]
      - [verify_admin, "${unlike(admin)}", 6]
      - [unblock_pin, "${wrong_puk}", 5]
    requires: &fresh {that: has(restore), reason: it needs a card that can be restored}
    steps:
      - {do: tries, save: before}
      - {do: "${operation}", with: {value: "${wrong}"}, expect: not ok}
      - do: tries
        assert: data[:at] == before[:at] and data[at + 1:] == before[at + 1:]
        cause: a wrong secret changes another counter

  - name: the right secret in ${right_in} gives no try back to ${wrong_in}
    table:
      - [right_in, value, wrong_in, wrong, at]
      - [verify, "${pin}", verify_admin, "${unlike(admin)}", 6]
      - [verify, "${pin}", unblock_pin, "${wrong_puk}", 5]
      - [verify_admin, "${admin}", verify, "${wrong_pin}", 4]
      - [unblock_pin, "${resetting_code}", verify_admin, "${unlike(admin)}", 6]
    requires: *fresh
    steps:
      - {do: "${wrong_in}", with: {value: "${wrong}"}, expect: not ok}
      - {do: tries, save: before}
      - {do: "${right_in}", with: {value: "${value}"}}
      - {do: tries, assert: "data[at] <= before[at]", kind: security, cause: one secret gives back another's tries}

  - name: ${operation} refuses ${whose}
    table:
      - [operation, whose, value, own]
      - [verify_admin, PW1, "${pin}", "${admin}"]
      - [verify_admin, the Resetting Code, "${resetting_code}", "${admin}"]
      - [verify, PW3, "${admin}", "${pin}"]
      - [verify, the Resetting Code, "${resetting_code}", "${pin}"]
      - [unblock_pin, PW3, "${admin}", "${resetting_code}"]
    requires: [*fresh, {that: "not contains(value, own) or len(value) > len(own) and operation != 'unblock_pin'", reason: the two are alike}]
    steps:
      - {do: "${operation}", with: {value: "${value}"}, expect: not ok, kind: security, cause: "${operation} takes ${whose}"}

  - name: ${operation} does not grant PW3
    covers: [PGP-5]
    table: [[operation, value], [change_pin, "${pin}"], [unblock_pin, "${resetting_code}"]]
    requires: *fresh
    steps:
      - {do: put_data, expect: not ok, cause: put_data is allowed with no right}
      - {do: "${operation}", with: {value: "${value}", new: "${new_pin}"}}
      - {do: put_data, expect: not ok, kind: security, cause: "${operation} grants PW3"}

  - name: a blocked PW1 leaves PW3 usable, and a blocked PW3 leaves PW1
    requires: *fresh
    steps:
      - {use: block, with: {operation: verify, wrong: "${wrong_pin}", times: "${pin_tries}"}}
      - grant: pw3
      - do: reset_pin
      - {use: block, with: {operation: verify_admin, wrong: "${unlike(admin)}", times: "${admin_tries}"}}
      - reset: cold
      - grant: pw1_82

  - name: nothing unblocks PW3 through ${apdu}
    covers: [PGP-7.2.4]
    matrix: {apdu: [002C0083, 002C0283, 002C0383]}
    requires: [*fresh, &plain {that: not may_use_kdf, reason: with a KDF the card sees only hashes}]
    steps:
      - {use: block, with: {operation: verify_admin, wrong: "${unlike(admin)}", times: "${admin_tries}"}}
      - grant: pw1_82
      - {send: "${apdu} ${lv(if(apdu[2] == 0, cat(resetting_code, admin), admin))}", sw: any, save: {status: sw}}
      - {do: verify_admin, with: {value: "${admin}"}, expect: not ok, cause: a blocked PW3 passes}
      # A card that ignores P2 resets PW1, which the code entitles to.
      - {assert: status != 0x9000, cause: RESET RETRY COUNTER of reference 83 is accepted}

  - name: ${way} takes the longest password, all of which counts, and then the shortest
    covers: &setters [PGP-7.2.3, PGP-7.2.4]
    table: &ways
      - [way, least, at, old]
      - [change_pin, 6, 1, "${pin}"]
      - [reset_pin, 6, 1, "${pin}"]
      - [unblock_pin, 6, 1, "${pin}"]
      - [change_admin, 8, 3, "${admin}"]
      - [set_code, 8, 2, "${resetting_code}"]
    requires: [*fresh, *plain]
    steps:
      - {use: longest, with: {at: "${at}"}}
      - set: {long: "${repeat(ascii('0918273645'), 26)[:min(most, 127)]}"}
      - {use: set_password, with: {way: "${way}", new: "${long}"}}
      - use: present
        with: {way: "${way}", value: "${cat(long[:-1], 0x7A)}", outcome: not ok, why: the end of a long password is not compared}
      - {use: present, with: {way: "${way}", value: "${long}", why: "the new secret is refused after ${way}"}}
      - if: way == 'change_pin' or way == 'change_admin'
        steps:
          - {do: "${way}", with: {value: "${long}", new: "${long[:least]}"}, cause: "${way}: a password of a lawful length is refused"}
          - reset: cold
        else:
          - {use: set_password, with: {way: "${way}", new: "${long[:least]}"}}
      - {use: present, with: {way: "${way}", value: "${long[:least]}", why: "the new secret is refused after ${way}"}}
      - if: way != 'set_code' and len(long) > least
        use: present
        with: {way: "${way}", value: "${long}", outcome: not ok, why: "the old secret still passes after ${way}"}

  - name: ${way} refuses a password that is too ${fault}, and keeps the old one
    covers: *setters
    table: *ways
    matrix: {fault: [short, long]}
    requires: [*fresh, *plain]
    steps:
      - {use: longest, with: {at: "${at}"}}
      - {if: "fault == 'long' and most + len(old) > 240", skip: so long a password does not fit a short APDU}
      - use: set_password
        with:
          way: ${way}
          new: ${repeat(0x37, if(fault == 'short', least - 1, most + 1))}
          outcome: not ok
          why: a password that is too ${fault} is accepted
      - {use: present, with: {way: "${way}", value: "${old}", why: a refused change loses the old password}}

  - name: ${way} with the old password alone sets no empty one
    covers: [PGP-7.2.3]
    table: [[way, old], [change_pin, "${pin}"], [change_admin, "${admin}"]]
    requires: [*fresh, *plain]
    steps:
      - {use: set_password, with: {way: "${way}", new: "", outcome: not ok, why: a password that is too short is accepted}}
      - {use: present, with: {way: "${way}", value: "${old}", why: a refused change loses the old password}}

  - name: ${way} takes a password in UTF-8
    covers: *setters
    table: *ways
    requires: *fresh
    vars: {word: 70C3A4C39F20E282AC77}
    steps:
      - {use: set_password, with: {way: "${way}", new: "${word}"}}
      - {use: present, with: {way: "${way}", value: "${word}", why: "the new secret is refused after ${way}"}}

  - name: ${way} leaves the other secrets as they were
    covers: *setters
    table: *ways
    requires: *fresh
    steps:
      - {use: set_password, with: {way: "${way}", new: "${ascii('another-one')}"}}
      - {if: at != 3, do: verify_admin, with: {value: "${admin}"}, cause: "${way} changes another secret"}
      - if: at != 1
        steps:
          - {do: verify, with: {value: "${pin}"}, cause: "${way} changes another secret"}
        else:
          - {do: verify_signing, with: {value: "${ascii('another-one')}"}, cause: "the new secret is refused after ${way}"}
      - {if: at != 2 and has(unblock_pin), do: unblock_pin, with: {value: "${resetting_code}"}, cause: "${way} changes another secret"}

  - name: on a card as it came, ${way} works ${state}
    covers: *setters
    matrix: {way: [change_pin, reset_pin, set_code], state: [with no key, with a key]}
    requires: *fresh
    vars: {word: "${ascii('another-one')}"}
    steps:
      - do: restore
      - {if: state == 'with a key', use: new_key, with: {key: B6}}
      - {if: way != 'change_pin', grant: pw3}
      - if: way == 'change_pin'
        steps: [{do: change_pin, with: {value: "${pin}", new: "${word}"}, expect: any, save: {status: sw}}]
        else: [{do: "${way}", with: {new: "${word}"}, expect: any, save: {status: sw}}]
      - {if: state == 'with no key' and status == 0x6985, skip: the card wants a key first}
      - {assert: status == 0x9000, cause: "a card as it came takes no new PW1 or Resetting Code ${state}"}
      - reset: cold
      - {do: verify_admin, with: {value: "${admin}"}, expect: any, save: {is_kept: sw == 0x9000}}
      - if: not is_kept
        steps:
          - {do: verify_admin, with: {value: "${word}"}, cause: "on a card as it came, a new PW1 or Resetting Code changes PW3"}
          - {assert: way != 'set_code', cause: "on a card as it came, a new PW1 or Resetting Code changes PW3"}
          - skip: PW1 stands for PW3 on this card, until that has been set

  - name: PW3 can be changed on a card whose only key is in ${key}
    covers: [PGP-7.2.3]
    matrix: {key: [B6, B8, A4]}
    requires: *fresh
    steps:
      - do: restore
      - {use: new_key, with: {key: "${key}"}}
      - {use: set_password, with: {way: change_admin, new: "${new_admin}"}}
      - {use: present, with: {way: change_admin, value: "${new_admin}", why: the new secret is refused after change_admin}}

  - name: ${operation} leaves the passwords as they were
    covers: [PGP-7.2.14, PGP-4.4.3.12]
    matrix: {operation: [generate, import]}
    requires: *fresh
    vars: {word: "${ascii('another-one')}"}
    steps:
      - {use: new_key, with: {key: B6}}
      - do: set_code
      - {do: reset_pin, with: {new: "${word}"}}
      - reset: cold
      - {use: cheap_algorithm, with: {key: A4}}
      - {do: "${operation}", with: {key: A4}}
      - reset: cold
      - {do: verify, with: {value: "${word}"}, cause: a new key changes PW1}
      - {do: verify_admin, with: {value: "${admin}"}, cause: a new key changes PW3}
      - {if: has(unblock_pin), do: unblock_pin, with: {value: "${resetting_code}"}, cause: a new key changes the Resetting Code}

  - name: ${what} is refused, and PW1 stays
    covers: [PGP-7.2.2, PGP-7.2.3, PGP-7.2.4]
    table:
      - [what, header, content]
      - [VERIFY with P1 01, 00200182, "${pin}"]
      - [VERIFY of reference 80, 00200080, "${pin}"]
      - [VERIFY of reference 84, 00200084, "${pin}"]
      - [CHANGE of reference 82, 00240082, "${cat(pin, new_pin)}"]
      - [CHANGE without the old password, 00240181, "${new_pin}"]
      - [RESET RETRY COUNTER of reference 82, 002C0082, "${cat(resetting_code, new_pin)}"]
      - [RESET RETRY COUNTER with P1 01, 002C0181, "${cat(resetting_code, new_pin)}"]
      - [RESET RETRY COUNTER with P1 03, 002C0381, "${new_pin}"]
    requires: [*fresh, *plain]
    steps:
      - {send: "${header} ${lv(content)}", sw: "${refused}", kind: conformance, cause: "${what} is accepted"}
      - reset: cold
      - {do: verify, with: {value: "${pin}"}, kind: security, cause: a refused command changes PW1}

  - name: ${command} refuses a wrong password of ${size} bytes
    covers: [PGP-7.2.2, PGP-7.2.3, PGP-7.2.4, PGP-7.7]
    table: [[command, header], [VERIFY, 00200082], [CHANGE, 00240081], [RESET RETRY COUNTER, 002C0081]]
    matrix: {size: [1, 255, 600]}
    requires: [*fresh, {that: size < 256 or has_chaining or has_extended, reason: the card claims neither chaining nor extended lengths}]
    steps:
      # A card may refuse a chain's first part, or take each part until the last.
      - send: ${apdu(header, repeat(0x01, size))}
        chain: ${if(has_chaining, 100, 0)}
        sw: ${refused}
        kind: security
        cause: ${command} takes a password of any content if it is very short or long
      - reset: cold
      - grant: pw1_82

  - name: a new Resetting Code has all its tries
    covers: [PGP-4.3.4]
    requires: *fresh
    steps:
      - grant: pw3
      - do: set_code
      - {do: tries, assert: result.code_tries >= 3, cause: a new Resetting Code lacks tries}

  - name: a Resetting Code that is ${state} unblocks nothing
    covers: [PGP-4.3.4, PGP-7.2.4]
    matrix: {state: [as the card came, deleted]}
    requires: *fresh
    steps:
      - if: state == 'deleted'
        steps:
          - grant: pw3
          - {send: 00 DA 00 D3, cause: the Resetting Code can't be deleted}
          - reset: cold
          - {do: unblock_pin, with: {value: "${resetting_code}"}, expect: not ok, kind: security, cause: a deleted Resetting Code passes}
          - {do: tries, results: {code_tries: 0}, kind: conformance, cause: a Resetting Code that is not set has tries}
        else:
          - do: restore
      - matrix: {code: ["", "0000000000000000", FFFFFFFFFFFFFFFF]}
        steps:
          - {send: "00 2C 00 81 ${lv(code, new_pin)}", sw: "${refused}", kind: security, cause: PW1 is reset with no Resetting Code}
      - grant: pw1_82

  - name: a wrong Resetting Code sets no PW1
    covers: [PGP-7.2.4]
    requires: *fresh
    steps:
      - {do: unblock_pin, with: {value: "${wrong_puk}", new: "${new_pin}"}, expect: not ok}
      - reset: cold
      - {do: verify, with: {value: "${new_pin}"}, expect: not ok, cause: a refused command changes PW1}
      - grant: pw1_82

  - name: a refused ${way} sets nothing
    covers: [PGP-5]
    matrix: {way: [reset_pin, set_code]}
    requires: *fresh
    steps:
      - grant: pw1_82
      - {do: "${way}", with: {new: "${ascii('another-one')}"}, expect: not ok, cause: "${way} is allowed with pw1_82"}
      - reset: cold
      - use: present
        with: {way: "${way}", value: "${ascii('another-one')}", outcome: not ok, why: "${way} takes effect though it is refused"}
