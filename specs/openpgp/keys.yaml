suite: openpgp-keys
description: Generated and imported keys, and their use. Each result is checked against the public key.
written_for: openpgp
include: [steps.yaml]
cases:
  - name: the key in ${key} gives results that fit its public half
    table: &slots [[key, clause], [B6, sign], [B8, decipher], [A4, authenticate]]
    covers: &uses [PGP-7.2.10, PGP-7.2.11, PGP-7.2.13]
    setup: [{use: need_key, with: {key: "${key}"}}]
    steps:
      - {use: try_key, with: {key: "${key}", message: 01}}
      - {use: try_key, with: {key: "${key}", message: 02}}

  - name: the empty slot ${key} gives no result
    table: *slots
    covers: *uses
    steps:
      - {use: read_slot, with: {key: "${key}"}}
      - {if: len(public) > 1, skip: the slot has a key}
      - {use: gain, with: {right: "${if(key == 0xB6, 'pw1_81', 'pw1_82')}"}}
      - {do: "${clause}", expect: not ok, data: empty, cause: an empty slot gives a result}

  - name: ${name} is generated in ${key}, and works after a reset
    covers: [PGP-7.2.14, PGP-4.4.3]
    table:
      - [name, signing, deciphering]
      - [RSA-2048, 010800, 010800]
      - [RSA-3072, 010C00, 010C00]
      - [RSA-4096, 011000, 011000]
      - [P-256, "13 ${p256}", "12 ${p256}"]
      - [P-384, "13 ${p384}", "12 ${p384}"]
      - [P-521, "13 ${p521}", "12 ${p521}"]
      - [Curve 25519, "16 ${ed25519}", "12 ${x25519}"]
    matrix: &keys {key: [B6, B8, A4]}
    requires: {that: long_rsa or name != 'RSA-3072' and name != 'RSA-4096', reason: "it is slow, and --var long_rsa=true runs it"}
    steps:
      - {use: use_algorithm, with: {key: "${key}", start: "${if(key == 0xB8, deciphering, signing)}"}}
      - {do: generate, with: {key: "${key}"}, save: generated}
      - reset: cold
      - {do: public_key, with: {key: "${key}"}, data: "${generated}", cause: the stored public key is not the generated one}
      - {use: check_public_key, with: {key: "${key}"}}
      - {use: try_key, with: {key: "${key}"}}

  - name: ${name} is imported into ${key}, and is the key that was sent
    covers: [PGP-4.4.3.12]
    table:
      - [name, signing, deciphering]
      - [RSA-2048, 010800, 010800]
      - [P-256, "13 ${p256}", "12 ${p256}"]
      - [Ed25519, "16 ${ed25519}", 00]
    matrix: *keys
    where: name != 'Ed25519' or key != 0xB8
    steps:
      - {use: use_algorithm, with: {key: "${key}", start: "${if(key == 0xB8, deciphering, signing)}"}}
      - {do: import, with: {key: "${key}"}}
      - reset: cold
      - {use: read_slot, with: {key: "${key}"}}
      - assert: >-
          len(public) > 1 and if(scheme == 'rsa', find(public, 0x81) == test_modulus,
          contains(find(public, 0x86), ec_public(scheme, test_scalar)))
        cause: the public key is not that of the imported key
      - {use: try_key, with: {key: "${key}"}}

  - name: a new key in ${key} differs from the last, and leaves the other slots alone
    covers: [PGP-7.2.14]
    matrix: *keys
    vars: {next: "${if(key == 0xB6, 0xB8, if(key == 0xB8, 0xA4, 0xB6))}"}
    steps:
      - {use: new_key, with: {key: "${next}"}}
      - {do: public_key, with: {key: "${next}"}, save: neighbour}
      - {use: new_key, with: {key: "${key}"}}
      - {do: public_key, with: {key: "${key}"}, save: first}
      - {do: generate, with: {key: "${key}"}, save: second}
      - {assert: [second != first, second != neighbour], kind: security, cause: GENERATE gives the same key twice}
      - {do: public_key, with: {key: "${next}"}, data: "${neighbour}", cause: GENERATE changes another slot}
      - {use: try_key, with: {key: "${key}"}}
      - {use: try_key, with: {key: "${next}"}}

  - name: the key information tells a generated key in ${key} from an imported one
    covers: [PGP-4.4.3]
    table: [[key, at], [B6, 1], [B8, 3], [A4, 5]]
    requires: {that: card_version >= 0x0304, reason: it came with version 3.4}
    steps:
      - {do: get_application, save: all}
      - {if: "not has_tag(all, 0xDE)", skip: the card has no key information}
      - {use: new_key, with: {key: "${key}"}}
      - {do: get_application, assert: "find(data, 0xDE)[at] == 1", cause: the key information disagrees with a slot}
      - {do: import, with: {key: "${key}"}}
      - {do: get_application, assert: "find(data, 0xDE)[at] == 2", cause: the key information disagrees with a slot}

  - name: a template with the key's number names the slot ${key} too
    covers: [PGP-7.2.14]
    table: [[key, number], [B6, 01], [B8, 02], [A4, 03]]
    requires: {that: card_version >= 0x0304, reason: it came with version 3.4}
    setup: [{use: need_key, with: {key: "${key}"}}]
    steps:
      - {do: public_key, with: {key: "${key}"}, save: public}
      - send: 00 47 81 00 ${extension} 05 ${key} 03 8401 ${number} ${whole_le}
        data: ${public}
        cause: a template with the key's number is refused

  - name: GENERATE with ${what} is refused
    covers: [PGP-7.2.14]
    table: [[what, apdu], [an unknown mode, 00 47 83 00 02 B6 00 00], [an unknown slot, 00 47 80 00 02 A5 00 00]]
    changes: a key
    steps:
      - {use: new_key, with: {key: B6}}
      - {send: "${apdu}", sw: "${refused}", data: empty, kind: conformance, cause: "GENERATE with ${what} is accepted"}

  - name: an import with ${fault} is refused by a slot that is ${slot}
    covers: [PGP-4.4.3.12]
    requires: [&fresh {that: has(restore), reason: it needs a card that can be restored}, {that: has_import, reason: the card does not claim import}]
    table:
      - [fault, content]
      - [no template, 4D00]
      - [another tag than 4D, "${tlv(0x4E, 0xB600, tlv(0x7F48, 0x9220), tlv(0x5F48, test_scalar))}"]
      - [an unknown slot, "${tlv(0x4D, 0xA500, tlv(0x7F48, 0x9220), tlv(0x5F48, test_scalar))}"]
      - [no list of parts, "${tlv(0x4D, 0xB600, tlv(0x5F48, test_scalar))}"]
      - [no key data, "${tlv(0x4D, 0xB600, tlv(0x7F48, 0x9220))}"]
      - [less data than its list states, "${tlv(0x4D, 0xB600, tlv(0x7F48, 0x9220), tlv(0x5F48, test_scalar[:8]))}"]
      - [less data than its template states, "4D2A B600 7F48029220 5F4820 ${test_scalar[:8]}"]
      - [a part of 65535 bytes, "${tlv(0x4D, 0xB600, tlv(0x7F48, 0x9282FFFF), tlv(0x5F48, test_scalar))}"]
      - [RSA primes that are cut short, "${tlv(0x4D, 0xB600, tlv(0x7F48, 0x9103928180938180), tlv(0x5F48, 0x010001, test_scalar))}"]
    matrix: {slot: [as it came, P-256]}
    steps:
      - if: slot == 'P-256'
        steps: [{use: use_algorithm, with: {key: B6, start: "13 ${p256}"}}]
        else: [{grant: pw3}]
      - {send: "00 DB 3F FF ${lv(content)}", sw: "${refused}", cause: "an import with ${fault} is accepted"}
      - do: tries

  - name: algorithm attributes with ${fault} are refused
    covers: [PGP-4.4.3]
    requires: [*fresh, &changeable {that: has_algorithm_change, reason: the card does not claim that algorithms can be changed}]
    table:
      - [fault, attributes]
      - [an unknown algorithm, 630800002000]
      - [no modulus size, 01]
      - [a modulus of 8 bits, 010008002000]
      - [an unknown curve, 132A03040506070809]
    steps:
      - {do: get_application, save: before}
      - grant: pw3
      - {do: set_algorithm, with: {attributes: "${attributes}"}, expect: not ok, kind: conformance, cause: impossible algorithm attributes are accepted}
      - {do: get_application, data: "${before}", cause: a refused PUT DATA changes the object}

  - name: a P-256 key is not taken for an RSA key once the algorithm has changed
    covers: [PGP-4.4.3]
    requires: [*fresh, *changeable]
    steps:
      - {use: use_algorithm, with: {key: A4, start: "13 ${p256}"}}
      - {do: generate, with: {key: A4}}
      - {use: use_algorithm, with: {key: A4, start: 010800}}
      - grant: pw1_82
      - {do: authenticate, expect: any, save: signature}
      - {assert: len(signature) <= 66, cause: a key is used with another algorithm than its own}

  - name: RSA signs a DigestInfo of ${hash}
    covers: [PGP-7.2.10]
    matrix: {hash: [sha224, sha256, sha384, sha512]}
    steps:
      - {use: rsa_key, with: {key: B6}}
      - grant: pw1_81
      - {send: "00 2A 9E 9A ${lv(digest_info(hash, 0x01))} 00", save: signature, cause: "a DigestInfo of ${hash} is refused"}
      - assert: rsa_verify(find(public, 0x81), find(public, 0x82), signature, digest_info(hash, 0x01))
        cause: a signature does not verify with its slot's public key

  - name: RSA authenticates an input of 40% of the modulus
    covers: [PGP-7.2.13]
    steps:
      - {use: rsa_key, with: {key: A4}}
      - grant: pw1_82
      - {send: "00 88 00 00 ${lv(count(102))} 00", save: signature, cause: RSA refuses an input of 40% of the modulus}
      - assert: rsa_verify(find(public, 0x81), find(public, 0x82), signature, count(102))
        cause: a signature does not verify with its slot's public key

  - name: RSA in ${key} refuses an input of over 40% of the modulus
    covers: [PGP-7.2.10, PGP-7.2.13]
    table: [[key, right, header], [B6, pw1_81, 002A9E9A], [A4, pw1_82, 00880000]]
    requires: {that: is_v3, reason: it is a rule of version 3}
    steps:
      - {use: rsa_key, with: {key: "${key}"}}
      - {use: gain, with: {right: "${right}"}}
      - {send: "${header} ${lv(count(103))} 00", sw: "${refused}", kind: conformance, cause: RSA signs an input of over 40% of the modulus}

  - name: RSA deciphers a message of ${size} bytes
    covers: [PGP-7.2.11]
    matrix: {size: [1, 245]}
    steps:
      - {use: rsa_key, with: {key: B8}}
      - grant: pw1_82
      - {do: decipher, with: {plain: "${count(size)}"}, data: "${count(size)}", cause: DECIPHER does not give the plain text back}

  - name: RSA refuses a cryptogram with ${fault}
    covers: [PGP-7.2.11]
    table:
      - [fault, block, keep]
      - [the padding of a signature, "0001 ${repeat(0xFF, 221)} 00 ${count(32)}", 256]
      - [no end to its padding, "0002 ${repeat(0x55, 254)}", 256]
      - [a first byte that is not zero, "0102 ${repeat(0x55, 221)} 00 ${count(32)}", 256]
      - [half of its bytes, "0002 ${repeat(0x55, 221)} 00 ${count(32)}", 128]
    steps:
      - {use: rsa_key, with: {key: B8}}
      - grant: pw1_82
      - set: {input: "00 ${rsa_public(find(public, 0x81), find(public, 0x82), block)[:keep]}"}
      - send: ${apdu(0x002A8086, input)} ${if(len(input) > 255, 0x0000, 0x00)}
        chain: ${chain_size}
        sw: ${refused}
        data: empty
        kind: security
        cause: DECIPHER takes a cryptogram that is not padded for encryption

  - name: ECDH refuses ${fault}
    covers: [PGP-7.2.11]
    table:
      - [fault, change]
      - [a point that is not on the curve, 1]
      - [the point 0 0, 2]
      - [a point that is cut short, 3]
      - [a template that is cut short, 4]
    steps:
      - {use: use_algorithm, with: {key: B8, start: "12 ${p256}"}}
      - {do: generate, with: {key: B8}}
      - grant: pw1_82
      - set:
          good: ${ec_public('p256', test_scalar)}
          point: >-
            ${if(change == 1, cat(good[:-1], good[-1:] ^ 0x01), if(change == 2, pad(0x04, 65, 0x00),
            if(change == 3, good[:33], good)))}
          input: ${tlv(0xA6, tlv(0x7F49, tlv(0x86, point)))}
      - send: 00 2A 80 86 ${lv(if(change == 4, input[:40], input))} 00
        sw: any
        save: {status: sw}
        # The host's own X tells it nothing of the key.
        assert: len(data) == 0 or contains(point, data)
        kind: security
        cause: ECDH computes with what is no point of the curve
      - {assert: status != 0x9000, cause: ECDH does not refuse what is no point of the curve}

  - name: ECDSA signs a hash of ${size} bytes
    covers: [PGP-7.2.10]
    matrix: {size: [28, 48, 64]}
    steps:
      - {use: use_algorithm, with: {key: B6, start: "13 ${p256}"}}
      - {do: generate, save: public}
      - grant: pw1_81
      # The card must pad a short one. The host may have to shorten a long one.
      - do: sign
        with: {hash: "${sha512(0x01)[:size]}"}
        expect: ${if(size < 32, 'ok', 'any')}
        save: signature
        cause: ECDSA refuses a hash that is shorter than the key
      - {if: len(signature) == 0, skip: the card takes no hash that is longer than the key}
      - {use: read_ecdsa, with: {signature: "${signature}", size: 32}}
      - assert: ecdsa_verify('p256', find(public, 0x86), plain, sha512(0x01)[:size])
        cause: a signature does not verify with its slot's public key

  - name: ECDSA on ${name} signs a hash of 32 bytes
    covers: [PGP-7.2.10]
    table: [[name, oid], [P-384, "${p384}"], [P-521, "${p521}"]]
    changes: the signature counter
    steps:
      - {use: use_algorithm, with: {key: B6, start: "13 ${oid}"}}
      - {do: generate}
      - grant: pw1_81
      - {send: "00 2A 9E 9A ${lv(sha256(0x01))} 00", save: signature, cause: ECDSA refuses a hash that is shorter than the key}
      - {use: check_signature, with: {key: B6, signature: "${signature}", message: 01}}

  - name: ECDSA does not use a nonce twice, across a reset
    covers: [PGP-7.2.13]
    steps:
      - {use: use_algorithm, with: {key: A4, start: "13 ${p256}"}}
      - {do: generate, with: {key: A4}}
      - set: {seen: 00}
      - repeat: 4
        index: round
        steps:
          - {if: round % 2 == 1, reset: cold}
          - grant: pw1_82
          - {do: authenticate, with: {hash: "${sha256(round)}"}, save: signature}
          - {use: read_ecdsa, with: {signature: "${signature}", size: 32}}
          - {assert: "not contains(seen, plain[:32])", kind: security, cause: two ECDSA signatures share a nonce}
          - set: {seen: "${cat(seen, plain[:32])}"}

  - name: the deciphering key can be chosen for authentication, until ${end}
    covers: [PGP-7.2.1, PGP-7.2.18]
    matrix: {end: [a reset, SELECT]}
    requires: &choice {that: has_key_choice, reason: the card does not claim MANAGE SECURITY ENVIRONMENT}
    steps:
      - &two_keys
        steps:
          - {use: use_algorithm, with: {key: A4, start: 010800}}
          - {do: generate, with: {key: A4}, save: other}
          - {use: rsa_key, with: {key: B8}}
          - reset: cold
      - {do: choose_key, with: {use: A4, number: 02}}
      - {do: authenticate, expect: not ok, cause: authenticate is allowed with no right}
      - grant: pw1_82
      - {do: authenticate, with: {hash: "${sha256(0x01)}"}, save: signature}
      - {use: check_signature, with: {key: B8, signature: "${signature}", message: 01}}
      - if: end == 'SELECT'
        steps: [{do: select}]
        else: [{reset: cold}]
      - {use: try_key, with: {key: A4}}

  - name: the authentication key can be chosen for deciphering, and the choice undone
    covers: [PGP-7.2.18]
    requires: *choice
    steps:
      - *two_keys
      - grant: pw1_82
      - {do: choose_key, with: {use: B8, number: 03}}
      - send: ${apdu(0x002A8086, 0x00, rsa_encrypt(find(other, 0x81), find(other, 0x82), count(32)))} 0000
        chain: ${chain_size}
        data: ${count(32)}
        cause: DECIPHER does not use the chosen key
      - {do: choose_key, with: {use: B8, number: 02}}
      - {use: try_key, with: {key: B8}}

  - name: AES with a key of ${size} bytes is CBC from a zero block
    covers: [PGP-7.2.11, PGP-7.2.12]
    requires: &aes {that: has_aes, reason: the card does not claim AES}
    matrix: {size: [16, 32]}
    vars:
      secret: ${test_scalar[:size]}
      message: ${count(if(card_version >= 0x0303, 48, 16))} # one block, before version 3.3
      cryptogram: ${aes_cbc(secret, repeat(0x00, 16), message)}
    steps:
      - grant: pw3
      - {do: put_data, with: {tag: 00D5, content: "${secret}"}, expect: any, save: {is_taken: sw == 0x9000}}
      - if: not is_taken
        steps:
          - {do: set_aes_key, cause: "the card claims AES, and takes no key"}
          - skip: the card has only the other size of AES key
      - reset: cold
      - grant: pw1_82
      - {do: decipher_aes, with: {cryptogram: "${cryptogram}"}, data: "${message}"}
      - {if: has(encipher), do: encipher, with: {plain: "${message}"}, data: "02 ${cryptogram}"}

  - name: AES refuses a key or a message of 15 bytes
    covers: [PGP-7.2.11, PGP-7.2.12]
    requires: *aes
    steps:
      - grant: pw3
      - {do: put_data, with: {tag: 00D5, content: "${count(15)}"}, expect: not ok, kind: conformance}
      - do: set_aes_key
      - grant: pw1_82
      - {do: decipher_aes, with: {cryptogram: "${count(15)}"}, expect: not ok, kind: conformance}
      - {if: has(encipher), do: encipher, with: {plain: "${count(15)}"}, expect: not ok, kind: conformance}

groups:
  rsa_key:
    description: an RSA-2048 key, imported if the card can, since that is quicker
    args: [key]
    returns: [public]
    steps:
      - {use: use_algorithm, with: {key: "${key}", start: 010800}}
      - if: has_import
        steps: [{do: import, with: {key: "${key}"}}]
        else: [{do: generate, with: {key: "${key}"}}]
      - {do: public_key, with: {key: "${key}"}, save: public}
