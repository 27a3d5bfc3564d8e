suite: lock-access
description: Which keys open an area, and which refusals count as errors.
include: [steps.yaml]
covers: [AREA-4]
cases:
  - name: an area needs its key again after a reset
    covers: [AREA-2, CHIP-1]
    setup: &readable
      - use: right_pin
      - {use: access, with: {way: read}}
    steps:
      - reset: warm
      - {use: access, with: {way: read, answer: denied}}
      - use: right_pin
      - {use: access, with: {way: read}}
      - reset: cold
      - {use: access, with: {way: read, answer: denied}}

  - name: one read on a mismatch is counted, and a good read clears it
    covers: [AREA-5]
    requires: {that: area_errors > 1 and pin_tries > 1, reason: one error would lock this card}
    setup: *readable
    steps:
      - use: wrong_pin
      - {use: errors, with: {way: read, to: 1}}
      - {use: status, with: {way: read, errors: 1}}
      - use: right_pin
      - {use: access, with: {way: read}}
      - {use: status, with: {way: read, errors: 0}}
    cleanup: *readable

  - name: ${way} with no key presented never locks
    destructive: true
    matrix: {way: [read, write]}
    setup:
      - use: right_pin
      - {use: access, with: {way: "${way}"}}
    steps:
      - reset: cold
      - repeat: ${area_errors + 1}
        steps:
          - {use: access, with: {way: "${way}", answer: denied}}
      - {use: status, with: {way: "${way}", errors: 0}}
      - use: right_pin
      - {use: access, with: {way: "${way}"}}

  - name: ${way} with every mix of the PIN and the management key
    covers: [AREA-2, KEY-4]
    destructive: true
    matrix: {way: [read, write]}
    setup: &both_keys
      - use: right_pin
      - {do: verify, with: {key: "${management_id}", value: "${management_key}"}}
      - matrix: {area: ["${pin_area}", "${management_area}", "${either_area}", "${both_area}"]}
        steps:
          - {use: access, with: {area: "${area}", way: "${way}"}}
    steps:
      - table:
          - [personal, management, by_pin, by_management, by_either, by_both]
          - [none, none, denied, denied, denied, denied]
          - [none, right, denied, ok, ok, denied]
          - [none, wrong, denied, counted, counted, counted]
          - [right, none, ok, denied, ok, denied]
          - [right, right, ok, ok, ok, ok]
          - [right, wrong, ok, counted, ok, counted]
          - [wrong, none, counted, denied, counted, counted]
          - [wrong, right, counted, ok, counted, counted]
          - [wrong, wrong, counted, counted, counted, counted]
        steps:
          - reset: cold
          - {if: personal == 'right', use: right_pin}
          - {if: personal == 'wrong', use: wrong_pin}
          - {use: present, with: {key: "${management_id}", value: "${management_key}", state: "${management}"}}
          - {use: access, with: {area: "${pin_area}", way: "${way}", answer: "${by_pin}"}}
          - {use: access, with: {area: "${management_area}", way: "${way}", answer: "${by_management}"}}
          - {use: access, with: {area: "${either_area}", way: "${way}", answer: "${by_either}"}}
          - {use: access, with: {area: "${both_area}", way: "${way}", answer: "${by_both}"}}
          - steps: *both_keys

  - name: ${way} with every mix of an accepted enterprise's key and an outsider's
    covers: [AREA-3]
    destructive: true
    matrix: {way: [read, write]}
    setup: &enterprise
      - {do: verify, with: {key: "${outsider_id}", value: "${outsider_key}"}}
      - {do: verify, with: {key: "${enterprise_id}", value: "${enterprise_key}"}}
      - {use: access, with: {area: "${enterprise_area}", way: "${way}"}}
    steps:
      - table:
          - [accepted, answer]
          - [none, denied]
          - [right, ok]
          - [wrong, counted]
        matrix: {outsider: [none, right, wrong]}
        steps:
          - reset: cold
          - {use: present, with: {key: "${enterprise_id}", value: "${enterprise_key}", state: "${accepted}"}}
          - {use: present, with: {key: "${outsider_id}", value: "${outsider_key}", state: "${outsider}"}}
          - {use: access, with: {area: "${enterprise_area}", way: "${way}", answer: "${answer}"}}
          - steps: *enterprise
