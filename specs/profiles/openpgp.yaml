# The OpenPGP card application, version 3.4, and 2.x where it differs. See docs/using/packs.md.
# The secrets are pin (PW1), puk (the Resetting Code) and admin (PW3), as the holder types them.
# Clauses have the numbers of version 3.4.1. It has not been run on a physical card.
version: 1
card: openpgp
description: an OpenPGP card, version 2.0 to 3.4
suites: [openpgp, retry, iso7816]

vars:
  pin_tries: 3
  wrong_clears_pin: false
  puk_tries: 3
  # Old and new secrets are sent with no separator, and the card splits them by the stored length.
  wrong_pin: ${unlike(pin)}
  wrong_puk: ${unlike(resetting_code)}
  # The passwords, if a card is pulled in the middle of a change.
  new_pin: ${if(has(pin) and (pin[:6] == ascii('582047') or wrong_pin == ascii('582047')), ascii('739158'), ascii('582047'))}
  new_admin: ${if(has(admin) and admin[:8] == ascii('58204736'), ascii('73915820'), ascii('58204736'))}
  factory_reset: false # true makes TERMINATE and ACTIVATE the card's `restore`. It wipes the keys
  resetting_code: ${if(has(puk), puk, ascii('46170359'))}
  # The rest is read from the card.
  admin_tries: 3
  other_aid: 00 # none
  card_version: 0x0304
  capabilities: 7F 00 00FF 0800 00FF 01 01 # the object C0
  history: 00 73 0000C0 05 9000            # the object 5F52
  algorithms: 00                           # the fields of FA, or none
  one_signature: true                      # 81 is good for one signature
  may_use_kdf: true
  has_code: true                           # a Resetting Code is set, and has tries left
  knows_code: ${has(puk)}
  # What the card claims.
  is_v3: ${card_version >= 0x0300}
  has_log_out: ${card_version >= 0x0301}
  has_challenge: ${capabilities[0] & 64 != 0}
  has_import: ${capabilities[0] & 32 != 0}
  has_status_change: ${capabilities[0] & 16 != 0}
  has_private_objects: ${capabilities[0] & 8 != 0}
  has_algorithm_change: ${capabilities[0] & 4 != 0}
  has_aes: ${card_version >= 0x0201 and capabilities[0] & 2 != 0}
  has_kdf: ${card_version >= 0x0303 and capabilities[0] & 1 != 0}
  has_key_choice: ${card_version >= 0x0303 and capabilities[9] == 1}
  certificate_size: ${num(capabilities[4:6])}
  has_life_cycle: ${history[-3] == 5 or history[-3] == 3}
  transport: 0xC0 # the last byte of the card capabilities in 5F52
  has_chaining: ${transport & 128 != 0}
  has_extended: ${transport & 64 != 0}
  chain_size: ${if(has_chaining, 255, 0)}
  p256: 2A8648CE3D030107
  # A throwaway RSA-2048 key and a P-256 one, for import.
  test_p: >-
    E116BB36893E5CE490DEA2D199BB393B65BDE2E555D7F4BDB94256D30AD3699D99C7B72F0D7D1E2C82B194D752A2A9688D2E67D4C808BEC47A8F85AC9156C545
    38537CA37107F5D8CD52FDC9A6E045370476D2AFF0BA1092EBAE3AB9848A35DD60D0649B6AC36DA03391A6168EA4AA2C3AB0C361522A9816CC9F71FF57DCEFED
  test_q: >-
    CAD04B37A1CC2362C89411725911288A6191F8690CE1531331753D83772A8A8E43DCD25668BE97B62307D7262047EC8229E174CC0ACB1C72C2E8AF2ADC758B57
    6D0A729E5820A8B07F1FAB53A90B649E1E01AC94157000CEB20ADB1E143B5909D856B63BB3AA9D4A363B905D3DFD731CC8FAEEDCCC18A550AD816E37B0F65007
  test_crt: >-
    74BB671EB212C3B7855F7C1F1BA2783EB32FCDA8AADDB75C3581EFD0DD5FFDACCA7A510D92A495E707D222DD89543247C7A76A58737BFCB4723782D25570A233
    D4B64C9CB0E994631010C6C3F0E60F3CCBF1D7B23381A6535E0D6B5DDE004007606A2FD7046F101F4186FF4D93CE6E75DDB5AF3D1EB01822275833D3FF2A32C4
    584637E9AD6D5DB4EDF3C25AFD3565BE9BAA1A9FE248AD5CF298C7C04090A4ECFFF0493114D32AD03DF932EC37263FD616F84A1432D6EB29D6FF0E679D203081
    73139ADFE6663ECE65C7D46C0F1C09490861294382DF15BCE8DD0D7ED031FBE9F41C0638C5681B4826B14A37B27D75979EF4CFCB0D14534D2DB6A25887B6C809
    8CE561ABD75A7326D8438D4F4C33105FFA62A7198BDA299586E1750794CCD80EF7743C27CD82C2F0C4AB58BB62E7B495C4B49D2877431D935876BFE25DDFC71A
    C864DEB5C47183DF81A125ABEC1F3F1A5DAC3A1172472A386E15FE9D89DEA4FFA2ECB2930D41351E6E48B9051DE0AA8CCFCF0C0C1639F4F6F4629B885306FB17
  test_modulus: >-
    B2531453B798B3DC080FF569C09356BADA9DDB26D5F728096DDB617962A4A0ACD712B6EC10A2904E71DC0830A165F14468ABC697818F7A64998941DB045FC183
    95A0FE6CA4202C6AD7E719BE7E4BDC01C602F6F11220C270A5DCA65D0E77687B6F547EA41B12D5E5CE39425D65E85649CFA54D008C9BD3FC6877CDEBC42C34C8
    1048ABDE8EE5402EADE0B2EA4D4782316920C6E88E96DFD2222EDBE640741802E31A1E9D967E9B7F9CCA00E5EDFC2CDD426D9998233BE759727E0E741021464A
    45FF8E1A182ED06278E0B7474FF8CFCECDD82E6D7B0F657F9313219D059767827F1259B58957EB7BC1BF4E6AF8BC513BBECB590910770D4D62BE9E9CEFC29F7B
  test_scalar: ${sha256(ascii('cardproof'))}
  # A card with extended lengths and no chaining need not give over 256 bytes to a short Le.
  is_wide: false
  extension: ${repeat(0x00, 2 * is_wide)} # goes before a command's first length
  whole_le: ${repeat(0x00, 1 + is_wide)}  # goes after its data
  keeps_to_le: true # false if the fuzzer is to overlook answers that are longer
  has_p256: ${has_algorithm_change and (is_v3 or contains(algorithms, p256))} # worth asking for, at least
  change_needs_key: false # the card lets PW1 be changed only once it has a key
secrets: [pin, puk, admin]
forms: # 32 or 64 bytes are a password that has been through the card's KDF
  pin: 6 to 127 characters or 32 or 64 bytes
  puk: 8 to 127 characters or 32 or 64 bytes
  admin: 8 to 127 characters or 32 or 64 bytes

on_reset:
  - &select {send: 00 A4 04 00 06 D27600012401 00, sw: 9000 | 6285}

# A factory card has no Resetting Code, even if C4 gives it tries. One that refuses a code or a new PW1 is first set up as
# its holder would, with a PW3 and a key. The cases for a card as it came then judge that refusal, and it hides no fault.
prepare:
  - if: has(admin)
    steps:
      - grant: pw3
      - {do: set_code, with: {new: "${resetting_code}"}, expect: any, save: {is_refused: sw != 0x9000}}
      - if: is_refused or change_needs_key
        steps:
          - {do: change_admin, with: {value: "${admin}", new: "${admin}"}, expect: any}
          - grant: pw3
          - {if: has_p256, do: set_algorithm, expect: any}
          - {do: generate, expect: any}
          - {do: set_code, with: {new: "${resetting_code}"}, expect: any}

operations:
  verify:
    description: with P2 82, since a signature can cancel what P2 81 verified
    steps:
      - &read_kdf
        steps:
          - set: {kdf: 810100}
          - if: may_use_kdf
            send: 00 CA 00 F9 00
            sw: any
            save: {kdf: "if(sw == 0x9000 and is_ber(data) and has_tag(data, 0x81), data, kdf)"}
      - set: {password: "${value}", salt: 84}
      - &derive
        if: find(kdf, 0x81) != 0x00 and (is_text(password) or len(password) != if(find(kdf, 0x82) == 0x0A, 64, 32))
        set:
          password: >-
            ${s2k(if(find(kdf, 0x82) == 0x0A, 'sha512', 'sha256'),
            find(kdf, if(has_tag(kdf, salt), salt, 0x84)), num(find(kdf, 0x83)), password)}
      - send: 00 20 00 82 ${lv(password)}
    # By 7.9, 63Cx is also "not checked, and x tries are left". So 63C0 says blocked, and a value
    # too long to be a password may get 63Cx at no cost.
    outcomes: &compared
      ok: 9000
      wrong: ${if(len(value) > 127, '6982', '63?? | 6982')}
      blocked: 6983 | 63C0

  tries:
    description: the PW status bytes
    send: 00 CA 00 C4 00
    results:
      tries: num(data[4])
      code_tries: num(data[5])
      admin_tries: num(data[6])

  pin_status:
    if: has_log_out
    send: 00 20 00 82
    outcomes: &status {verified: 9000, unverified: "63C?"}

  change_pin:
    steps:
      - *read_kdf
      - set: {password: "${value}", salt: 84}
      - *derive
      - set: {old: "${password}", password: "${new}"}
      - *derive
      - send: 00 24 00 81 ${lv(old, password)}
    outcomes: &replaced {ok: 9000, wrong: "63?? | 6982 | 6985", blocked: 6983 | 63C0}

  unblock_pin:
    if: has_code
    args: {value: , new: "${pin}"}
    steps:
      - *read_kdf
      - set: {password: "${value}", salt: 85}
      - *derive
      - set: {old: "${password}", password: "${new}", salt: 84}
      - *derive
      - send: 00 2C 00 81 ${lv(old, password)}
    outcomes: *replaced

  verify_signing:
    steps:
      - *read_kdf
      - set: {password: "${value}", salt: 84}
      - *derive
      - send: 00 20 00 81 ${lv(password)}
    outcomes: *compared

  verify_admin:
    steps:
      - *read_kdf
      - set: {password: "${value}", salt: 86}
      - *derive
      - send: 00 20 00 83 ${lv(password)}
    outcomes: *compared

  change_admin:
    steps:
      - *read_kdf
      - set: {password: "${value}", salt: 86}
      - *derive
      - set: {old: "${password}", password: "${new}"}
      - *derive
      - send: 00 24 00 83 ${lv(old, password)}
    outcomes: *replaced

  reset_pin:
    description: RESET RETRY COUNTER after PW3
    args: {new: "${pin}"}
    steps:
      - *read_kdf
      - set: {password: "${new}", salt: 84}
      - *derive
      - send: 00 2C 02 81 ${lv(password)}
    outcomes: &conditional {ok: 9000, denied: 6982 | 6985}
    needs: pw3
    covers: [PGP-7.2.4]

  set_code:
    args: {new: "${resetting_code}"}
    steps:
      - *read_kdf
      - set: {password: "${new}", salt: 85}
      - *derive
      - send: 00 DA 00 D3 ${lv(password)}
    outcomes: &guarded {ok: 9000, denied: 6982}
    changes: the Resetting Code
    undo: set or delete it, as with gpg --card-edit
    needs: pw3
    # A card that keeps it must not be left with a code that anyone can look up.
    access: [{if: knows_code}]
    covers: [PGP-4.3.4]

  password_status:
    if: has_log_out
    args: {reference: 81}
    send: 00 20 00 ${reference}
    outcomes: *status

  log_out:
    if: has_log_out
    args: {reference: 82}
    send: 00 20 FF ${reference}

  select:
    send: 00 A4 04 00 06 D27600012401 00
    outcomes: {ok: 9000, terminated: 6285}

  visit_other:
    description: selects another application, and then this one again
    if: len(other_aid) > 1
    steps:
      - send: 00 A4 04 00 ${lv(other_aid)} 00
      - send: 00 A4 04 00 06 D27600012401 00

  get_data:
    args: {tag: 006E}
    send: 00 CA ${tag} ${extension} 00
    outcomes: &object {ok: 9000, denied: 6982, absent: 6A88 | 6A82}
    covers: [PGP-5]
    access:
      - {when: {tag: [004F, 005E, 0065, 006E, 007A, 00C4, 5F50, 5F52]}, needs: nothing}
      - {when: {tag: 7F21}, if: certificate_size > 0, needs: nothing}
      - {when: {tag: 00F9}, if: has_kdf, needs: nothing}
      - {when: {tag: [0101, 0102]}, if: has_private_objects, needs: nothing}
      - {when: {tag: 0103}, if: has_private_objects, needs: pw1_82}
      - {when: {tag: 0104}, if: has_private_objects, needs: pw3}

  get_secret:
    description: GET DATA of what is never read. Any refusal will do, as the object need not exist
    args: {tag: 00D3}
    send: 00 CA ${tag} 00
    covers: [PGP-5]
    access:
      - {when: {tag: [00D1, 00D2, 00D3, 00D5, 00F4, 5F48, 7F48]}, needs: never}

  get_holder:
    description: the template 65, which shows the name, the languages and the sex
    send: 00 CA 00 65 00

  get_application:
    description: the template 6E, which shows fingerprints, dates and algorithms
    steps:
      - &read_application {send: "00 CA 00 6E ${extension} 00", save: application, assert: is_ber(data), cause: the template 006E is malformed}
      - send: 00 CA 00 6E ${extension} 00 # the last step can't check its answer

  put_data:
    args: {tag: 005E, content: "${ascii('cardproof')}"}
    send: 00 DA ${tag} ${lv(content)}
    outcomes: *guarded
    subject: put_data
    changes: a data object
    undo: write it again, as with gpg --card-edit
    covers: [PGP-5, PGP-7.2.8]
    access:
      - {when: {tag: [005E, 5F50]}, needs: pw3, shown_by: get_data}
      - {when: {tag: 005B}, with: {content: "${ascii('Proof<<Card')}"}, needs: pw3, shown_by: get_holder}
      - {when: {tag: 5F2D}, with: {content: "${ascii('eo')}"}, needs: pw3, shown_by: get_holder}
      - {when: {tag: 5F35}, with: {content: 32}, needs: pw3}
      - when: {tag: [00C7, 00C8, 00C9, 00CA, 00CB, 00CC]}
        with: {content: "${count(20)}"}
        needs: pw3
        shown_by: get_application
      - {when: {tag: [00CE, 00CF, 00D0]}, with: {content: 5E0BE100}, needs: pw3, shown_by: get_application}
      - {when: {tag: 7F21}, if: certificate_size > 0, with: {content: 3003020101}, needs: pw3, shown_by: get_data}
      - {when: {tag: [0101, 0103]}, if: has_private_objects, needs: pw1_82, shown_by: get_data, subject: put_data of the holder's objects}
      - {when: {tag: [0102, 0104]}, if: has_private_objects, needs: pw3, shown_by: get_data}

  put_setting:
    description: PUT DATA of an object that governs the card, with the value that it has
    args: {tag: 00C1}
    steps:
      - *read_application
      - set: {now: "${find(application, tag[1])}"}
      - send: 00 DA ${tag} ${lv(if(tag == 0x00C4, now[:1], now))}
    outcomes: *guarded
    subject: put_data
    changes: a slot's algorithm, which may erase its key
    covers: [PGP-5, PGP-7.2.8]
    access:
      - {when: {tag: [00C1, 00C2, 00C3]}, if: has_algorithm_change, needs: pw3}
      - {when: {tag: 00C4}, if: has_status_change, needs: pw3, changes: the PW status bytes}

  put_fixed:
    description: PUT DATA of what is never written. Any refusal will do
    args: {tag: 0093, content: 000000}
    send: 00 DA ${tag} ${lv(content)}
    changes: an object that should be fixed
    covers: [PGP-5]
    access:
      - {when: {tag: 0093}, needs: never}
      - {when: {tag: 007A}, with: {content: 9303000000}, needs: never}
      - {when: {tag: 00C0}, with: {content: "${capabilities}"}, needs: never}
      - {when: {tag: 5F52}, with: {content: "${history}"}, needs: never}
      - {when: {tag: 00DE}, with: {content: 010002000300}, needs: never}

  select_data:
    if: is_v3
    args: {occurrence: 00, tag: 7F21}
    send: 00 A5 ${occurrence} 04 ${lv(tlv(0x60, tlv(0x5C, tag)))} 00
    changes: nothing

  get_next_data:
    if: is_v3
    args: {tag: 7F21}
    send: 00 CC ${tag} ${extension} 00
    outcomes: *object
    changes: nothing

  # `key` is B6 for signing, B8 for deciphering and A4 for authentication.
  public_key:
    args: {key: B6}
    send: 00 47 81 00 ${extension} 02 ${key} 00 ${whole_le}
    # The standard names no status word for an empty slot.
    outcomes: &keyed {ok: 9000, denied: 6982, absent: 6A88 | 6A82 | 6A83 | 6985 | 6581}
    changes: nothing
    covers: [PGP-7.2.14]
    access:
      - when: {key: [B6, B8, A4]}
        needs: nothing
        prepare: &fill_slot
          - {send: "00 47 81 00 ${extension} 02 ${key} 00 ${whole_le}", sw: any, save: {is_empty: sw != 0x9000}}
          - if: is_empty
            steps:
              - grant: pw3
              - &prefer_p256 {if: has_p256, do: set_algorithm, with: {key: "${key}"}, expect: any}
              - {do: generate, with: {key: "${key}"}}

  set_algorithm:
    description: by default, to P-256
    args: {key: B6, attributes: "${cat(if(key == 0xB8, 0x12, 0x13), p256)}"}
    send: 00 DA 00 ${if(key == 0xB6, 0xC1, if(key == 0xB8, 0xC2, 0xC3))} ${lv(attributes)}
    redefines: false
    outcomes: *guarded
    changes: a slot's algorithm, which may erase its key

  generate:
    args: {key: B6}
    send: 00 47 80 00 ${extension} 02 ${key} 00 ${whole_le}
    outcomes: *guarded
    changes: a key
    undo: the old key is gone. Replace the test key, as with gpg --card-edit
    subject: generate
    covers: [PGP-7.2.14]
    access:
      - when: {key: [B6, B8, A4]}
        needs: pw3
        shown_by: public_key
        prepare: &cheap_slot [{grant: pw3}, *prefer_p256]

  import:
    description: a throwaway key of the slot's algorithm, if that is RSA-2048 or a curve of 256 bits
    if: has_import
    args: {key: B6, scalar: "${test_scalar}"}
    steps:
      - &read_algorithm
        steps:
          - *read_application
          - set: {algorithm: "${find(application, if(key == 0xB6, 0xC1, if(key == 0xB8, 0xC2, 0xC3)))}"}
      - if: algorithm[0] == 1
        steps:
          - {if: "algorithm[1:3] != 0x0800", skip: "the slot's RSA keys are not of 2048 bits"}
          - set:
              form: ${if(len(algorithm) > 5, num(algorithm[5]), 0)}
              exponent: ${bytes(65537, max(3, (num(algorithm[3:5]) + 7) / 8))}
              sizes: 91 ${len(exponent)} 928180 938180
              parts: ${cat(exponent, test_p, test_q)}
          - {if: form >= 2, set: {sizes: "${sizes} 948180 958180 968180", parts: "${cat(parts, test_crt)}"}}
          - {if: form & 1, set: {sizes: "${sizes} 97820100", parts: "${cat(parts, test_modulus)}"}}
        else:
          - if: "not contains(algorithm, p256) and not contains(algorithm, 0x2B06010401)"
            skip: the slot's curve is neither P-256 nor of the 25519 family
          - set: {sizes: 9220, parts: "${scalar}"}
          # FF asks for the public key too. On the 25519 curves, OpenPGP puts 40 before it.
          - if: algorithm[-1] == 0xFF
            set:
              point: >-
                ${if(contains(algorithm, p256), ec_public('p256', scalar),
                cat(0x40, if(algorithm[0] == 0x12, ec_public('x25519', reverse(scalar)), ec_public('ed25519', scalar))))}
              sizes: 9220 99 ${len(point)}
              parts: ${cat(scalar, point)}
      - send: ${apdu(0x00DB3FFF, tlv(0x4D, key, 0x00, tlv(0x7F48, sizes), tlv(0x5F48, parts)))}
        chain: ${chain_size}
    outcomes: *guarded
    changes: a key
    undo: the old key is gone. Replace the test key, as with gpg --card-edit
    subject: import
    covers: [PGP-4.4.3.12]
    access:
      - {when: {key: [B6, B8, A4]}, needs: pw3, shown_by: public_key, prepare: *cheap_slot}

  sign:
    description: signs a SHA-256 hash, which for RSA goes in a DigestInfo
    args: {hash: "${sha256(ascii('message'))}"}
    steps:
      - set: {key: B6}
      - *read_algorithm
      # Zeroes bring it to the length that hosts send to a longer curve, NIST's or Brainpool's, and keep its value.
      - &wrap_hash
        set:
          zeroes: >-
            ${if(contains(algorithm, 0x2B81040022) or contains(algorithm, 0x2B240303020801010B), 16,
            if(contains(algorithm, 0x2B81040023) or contains(algorithm, 0x2B240303020801010D), 32, 0))}
          input: ${cat(if(algorithm[0] == 1, 0x3031300D060960864801650304020105000420, repeat(0x00, zeroes)), hash)}
      - send: 00 2A 9E 9A ${extension} ${lv(input)} ${whole_le}
    outcomes: *keyed
    changes: the signature counter
    undo: only a new signing key sets it back
    covers: [PGP-7.2.10]
    prepare: [{set: {key: B6}}, {steps: *fill_slot}]
    access:
      - {if: one_signature, needs: pw1_81, uses_up: [pw1_81]}
      - {if: not one_signature, needs: pw1_81}

  decipher:
    description: RSA's decryption of `plain`, or the secret shared with the private key `scalar`
    args: {plain: "${count(32)}", scalar: "${sha256(ascii('peer'))}"}
    steps:
      - set: {key: B8}
      - *read_algorithm
      - {send: "00 47 81 00 ${extension} 02 B8 00 ${whole_le}", sw: any, save: {public: "if(sw == 0x9000, data, 0x00)"}}
      - if: algorithm[0] == 1
        steps:
          - if: len(public) > 1
            steps: [{set: {input: "00 ${rsa_encrypt(find(public, 0x81), find(public, 0x82), plain)}"}}]
            else: [{set: {input: "00 ${repeat(0x01, num(algorithm[1:3]) / 8)}"}}]
        else:
          - set:
              curve: >-
                ${if(contains(algorithm, p256), 'p256', if(contains(algorithm, 0x2B81040022), 'p384',
                if(contains(algorithm, 0x2B81040023), 'p521', if(contains(algorithm, 0x2B060104019755), 'x25519', 'other'))))}
              size: ${if(curve == 'p384', 48, if(curve == 'p521', 66, 32))}
          # On any other curve, the card's own point is one that it must take.
          - if: curve == 'other'
            steps: [{set: {point: "${if(len(public) > 1, find(public, 0x86), 0x04)}"}}]
            else: [{set: {point: "${ec_public(curve, cat(repeat(0x00, size - 32), scalar))}"}}]
          - set: {input: "${tlv(0xA6, tlv(0x7F49, tlv(0x86, point)))}"}
      - send: ${apdu(0x002A8086, input)} ${if(len(input) > 255, 0x0000, 0x00)}
        chain: ${chain_size}
    outcomes: *keyed
    changes: nothing
    needs: pw1_82
    covers: [PGP-7.2.11]
    prepare: [{set: {key: B8}}, {steps: *fill_slot}]

  authenticate:
    description: INTERNAL AUTHENTICATE of a SHA-256 hash, which for RSA goes in a DigestInfo
    args: {hash: "${sha256(ascii('message'))}"}
    steps:
      - set: {key: A4}
      - *read_algorithm
      - *wrap_hash
      - send: 00 88 00 00 ${extension} ${lv(input)} ${whole_le}
    outcomes: *keyed
    changes: nothing
    needs: pw1_82
    covers: [PGP-7.2.13]
    prepare: [{set: {key: A4}}, {steps: *fill_slot}]

  encipher:
    if: has_aes and card_version >= 0x0303
    args: {plain: "${count(16)}"}
    send: 00 2A 86 80 ${lv(plain)} 00
    outcomes: *keyed
    changes: nothing
    needs: pw1_82
    covers: [PGP-7.2.12]
    prepare: &load_aes [{grant: pw3}, {do: set_aes_key}]

  decipher_aes:
    if: has_aes
    args: {cryptogram: "${count(16)}"}
    send: 00 2A 80 86 ${lv(0x02, cryptogram)} 00
    outcomes: *keyed
    changes: nothing
    needs: pw1_82
    covers: [PGP-7.2.11]
    prepare: *load_aes

  choose_key:
    description: MANAGE SECURITY ENVIRONMENT. `use` is B8 or A4, and `number` 02 or 03
    if: has_key_choice
    args: {use: A4, number: 03}
    send: 00 22 41 ${use} 03 83 01 ${number}

  get_challenge:
    if: has_challenge
    args: {size: 08}
    send: 00 84 00 00 ${size}
    needs: nothing
    covers: [PGP-7.2.15]

  get_response:
    args: {size: 00}
    send: 00 C0 00 00 ${size}

  terminate:
    send: 00 E6 00 00
    needs: pw3
    free_when_blocked: [admin]
    redefines: true
    outcomes: *conditional
    changes: every key, password and data object

  activate:
    send: 00 44 00 00
    changes: every key, password and data object, if the application was terminated

  restore:
    description: the factory reset. The user's passwords then take the place of the factory's
    if: factory_reset
    steps:
      - *select
      # A case may have left it terminated, and not every card says so.
      - {send: 00 44 00 00, sw: any}
      - *select
      - set: {is_ended: false}
      - if: has(admin)
        steps:
          - {do: verify_admin, with: {value: "${admin}"}, expect: any}
          - {send: 00 E6 00 00, sw: any, save: {is_ended: sw == 0x9000}}
      # Some cards want PW1 blocked too, and some take only guesses of a hash's length.
      - if: not is_ended
        steps:
          - table: [{reference: 0x81, at: 4}, {reference: 0x83, at: 6}]
            steps:
              - repeat: 255
                index: i
                until: left == 0 or is_blocked
                steps:
                  - send: 00 20 00 ${reference} ${lv(repeat(0x40, if(i % 3 == 1, 32, if(i % 3 == 2, 8, 64))))}
                    sw: any
                    save: {is_blocked: sw == 0x6983}
                  - {send: 00 CA 00 C4 00, save: {left: "num(data[at])"}}
          - send: 00 E6 00 00
      - send: 00 44 00 00
      - send: 00 A4 04 00 06 D27600012401 00
      - if: has(admin) and admin != ascii('12345678')
        do: change_admin
        with: {value: "${ascii('12345678')}", new: "${admin}"}
      - if: has(pin) and pin != ascii('123456')
        do: change_pin
        with: {value: "${ascii('123456')}", new: "${pin}"}
      - send: 00 A4 04 00 06 D27600012401 00

  set_aes_key:
    description: a card need have only one size of AES, so this writes the first half of `content` if it can, or else all
    if: has_aes
    args: {content: "${count(32)}"}
    steps:
      - {send: "00 DA 00 D5 ${lv(content[:len(content) / 2])}", sw: any, save: {is_long: sw != 0x9000 and sw != 0x6982}}
      - send: 00 DA 00 D5 ${lv(if(is_long, content, content[:len(content) / 2]))}
    outcomes: *guarded
    subject: put_data
    changes: the AES key
    undo: write it again
    needs: pw3
    covers: [PGP-5, PGP-7.2.8]

# The standard leaves open what a wrong password, a change or a second SELECT does to a right.
rights:
  pw1_81:
    granted_by: {do: verify_signing, with: {value: "${pin}"}}
    cleared_by: [{do: log_out, with: {reference: 81}}, visit_other]
    kept_by: [verify, verify_admin, {do: log_out, with: {reference: 82}}, {do: log_out, with: {reference: 83}}, tries, decipher, authenticate]
    covers: [PGP-7.2.2]
  pw1_82:
    granted_by: {do: verify, with: {value: "${pin}"}}
    cleared_by: [{do: log_out, with: {reference: 82}}, visit_other]
    kept_by: [verify_signing, verify_admin, {do: log_out, with: {reference: 81}}, {do: log_out, with: {reference: 83}}, tries, sign]
    covers: [PGP-7.2.2]
  pw3:
    granted_by: {do: verify_admin, with: {value: "${admin}"}}
    cleared_by: [{do: log_out, with: {reference: 83}}, visit_other]
    kept_by: [verify, verify_signing, {do: log_out, with: {reference: 82}}, tries]
    covers: [PGP-7.2.2]

counters:
  pin:
    spent_by: [verify, verify_signing, change_pin]
    tries: ${pin_tries}
    refill: [{do: verify, with: {value: "${pin}"}}]
    query: [{do: tries, save: {left: result.tries}}]
    unblock:
      - {if: has(admin), grant: pw3}
      - {if: has(admin), do: reset_pin}
      - {if: not has(admin), do: unblock_pin, with: {value: "${puk}"}}
    set_by: [unblock_pin, reset_pin]
    new_values: ["${ascii('cardproof-longer-PW1')}"]
    near_misses: ["${cat(pin, 0x30)}", "${cat(pin, 0x00)}", "${pin[:-1]}", "${cat(pin[:-1], pin[-1:] ^ 0x01)}"]
    covers: [PGP-4.3, PGP-7.2.2]
  puk:
    if: has_code and knows_code
    spent_by: [unblock_pin]
    tries: ${puk_tries}
    refill: [{do: unblock_pin, with: {value: "${resetting_code}"}}]
    query: [{do: tries, save: {left: result.code_tries}}]
    unblock: [{grant: pw3}, {do: set_code}]
    new_values: ["${ascii('cardproof-longer-code')}"]
    covers: [PGP-4.3.4, PGP-7.2.4]
  admin:
    spent_by: [verify_admin, change_admin]
    tries: ${admin_tries}
    refill: [{do: verify_admin, with: {value: "${admin}"}}]
    query: [{do: tries, save: {left: result.admin_tries}}]
    new_values: ["${ascii('cardproof-longer-PW3')}"]
    near_misses: ["${cat(admin, 0x30)}", "${cat(admin, 0x00)}", "${admin[:-1]}", "${cat(admin[:-1], admin[-1:] ^ 0x01)}"]
    covers: [PGP-4.3, PGP-7.2.2]

detect:
  - {send: 00 A4 04 00 06 D27600012401 00, sw: 9000 | 6285, save: {is_usable: sw == 0x9000}}
  - {if: is_usable, send: 00 CA 00 4F 00, data: D27600012401 ...}

discover:
  card_version:
    - {send: 00 CA 00 4F 00, save: {card_version: "data[6:8]"}}
  capabilities:
    - set: {tag: 006E}
    - &read_whole
      steps:
        - {send: "00 CA ${tag} 00", sw: any, save: {whole: data, is_cut: sw == 0x6700 or len(data) == 256 and not is_ber(data)}}
        - {if: is_cut and not is_t0, send: "00 CA ${tag} 000000", sw: any, save: whole}
    - set: {claims: "${if(is_ber(whole) and has_tag(whole, 0xC0), find(whole, 0xC0), 0x00)}"}
    - {if: len(claims) < 10, send: 00 CA 00 C0 00, sw: any, save: {claims: "if(len(data) == 10, data, claims)"}}
    - set: {capabilities: "${cat(claims, repeat(0x00, 10))[:10]}"}
  history:
    - {send: 00 CA 5F 52 00, assert: len(data) > 3, save: {history: data}}
  transport:
    - &read_transport
      steps:
        - {send: 00 CA 5F 52 00, save: {rest: "data[1:]", found: 0x00}}
        # COMPACT-TLV: a tag and a length share each field's first byte.
        - repeat: 11
          steps:
            - if: len(rest) > 3
              set:
                found: ${if(rest[0] == 0x73, rest[3], found)}
                rest: ${rest[min(len(rest), 1 + (rest[0] & 15)):]}
    - set: {transport: "${cat(found)}"}
  is_wide:
    - *read_transport
    - set: {is_wide: "${found & 0xC0 == 0x40 and not is_t0}"}
  algorithms:
    - set: {tag: 00FA}
    - *read_whole
    - set: {algorithms: "${if(is_ber(whole), if(whole[0] == 0xFA, find(whole, 0xFA), whole), 0x00)}"}
  one_signature:
    - {send: 00 CA 00 C4 00, save: {one_signature: "data[0] == 0"}}
  may_use_kdf:
    - send: 00 CA 00 F9 00
      sw: any
      save: {may_use_kdf: "sw == 0x9000 and len(data) > 0 and find(data, 0x81) != 0x00"}
  has_code:
    - {send: 00 CA 00 C4 00, save: {has_code: "data[5] > 0"}}
  knows_code:
    - set: {knows_code: "${has(puk) or has(restore) and has(admin)}"}
  other_aid:
    - set: {found: 00}
    # PIV, FIDO, an NFC Forum tag, and OATH
    - matrix: {aid: [A00000030800001000, A0000006472F0001, D2760000850101, A0000005272101]}
      steps:
        - {if: len(found) == 1, send: "00 A4 04 00 ${lv(aid)} 00", sw: any, save: {found: "if(sw == 0x9000, aid, found)"}}
    - set: {other_aid: "${cat(found)}"}
  change_needs_key:
    - {if: not has(restore), skip: the card can't be restored}
    - {do: change_pin, with: {value: "${pin}", new: "${pin}"}, expect: any, save: {change_needs_key: sw == 0x6985}}
  pin_tries: {counter: pin}
  puk_tries:
    - {send: 00 CA 00 C4 00, save: {puk_tries: "max(3, num(data[5]))"}}
  admin_tries: {counter: admin}

invariants:
  templates:
    description: the constructed objects are well formed
    covers: [PGP-4.4.1]
    steps:
      - matrix: {tag: [006E, 0065, 007A]}
        steps:
          - {do: get_data, with: {tag: "${tag}"}, save: template}
          - {assert: len(template) == 0 or is_ber(template), cause: "the template ${tag} is malformed"}

  counting:
    description: whatever the signing key is, a signature counts once
    covers: [PGP-7.2.10]
    steps:
      - set: {key: B6}
      - steps: *fill_slot
      - &read_count {do: get_data, with: {tag: 007A}, save: {counted: "num(find(data, 0x93))"}}
      - set: {before: "${counted}"}
      - grant: pw1_81
      - do: sign
      - *read_count
      - {assert: "counted == min(before + 1, 16777215)", cause: a signature is not counted once}

  signing:
    description: a new signing key has made no signature, and its public half verifies the next
    covers: [PGP-7.2.10, PGP-7.2.14]
    steps:
      - set: {key: B6}
      - steps: *fill_slot
      - grant: pw1_81
      - {do: sign, expect: any}
      - &new_key
        steps:
          - steps: *cheap_slot
          - *read_algorithm
          - if: algorithm[:3] != 0x010800 and (algorithm[0] != if(key == 0xB8, 0x12, 0x13) or algorithm[1:9] != p256)
            skip: the slot's algorithm is neither RSA-2048 nor P-256
          - {do: generate, with: {key: "${key}"}, save: public}
          - assert: >-
              is_ber(public) and field_count(public) == 1 and field_tag(public, 0) == 0x7F49 and
              if(algorithm[0] == 1, has_tag(public, 0x81) and has_tag(public, 0x82), has_tag(public, 0x86))
            cause: a public key is not one template 7F49
          - {do: public_key, with: {key: "${key}"}, save: shown}
          - {assert: shown == public, cause: a slot shows another public key than it has generated}
      - *read_count
      - {assert: counted == 0, cause: "after generate, the signature counter is not zero"}
      - grant: pw1_81
      - {do: sign, with: {hash: "${sha256(0x01)}"}, save: signature}
      # The standard gives r and s no length, so hosts cut the answer in half.
      - set:
          r: ${cat(repeat(0x00, 32), signature[:len(signature) / 2])[-32:]}
          s: ${cat(repeat(0x00, 32), signature[len(signature) / 2:])[-32:]}
      - assert: >-
          if(algorithm[0] == 1, rsa_verify(find(public, 0x81), find(public, 0x82), signature, digest_info('sha256', 0x01)),
          ecdsa_verify('p256', find(public, 0x86), cat(r, s), sha256(0x01)))
        cause: a signature does not verify with its slot's public key

  deciphering:
    description: a new key undoes the encryption, or shares the secret, that its public half gives
    covers: [PGP-7.2.11, PGP-7.2.14]
    steps:
      - set: {key: B8}
      - *new_key
      - {if: has_key_choice, do: choose_key, with: {use: B8, number: 02}}
      - grant: pw1_82
      - {do: decipher, with: {plain: "${test_scalar}", scalar: "${test_scalar}"}, save: answer}
      - {if: "algorithm[0] == 1", assert: answer == test_scalar, cause: DECIPHER does not give the plain text back}
      # Cards give X, or the whole point.
      - if: algorithm[0] != 1
        assert: >-
          is_point('p256', find(public, 0x86)) and
          if(len(answer) == 65, answer[1:33], answer) == ecdh('p256', test_scalar, find(public, 0x86))
        cause: DECIPHER does not give the shared secret of the slot's public key

  storage:
    description: an object comes back as it was put, and its neighbour stays as it was
    covers: [PGP-7.2.6, PGP-7.2.8]
    steps:
      - {do: get_data, with: {tag: 5F50}, save: neighbour}
      - grant: pw3
      - {do: put_data, with: {tag: 005E, content: "${ascii('login')}"}}
      - {do: get_data, with: {tag: 005E}, data: "${ascii('login')}", cause: 005E does not hold what was written}
      - {do: get_data, with: {tag: 5F50}, data: "${neighbour}", cause: writing one object changes another}

clauses:
  PGP-4.2.1: The application identifier
  PGP-4.3: {title: Passwords and their counters, replaces: [KEY-3, KEY-4, CHIP-1]}
  PGP-4.3.2: The key derivation function
  PGP-4.3.4: The Resetting Code
  PGP-4.4.1: Data objects for GET DATA
  PGP-4.4.2: Data objects for PUT DATA
  PGP-4.4.3: Data objects in detail
  PGP-4.4.3.12: Key import
  PGP-5: Access conditions
  PGP-6: Historical bytes
  PGP-7.2.1: {title: SELECT, replaces: [APDU-3]}
  PGP-7.2.2: {title: VERIFY, replaces: [KEY-6]}
  PGP-7.2.3: {title: CHANGE REFERENCE DATA, replaces: [KEY-11]}
  PGP-7.2.4: {title: RESET RETRY COUNTER, replaces: [KEY-12]}
  PGP-7.2.5: SELECT DATA
  PGP-7.2.6: GET DATA
  PGP-7.2.7: GET NEXT DATA
  PGP-7.2.8: PUT DATA
  PGP-7.2.9: {title: GET RESPONSE, replaces: [APDU-1]}
  PGP-7.2.10: "PSO: COMPUTE DIGITAL SIGNATURE"
  PGP-7.2.11: "PSO: DECIPHER"
  PGP-7.2.12: "PSO: ENCIPHER"
  PGP-7.2.13: INTERNAL AUTHENTICATE
  PGP-7.2.14: GENERATE ASYMMETRIC KEY PAIR
  PGP-7.2.15: GET CHALLENGE
  PGP-7.2.16: TERMINATE DF
  PGP-7.2.17: ACTIVATE FILE
  PGP-7.2.18: MANAGE SECURITY ENVIRONMENT
  PGP-7.7: Command chaining
  PGP-7.9: {title: Status words, replaces: [APDU-2]}
