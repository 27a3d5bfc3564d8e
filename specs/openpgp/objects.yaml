suite: openpgp-objects
description: What the card says of itself is well formed, and agrees with itself. These cases only read.
written_for: openpgp
include: [steps.yaml]
covers: [PGP-4.4.1]
cases:
  - name: the AID has 16 bytes, and a version from 2.0
    covers: [PGP-4.2.1]
    steps:
      - {do: get_data, with: {tag: 004F}, data: "D27600012401 0??? ???? ???????? 0000", assert: "data[6] >= 2"}

  - name: the whole AID selects the application
    covers: [PGP-7.2.1]
    steps:
      - {do: get_data, with: {tag: 004F}, save: aid}
      - {send: "00 A4 04 00 ${lv(aid)} 00", cause: SELECT by the whole AID is refused}
      - {do: get_data, with: {tag: 004F}, data: "${aid}"}

  - name: an AID that differs in its application byte is not found
    covers: [PGP-7.2.1]
    steps:
      - {send: 00 A4 04 00 06 D2760001247E 00, sw: "${refused}", data: empty, cause: SELECT of another application's AID is accepted}

  - name: the template ${tag} is well-formed BER-TLV
    matrix: {tag: [0065, 006E, 007A]} # each of the holder's objects may be empty, and so left out
    steps:
      - {do: get_data, with: {tag: "${tag}"}, assert: is_ber(data) or tag == 0x0065 and len(data) == 0, cause: "the template ${tag} is malformed"}

  - name: the application data has ${tag}, of ${least} to ${most} bytes
    # Version 3.4 leaves room for a fourth key's fingerprint and date.
    table:
      - [tag, least, most]
      - [4F, 16, 16]
      - [5F52, 4, 15]
      - [C0, 10, 10]
      - [C1, 4, 16]
      - [C2, 4, 16]
      - [C3, 4, 16]
      - [C4, 7, 7]
      - [C5, 60, 80]
      - [C6, 60, 80]
      - [CD, 12, 16]
    steps:
      - do: get_application
        assert: ["has_tag(data, tag)", "len(find(data, tag)) >= least", "len(find(data, tag)) <= most"]
        cause: the template 6E lacks a well-formed ${tag}

  - name: ${tag} is the same by itself and in the application data
    table: [[tag, inner], [004F, 4F], [5F52, 5F52], [00C4, C4]]
    steps:
      - {do: get_application, save: all}
      - {do: get_data, with: {tag: "${tag}"}, data: "${find(all, inner)}"}

  - name: the holder's name, languages and sex have lawful values
    covers: [PGP-4.4.3]
    steps:
      - {do: get_holder, save: holder}
      - {if: "has_tag(holder, 0x5B)", assert: "len(find(holder, 0x5B)) <= 39"}
      - {if: "has_tag(holder, 0x5F2D)", assert: "len(find(holder, 0x5F2D)) <= 8"}
      - if: has_tag(holder, 0x5F35) and len(find(holder, 0x5F35)) > 0
        assert: len(find(holder, 0x5F35)) == 1 and contains(ascii('0129'), find(holder, 0x5F35))
        cause: the holder's sex is not a code of ISO 5218

  - name: the signature counter has three bytes
    steps:
      - {do: get_data, with: {tag: 007A}, assert: ["has_tag(data, 0x93)", "len(find(data, 0x93)) == 3"]}

  - name: the PW status bytes allow the shortest passwords
    covers: [PGP-4.3]
    steps:
      - do: tries
        data: "0? ?? ?? ?? ?? ?? ??"
        assert: ["data[0] <= 1", "data[1] & 127 >= 6", "data[2] >= 8", "data[3] & 127 >= 8"]

  - name: the historical bytes have the card's capabilities, and end with its status
    covers: [PGP-6]
    steps:
      - do: get_data
        with: {tag: 5F52}
        data: 00 ... 9000 | 00 ... 0000
        assert: ["contains(data, 0x73)", "contains(0x000305, data[-3:-2])"]
        cause: the historical bytes are malformed

  - name: the algorithm of ${tag} suits its slot
    covers: [PGP-4.4.3]
    table: [[tag, curves], [C1, 0x1316], [C2, 0x12], [C3, 0x1316]]
    steps:
      - {do: get_application, save: {algorithm: "find(data, tag)"}}
      - if: algorithm[0] == 1
        steps:
          - assert: [len(algorithm) == 6, "num(algorithm[1:3]) >= 1024", "algorithm[5] <= 3"]
        else:
          - assert: contains(curves, algorithm[:1])

  - name: a card with extended lengths states its limits
    requires: {that: is_v3 and has_extended, reason: the card does not claim version 3 and extended lengths}
    steps:
      - {do: get_application, save: all}
      - {do: get_data, with: {tag: 7F66}, expect: any, save: {limits: "if(sw == 0x9000, data, all)"}}
      - set: {limits: "${if(is_ber(limits) and has_tag(limits, 0x7F66), find(limits, 0x7F66), limits)}"}
      - assert: len(limits) == 8 and limits[:2] == 0x0202 and limits[4:6] == 0x0202
        cause: the extended length information is missing or malformed

  - name: the list of algorithms has the one in ${tag}
    covers: [PGP-4.4.3]
    requires: {that: len(algorithms) > 1, reason: the card has no list of algorithms}
    matrix: {tag: [C1, C2, C3]}
    steps:
      - {do: get_application, save: {algorithm: "find(data, tag)"}}
      - assert: contains(fields(algorithms, tag), if(algorithm[0] == 1, algorithm[:3], algorithm[:len(algorithm) - 1]))
        cause: FA does not list a slot's present algorithm

  - name: the key information says whether the slot ${key} has a key
    covers: [PGP-4.4.3]
    requires: {that: card_version >= 0x0304, reason: it came with version 3.4}
    table: [[key, number], [B6, 1], [B8, 2], [A4, 3]]
    steps:
      - {do: get_application, save: all}
      - {if: "not has_tag(all, 0xDE)", skip: the card has no key information}
      - {use: read_slot, with: {key: "${key}"}}
      - set: {entry: "${find(all, 0xDE)[2 * number - 2:2 * number]}"}
      - assert: ["num(entry[0]) == number", "entry[1] <= 2", "(entry[1] == 0) == (len(public) == 1)"]
        cause: the key information disagrees with a slot

  - name: the user interaction flag ${tag} has a mode and a feature
    covers: [PGP-4.4.3]
    matrix: {tag: [00D6, 00D7, 00D8]}
    steps:
      - {use: read_flag, with: {tag: "${tag}"}}
      - assert: [len(flag) == 2, "flag[0] <= 4"]

  - name: the KDF object is well formed
    covers: [PGP-4.3.2]
    requires: {that: has_kdf, reason: the card does not claim a KDF}
    steps:
      - {do: get_data, with: {tag: 00F9}, save: kdf}
      - {if: len(kdf) == 0, skip: the KDF object is empty}
      - assert: [is_ber(kdf), "find(kdf, 0x81) == 0x00 or find(kdf, 0x81) == 0x03"]
      - if: find(kdf, 0x81) == 0x03
        assert:
          - find(kdf, 0x82) == 0x08 or find(kdf, 0x82) == 0x0A
          - len(find(kdf, 0x83)) == 4
          - len(find(kdf, 0x84)) > 0

  - name: the unassigned object ${tag} is not found
    covers: [PGP-7.2.6]
    matrix: {tag: [0042, 5F7E, 7F7E]}
    steps:
      - {send: "00 CA ${tag} 00", sw: "6A?? | 6B00", data: empty, cause: GET DATA of an unassigned tag is not refused as such}

  - name: the public key in ${key} fits the slot's algorithm, and outlasts a reset
    covers: [PGP-7.2.14]
    matrix: {key: [B6, B8, A4]}
    setup: [{use: need_key, with: {key: "${key}"}}]
    steps:
      - {use: check_public_key, with: {key: "${key}"}}
      - {do: public_key, with: {key: "${key}"}, save: before}
      - reset: cold
      - {do: public_key, with: {key: "${key}"}, data: "${before}", cause: a public key changes by itself}
