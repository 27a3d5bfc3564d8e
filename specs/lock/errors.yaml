suite: lock-errors
description: An area's error count, on both sides of its limit and in both directions.
include: [steps.yaml]
covers: [AREA-5, AREA-6]
destructive: true
setup:
  - use: right_pin
  - {use: access, with: {way: read}}
cleanup:
  - use: reopen
cases:
  - name: one error short of the limit leaves ${way} open, and a pass clears the count
    covers: [AREA-4]
    matrix: {way: [read, write]}
    setup: &open
      - {use: access, with: {way: "${way}"}}
    steps:
      - repeat: 3
        index: round
        steps:
          - use: wrong_pin
          - {use: errors, with: {way: "${way}", to: "${area_errors - 1}"}}
          - {use: status, with: {way: "${way}", errors: "${area_errors - 1}"}}
          - use: right_pin
          - {use: access, with: {way: "${way}"}}
          - {if: round == 2, reset: cold}
          - {use: status, with: {way: "${way}", errors: 0}}

  - name: errors add up across resets and right PINs until ${way} locks
    matrix: {way: [read, write]}
    setup: *open
    steps:
      - repeat: ${area_errors}
        index: error
        steps:
          - use: wrong_pin
          - {use: errors, with: {way: "${way}", from: "${error - 1}", to: "${error}"}}
          - use: right_pin
          - reset: cold
          - {if: error < area_errors, use: access, with: {way: "${way}", answer: denied}}
      - use: right_pin
      - {use: access, with: {way: "${way}", answer: locked}}

  - name: one stale mismatch is enough to lock ${way}, whatever is presented afterwards
    matrix: {way: [read, write]}
    setup: *open
    steps:
      - {use: lock, with: {way: "${way}"}}
      - reset: cold
      - {use: access, with: {way: "${way}", answer: locked}}
      - use: wrong_pin
      - repeat: ${area_errors + 2}
        steps:
          - {use: access, with: {way: "${way}", answer: locked}}
      - use: right_pin
      - {use: access, with: {way: "${way}", answer: locked}}
      - {use: status, with: {way: "${way}", errors: "${area_errors}"}}

  - name: a ${way} lock leaves ${other} open
    table: &directions
      - [way, other]
      - [read, write]
      - [write, read]
    setup: &both_open
      - {use: access, with: {way: write}}
    steps:
      - {use: lock, with: {way: "${way}"}}
      - {use: status, with: {way: "${other}", errors: 0}}
      - {use: access, with: {way: "${other}"}}
      - {use: access, with: {way: "${way}", answer: locked}}

  - name: a good ${other} neither clears nor adds to the ${way} errors
    covers: [AREA-4]
    table: *directions
    setup: *both_open
    steps:
      - use: wrong_pin
      - {use: errors, with: {way: "${way}", to: "${area_errors - 1}"}}
      - {use: errors, with: {way: "${other}", to: "${area_errors - 1}"}}
      - use: right_pin
      - {use: access, with: {way: "${other}"}}
      - use: wrong_pin
      - {use: errors, with: {way: "${way}", from: "${area_errors - 1}", to: "${area_errors}"}}
      - use: right_pin
      - {use: access, with: {way: "${way}", answer: locked}}
      - {use: access, with: {way: "${other}"}}

  - name: each area counts its own ${way} errors
    matrix: {way: [read, write]}
    setup:
      - {use: access, with: {way: "${way}"}}
      - {use: access, with: {area: "${either_area}", way: "${way}"}}
    steps:
      - use: wrong_pin
      - {use: errors, with: {area: "${either_area}", way: "${way}", to: "${area_errors - 1}"}}
      - {use: lock, with: {way: "${way}"}}
      - {use: access, with: {area: "${either_area}", way: "${way}"}}
      - {use: access, with: {way: "${way}", answer: locked}}

  - name: errors cost the PIN no tries
    steps:
      - use: wrong_pin
      - {use: errors, with: {way: read, to: "${area_errors}"}}
      - {do: tries, results: {tries: "${pin_tries - 1}"}}

  - name: appending and updating share the write count
    covers: [AREA-10, AREA-11]
    setup: *both_open
    steps:
      - use: wrong_pin
      - {use: errors, with: {way: append, to: "${area_errors - 1}"}}
      - {use: errors, with: {way: write, from: "${area_errors - 1}", to: "${area_errors}"}}
      - use: right_pin
      - {use: access, with: {way: append, answer: locked}}
      - {use: access, with: {way: write, answer: locked}}

  - name: a write that is denied, counted or locked out changes no data
    covers: [AREA-10]
    setup:
      - {use: access, with: {way: write, fill: A1}}
    steps:
      - reset: cold
      - {use: access, with: {way: write, answer: denied}}
      - {use: lock, with: {way: write}}
      - {do: read_record, with: {area: "${pin_area}"}, results: {content: "${repeat(0xA1, record_size)}"}}
