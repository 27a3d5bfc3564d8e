# The PIV Card Application: NIST SP 800-73-4, on the contact interface. See docs/using/packs.md.
# Give the secrets that you have, without padding: `pin`, `puk`, and `admin` for key 9B.
# No physical card has been tried.
version: 1
card: piv
description: a PIV card (NIST SP 800-73-4), on the contact interface
suites: [piv, retry, iso7816]

# Stored fuzz inputs count on the order of variables, operations and arguments: add new ones last.
vars:
  pin_tries: 3 # the issuer chooses both limits
  puk_tries: 3
  puk_refills: false
  wrong_pin: ${unlike(pin)}
  wrong_puk: ${unlike(puk)}
  # The PIN, if a card is pulled in the middle of a change.
  new_pin: ${if(pin == ascii('582047'), ascii('740285'), ascii('582047'))}
  new_puk: ${if(puk == ascii('58204716'), ascii('61740285'), ascii('58204716'))}

  factory_reset: false # true erases the card before each case
  factory_pin: ${ascii('123456')}
  factory_puk: ${ascii('12345678')}
  other_aid: none
  puk_can_change: true
  admin_algorithm: 03 # 03 is 3DES; 08, 0A and 0C are AES-128, AES-192 and AES-256
  admin_method: external # or mutual
  admin_refused: false # the card has refused `admin`, so only one more case sends it
  key_algorithm: 11 # of generated keys: 11 is P-256, 14 is P-384 and 07 is RSA-2048
  # A byte for each of 9A, 9C, 9D, 9E and 82 to 95: the algorithm in its certificate, or 00.
  certified_keys: 0x00

  piv_aid: A0 00 00 03 08 00 00 10 00 01 00
  admin_block: ${if(admin_algorithm == 0x03, 8, 16)}
  host_challenge: ${sha256(ascii('challenge'))[:admin_block]}
  host_private: ${sha256(ascii('host'))}
  keeps_to_le: true # false if the fuzzer is to overlook answers that are longer
  mutual_asks: true # false if the card takes mutual authentication only without the standard's empty 82
secrets: [pin, puk, admin]
forms:
  pin: 6 to 8 characters
  puk: 6 to 8 characters or 8 bytes
  admin: 16, 24 or 32 bytes

on_reset:
  - send: 00 A4 04 00 09 A00000030800001000 00

detect:
  - send: 00 A4 04 00 09 A00000030800001000 00

discover:
  pin_tries: {counter: pin}
  puk_tries: {counter: puk}

  other_aid:
    - set: {other_aid: none}
    - table:
        - [aid, application]
        - [D27600012401, OpenPGP]
        - [A0000005272101, OATH]
        - [A0000006472F0001, FIDO]
        - [D2760000850101, NFC Forum tag]
        - [A000000151000000, GlobalPlatform's issuer security domain]
      steps:
        - if: not is_hex(other_aid)
          steps:
            - {send: "00 A4 04 00 ${lv(aid)} 00", sw: any, save: {found: sw == 0x9000}}
            - {if: found, set: {other_aid: "${cat(aid)}"}}

  # Asking could cost a try of the PUK, so a card that can't be restored is not asked.
  puk_can_change:
    - {if: not has(restore), skip: the card can't be restored}
    - send: 00 24 00 81 10 ${pad(puk, 8, 0xFF)} ${pad(puk, 8, 0xFF)}
      sw: any
      save: {puk_can_change: sw != 0x6A88 and sw != 0x6A86 and sw != 0x6A81}

  admin_algorithm:
    - &find_admin_algorithm
      steps:
        - set: {algorithm: "${0x00}", method: external}
        - table: [{request: 0x81, way: external}, {request: 0x80, way: mutual}]
          matrix: {candidate: [0x03, 0x0A, 0x08, 0x0C]}
          steps:
            - if: algorithm == 0x00
              steps:
                - send: 00 87 ${candidate} 9B 04 7C 02 ${request} 00 00
                  sw: any
                  save: {found: "sw == 0x9000 and len(data) == if(candidate == 0x03, 12, 20)"}
                - {if: found, set: {algorithm: "${cat(candidate)}", method: "${way}"}}
    - assert: algorithm != 0x00
    - set: {admin_algorithm: "${algorithm}"}

  admin_method:
    - *find_admin_algorithm
    - assert: algorithm != 0x00
    - set: {admin_method: "${method}"}

  # Some cards count failures of 9B, and a mistyped key would go out in hundreds of cases.
  admin_refused:
    - *find_admin_algorithm
    - if: algorithm != 0x00
      steps:
        - do: admin_${method}
          with: {algorithm: "${algorithm}"}
          expect: any
          save: {admin_refused: sw != 0x9000}
      else: # no key will do for a card that gives nothing to answer
        - do: ${if(admin_method == 'external', 'admin_challenge', 'admin_witness')}
          expect: any
          save: {admin_refused: has(admin) and sw != 0x9000}

  # A card that refuses the standard's form would pass every test of a wrong witness unexamined.
  # Asking sends `admin`, which may be mistyped, so a card that can't be restored is not asked.
  mutual_asks:
    - {if: not has(restore), skip: the card can't be restored}
    - *find_admin_algorithm
    - assert: algorithm != 0x00
    - {do: admin_mutual, with: {algorithm: "${algorithm}", asks: true}, expect: any, save: {mutual_asks: sw == 0x9000}}
    - {if: not mutual_asks, do: admin_mutual, with: {algorithm: "${algorithm}", asks: false}}

  # By the curve's OID, or by the DER header of a modulus of that size.
  certified_keys:
    - set: {found: "${repeat(0x00, 0)}"}
    - repeat: 24
      index: i
      from: 0
      steps:
        - send: 00 CB 3F FF 05 5C 03 5F C1 ${if(i < 4, 0x050A0B01[i % 4], i + 9)} 00
          sw: any
          save:
            found: >-
              cat(found, if(contains(data, 0x06082A8648CE3D030107), 0x11,
              if(contains(data, 0x06052B81040022), 0x14,
              if(contains(data, 0x3082010A0282010100), 0x07,
              if(contains(data, 0x3082018A0282018100), 0x05,
              if(contains(data, 0x30818902818100), 0x06, 0x00))))))
    - set: {certified_keys: "${found}"}

operations:
  verify:
    send: 00 20 00 80 08 ${pad(value, 8, 0xFF)}
    outcomes: &compared {ok: 9000, wrong: "63C?", blocked: 6983}
    results: &tries_left
      tries: sw[1] & 15

  tries:
    send: 00 20 00 80
    outcomes:
      ok: 9000 | 63C? | 6983
    results:
      tries: if(sw == 0x9000, pin_tries, if(sw == 0x6983, 0, sw[1] & 15))

  pin_status:
    send: 00 20 00 80
    outcomes: {verified: 9000, unverified: "63C?"}

  change_pin:
    send: 00 24 00 80 10 ${pad(value, 8, 0xFF)} ${pad(new, 8, 0xFF)}
    outcomes: *compared
    results: *tries_left

  unblock_pin:
    args: {value: , new: "${pin}"}
    send: 00 2C 00 80 10 ${pad(value, 8, 0xFF)} ${pad(new, 8, 0xFF)}
    outcomes: *compared
    results: *tries_left

  change_puk:
    if: puk_can_change
    send: 00 24 00 81 10 ${pad(value, 8, 0xFF)} ${pad(new, 8, 0xFF)}
    outcomes: *compared
    results: *tries_left

  log_out:
    send: 00 20 FF 80

  select:
    send: 00 A4 04 00 ${lv(piv_aid)} 00

  select_truncated:
    send: 00 A4 04 00 ${lv(piv_aid[:9])} 00

  select_absent:
    description: selects an application that no card has
    send: 00 A4 04 00 07 F0 6E 6F 73 75 63 68 00
    outcomes: {ok: "6???"}

  select_other:
    description: selects another application, and then PIV again
    if: is_hex(other_aid)
    steps:
      - send: 00 A4 04 00 ${lv(other_aid)} 00
      - send: 00 A4 04 00 ${lv(piv_aid[:9])} 00

  get_data:
    args: {tag: 5FC102}
    send: 00 CB 3F FF ${lv(tlv(0x5C, tag))} 00
    outcomes: {ok: 9000, denied: 6982, absent: 6A82}
    covers: [PIV-1-3.5, PIV-2-3.1.2]
    access:
      - when: {tag: &guarded_objects [5FC109, 5FC103, 5FC108, 5FC121, 5FC123]}
        needs: holder
        prepare: &store_object
          - grant: administrator
          - do: put_data
            with: {tag: "${tag}", content: "${tlv(0xBC, ascii('stored before'))} FE 00"}
            expect: [ok, absent]
            save: {stored: outcome == 'ok'}
          - {if: not stored, skip: the card has no such container}
      - when:
          tag: &open_objects
            [5FC102, 5FC107, 5FC106, 5FC105, 5FC10A, 5FC10B, 5FC101, 5FC10C, 5FC122,
             5FC10D, 5FC10E, 5FC10F, 5FC110, 5FC111, 5FC112, 5FC113, 5FC114, 5FC115, 5FC116,
             5FC117, 5FC118, 5FC119, 5FC11A, 5FC11B, 5FC11C, 5FC11D, 5FC11E, 5FC11F, 5FC120]
        needs: nothing
        prepare: *store_object
      - {when: {tag: [7E, 7F61]}, needs: nothing}

  put_data:
    args: {tag: 5FC102, content: "${tlv(0xBC, ascii('cardproof'))} FE 00"}
    steps:
      - set:
          body: ${if(len(tag) < 3, tlv(tag, content), cat(tlv(0x5C, tag), tlv(0x53, content)))}
      - send: ${apdu(0x00DB3FFF, body)}
        chain: true
    outcomes: {ok: 9000, denied: 6982, absent: 6A80 | 6A81 | 6A82 | 6A88 | 6984 | 6985}
    needs: administrator
    subject: put_data
    changes: a data object
    undo: write the object again, with the issuer's tools
    covers: [PIV-2-3.3.1]
    access:
      - {when: {tag: *open_objects}, shown_by: get_data}
      - {when: {tag: *guarded_objects}, shown_by: get_data}
      - {when: {tag: 7E}, with: {content: "${tlv(0x4F, piv_aid)} 5F2F 02 4000"}}
      - {when: {tag: 7F61}, with: {content: 02 01 00}}

  generate:
    args: {slot: 9A, algorithm: "${key_algorithm}"}
    send: 00 47 00 ${slot} 05 AC 03 80 01 ${algorithm} 00
    outcomes: {ok: 9000, denied: 6982, absent: 6A80 | 6A81 | 6A82 | 6A86 | 6A88}
    needs: administrator
    subject: generate
    changes: a private key
    undo: the old key is lost, so have a certificate issued for a new one
    covers: [PIV-2-3.3.2]
    access:
      - when: {slot: [9A, 9C, 9D, 9E, 82, 95]}

  # In these two, algorithm 00 stands for that of the slot's certificate, or else key_algorithm.
  sign:
    args: {slot: 9A, algorithm: 0x00, message: "${ascii('cardproof')}"}
    steps:
      - &settle_algorithm
        steps:
          - set:
              place: ${if(slot == 0x9A, 0, num(slot) - if(num(slot) > 0x9A, 0x9B, 0x7E))}
              certified: ${if(place >= 0 and place < len(certified_keys), certified_keys[place], 0x00)}
              used: ${if(algorithm != 0x00, algorithm, if(certified != 0x00, certified, key_algorithm))}
              rsa_size: ${if(used == 0x07, 256, if(used == 0x05, 384, if(used == 0x06, 128, 0)))}
      - set:
          input: >-
            ${if(rsa_size, cat(0x0001, repeat(0xFF, rsa_size - 54), 0x00, digest_info('sha256', message)),
            if(used == 0x14, sha384(message), sha256(message)))}
          body: ${tlv(0x7C, 0x8200, tlv(0x81, input))}
      - &use_key
        send: ${apdu(cat(0x0087, used, slot), body)} ${if(len(body) > 255, 0x0000, 0x00)}
        chain: true
    # The standard does not say how an empty slot is refused.
    outcomes: &key_outcomes
      ok: 9000
      denied: 6982
      absent: 6A80 | 6A81 | 6A82 | 6A83 | 6A86 | 6A88 | 6985 | 6B00
    changes: nothing
    covers: [PIV-1-5.1, PIV-2-3.2.4]
    access:
      - when: {slot: 9A}
        needs: holder
        prepare: &generate_key
          - set: {algorithm: 0x00}
          - *settle_algorithm
          - grant: administrator
          - do: generate
            with: {slot: "${slot}", algorithm: "${used}"}
            expect: [ok, absent]
            save: {generated: outcome == 'ok'}
          - {if: not generated, skip: the card generates no such key in this slot}
      - {when: {slot: 9C}, needs: signer, uses_up: [signer], prepare: *generate_key, covers: [PIV-1-3.2.1]}
      - {when: {slot: 9E}, needs: nothing, prepare: *generate_key}

  establish_key:
    description: ECDH with the public key of host_private, or RSA key transport
    args: {slot: 9D, algorithm: 0x00}
    steps:
      - *settle_algorithm
      - set:
          input: >-
            ${if(rsa_size, tlv(0x81, pad(0x0001, rsa_size, 0x5A)),
            tlv(0x85, if(used == 0x14, ec_public('p384', pad(host_private, 48, 0x01)),
            ec_public('p256', host_private))))}
          body: ${tlv(0x7C, 0x8200, input)}
      - *use_key
    outcomes: *key_outcomes
    changes: nothing
    covers: [PIV-1-5.1, PIV-2-3.2.4]
    access:
      - {when: {slot: 9D}, needs: holder, prepare: *generate_key}
      - when:
          slot: [82, 83, 84, 85, 86, 87, 88, 89, 8A, 8B, 8C, 8D, 8E, 8F, 90, 91, 92, 93, 94, 95]
        subject: establish_key with a retired key
        needs: holder
        prepare: *generate_key

  admin_challenge:
    args: {algorithm: "${admin_algorithm}"}
    send: 00 87 ${algorithm} 9B 04 7C 02 81 00 00
    changes: nothing

  admin_witness:
    args: {algorithm: "${admin_algorithm}"}
    send: 00 87 ${algorithm} 9B 04 7C 02 80 00 00
    changes: nothing

  # 3DES gets at most 24 bytes, since cases are checked before the card has told its algorithm.
  admin_external:
    args: {algorithm: "${admin_algorithm}"}
    steps:
      - send: 00 87 ${algorithm} 9B 04 7C 02 81 00 00
        save: {challenge: "find(data, 0x81)"}
      - set: {response: "${if(algorithm == 0x03, des3(admin[:min(len(admin), 24)], challenge), aes(admin, challenge))}"}
      - send: 00 87 ${algorithm} 9B ${lv(tlv(0x7C, tlv(0x82, response)))}
    # The standard does not say how a wrong answer is refused.
    outcomes: &authenticated {ok: 9000, wrong: "63?? | 69?? | 6A80"}
    changes: nothing

  admin_mutual:
    args: {algorithm: "${admin_algorithm}", asks: "${mutual_asks}"}
    steps:
      - send: 00 87 ${algorithm} 9B 04 7C 02 80 00 00
        save: {witness: "find(data, 0x80)"}
      - set:
          clear: ${if(algorithm == 0x03, des3_decrypt(admin[:min(len(admin), 24)], witness), aes_decrypt(admin, witness))}
          challenge: ${sha256(ascii('challenge'))[:len(witness)]}
      - send: 00 87 ${algorithm} 9B ${lv(tlv(0x7C, tlv(0x80, clear), tlv(0x81, challenge), repeat(0x8200, asks)))} 00
    outcomes: *authenticated
    changes: nothing

  get_response:
    args: {length: 0x00}
    send: 00 C0 00 00 ${length}
    raw: true
    outcomes: {ok: 9000 | 61??, refused: "67?? | 69?? | 6A?? | 6C?? | 6D00 | 6F00"}

  # INS FB is not in the standard. Most tokens have it once the PIN is blocked, and many want the PUK
  # blocked too. That guards nothing more, since anybody can block the PUK.
  wipe:
    send: 00 FB 00 00
    needs: never
    free_when_blocked: [pin]
    redefines: true
    changes: every key, secret and data object

  # No two guesses are alike, so at most one can be right. A right PUK would unblock the PIN, so it is first.
  restore:
    if: factory_reset
    steps:
      - send: 00 A4 04 00 ${lv(piv_aid[:9])} 00
      - table: [{header: 00 2C 00 80, times: 2}, {header: 00 20 00 80, times: 1}]
        steps:
          - repeat: 600
            index: i
            until: blocked
            steps:
              - set: {guess: "${ascii('97531')} 3${i / 100} 3${i / 10 % 10} 3${i % 10}"}
              - send: ${header} ${lv(repeat(guess, times))}
                sw: any
                save: {blocked: sw == 0x6983 or sw == 0x63C0}
      - send: 00 FB 00 00
      - if: has(pin) and pin != factory_pin
        send: 00 24 00 80 10 ${pad(factory_pin, 8, 0xFF)} ${pad(pin, 8, 0xFF)}
      - if: has(puk) and puk != factory_puk
        send: 00 24 00 81 10 ${pad(factory_puk, 8, 0xFF)} ${pad(puk, 8, 0xFF)}
      - send: 00 A4 04 00 ${lv(piv_aid[:9])} 00

rights:
  holder:
    description: the PIN's security status
    granted_by: &right_pin {do: verify, with: {value: "${pin}"}}
    cleared_by: [log_out, wrong, select_other]
    kept_by:
      - select
      - select_absent
      - tries
      - unblock_pin
      - {do: get_data, with: {tag: 5FC102}}
      - {do: sign, with: {slot: 9E}}
    covers: [PIV-2-2.4.2]
  signer:
    description: the PIN, presented just before one use of key 9C
    granted_by: *right_pin
    cleared_by: [log_out, wrong, select_other]
    covers: [PIV-1-3.2.1]
  administrator:
    description: the security status of key 9B
    granted_by:
      - {if: admin_refused, skip: the card has refused 'admin' as key 9B}
      - do: admin_${admin_method}
    secret: admin
    one_time: true
    cleared_by: [wrong, select_other]
    kept_by: [select, select_absent, verify, log_out, {do: get_data, with: {tag: 5FC102}}]
    covers: [PIV-2-2.4.2]

counters:
  pin:
    spent_by: [verify, change_pin]
    tries: ${pin_tries}
    query:
      - {do: tries, save: {left: result.tries}}
    refill:
      - *right_pin
    unblock: &right_puk
      - {do: unblock_pin, with: {value: "${puk}"}}
    new_values: ["${if(pin == ascii('90817263'), ascii('36271809'), ascii('90817263'))}"]
    covers: [PIV-2-3.2.1.1]
  puk:
    spent_by: [unblock_pin, change_puk]
    tries: ${puk_tries}
    refill: *right_puk
    refill_optional: not puk_refills
    new_values: ["${if(puk == 0x00FF80017FFE3AC5, 0xFF0080017FFE3AC5, 0x00FF80017FFE3AC5)}"]
    covers: [PIV-2-3.2.3]

invariants:
  signing:
    description: a new key's public half is well formed, and verifies what the key signs
    covers: [PIV-2-3.3.2, PIV-2-A.4]
    steps:
      - set: {slot: 9A}
      - &new_key
        steps:
          - grant: administrator
          - {do: generate, with: {slot: "${slot}"}, expect: [ok, absent], save: {key: data, generated: outcome == 'ok'}}
          - {if: not generated, skip: the card generates no such key in this slot}
          - set: {curve: "${if(key_algorithm == 0x11, 'p256', if(key_algorithm == 0x14, 'p384', 'rsa'))}"}
          - assert: >-
              is_ber(key) and field_count(key) == 1 and field_tag(key, 0) == 0x7F49 and
              if(curve == 'rsa', has_tag(key, 0x81) and has_tag(key, 0x82), has_tag(key, 0x86))
            cause: the answer to GENERATE is not a well-formed template 7F49
          - grant: holder
      - {do: sign, with: {slot: 9A, algorithm: "${key_algorithm}", message: 01}, save: answer}
      - &has_response
        assert: is_ber(answer) and field_count(answer) == 1 and field_tag(answer, 0) == 0x7C and has_tag(answer, 0x82)
        cause: the answer to GENERAL AUTHENTICATE is not a well-formed template 7C with a response
      - assert: >-
          if(curve == 'rsa', rsa_verify(find(key, 0x81), find(key, 0x82), find(answer, 0x82), digest_info('sha256', 0x01)),
          ecdsa_verify_der(curve, find(key, 0x86), find(answer, 0x82), if(curve == 'p384', sha384(0x01), sha256(0x01))))
        cause: a signature does not verify under the slot's public key

  key_establishment:
    description: a new key shares the secret, or undoes the encryption, that its public half gives
    covers: [PIV-2-3.3.2, PIV-2-A.5]
    steps:
      - set: {slot: 9D}
      - *new_key
      - {do: establish_key, with: {slot: 9D, algorithm: "${key_algorithm}"}, save: answer}
      - *has_response
      - if: curve == 'rsa'
        assert: >-
          len(find(answer, 0x82)) == len(find(key, 0x81)) and
          rsa_public(find(key, 0x81), find(key, 0x82), find(answer, 0x82)) == pad(0x0001, len(find(key, 0x81)), 0x5A)
        cause: a decryption does not agree with the slot's public key
      - if: curve != 'rsa'
        assert: >-
          is_point(curve, find(key, 0x86)) and
          find(answer, 0x82) == ecdh(curve, pad(host_private, if(curve == 'p384', 48, 32), 0x01), find(key, 0x86))
        cause: a shared secret is not the one that the slot's public key gives

  storage:
    description: an object comes back as it was put, and its neighbour stays as it was
    covers: [PIV-2-3.1.2, PIV-2-3.3.1]
    steps:
      - set: {content: "${tlv(0xBC, count(251), count(149))} FE 00"}
      - {do: get_data, with: {tag: 5FC107}, expect: any, save: {neighbour: "cat(data, sw)"}}
      - grant: administrator
      - {do: put_data, with: {tag: 5FC102, content: "${content}"}, expect: [ok, absent], save: {stored: outcome == 'ok'}}
      - {if: not stored, skip: the card has no such container}
      - {do: get_data, with: {tag: 5FC102}, data: "${tlv(0x53, content)}", cause: an object does not come back as it was put}
      - {do: get_data, with: {tag: 5FC107}, expect: any, save: {after: "cat(data, sw)"}}
      - {assert: len(neighbour) == 2 or after == neighbour, cause: writing one object changes another}

# PIV-1 is Part 1 of SP 800-73-4, and PIV-2 is Part 2.
clauses:
  PIV-1-3.2.1: The digital signature key needs the PIN just before each use
  PIV-1-3.3.2: The Discovery Object
  PIV-1-3.5: Data objects and their access rules
  PIV-1-5.1: Key references and their security conditions
  PIV-2-2.4.1: What no access rule allows is never done
  PIV-2-2.4.2: {title: Security status, replaces: [KEY-4, CHIP-1]}
  PIV-2-2.4.3: The form of the PIN and the PUK
  PIV-2-3: {title: "The command interface, chaining and ISO/IEC 7816-4", replaces: [APDU-1, APDU-2]}
  PIV-2-3.1.1: {title: SELECT, replaces: [APDU-3]}
  PIV-2-3.1.2: GET DATA
  PIV-2-3.2.1: {title: VERIFY, replaces: [KEY-6]}
  PIV-2-3.2.1.1: {title: The PIN's retry counter, replaces: [KEY-3]}
  PIV-2-3.2.2: {title: CHANGE REFERENCE DATA, replaces: [KEY-11]}
  PIV-2-3.2.3: {title: RESET RETRY COUNTER, replaces: [KEY-12]}
  PIV-2-3.2.4: GENERAL AUTHENTICATE
  PIV-2-3.3.1: PUT DATA
  PIV-2-3.3.2: GENERATE ASYMMETRIC KEY PAIR
  PIV-2-A.1: Authentication of the administrator
  PIV-2-A.2: Mutual authentication
  PIV-2-A.4: Signatures
  PIV-2-A.5: Key establishment
