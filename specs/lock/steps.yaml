# Steps that the lock and unlock suites share. A `way` into an area is read, write or append.
groups:
  right_pin:
    - {do: verify, with: {value: "${pin}"}}
  wrong_pin:
    - {do: verify, with: {value: "${wrong_pin}"}, expect: wrong}
  issuer:
    - {do: verify, with: {key: "${issuer_id}", value: "${issuer_key}"}}

  present:
    description: leaves a key's latest result as `state`, which is none, right or wrong
    args: [key, value, state]
    steps:
      - {if: state == 'right', do: verify, with: {key: "${key}", value: "${value}"}}
      - {if: state == 'wrong', do: verify, with: {key: "${key}", value: "${wrong_key}"}, expect: wrong}

  access:
    args: {area: "${pin_area}", way: , answer: ok, fill: 5A}
    steps:
      - {if: way == 'read', do: read_record, with: {area: "${area}"}, expect: "${answer}"}
      - if: way == 'write'
        do: update_record
        with: &written {area: "${area}", value: "${repeat(fill, record_size)}"}
        expect: ${answer}
      - {if: way == 'append', do: append_record, with: *written, expect: "${answer}"}

  errors:
    description: accesses on a mismatch, which bring the count from `from` to `to`
    args: {area: "${pin_area}", way: , from: 0, to: }
    steps:
      - repeat: ${to - from}
        index: error
        from: ${from + 1}
        steps:
          - if: way == 'read'
            do: read_record
            with: {area: "${area}"}
            expect: counted
            optional_results: &left {errors_left: "${area_errors - error}"}
          - if: way == 'write'
            do: update_record
            with: &refused {area: "${area}", value: "${repeat(0xEE, record_size)}"}
            expect: counted
            optional_results: *left
          - {if: way == 'append', do: append_record, with: *refused, expect: counted, optional_results: *left}

  lock:
    description: locks one direction, and leaves the PIN right
    args: {area: "${pin_area}", way: }
    steps:
      - use: wrong_pin
      - {use: errors, with: {area: "${area}", way: "${way}", to: "${area_errors}"}}
      - use: right_pin
      - {use: access, with: {area: "${area}", way: "${way}", answer: locked}}

  status:
    description: checks a direction's state, on a card that will tell it
    args: {area: "${pin_area}", way: , errors: }
    steps:
      - if: has(area_status)
        do: area_status
        with: {area: "${area}", direction: "${if(way == 'read', 'read', 'write')}"}
        optional_results: {errors: "${errors}", locked: "${errors == area_errors}"}

  reopen:
    description: lifts whatever locks a case has left on pin_area, on a card that has a way to
    steps:
      - use: right_pin
      - if: has(unlock_area) and has(issuer_key)
        steps:
          - use: issuer
          - matrix: {direction: [read, write]}
            steps:
              - do: unlock_area
                with: {area: "${pin_area}", direction: "${direction}"}
                expect: [ok, not_locked]
