cases:
  - name: a wrong PIN costs one try, and the right one restores it
    steps:
      - repeat: 2
        index: i
        steps:
          - do: verify
            with: {value: "${wrong_pin}"}
            expect: wrong
            optional_results: {tries: "${pin_tries - i}"}
      - do: verify
        with: {value: "${pin}"}
  - name: two challenges differ
    steps:
      - send: 00 84 00 00 08
        save: first
      - send: 00 84 00 00 08
        assert: [len(data) == 8, data != first]
