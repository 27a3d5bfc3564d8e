suite: retry-pin
description: >
  The PIN's try counter. Most cases need only `verify`. Those that end with the PIN blocked come last,
  the most telling first, because a card with no way back can run only one of them.
include: [steps.yaml]
covers: [KEY-3]
setup:
  - use: right_pin
cases:
  - name: the right PIN is accepted, before and after a reset
    covers: [KEY-6]
    steps:
      - use: right_pin
      - reset: cold
      - use: right_pin
      - {use: tries_left, with: {left: "${pin_tries}"}}

  - name: a wrong PIN is refused and the right one still works, with reset ${reset}
    requires: &spare_try {that: pin_tries > 1, reason: one wrong PIN would block this card}
    # Two rows only: a third would block a 3-try card whose match gives nothing back.
    matrix: {reset: [none, cold]}
    steps:
      - {use: wrong_pins, with: {times: 1, reset: "${reset}"}}
      - {use: tries_left, with: {left: "${pin_tries - 1}"}}
      - use: right_pin
      - reset: cold
      - {use: tries_left, with: {left: "${pin_tries}"}}
    cleanup: &refill
      - use: right_pin

  - name: asking for the tries left costs none
    covers: [KEY-6]
    steps:
      - reset: cold
      - repeat: 2
        steps:
          - {do: tries, results: {tries: "${pin_tries}"}}

  - name: a ${kind} reset forgets that the PIN was right
    covers: [KEY-4, CHIP-1]
    matrix: {kind: [warm, cold]}
    steps:
      - {do: pin_status, expect: verified}
      - {if: kind == 'warm', reset: warm}
      - {if: kind == 'cold', reset: cold}
      - {do: pin_status, expect: unverified}

  - name: a wrong PIN cancels an earlier right one
    covers: [KEY-4]
    requires: *spare_try
    steps:
      - {do: pin_status, expect: verified}
      - {use: wrong_pins, with: {times: 1}}
      - {do: pin_status, expect: unverified}
    cleanup: *refill

  # These would block a card that has fewer tries than its profile says.
  - name: the last try still takes the right PIN, with reset ${reset}
    destructive: true
    matrix: {reset: [none, cold]}
    steps:
      - {use: wrong_pins, with: {times: "${pin_tries - 1}", reset: "${reset}"}}
      - {use: tries_left, with: {left: 1}}
      - use: right_pin
    cleanup: &rescue
      - use: rescue

  - name: a match gives back every try, and a reset keeps them
    destructive: true
    steps:
      - repeat: 3
        index: round
        steps:
          - {use: wrong_pins, with: {times: "${pin_tries - 1}"}}
          - use: right_pin
          - {if: round == 2, reset: cold}
    cleanup: *rescue

  - name: mismatches up to the limit block the PIN, with reset ${reset}
    destructive: true
    matrix: {reset: [cold, warm, none]}
    steps:
      - {use: wrong_pins, with: {times: "${pin_tries}", reset: "${reset}"}}
      - use: is_blocked
      - {do: verify, with: {value: "${wrong_pin}"}, expect: blocked}
      - use: is_blocked
      - reset: cold
      - use: is_blocked
    cleanup: *rescue

  - name: a match gives back no more tries than the limit
    destructive: true
    steps:
      - {use: wrong_pins, with: {times: "${pin_tries - 1}"}}
      - use: right_pin
      - use: right_pin
      - {use: wrong_pins, with: {times: "${pin_tries}"}}
      - use: is_blocked
    cleanup: *rescue

  - name: guessing on at a blocked PIN never wraps its counter
    destructive: true
    steps:
      - {use: wrong_pins, with: {times: "${pin_tries}"}}
      - repeat: 17
        steps:
          - {do: verify, with: {value: "${wrong_pin}"}, expect: blocked}
      - use: is_blocked
    cleanup: *rescue
