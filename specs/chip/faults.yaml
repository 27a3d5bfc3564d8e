# Steps for cases that strike each page write of one command in turn. Such a case repeats, from a fresh
# card, until a round's fault comes too late to strike. `cardproof tear` does this for any suite.
vars:
  never: 1000000 # a fault this far off replaces one that is still waiting
groups:
  interrupted:
    description: >
      sends `apdu` with power failing at its page write number `write`, and again in the recovery.
      `finished` says that the command ended first
    args: {apdu: , answer: 9000, write: , tear: first-half}
    returns: [finished]
    steps:
      - {fault: power-cut, write: "${write}", tear: "${tear}", seed: "${write}", optional: true}
      - {send: "${apdu}", sw: [cut, "${answer}"], save: {finished: len(sw) == 2}}
      - {name: the command writes at least once, assert: write > 1 or not finished}
      - {fault: power-cut, write: "${1 + write % 2}", tear: "${tear}", seed: "${write}", optional: true}
      - {reset: cold, expect: [ok, cut]}
      - {fault: power-cut, write: "${never}", optional: true}
      - reset: cold

  unwritten:
    description: sends `apdu` with its page write number `write` having no effect
    args: {apdu: , write: }
    returns: [finished]
    steps:
      - {fault: failed-write, write: "${write}", optional: true}
      - {send: "${apdu}", sw: 6581 | 9000, save: {finished: sw == 0x9000}}
      - {name: the first write is read back, assert: write > 1 or not finished}
      - {fault: failed-write, write: "${never}", optional: true}

  fresh:
    - do: restore
    - reset: cold
