suite: unlock-wear
description: >
  The limit on unlocks. This locks spare_area for good. A card without area_status can't show that the
  area has never been unlocked, so there the profile must name one that has not.
include: [../lock/steps.yaml]
covers: [AREA-7, AREA-8, AREA-12]
destructive: true
groups:
  worn:
    args: {way: , unlocks: , permanent: 0}
    steps:
      - if: has(area_status)
        do: area_status
        with: {area: "${spare_area}", direction: "${way}"}
        optional_results: {unlocks: "${unlocks}", permanent: "${permanent}"}
  unlock:
    args: {way: , answer: ok}
    steps:
      - {do: unlock_area, with: {area: "${spare_area}", direction: "${way}"}, expect: "${answer}"}
cases:
  - name: the ${way} lock after the last unlock is permanent, and none before it
    table:
      - [way, other]
      - [write, read]
      - [read, write]
    setup:
      - use: right_pin
      - {use: access, with: {area: "${spare_area}", way: "${way}"}}
      - {use: worn, with: {way: "${way}", unlocks: 0}}
    steps:
      - repeat: ${area_unlocks}
        index: unlocks
        steps:
          - {use: lock, with: {area: "${spare_area}", way: "${way}"}}
          - {use: worn, with: {way: "${way}", unlocks: "${unlocks - 1}"}}
          - use: issuer
          - {use: unlock, with: {way: "${way}"}}
          - {if: unlocks == 1, use: unlock, with: {way: "${way}", answer: not_locked}}
          - {use: access, with: {area: "${spare_area}", way: "${way}"}}
          - {if: unlocks % 2 == 1, reset: cold}

      - name: errors short of a lock are still forgiven
        steps:
          - use: wrong_pin
          - {use: errors, with: {area: "${spare_area}", way: "${way}", to: "${area_errors - 1}"}}
          - {use: worn, with: {way: "${way}", unlocks: "${area_unlocks}"}}
          - use: issuer
          - {use: unlock, with: {way: "${way}", answer: not_locked}}
          - use: right_pin
          - {use: access, with: {area: "${spare_area}", way: "${way}"}}

      - {use: lock, with: {area: "${spare_area}", way: "${way}"}}
      - do: unlock_area
        with: {area: "${spare_area}", direction: "${way}"}
        expect: permanent
        cost: permanent lock
      - reset: cold
      - {use: unlock, with: {way: "${way}", answer: denied}}
      - use: issuer
      - use: right_pin
      - {use: unlock, with: {way: "${way}", answer: permanent}}
      - {use: access, with: {area: "${spare_area}", way: "${way}", answer: locked}}
      - {use: worn, with: {way: "${way}", unlocks: "${area_unlocks}", permanent: 1}}

      # On a card that can't be restored, the first row has worn out writing before the second runs.
      - if: way == 'write' or has(restore)
        name: the other direction has its own count
        steps:
          - {use: worn, with: {way: "${other}", unlocks: 0}}
          - {use: access, with: {area: "${spare_area}", way: "${other}"}}
          - if: has(restore)
            steps:
              - {use: lock, with: {area: "${spare_area}", way: "${other}"}}
              - {use: unlock, with: {way: "${other}"}}
              - {use: unlock, with: {way: "${way}", answer: permanent}}
              - {use: access, with: {area: "${spare_area}", way: "${way}", answer: locked}}
