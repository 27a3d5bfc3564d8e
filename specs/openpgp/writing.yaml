suite: openpgp-writing
description: PUT DATA stores what it is given, within each object's limits, and touches nothing else.
written_for: openpgp
include: [steps.yaml]
covers: [PGP-4.4.2, PGP-7.2.8]
destructive: true
vars:
  # Version 2 states no limit for the login data, the URL and the private objects.
  special_size: ${if(is_v3, num(capabilities[6:8]), 254)}
groups:
  grant_writer:
    args: [tag]
    steps:
      - {if: "tag[0] == 1 and not has_private_objects", skip: the card does not claim private objects}
      - {use: gain, with: {right: "${if(tag == 0x0101 or tag == 0x0103, 'pw1_82', 'pw3')}"}}
  text:
    args: [size]
    returns: [content]
    steps:
      - set: {content: "${repeat(ascii('deenfrit'), size / 8 + 1)[:size]}"}
cases:
  - name: ${tag} takes its longest value, then a short one, then none
    table: &variable
      - [tag, most]
      - [005B, 39]
      - [5F2D, 8]
      - [005E, 0]
      - [5F50, 0]
      - [0101, 0]
      - [0102, 0]
      - [0103, 0]
      - [0104, 0]
    changes: a data object
    steps:
      - matrix: {round: [1, 2]}
        steps:
          - {use: text, with: {size: "${if(round == 2, 2, if(most == 0, special_size, most))}"}}
          - {use: grant_writer, with: {tag: "${tag}"}}
          - {use: write_long, with: {tag: "${tag}", content: "${content}"}}
          - reset: cold
          - {use: grant_writer, with: {tag: "${tag}"}}
          - {use: read_object, with: {tag: "${tag}"}}
          - {assert: stored == content, cause: "${tag} does not hold what was written"}
      # The languages have 2 to 8 bytes, so a card may keep them.
      - send: 00 DA ${tag}
        sw: ${if(tag == 0x5F2D, 'any', '9000')}
        save: {is_taken: sw == 0x9000}
        cause: an empty PUT DATA is refused
      - {use: read_object, with: {tag: "${tag}"}}
      - {if: is_taken, assert: len(stored) == 0, cause: an empty PUT DATA does not empty the object}
      - {if: not is_taken, assert: stored == content, cause: a refused PUT DATA changes the object}

  - name: ${tag} refuses a value that is too long, and keeps its own
    table: *variable
    requires: {that: is_v3 or most > 0, reason: version 2 states no limit}
    changes: a data object
    steps:
      - {use: grant_writer, with: {tag: "${tag}"}}
      - {do: put_data, with: {tag: "${tag}", content: "${ascii('eo')}"}}
      - {use: text, with: {size: "${if(most == 0, special_size + 1, most + 2 - most % 2)}"}}
      - {use: write_long, with: {tag: "${tag}", content: "${content}", is_too_long: true}}
      - {use: read_object, with: {tag: "${tag}"}}
      - {assert: stored == ascii('eo'), cause: a refused PUT DATA changes the object}

  - name: ${tag} goes to its own place in ${list}
    table: &fixed
      - [tag, list, place, size]
      - [00C7, C5, 0, 20]
      - [00C8, C5, 1, 20]
      - [00C9, C5, 2, 20]
      - [00CA, C6, 0, 20]
      - [00CB, C6, 1, 20]
      - [00CC, C6, 2, 20]
      - [00CE, CD, 0, 4]
      - [00CF, CD, 1, 4]
      - [00D0, CD, 2, 4]
    steps:
      - {do: get_application, save: {before: "find(data, list)"}}
      - grant: pw3
      - {do: put_data, with: {tag: "${tag}", content: "${sha1(before)[:size]}"}}
      - reset: cold
      - do: get_application
        assert: find(data, list) == cat(before[:place * size], sha1(before)[:size], before[(place + 1) * size:])
        cause: a fingerprint or date is not stored in its own place

  - name: ${tag} refuses a byte too few and a byte too many
    table: *fixed
    steps:
      - {do: get_application, save: before}
      - grant: pw3
      - matrix: {more: [-1, 1]}
        steps:
          - do: put_data
            with: {tag: "${tag}", content: "${repeat(0x77, size + more)}"}
            expect: not ok
            kind: conformance
            cause: a fingerprint or date of the wrong length is accepted
      - {do: get_application, assert: "find(data, list) == find(before, list)", cause: a refused PUT DATA changes the object}

  - name: the holder's sex takes each code, and only one byte
    covers: [PGP-4.4.3]
    steps:
      - grant: pw3
      - matrix: {code: [0x31, 0x32, 0x39]}
        steps:
          - {do: put_data, with: {tag: 5F35, content: "${code}"}}
          - {do: get_holder, assert: "find(data, 0x5F35) == code"}
      - {do: put_data, with: {tag: 5F35, content: 3131}, expect: not ok, kind: conformance, cause: 5F35 takes more than its limit}

  - name: the objects of any length are kept apart
    steps:
      - grant: pw3
      - {if: has_private_objects, grant: pw1_82}
      - matrix: &apart {tag: [005E, 5F50, 005B, 0101, 0102, 0103, 0104]}
        steps:
          - {if: "has_private_objects or tag[0] != 1", do: put_data, with: {tag: "${tag}", content: "${ascii('n')} ${tag | 0x4040}"}}
      - matrix: *apart
        steps:
          - if: has_private_objects or tag[0] != 1
            steps:
              - {use: read_object, with: {tag: "${tag}"}}
              - {assert: "stored == cat(ascii('n'), tag | 0x4040)", cause: writing one object changes another}

  - name: a certificate may have the stated size, and no more
    requires: {that: certificate_size > 0, reason: the card does not claim certificates}
    changes: a certificate
    vars:
      longest: ${repeat(count(251), certificate_size / 251 + 1)[:certificate_size]}
    steps:
      - grant: pw3
      - {use: write_long, with: {tag: 7F21, content: "${longest}"}}
      - reset: cold
      - do: get_data
        with: {tag: 7F21}
        assert: data == longest or data == tlv(0x7F21, longest)
        cause: the longest certificate is not read back
      - if: certificate_size < 65535
        steps:
          - grant: pw3
          - {use: write_long, with: {tag: 7F21, content: "${cat(0x00, longest)}", is_too_long: true}}

  - name: each key has its own certificate
    covers: [PGP-7.2.5, PGP-7.2.7]
    requires: {that: is_v3 and certificate_size > 0, reason: the card does not claim three certificates}
    steps:
      - grant: pw3
      - matrix: &three {n: [00, 01, 02]}
        steps:
          - {do: select_data, with: {occurrence: "${n}"}}
          - {do: put_data, with: {tag: 7F21, content: "30030201 ${n}"}}
      - reset: cold
      - matrix: *three
        steps:
          - {do: select_data, with: {occurrence: "${n}"}}
          - {do: get_data, with: {tag: 7F21}, data: "... 30030201 ${n}", cause: SELECT DATA does not pick the certificate}
      - reset: cold
      - {do: get_data, with: {tag: 7F21}, data: ... 3003020100, cause: the first certificate is not the default}
      - {do: get_next_data, data: ... 3003020101, cause: GET NEXT DATA does not give the next certificate}
      - {do: get_next_data, data: ... 3003020102, cause: GET NEXT DATA does not give the next certificate}
      # A card may have a fourth, as for secure messaging.
      - {do: get_next_data, expect: any, assert: "not contains(data, 0x30030201)", cause: GET NEXT DATA gives a certificate twice}

  - name: writing the PW status bytes gives no try back
    covers: [PGP-4.3]
    requires: &fresh {that: has(restore), reason: it needs a card that can be restored}
    steps:
      - {do: tries, save: full}
      - {do: verify, with: {value: "${wrong_pin}"}, expect: not ok}
      - grant: pw3
      - {send: "00 DA 00 C4 ${lv(full)}", sw: any}
      - {do: tries, assert: "data[4] < full[4]", kind: security, cause: PUT DATA of C4 sets a retry counter}

  - name: the ${what} can't be changed on a card that does not claim it
    covers: [PGP-4.4.3]
    table:
      - [what, claimed, tag, content]
      - [PW status bytes, "${has_status_change}", 00C4, "${if(one_signature, 0x01, 0x00)}"]
      - [algorithm attributes, "${has_algorithm_change}", 00C1, 010C00002000]
    requires: [*fresh, {that: not claimed, reason: the card claims it}]
    steps:
      - grant: pw3
      - {send: "00 DA ${tag} ${lv(content)}", sw: "${refused}", cause: "the ${what} can be changed, and C0 says otherwise"}

  - name: the user interaction flag ${tag} needs PW3, and can be made permanent
    covers: [PGP-4.4.3, PGP-5]
    requires: *fresh
    matrix: {tag: [00D6, 00D7, 00D8]}
    steps:
      - {use: read_flag, with: {tag: "${tag}"}}
      - grant: pw1_82
      - {send: "00 DA ${tag} 02 01 ${flag[1]}", sw: 6982, cause: a user interaction flag is written without PW3}
      - grant: pw3
      - matrix: {mode: [01, 00, 02]}
        steps:
          - {send: "00 DA ${tag} 02 ${mode} ${flag[1]}", sw: any, save: {is_taken: sw == 0x9000}}
          - {if: not is_taken, skip: "the flag can't be set to ${mode}, which is optional"}
          - {use: read_flag, with: {tag: "${tag}"}}
          - {assert: "flag[:1] == mode", cause: a user interaction flag does not hold what was written}
      - {send: "00 DA ${tag} 02 00 ${flag[1]}", sw: "${refused}", kind: security, cause: a permanent user interaction flag can be switched off}

  - name: the card goes on working after ${size} bytes are written to each object
    covers: [PGP-7.9]
    requires: *fresh
    matrix: {size: [0, 1, 255]}
    steps:
      - grant: pw3
      - matrix:
          tag: [005B, 005E, 00C1, 00C2, 00C3, 00C4, 00C7, 00CA, 00CE, 00D3, 00D5, 00D6, 00D7, 00D8, 0102, 5F2D, 5F35, 5F50, 7F21]
        steps:
          - {send: "${if(size == 0, cat(0x00DA, tag), apdu(cat(0x00DA, tag), repeat(0x31, size)))}", sw: any}
      - reset: cold
      - do: get_application
      - grant: pw1_82

  - name: without PW3, no object from ${page}00 to ${page}FF is written
    covers: [PGP-5]
    requires: *fresh
    matrix: {page: [00, 01, 5F, 7F]}
    steps:
      - grant: pw1_81
      - {if: page != 0x01, grant: pw1_82}
      - repeat: 256
        index: low
        from: 0
        steps:
          - send: 00 DA ${page} ${low} 01 01
            sw: "${refused}"
            kind: security
            cause: PUT DATA is allowed without PW3

  - name: no object from ${page}00 to ${page}FF shows a password or a private key
    covers: [PGP-5]
    requires: *fresh
    matrix: {page: [00, 01, 5F, 7F]}
    vars: {marker: "${ascii('cardproof-marker')}"}
    setup:
      - {use: cheap_algorithm, with: {key: B6}}
      - {if: has_import, do: import}
      - {if: has_aes, do: set_aes_key, with: {content: "${cat(marker, marker)}"}}
      - {do: set_code, with: {new: "${marker}"}}
      - {do: reset_pin, with: {new: "${marker}"}}
      - {do: change_admin, with: {value: "${admin}", new: "${marker}"}}
      - {do: verify_admin, with: {value: "${marker}"}}
      - {do: verify, with: {value: "${marker}"}}
    steps:
      - repeat: 256
        index: low
        from: 0
        steps:
          - send: 00 CA ${page} ${low} ${extension} 00
            sw: any
            assert: not (contains(data, marker) or contains(data, test_scalar) or contains(data, test_p))
            kind: security
            cause: GET DATA shows a password or a private key
