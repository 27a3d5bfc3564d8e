suite: unlock
description: Who may lift a lock, and what that changes.
include: [../lock/steps.yaml]
covers: [AREA-7, AREA-12]
groups:
  unlock:
    args: {way: , answer: ok}
    steps:
      - {do: unlock_area, with: {area: "${pin_area}", direction: "${way}"}, expect: "${answer}"}
setup:
  - use: right_pin
  - {use: access, with: {way: read}}
cases:
  - name: an open area can't be unlocked
    steps:
      - {use: unlock, with: {way: read, answer: denied}}
      - use: issuer
      - {use: unlock, with: {way: read, answer: not_locked}}

  - name: an unlock opens ${way} and gives back exactly its errors, across a reset
    destructive: true
    matrix: &ways {way: [read, write]}
    setup: &open
      - {use: access, with: {way: write}}
    steps:
      - {use: lock, with: {way: "${way}"}}
      - use: issuer
      - {use: unlock, with: {way: "${way}"}}
      - {use: unlock, with: {way: "${way}", answer: not_locked}}
      - reset: cold
      - {use: status, with: {way: "${way}", errors: 0}}
      - {use: access, with: {way: "${way}", answer: denied}}
      - name: with no good access between, which would clear the errors itself
        use: lock
        with: {way: "${way}"}
      - use: issuer
      - {use: unlock, with: {way: "${way}"}}
      - {use: access, with: {way: "${way}"}}
    cleanup: &reopen
      - use: reopen

  - name: only a matched issuer's key unlocks ${way}
    destructive: true
    matrix: *ways
    setup: *open
    steps:
      - {use: lock, with: {way: "${way}"}}
      - {use: unlock, with: {way: "${way}", answer: denied}}
      - {if: has(management_key), do: verify, with: {key: "${management_id}", value: "${management_key}"}}
      - {use: unlock, with: {way: "${way}", answer: denied}}
      - use: issuer
      - {do: verify, with: {key: "${issuer_id}", value: "${wrong_key}"}, expect: wrong}
      - {use: unlock, with: {way: "${way}", answer: denied}}
      - use: issuer
      - reset: warm
      - {use: unlock, with: {way: "${way}", answer: denied}}
      - use: right_pin
      - {use: access, with: {way: "${way}", answer: locked}}
    cleanup: *reopen

  - name: an unlock does not clear ${way} errors short of a lock
    destructive: true
    matrix: *ways
    setup: *open
    steps:
      - use: issuer
      - use: wrong_pin
      - {use: errors, with: {way: "${way}", to: "${area_errors - 1}"}}
      - {use: unlock, with: {way: "${way}", answer: not_locked}}
      - {use: errors, with: {way: "${way}", from: "${area_errors - 1}", to: "${area_errors}"}}
      - {use: access, with: {way: "${way}", answer: locked}}
    cleanup: *reopen

  - name: unlocking ${way} leaves ${other} locked
    destructive: true
    table:
      - [way, other]
      - [read, write]
      - [write, read]
    setup: *open
    steps:
      - use: issuer
      - {use: lock, with: {way: "${other}"}}
      - {use: unlock, with: {way: "${way}", answer: not_locked}}
      - {use: lock, with: {way: "${way}"}}
      - {use: unlock, with: {way: "${way}"}}
      - {use: access, with: {way: "${way}"}}
      - {use: access, with: {way: "${other}", answer: locked}}
    cleanup: *reopen

  - name: an unlock leaves the data as it was
    destructive: true
    setup:
      - {use: access, with: {way: write, fill: A1}}
    steps:
      - {use: lock, with: {way: read}}
      - use: issuer
      - {use: unlock, with: {way: read}}
      - {do: read_record, with: {area: "${pin_area}"}, results: {content: "${repeat(0xA1, record_size)}"}}
    cleanup: *reopen
