suite: container-rsa
description: Signing and verifying, against the openssl command's results.
written_for: reference
include: [steps.yaml, rsa-keys.yaml]
destructive: true
requires: {that: has(restore), reason: it needs a fresh card}
covers: [CON-10, CON-11, CON-15]
vars:
  abc: "616263"
  abc_hash: BA7816BF8F01CFEA414140DE5DAE2223B00361A396177A9CB410FF61F20015AD
  p: ${private_1024[0:64]}
  q: ${private_1024[64:128]}
  dp: ${private_1024[128:192]}
  dq: ${private_1024[192:256]}
  qinv: ${private_1024[256:320]}
  nought: ${repeat(0x00, 64)}
groups:
  hash:
    args: {n: 01, message: "${abc}"}
    steps:
      - {use: access, with: {p1: 87, n: "${n}", more: "${tlv(0x5B, message)}"}}
  sign:
    args: {n: 01, answer: 9000, gives: empty}
    steps:
      - {use: access, with: {p1: 85, n: "${n}", answer: "${answer}", gives: "${gives}"}}
  check:
    args: {n: 02, signature: "${signature_1024}", answer: 9000}
    steps:
      - {use: access, with: {p1: 86, n: "${n}", value: "${signature}", answer: "${answer}"}}
  pair:
    - {use: key, with: {n: 01, attribute: 90 0B 10, value: "${private_1024}", tries: 11}}
    - {use: key, with: {n: 02, attribute: A0 0A 10, value: "${public_1024}", tries: 11}}
setup:
  - use: begin
cases:
  - name: a key of ${bits} bits signs as openssl does, and verifies its signature
    matrix: {bits: [1024, 1088, 2048]}
    vars:
      private: ${if(bits == 1024, private_1024, if(bits == 1088, private_1088, private_2048))}
      public: ${if(bits == 1024, public_1024, if(bits == 1088, public_1088, public_2048))}
      signature: ${if(bits == 1024, signature_1024, if(bits == 1088, signature_1088, signature_2048))}
    steps:
      - {use: key, with: {n: 01, attribute: "90 0B ${bits / 64}", value: "${private}"}}
      - {use: key, with: {n: 02, attribute: "A0 0A ${bits / 64}", value: "${public}"}}
      - use: restart
      - use: hash
      - {use: sign, with: {gives: "${signature}"}}
      - {use: access, with: {p1: 87, n: 02, value: "${abc_hash}"}}
      - {use: check, with: {signature: "${signature}"}}

  - name: a signature keeps its leading zero
    steps:
      - use: pair
      - {use: hash, with: {message: "${short_message}"}}
      - {use: sign, with: {gives: "${short_signature}"}}
      - {use: hash, with: {message: "${short_message}"}}
      - {use: check, with: {signature: "${short_signature[1:]}", answer: 6700}}
      - {use: check, with: {signature: "${short_signature}"}}

  - name: a false signature answers 9302, spends the hash and costs no try
    steps:
      - use: pair
      - matrix:
          forged:
            - ${short_signature}
            - ${signature_1024[:127]} ${~signature_1024[127]}
            - ${oversized_signature}
            - ${repeat(0x00, 128)}
            - ${repeat(0xFF, 128)}
        steps:
          - use: hash
          - {use: check, with: {signature: "${forged}", answer: 9302}}
          - {use: check, with: {answer: 6985}}
      - {use: access, with: {p1: 87, n: 02, value: "${abc_hash[:31]} AC"}}
      - {use: check, with: {answer: 9302}}
      - use: hash
      - use: check

  - name: the hash is used once, and ends with the class's security state
    covers: [CON-2]
    steps:
      - use: pair
      - &no_hash {use: sign, with: {answer: 6985}}
      - {use: check, with: {signature: 00, answer: 6985}}
      - {use: access, with: {p1: 87, n: 01, value: "${abc_hash[1:]}", answer: 6700}}
      - *no_hash
      - {use: hash, with: {message: ""}}
      - {use: hash, with: {n: 02}}
      - name: a wrong length leaves the hash as it is
        steps:
          - {use: access, with: {p1: 87, n: 01, value: "00 ${abc_hash}", answer: 6700}}
          - {use: check, with: {signature: "00 ${signature_1024}", answer: 6700}}
      - {use: sign, with: {gives: "${signature_1024}"}}
      - *no_hash
      - use: hash
      - use: check
      - *no_hash
      - use: hash
      - use: select
      - *no_hash
      - use: hash
      - {use: right, with: {p1: 02}}
      - *no_hash

  - name: numbers that make no key give no signature, and accept none
    steps:
      - use: pair
      - matrix:
          private:
            - ${repeat(0x00, 320)}
            - ${cat(nought, q, dp, dq, qinv)}
            - ${cat(p, nought, dp, dq, qinv)}
            - ${cat(p, q, nought, dq, qinv)}
            - ${cat(p, q, dp, nought, qinv)}
            - ${cat(p, q, dp, dq, nought)}
            - ${cat(p[:63], 0x00, q, dp, dq, qinv)}
            - ${cat(p, q[:63], 0x00, dp, dq, qinv)}
            - ${cat(p, q, dp[:63], dp[63] ^ 0x02, dq, qinv)}
            - ${cat(p, q, dp, dq[:63], dq[63] ^ 0x02, qinv)}
            - ${cat(p, q, dp, dq, qinv[:63], qinv[63] ^ 0x01)}
            - ${cat(p, q, dq, dp, qinv)}
            - ${cat(p, q, oversized_dp, dq, qinv)}
            - ${cat(p, p, dp, dp, qinv)}
        steps:
          - {use: update, with: {n: 01, value: "0000 ${private}"}}
          - use: hash
          - {use: sign, with: {answer: 6985}}
          - name: the hash is spent all the same
            use: check
            with: {answer: 6985}
      - matrix: {public: ["${repeat(0x00, 132)}", "${public_1024[:128]} 00000000", "${public_1024[:128]} 01010001"]}
        steps:
          - {use: update, with: {n: 02, value: "0000 ${public}"}}
          - use: hash
          - {use: check, with: {answer: 9302}}
      - name: under exponent 1, the padded hash would be its own signature
        steps:
          - {use: update, with: {n: 02, value: "0000 ${public_1024[:128]} 00000001"}}
          - use: hash
          - use: check
            with:
              signature: 0001 ${repeat(0xFF, 74)} 00 3031300D060960864801650304020105000420 ${abc_hash}
              answer: 9302
      - name: a sound key of 1,024 bits does not fill 1,088
        steps:
          - set: {gap: 00000000}
          - {use: key, with: {n: 03, attribute: 90 0B 11, value: "${cat(gap, p, gap, q, gap, dp, gap, dq, gap, qinv)}"}}
          - use: hash
          - {use: sign, with: {n: 03, answer: 6985}}

  - name: either prime may come first
    steps:
      - {use: key, with: {n: 01, attribute: 90 0B 10, value: "${cat(q, p, dq, dp, pinv_1024)}"}}
      - use: hash
      - {use: sign, with: {gives: "${signature_1024}"}}

  - name: a private key is installed encrypted, in several cryptograms
    covers: [SM-1, CON-12]
    steps:
      - {use: key, with: {n: 03, attribute: 80 89 00, value: "${key_a}"}}
      - {use: key, with: {n: 01, attribute: 90 0B 10, value: "", update: 03}}
      - {use: access, with: {p1: 87, n: 01, value: "${abc_hash}", answer: 6985}}
      - table:
          - [last, status]
          - [319, 6700]
          - [320, 9000]
        steps:
          - use: challenge
          - set:
              value: ${encrypt(key_a, 0x0000, private_1024[:200])} ${encrypt(key_a, private_1024[200:last])}
              body: 51 06 ${shop} 01 ${tlv(0x57, value)}
              signed: 84 42 C0 00 00 ${bytes(len(body) + 6, 2)} ${body}
              code: ${mac(key_a, cat(challenge[:2], 0x0F00000000F0), signed)[:4]}
          - {use: command, with: {header: 8442C000, body: "${body} 59 04 ${code}", answer: "${status}"}}
      - use: hash
      - {use: sign, with: {gives: "${signature_1024}"}}
      - {use: read, with: {n: 01, answer: 6985}}
