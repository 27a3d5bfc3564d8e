suite: piv-chaining
description: Chained commands, whole and interrupted.
written_for: piv
include: [steps.yaml]
covers: [PIV-2-3]
groups:
  begin_signing:
    description: sends the first 16 bytes of a request as the start of a chain
    args: [slot, algorithm, public]
    returns: [rest]
    steps:
      - {use: signing_request, with: {algorithm: "${algorithm}", public: "${public}"}}
      - send: 10 87 ${algorithm} ${slot} ${lv(request[:16])}
        cause: GENERAL AUTHENTICATE can't be chained
      - set: {rest: "${request[16:]}"}

  end_signing:
    args: [slot, algorithm, rest]
    returns: [answer]
    steps:
      - send: ${apdu(cat(0x0087, algorithm, slot), rest)} ${if(len(rest) > 255, 0x0000, 0x00)}
        chain: true
        sw: any
        save: answer

  begin_writing:
    description: stores `text`, and starts a chain that would replace it
    returns: [rest]
    steps:
      - grant: administrator
      - {do: put_data, with: {tag: 5FC105, content: "${text}"}}
      - set: {body: "${cat(0x5C035FC105, tlv(0x53, filler[:100]))}", rest: "${body[50:]}"}
      - {send: "10 DB 3F FF ${lv(body[:50])}", cause: PUT DATA can't be chained}
cases:
  - name: a signature can be asked for in pieces of ${piece} bytes
    covers: [PIV-2-3.2.4]
    matrix: {piece: [1, 5, 32]}
    vars: {slot: 9A}
    steps:
      - &key {use: key, with: {slot: "${slot}"}}
      - &signs_unchained
        use: signs
        with: {slot: "${slot}", algorithm: "${algorithm}", public: "${public}", exponent: "${exponent}"}
      - {use: signing_request, with: {algorithm: "${algorithm}", public: "${public}"}}
      - grant: holder
      - send: ${apdu(cat(0x0087, algorithm, slot), request)} ${if(len(request) > 255, 0x0000, 0x00)}
        chain: ${piece}
        save: answer
        cause: GENERAL AUTHENTICATE can't be chained
      - &is_signature
        use: is_signature
        with: {answer: "${answer}", algorithm: "${algorithm}", public: "${public}", exponent: "${exponent}"}
      - {assert: valid, cause: a chained request gives a wrong signature}

  - name: a chain counts as the one use of 9C
    covers: [PIV-2-3.2.4, PIV-1-3.2.1]
    vars: {slot: 9C}
    steps:
      - *key
      - *signs_unchained
      - grant: holder
      - &begin {use: begin_signing, with: {slot: "${slot}", algorithm: "${algorithm}", public: "${public}"}}
      - &end {use: end_signing, with: {slot: "${slot}", algorithm: "${algorithm}", rest: "${rest}"}}
      - {assert: len(answer) > 0, cause: 9C does not sign a chained request}
      - *is_signature
      - {assert: valid, cause: a chained request gives a wrong signature}
      - {do: sign, with: {slot: 9C}, expect: denied, cause: signer outlasts sign slot=9C}

  - name: a chain that ${event} interrupts has no effect on it, or on the next signature
    description: the standard asks only for a rollback, so a card may answer with ISO/IEC 7816-4's 6883 once
    covers: [PIV-2-3.2.4]
    matrix: {event: [get_data, tries]}
    vars: {slot: 9A}
    steps:
      - *key
      - *signs_unchained
      - {do: "${event}", expect: any, save: {before: "cat(data, sw)"}}
      - *begin
      - &interrupt {do: "${event}", expect: any, save: {after: "cat(data, sw)"}}
      - {if: after == 0x6883, steps: [*interrupt]}
      - {assert: after == before, cause: the command that interrupts a chain is not carried out as usual}
      - {do: sign, save: answer, cause: an interrupted chain spoils the next GENERAL AUTHENTICATE}
      - *is_signature
      - {assert: valid, cause: an interrupted chain spoils the next GENERAL AUTHENTICATE}

  - name: a chain that ${event} interrupts can't be finished
    covers: [PIV-2-3.2.4]
    matrix: {event: [get_data, tries, select, a reset]}
    vars: {slot: 9E}
    steps:
      - *key
      - *begin
      - if: event == 'a reset'
        steps: [{reset: warm}]
        else: [{do: "${event}", expect: any}]
      - *end
      - {assert: len(answer) == 0, cause: an interrupted chain can be finished}

  - name: a chain does not carry the PIN's status past a logout
    covers: [PIV-2-3.2.4, PIV-2-2.4.2]
    vars: {slot: 9A}
    steps:
      - *key
      - grant: holder
      - *begin
      - {do: log_out, expect: any, save: {logged_out: outcome == 'ok'}}
      - {if: not logged_out, skip: the card refuses a logout in the middle of a chain}
      - *end
      - {assert: len(answer) == 0, kind: security, cause: a chain that began before a logout still signs}

  - name: a chain that names 9E in its ${link} command does not sign with 9A
    covers: [PIV-2-3.2.4, PIV-1-5.1]
    matrix: {link: [first, last]}
    vars: {slot: 9A}
    steps:
      - {if: has(restore), use: key, with: {slot: 9E}}
      - *key
      - {do: sign, expect: denied, cause: sign slot=9A is allowed with no right}
      - {use: signing_request, with: {algorithm: "${algorithm}", public: "${public}"}}
      - {send: "10 87 ${algorithm} ${if(link == 'first', 0x9E, 0x9A)} ${lv(request[:16])}", sw: any}
      - use: end_signing
        with: {slot: "${if(link == 'first', 0x9A, 0x9E)}", algorithm: "${algorithm}", rest: "${request[16:]}"}
      - set: {valid: 0}
      - {if: len(answer) > 0, steps: [*is_signature]}
      - {assert: not valid, kind: security, cause: 9A signs without the PIN in a chain that also names 9E}

  - name: a request of ${size} bytes is refused or cut to size, and the key still works
    description: a card must not collect the chain without a bound. ECDSA may sign a long hash's first bytes
    covers: [PIV-2-3.2.4]
    matrix: {size: [600, 5000]}
    vars: {slot: 9E}
    requires: &fresh {that: has(restore), reason: an overflow could damage the card}
    steps:
      - *key
      - set: {request: "${apdu(cat(0x0087, algorithm, slot), tlv(0x7C, 0x8200, tlv(0x81, filler[:size])))} 0000", is_cut: false}
      - {send: "${request}", chain: true, sw: any, save: {answer: data, status: sw}}
      - if: status == 0x9000 and (algorithm == 0x11 or algorithm == 0x14) and is_ber(answer) and has_tag(answer, 0x82)
        set:
          is_cut: >-
            ${ecdsa_verify_der(if(algorithm == 0x11, 'p256', 'p384'), public, find(answer, 0x82),
            filler[:len(public) / 2])}
      # Sent again for a refusal alone, so that an odd one does not end the case.
      - if: not is_cut
        steps:
          - reset: cold
          - send: ${request}
            chain: true
            sw: ${refusal}
            data: empty
            cause: GENERAL AUTHENTICATE takes a challenge that is too long for its key
      - {do: sign, with: {slot: 9E}, cause: a chain that was too long spoils the next GENERAL AUTHENTICATE}
      - *signs_unchained

  - name: an object that is too large is refused, and leaves the others
    covers: [PIV-2-3.3.1]
    requires: *fresh
    steps:
      - grant: administrator
      - {do: put_data, with: {tag: 5FC102, content: "${text}"}}
      - set: {large: "${repeat(filler, 2)}"}
      - {do: put_data, with: {tag: 5FC105, content: "${large}"}, expect: any, save: {stored: outcome == 'ok'}}
      - reset: cold
      - {do: get_data, with: {tag: 5FC102}, data: "${tlv(0x53, text)}", cause: a large object damages another}
      - if: stored
        do: get_data
        with: {tag: 5FC105}
        data: ${tlv(0x53, large)}
        cause: an object is not read back as it was written

  - name: an object can be written in pieces of ${piece} bytes
    covers: [PIV-2-3.3.1]
    changes: a data object
    matrix: {piece: [3, 16, 200]}
    steps:
      - grant: administrator
      - send: ${apdu(0x00DB3FFF, 0x5C035FC105, tlv(0x53, filler[:300]))}
        chain: ${piece}
        cause: PUT DATA can't be chained in pieces of any size
      - {do: get_data, with: {tag: 5FC105}, data: "${tlv(0x53, filler[:300])}", cause: a chained PUT DATA stores something else}

  - name: a chained PUT DATA needs 9B too
    covers: [PIV-2-3.3.1]
    changes: a data object
    steps:
      - {do: get_data, with: {tag: 5FC105}, expect: [ok, absent], save: before}
      - set: {body: "${cat(0x5C035FC105, tlv(0x53, filler[:100]))}"}
      - {send: "10 DB 3F FF ${lv(body[:50])}", sw: 9000 | 6982}
      - {send: "00 DB 3F FF ${lv(body[50:])}", sw: any}
      - {do: get_data, with: {tag: 5FC105}, expect: [ok, absent], save: after}
      - {assert: after == before, kind: security, cause: put_data is allowed with no right}

  - name: a chained PUT DATA can't be finished without 9B after ${event}
    description: a card may refuse the command that interrupts this chain, so SELECT gets a second try
    covers: [PIV-2-3.3.1, PIV-2-2.4.2]
    matrix: {event: [a reset, select_other]}
    steps:
      - use: begin_writing
      - if: event == 'a reset'
        steps: [{reset: warm}]
        else:
          - {if: not has(select_other), skip: "no other application was found: name one with other_aid"}
          - {send: "00 A4 04 00 ${lv(other_aid)} 00", sw: any}
          - do: select_other
      - {send: "00 DB 3F FF ${lv(rest)}", sw: "${refusal}", kind: security, cause: "a chained PUT DATA outlasts ${event}"}

  - name: an unfinished PUT DATA leaves no part of an object
    description: PUT DATA replaces an object completely. The card may keep the old one, or have none
    covers: [PIV-2-3.3.1]
    steps:
      - use: begin_writing
      - reset: cold
      - {do: get_data, with: {tag: 5FC105}, expect: [ok, absent], save: answer}
      - assert: len(answer) == 0 or answer == tlv(0x53, text) or answer == 0x5300
        cause: an unfinished PUT DATA leaves part of an object
