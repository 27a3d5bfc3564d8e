# Steps that the OpenPGP suites share. `key` is a slot's tag: B6, B8 or A4.
vars:
  long_rsa: false # true also generates RSA-3072 and RSA-4096 keys, which takes a card minutes
  refused: "not 9000 | 61??"
  # The object identifiers of the curves whose results can be checked.
  p384: 2B81040022
  p521: 2B81040023
  ed25519: 2B06010401DA470F01
  x25519: 2B060104019755010501
  cv25519: 2B060104019755

groups:
  gain:
    args: [right]
    steps:
      - {if: right == 'pw1_81', grant: pw1_81}
      - {if: right == 'pw1_82', grant: pw1_82}
      - {if: right == 'pw3', grant: pw3}

  read_slot:
    description: the slot's algorithm, and its public key or 00. `scheme` is rsa, a curve, or other
    args: [key]
    returns: [algorithm, scheme, public, size]
    steps:
      - do: get_application
        save: {algorithm: "find(data, if(key == 0xB6, 0xC1, if(key == 0xB8, 0xC2, 0xC3)))"}
      - set:
          scheme: >-
            ${if(algorithm[0] == 1, 'rsa', if(contains(algorithm, p256), 'p256',
            if(contains(algorithm, p384), 'p384', if(contains(algorithm, p521), 'p521',
            if(contains(algorithm, ed25519), 'ed25519', if(contains(algorithm, cv25519), 'x25519', 'other'))))))}
          size: ${if(scheme == 'rsa', num(algorithm[1:3]) / 8, if(scheme == 'p384', 48, if(scheme == 'p521', 66, 32)))}
      - {do: public_key, with: {key: "${key}"}, expect: any, save: {public: "if(sw == 0x9000, data, 0x00)"}}

  need_key:
    description: generates a key in a fresh card's empty slot. A card in use keeps what it has
    args: [key]
    steps:
      - {do: public_key, with: {key: "${key}"}, expect: any, save: {is_empty: sw != 0x9000}}
      - {if: is_empty and not has(restore), skip: "the slot ${key} has no key"}
      - if: has(restore) and is_empty
        steps:
          - {use: new_key, with: {key: "${key}"}}
          - reset: cold

  cheap_algorithm:
    description: grants PW3, and asks for P-256, since RSA keys are slow to generate
    args: [key]
    steps:
      - grant: pw3
      - {if: has_p256, do: set_algorithm, with: {key: "${key}"}, expect: any}

  new_key:
    args: [key]
    steps:
      - {use: cheap_algorithm, with: {key: "${key}"}}
      - {do: generate, with: {key: "${key}"}}

  use_algorithm:
    description: grants PW3, and gives the slot attributes that start with `start`, or skips the case
    args: [key, start]
    steps:
      - grant: pw3
      - {use: read_slot, with: {key: "${key}"}}
      - if: cat(algorithm, ~start)[:len(start)] != start
        steps:
          - {if: not has_algorithm_change, skip: the card does not claim this algorithm}
          - set:
              tag: ${if(key == 0xB6, 0xC1, if(key == 0xB8, 0xC2, 0xC3))}
              wanted: ${if(start[0] == 1, cat(start, if(scheme == 'rsa', algorithm[3:], 0x002000)), start)}
              is_listed: false
          - if: len(algorithms) > 1
            steps:
              - repeat: ${field_count(algorithms)}
                index: i
                from: 0
                steps:
                  - if: >-
                      not is_listed and field_tag(algorithms, i) == tag and
                      cat(field_value(algorithms, i), ~start)[:len(start)] == start
                    set: {wanted: "${field_value(algorithms, i)}", is_listed: true}
              - {if: not is_listed, skip: the card does not claim this algorithm}
          - do: set_algorithm
            with: {key: "${key}", attributes: "${wanted}"}
            expect: ${if(is_listed, 'ok', 'any')}
            cause: an algorithm that FA lists is refused
            save: {is_taken: sw == 0x9000}
          - {if: not is_taken, skip: the card does not claim this algorithm}
          - {use: read_slot, with: {key: "${key}"}}
          - assert: cat(algorithm, ~start)[:len(start)] == start
            cause: the algorithm attributes are not those that were written

  check_public_key:
    args: [key]
    steps:
      - {use: read_slot, with: {key: "${key}"}}
      - assert: [is_ber(public), field_count(public) == 1, "field_tag(public, 0) == 0x7F49"]
        cause: a public key is not one template 7F49
      - if: scheme == 'rsa'
        assert:
          - has_tag(public, 0x81) and has_tag(public, 0x82)
          - len(find(public, 0x81)) == size and find(public, 0x81)[0] >= 128
          - find(public, 0x81)[-1] & find(public, 0x82)[-1] & 1 == 1
        cause: an RSA public key does not fit the slot's attributes
        name: an odd modulus of the stated size, and an odd exponent
      - if: scheme != 'rsa'
        assert: has_tag(public, 0x86)
        cause: an elliptic-curve public key has no point
      - if: scheme == 'p256' or scheme == 'p384' or scheme == 'p521'
        assert: is_point(scheme, find(public, 0x86))
        cause: a public point is not on the slot's curve

  read_ecdsa:
    description: r and s at the curve's length. The standard gives them none, so hosts cut the answer in half
    args: [signature, size]
    returns: [plain]
    steps:
      - set:
          half: ${len(signature) / 2}
          zeroes: ${repeat(0x00, size + 1)}
          r: ${cat(zeroes, signature[:half])}
          s: ${cat(zeroes, signature[half:])}
      - assert: [len(signature) == 2 * half, "r[:-size] == repeat(0x00, half + 1)", "s[:-size] == r[:-size]"]
        cause: an ECDSA signature is not two numbers of equal length
      - set: {plain: "${cat(r[-size:], s[-size:])}"}

  check_signature:
    description: that the slot's key made it, for the SHA-256 hash of `message`
    args: [key, signature, message]
    steps:
      - {use: read_slot, with: {key: "${key}"}}
      - {if: scheme == 'other', skip: signatures on the slot's curve can't be checked}
      - assert: len(public) > 1
        cause: a slot signs, and shows no public key
      - if: scheme != 'rsa' and scheme != 'ed25519'
        use: read_ecdsa
        with: {signature: "${signature}", size: "${size}"}
      - assert: >-
          if(scheme == 'rsa',
          rsa_verify(find(public, 0x81), find(public, 0x82), signature, digest_info('sha256', message)),
          if(scheme == 'ed25519', ed25519_verify(find(public, 0x86)[-32:], signature, sha256(message)),
          ecdsa_verify(scheme, find(public, 0x86), plain, sha256(message))))
        name: the signature verifies with the slot's public key
        cause: a signature does not verify with its slot's public key

  sign_once:
    steps:
      - grant: pw1_81
      - do: sign

  try_key:
    description: uses the slot's key, and checks the result against its public half
    args: {key: , message: 01}
    steps:
      - if: key == 0xB6
        steps:
          - grant: pw1_81
          - {do: sign, with: {hash: "${sha256(message)}"}, save: signature}
          - {use: check_signature, with: {key: B6, signature: "${signature}", message: "${message}"}}
      - if: key == 0xA4
        steps:
          - grant: pw1_82
          - {do: authenticate, with: {hash: "${sha256(message)}"}, save: signature}
          - {use: check_signature, with: {key: A4, signature: "${signature}", message: "${message}"}}
      - if: key == 0xB8
        steps:
          - {use: read_slot, with: {key: B8}}
          - {if: scheme == 'other', skip: secrets on the slot's curve can't be checked}
          - grant: pw1_82
          - {do: decipher, with: {plain: "${sha256(message)}", scalar: "${sha256(message)}"}, save: answer}
          - if: scheme == 'rsa'
            steps:
              - {assert: answer == sha256(message), cause: DECIPHER does not give the plain text back}
            else:
              - set:
                  point: ${if(scheme == 'x25519', find(public, 0x86)[-32:], find(public, 0x86))}
                  shared: ${ecdh(scheme, cat(repeat(0x00, size - 32), sha256(message)), point)}
              # Cards give X, or the whole point.
              - assert: answer == shared or len(answer) == 2 * size + 1 and answer[1:size + 1] == shared
                cause: DECIPHER does not give the shared secret of the slot's public key

  signatures:
    returns: [counted]
    steps:
      - {do: get_data, with: {tag: 007A}, save: {counted: "num(find(data, 0x93))"}}

  read_object:
    description: from its template, if a card need not give it by itself
    args: [tag]
    returns: [stored]
    steps:
      - if: tag == 0x005B or tag == 0x5F2D or tag == 0x5F35
        steps:
          # An object that is empty may be left out.
          - set: {inner: "${if(tag[0] == 0, tag[1:], tag)}"}
          - {do: get_holder, save: {stored: "if(has_tag(data, inner), find(data, inner), data[:0])"}}
        else:
          - {do: get_data, with: {tag: "${tag}"}, save: stored}

  read_flag:
    description: a user interaction flag, or skips the case
    args: [tag]
    returns: [flag]
    steps:
      - {do: get_data, with: {tag: "${tag}"}, expect: any, save: flag}
      - {if: len(flag) == 0, do: get_application, save: {flag: "if(has_tag(data, tag[1:]), find(data, tag[1:]), flag)"}}
      - {if: len(flag) == 0, skip: the card has no such flag}

  write_long:
    description: PUT DATA of any length, chained if the card has no extended lengths
    args: {tag: , content: , is_too_long: false}
    steps:
      - if: len(content) > 255 and not has_chaining and not has_extended
        skip: the card claims neither chaining nor extended lengths
      - send: ${apdu(cat(0x00DA, tag), content)}
        chain: ${chain_size}
        sw: ${if(is_too_long, refused, '9000')}
        cause: "${tag} ${if(is_too_long, 'takes more than its limit', 'refuses a value within its limit')}"

  block:
    description: spends the tries of `verify` or `verify_admin`
    args: [operation, wrong, times]
    steps:
      - repeat: ${times}
        steps:
          - {do: "${operation}", with: {value: "${wrong}"}, expect: not ok, cause: "a wrong secret passes in ${operation}"}
