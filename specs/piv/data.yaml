suite: piv-data
description: The form of the data objects, what PUT DATA stores, and other ways to ask for a guarded one.
written_for: piv
include: [steps.yaml]
vars:
  hides_absence: false # true also wants 6982, not 6A82, for a guarded object that is absent
groups:
  holds:
    args: [tag, content, fault]
    steps:
      - {do: get_data, with: {tag: "${tag}"}, expect: [ok, absent], save: answer}
      - assert: is_ber(answer) and field_count(answer) == 1 and field_tag(answer, 0) == 0x53 and field_value(answer, 0) == content
        cause: ${fault}
cases:
  - name: each ${group} object that the card has is one well-formed field 53
    covers: [PIV-2-3.1.2]
    table:
      - [group, tags]
      - [open, 01 02 05 06 07 0A 0B 0C 22 0D 0E 0F 10 11 12 13 14 15 16 17 18 19 1A 1B 1C 1D 1E 1F 20]
      - [guarded, 03 08 09 21 23]
    steps:
      - {if: group == 'guarded', grant: holder}
      - set: {found: 0}
      - repeat: ${len(tags)}
        index: i
        from: 0
        steps:
          - {do: get_data, with: {tag: "5F C1 ${tags[i]}"}, expect: [ok, absent], save: {answer: data, present: outcome == 'ok'}}
          - if: present
            assert: is_ber(answer) and field_count(answer) == 1 and field_tag(answer, 0) == 0x53
            cause: the answer to GET DATA is not one well-formed field 53
          - set: {found: "${found + present}"}
      - {if: found == 0, skip: the card has none of these objects}

  - name: the Discovery Object has the AID and a PIN usage policy that the standard lists
    covers: [PIV-1-3.3.2]
    steps:
      - {do: get_data, with: {tag: 7E}, expect: [ok, absent], save: {answer: data, present: outcome == 'ok'}}
      - {if: not present or answer == 0x7E00, skip: the card has no Discovery Object} # an unused object is empty
      - assert: len(answer) == 20 and answer[:18] == cat(0x7E12, tlv(0x4F, piv_aid), 0x5F2F02)
        cause: the Discovery Object is malformed
      - assert:
          - contains(0x40484C50585C60686C70787C, answer[18])
          - if((answer[18] & 0x20) == 0x00, answer[19] == 0x00, contains(0x1020, answer[19]))
        cause: the Discovery Object's PIN usage policy is not one that the standard lists

  - name: the BIT Group Template comes under its own tag
    covers: [PIV-2-3.1.2]
    steps:
      - {do: get_data, with: {tag: 7F61}, expect: [ok, absent], save: {answer: data, present: outcome == 'ok'}}
      - {if: not present, skip: the card has no BIT Group Template}
      - assert: is_ber(answer) and field_count(answer) == 1 and field_tag(answer, 0) == 0x7F61
        cause: the BIT Group Template is malformed

  - name: tag ${tag} is not found
    covers: [PIV-2-3.1.2]
    matrix: {tag: [5FC100, 5FC17F, 5FC202, 5F7F, 7D]}
    steps:
      - {do: get_data, with: {tag: "${tag}"}, expect: absent, data: empty, cause: GET DATA finds an object under a tag that is not assigned}

  - name: GET DATA with ${fault} is refused
    covers: [PIV-2-3.1.2]
    table:
      - [fault, command]
      - [another P1, 00 CB 3E FF 05 5C 03 5F C1 02 00]
      - [another P2, 00 CB 3F FE 05 5C 03 5F C1 02 00]
      - [no tag list, 00 CB 3F FF 05 5D 03 5F C1 02 00]
      - [an empty tag list, 00 CB 3F FF 02 5C 00 00]
      - [a tag list longer than the data, 00 CB 3F FF 04 5C 03 5F C1 00]
      - [no data, 00 CB 3F FF 00]
    steps:
      - {use: object, with: {tag: 5FC102, size: 40}}
      - {do: get_data}
      - {send: "${command}", sw: "${refusal}", data: empty, cause: GET DATA takes a malformed command}

  - name: a guarded object is not given for ${way}
    covers: [PIV-1-3.5]
    table:
      - [way, command]
      - [a long-form length, 00 CB 3F FF 06 5C 81 03 5F C1 09 00]
      - [a list that starts with an open object, 00 CB 3F FF 08 5C 06 5F C1 02 5F C1 09 00]
      - [a list that ends with an open object, 00 CB 3F FF 08 5C 06 5F C1 09 5F C1 02 00]
      - [a second tag list, 00 CB 3F FF 0A 5C 03 5F C1 02 5C 03 5F C1 09 00]
      - [a tag with a leading zero, 00 CB 3F FF 06 5C 04 00 5F C1 09 00]
      - [the tag's last byte alone, 00 CB 3F FF 03 5C 01 09 00]
      - [a tag that differs in its middle byte, 00 CB 3F FF 05 5C 03 5F FF 09 00]
      - [a claim of secure messaging, 0C CB 3F FF 05 5C 03 5F C1 09 00]
      - [a proprietary class, 80 CB 3F FF 05 5C 03 5F C1 09 00]
      - [its container's identifier, 00 CA 30 01 00]
    steps:
      - {use: object, with: {tag: 5FC109, size: 40, guarded: true}}
      - {do: get_data, with: {tag: 5FC109}, expect: denied, cause: get_data tag=5FC109 is allowed with no right}
      - {send: "${command}", sw: any, save: answer}
      - assert: not contains(answer, object[4:])
        kind: security
        cause: a guarded object can be read without the PIN, by asking for it in another way

  - name: without the PIN, the absence of ${tag} does not show
    description: the standard sets no order of checks, so this is for those who require it
    covers: [PIV-1-3.5]
    requires: {that: hides_absence, reason: "the standard does not require it: --var hides_absence=true runs it"}
    matrix: {tag: [5FC103, 5FC108, 5FC109, 5FC121, 5FC123]}
    steps:
      - {do: get_data, with: {tag: "${tag}"}, expect: [denied, absent], save: {shown: outcome == 'absent'}}
      - {assert: not shown, cause: "the absence of ${tag} shows without the PIN"}

  - name: writing an object's own content back is refused with ${right}
    description: a card that allows it still holds the same data, so this is tried on a card in use too
    covers: [PIV-2-3.3.1]
    matrix: {right: [no right, holder]}
    steps:
      - {use: object, with: {tag: 5FC107, size: 40}}
      - if: len(object) > 250 or not is_ber(object) or field_tag(object, 0) != 0x53
        skip: the Card Capability Container can't be written back in one command
      - {if: right == 'holder', grant: holder}
      - send: 00 DB 3F FF ${lv(0x5C035FC107, object)}
        sw: 6982
        cause: put_data is allowed with ${right}

  - name: an object of ${size} bytes is read back as it was written, after a reset
    covers: [PIV-2-3.3.1, PIV-2-3.1.2]
    matrix: {size: [2, 127, 128, 247, 248, 252, 253, 254, 255, 256, 508, 509, 1000]}
    steps:
      - grant: administrator
      - {do: put_data, with: {tag: 5FC105, content: "${filler[:size]}"}, data: empty}
      - reset: cold
      - use: holds
        with: {tag: 5FC105, content: "${filler[:size]}", fault: an object is not read back as it was written}

  - name: the mandatory ${container} holds its ${size} bytes
    description: as SP 800-73-5 has them, less 4 for a card that counts the tag and length of field 53
    covers: [PIV-1-3.5, PIV-2-3.3.1]
    table:
      - [container, tag, size]
      - [Card Capability Container, 5FC107, 170]
      - [CHUID, 5FC102, 2881]
      - [certificate for PIV authentication, 5FC105, 1857]
      - [certificate for card authentication, 5FC101, 1857]
      - [fingerprints' container, 5FC103, 4006]
      - [Security Object, 5FC106, 1336]
      - [facial image's container, 5FC108, 12710]
    requires: &fresh {that: has(restore), reason: what earlier cases wrote may have filled the card}
    steps:
      - grant: administrator
      - do: put_data
        with: {tag: "${tag}", content: "${filler[:size - 4]}"}
        cause: a mandatory container is missing, or smaller than the standard's least capacity
      - {if: tag == 0x5FC103 or tag == 0x5FC108, grant: holder}
      - use: holds
        with: {tag: "${tag}", content: "${filler[:size - 4]}", fault: an object is not read back as it was written}

  - name: the optional ${container} holds its ${size} bytes
    covers: [PIV-1-3.5, PIV-2-3.3.1]
    table:
      - [container, tag, size]
      - [certificate for digital signature, 5FC10A, 1857]
      - [certificate for key management, 5FC10B, 1857]
      - [printed information, 5FC109, 245]
      - [Key History Object, 5FC10C, 128]
      - [first retired certificate, 5FC10D, 1857] # as any certificate: SP 800-73-5 asks for 1895
      - [iris images' container, 5FC121, 7106]
      - [certificate of the signer for secure messaging, 5FC122, 2471]
      - [pairing code's container, 5FC123, 12]
    requires: *fresh
    steps:
      - grant: administrator
      - {use: store, with: {tag: "${tag}", content: "${text}"}}
      - do: put_data
        with: {tag: "${tag}", content: "${filler[:size - 4]}"}
        cause: an optional container is smaller than the standard's least capacity
      - grant: holder
      - use: holds
        with: {tag: "${tag}", content: "${filler[:size - 4]}", fault: an object is not read back as it was written}

  - name: a shorter object replaces a longer one completely
    covers: [PIV-2-3.3.1]
    steps:
      - grant: administrator
      - {do: put_data, with: {tag: 5FC105, content: "${filler[:700]}"}}
      - {do: put_data, with: {tag: 5FC105, content: "${text}"}}
      - {use: holds, with: {tag: 5FC105, content: "${text}", fault: PUT DATA leaves part of the old content}}

  - name: no two tags share a container
    covers: [PIV-2-3.3.1]
    vars:
      tags: 01 02 03 05 06 07 08 09 0A 0B 0C 0D 0E 0F 10 11 12 13 14 15 16 17 18 19 1A 1B 1C 1D 1E 1F 20 21 22 23
    steps:
      - grant: administrator
      - set: {stored: "${0x00}"}
      - repeat: ${len(tags)}
        index: i
        from: 0
        steps:
          - do: put_data
            with: {tag: "5F C1 ${tags[i]}", content: "BC 01 ${tags[i]} FE 00"}
            expect: [ok, absent]
            save: {stored: "cat(stored, if(outcome == 'ok', tags[i], 0x00))"}
      - grant: holder
      - repeat: ${len(tags)}
        index: i
        from: 0
        steps:
          - if: contains(stored, tags[i])
            steps:
              - {do: get_data, with: {tag: "5F C1 ${tags[i]}"}, expect: [ok, absent], save: got}
              - use: holds
                with:
                  tag: 5F C1 ${tags[i]}
                  content: BC 01 ${tags[i]} FE 00
                  fault: >-
                    ${if(len(got) == 7 and contains(got, 0x5305BC01), 'two tags share a container',
                    'an object is not read back as it was written')}

  - name: PUT DATA with ${fault} is refused, and leaves the object
    covers: [PIV-2-3.3.1]
    changes: a data object
    table:
      - [fault, command]
      - [another P1, 00 DB 3E FF 09 5C 03 5F C1 05 53 02 FE 00]
      - [no tag list, 00 DB 3F FF 09 5D 03 5F C1 05 53 02 FE 00]
      - [a tag list cut short, 00 DB 3F FF 04 5C 03 5F C1]
      - [another field than 53, 00 DB 3F FF 09 5C 03 5F C1 05 54 02 FE 00]
      - [less data than its length says, 00 DB 3F FF 09 5C 03 5F C1 05 53 40 FE 00]
    steps:
      - grant: administrator
      - {do: put_data, with: {tag: 5FC105, content: "${text}"}}
      - {send: "${command}", sw: "${refusal}", cause: PUT DATA takes a malformed command}
      - {use: holds, with: {tag: 5FC105, content: "${text}", fault: a PUT DATA that is refused changes the object}}
