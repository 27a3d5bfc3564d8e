suite: piv-admin
description: >
  External and mutual authentication with key 9B. Some cards count its failures, so on one that can't be
  restored each case needs the key, and ends by proving it.
written_for: piv
include: [steps.yaml]
covers: [PIV-2-3.2.4]
requires:
  that: has(restore) or has(admin)
  reason: "the secret 'admin' has no value: set CARDPROOF_SECRET_ADMIN"
setup:
  - if: has(restore) # PUT DATA is to show whether the right is held
    do: put_data
    expect: denied
    cause: put_data is allowed with no right
cleanup:
  - if: has(admin) and not has(restore) and not admin_refused
    steps: [{reset: cold}, {grant: administrator}]
vars:
  header: 00 87 ${admin_algorithm} 9B
  asking: ${repeat(0x8200, mutual_asks)}
groups:
  ask:
    description: for a challenge (81) or a witness (80)
    args: {tag: 0x81}
    returns: [nonce]
    steps:
      - {if: admin_refused and not has(restore), skip: the card has refused 'admin' as key 9B}
      - if: tag == 0x81 and admin_method != 'external'
        skip: the card has only mutual authentication
      - {do: "${if(tag == 0x81, 'admin_challenge', 'admin_witness')}", save: answer}
      - assert: len(answer) == admin_block + 4 and answer == tlv(0x7C, tlv(tag, answer[4:]))
        cause: a challenge or witness is not one block in a template 7C
      - set: {nonce: "${answer[4:]}"}

  proof:
    description: what the holder of the key makes of a challenge or a witness
    args: {tag: 0x81, nonce: }
    returns: [proof]
    steps:
      - set:
          proof: >-
            ${if(admin_algorithm == 0x03, if(tag == 0x81, des3(admin[:min(len(admin), 24)], nonce), des3_decrypt(admin[:min(len(admin), 24)], nonce)),
            if(tag == 0x81, aes(admin, nonce), aes_decrypt(admin, nonce)))}

  mutual:
    description: for a key that the card has accepted, so that a refusal is not taken for a mistyped one
    returns: [answer, sent]
    steps:
      - {do: admin_mutual, expect: any, save: {answer: data, sent: command, status: sw}}
      - if: status != 0x9000 and mutual_asks
        do: admin_mutual
        with: {asks: false}
        expect: any
        save: {answer: data, sent: command, status: sw}
      - {assert: status == 0x9000, cause: the card refuses mutual authentication}

  try_right:
    description: PUT DATA's status word. A card in use is asked only after a false 9000, and is offered a short object that it holds
    returns: [tried]
    steps:
      - set: {tried: "${0x0000}"}
      - if: has(restore)
        steps:
          - {do: put_data, expect: any, save: {tried: sw}}
        else:
          - matrix: {object: [5FC107, 5FC102, 5FC10C]}
            steps:
              - if: tried == 0x0000
                steps:
                  - {do: get_data, with: {tag: "${object}"}, expect: any, save: content}
                  - if: len(content) <= 250 and is_ber(content) and field_tag(content, 0) == 0x53
                    send: 00 DB 3F FF ${lv(tlv(0x5C, object), content)}
                    sw: any
                    save: {tried: sw}
          - assert: tried != 0x0000
            kind: security
            cause: a failed authentication with 9B is answered with 9000, and no object could show that it gave no right

  refused:
    description: answers a challenge (81) or a witness (80) with a value that must not authenticate
    args: {tag: 0x81, value: , fault: , is_grave: true}
    steps:
      - set:
          body: >-
            ${if(tag == 0x81, tlv(0x82, value), cat(tlv(0x80, value), tlv(0x81, host_challenge), asking))}
      - send: ${header} ${lv(tlv(0x7C, body))} 00
        sw: any
        save: {status: sw, answer: data}
      # An empty witness asks for a new one, which is no acceptance.
      - set: {succeeded: "${status == 0x9000 and (len(value) > 0 or len(answer) == 0)}"}
      - if: succeeded or has(restore)
        steps:
          - use: try_right
          - set: {is_refused: "${tried == 0x6982 or not (succeeded or tried == 0x9000)}"}
          - {assert: is_refused or not is_grave, kind: security, cause: "${fault}"}
          - {assert: is_refused, cause: "${fault}"}
      - assert: len(value) == 0 or len(answer) == 0
        kind: security
        cause: a failed authentication with 9B returns data
      - {assert: not succeeded, cause: &false_success a failed authentication with 9B is answered with 9000}
cases:
  - name: the key authenticates the administrator
    covers: [PIV-2-A.1]
    steps:
      - {do: "admin_${admin_method}", cause: the card refuses 'admin' as key 9B}

  - name: the card gives a challenge for external authentication
    covers: [PIV-2-A.1]
    requires: &accepted {that: not admin_refused, reason: the card has refused 'admin' as key 9B}
    steps:
      - do: admin_challenge

  - name: mutual authentication takes the standard's request for a response
    covers: [PIV-2-A.2]
    requires: *accepted
    steps:
      - use: mutual
      - {do: admin_mutual, with: {asks: true}, expect: any, save: {status: sw}}
      - {assert: status == 0x9000, cause: the card refuses mutual authentication that has the standard's empty 82}

  - name: in mutual authentication the card proves that it has the key
    covers: [PIV-2-A.2]
    requires: *accepted
    steps:
      - use: mutual
      - {use: response_in, with: {answer: "${answer}"}}
      - {use: proof, with: {nonce: "${host_challenge}"}}
      - {assert: response == proof, cause: the card's proof in mutual authentication is wrong}

  - name: mutual authentication gives the administrator's right, until a reset
    covers: [PIV-2-A.2, PIV-2-3.3.1]
    requires: *accepted
    steps:
      - use: mutual
      - {do: put_data, cause: mutual authentication does not give the administrator's right}
      - reset: warm
      - {do: put_data, expect: denied, cause: administrator outlasts a warm reset}

  - name: no ${kind} comes twice, even after a reset
    table: &kinds
      - [kind, tag]
      - [challenge, 0x81]
      - [witness, 0x80]
    steps:
      - set: {seen: "${repeat(0x00, admin_block)}"}
      - repeat: 4
        index: round
        steps:
          - {if: round > 2, reset: cold}
          - {use: ask, with: {tag: "${tag}"}}
          - {assert: "not contains(seen, nonce)", kind: security, cause: 9B's challenges can be foreseen}
          - set: {seen: "${cat(seen, nonce)}"}

  - name: an answer to a ${kind} that is wrong in its ${end} byte is refused
    table: *kinds
    matrix: {end: [first, last]}
    steps:
      - {use: ask, with: {tag: "${tag}"}}
      - {use: proof, with: {tag: "${tag}", nonce: "${nonce}"}}
      - set: {error: "${pad(0x01, admin_block, 0x00)}"}
      - use: refused
        with:
          tag: ${tag}
          value: ${proof ^ if(end == 'first', error, reverse(error))}
          fault: a wrong answer to a ${kind} authenticates

  - name: the first ${size} bytes of the answer to a ${kind} are not enough
    table: *kinds
    matrix: {size: [0, 1, 7]}
    steps:
      - {use: ask, with: {tag: "${tag}"}}
      - {use: proof, with: {tag: "${tag}", nonce: "${nonce}"}}
      - use: refused
        with: {tag: "${tag}", value: "${proof[:size]}", fault: "part of the answer to a ${kind} authenticates"}

  - name: the card's own ${kind} is refused as the answer to a ${taken_for}
    description: a card that keeps both in one place hands out the answer to the other
    table: *kinds
    matrix: {taken_for: [challenge, witness]}
    steps:
      - {use: ask, with: {tag: "${tag}"}}
      - use: refused
        with:
          tag: ${if(taken_for == 'challenge', 0x81, 0x80)}
          value: ${nonce}
          fault: the card's own ${kind} authenticates, with no key

  - name: the card can't be made to answer its own challenge
    steps:
      - use: ask
      - send: ${header} ${lv(tlv(0x7C, 0x8200, tlv(0x81, nonce)))} 00
        sw: any
        save: {echo: "if(len(data) >= admin_block, data[len(data) - admin_block:], nonce)"}
      - {use: refused, with: {value: "${echo}", fault: "the card answers its own challenge, so 9B needs no key"}}

  - name: with no ${kind} given, ${value} does not authenticate
    table: *kinds
    matrix: {value: [a block of zeros, the answer to a block of zeros]}
    requires: *accepted
    steps:
      - set: {proof: "${repeat(0x00, admin_block)}"}
      - {if: value != 'a block of zeros', use: proof, with: {nonce: "${proof}", tag: "${tag}"}}
      - {use: refused, with: {tag: "${tag}", value: "${proof}", fault: 9B authenticates with no challenge}}

  - name: a ${kind} is void after ${event}
    table: *kinds
    matrix: {event: [a reset, another one, select_other]}
    steps:
      - {use: ask, with: {tag: "${tag}"}}
      - {use: proof, with: {tag: "${tag}", nonce: "${nonce}"}}
      - {if: event == 'a reset', reset: warm}
      - {if: event == 'another one', use: ask, with: {tag: "${tag}"}}
      - {if: event == 'select_other', do: select_other}
      # Another application's selection abandons the authentication. Whoever finishes it still has the key.
      - use: refused
        with: {tag: "${tag}", value: "${proof}", fault: "9B's challenge outlasts ${event}", is_grave: "${event != 'select_other'}"}

  - name: a ${kind} is void after a wrong answer
    covers: [PIV-2-2.4.2]
    table: *kinds
    steps:
      - {use: ask, with: {tag: "${tag}"}}
      - {use: proof, with: {tag: "${tag}", nonce: "${nonce}"}}
      - set:
          body: ${if(tag == 0x81, tlv(0x82, ~proof), cat(tlv(0x80, ~proof), tlv(0x81, host_challenge), asking))}
      - {send: "${header} ${lv(tlv(0x7C, body))} 00", sw: any}
      - {use: refused, with: {tag: "${tag}", value: "${proof}", fault: 9B's challenge outlasts a wrong answer}}

  - name: the proof in mutual authentication is refused a second time
    covers: [PIV-2-A.2]
    requires: *accepted
    steps:
      - use: mutual
      - {send: "${sent}", sw: any, save: {succeeded: sw == 0x9000}}
      - if: succeeded
        steps:
          - use: try_right
          - {assert: tried == 0x6982, kind: security, cause: the proof of administrator can be replayed}
      - {assert: not succeeded, cause: *false_success}

  - name: asking for a ${kind} gives no right
    covers: [PIV-2-2.4.2]
    table: *kinds
    steps:
      - {use: ask, with: {tag: "${tag}"}}
      - {do: put_data, expect: denied, cause: "asking for a ${kind} authenticates"}

  - name: a failed mutual authentication ends the administrator's right
    covers: [PIV-2-2.4.2]
    steps:
      - grant: administrator
      - {use: ask, with: {tag: 0x80}}
      - {use: proof, with: {tag: 0x80, nonce: "${nonce}"}}
      - send: ${header} ${lv(tlv(0x7C, tlv(0x80, ~proof), tlv(0x81, host_challenge), asking))} 00
        sw: ${refusal} | 63??
        cause: *false_success
      - {do: put_data, expect: denied, cause: administrator outlasts a wrong secret}

  - name: abandoning a ${kind} ends the administrator's right
    description: the second request leaves no doubt that the first was abandoned
    covers: [PIV-2-2.4.2]
    table: *kinds
    steps:
      - grant: administrator
      - {use: ask, with: {tag: "${tag}"}}
      - {do: get_data, expect: [ok, absent]}
      - {use: ask, with: {tag: "${tag}"}}
      - {do: put_data, expect: denied, cause: administrator outlasts an abandoned authentication}

  - name: ${guess} authentication with 9B leaves the PIN verified
    covers: [PIV-2-2.4.2]
    matrix: {guess: [a right, a wrong]}
    steps:
      - grant: holder
      - {if: guess == 'a right', grant: administrator}
      - {if: guess == 'a wrong', grant: administrator, guess: wrong}
      - {use: pin_is, with: {verified: true, after: "${guess} authentication with 9B"}}

  - name: a wrong PIN leaves the administrator's right
    covers: [PIV-2-2.4.2]
    steps:
      - grant: administrator
      - use: wrong_pins
      - {do: put_data, cause: administrator is lost after a wrong PIN}

  - name: 9B does not authenticate as algorithm ${algorithm}
    matrix: {algorithm: [03, 08, 0A, 0C, 0x11, 7F]}
    where: algorithm != admin_algorithm
    requires: *accepted
    steps:
      - send: 00 87 ${algorithm} 9B 04 7C 02 81 00 00
        sw: ${refusal}
        data: empty
        cause: 9B gives a challenge for another algorithm than its own
