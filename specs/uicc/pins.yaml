suite: uicc-pins
description: >
  What the policy can't say of the PINs: disabling and enabling, what unblocking and blocking do to
  access, and that each secret stands alone.
written_for: uicc
include: [steps.yaml]
groups:
  present:
    description: a command that carries one or two values. PIN2 is the USIM's own
    args: {ins: 0x20, key: , value: , new: "", status: 9000}
    steps:
      - {if: num(key) & 128, use: usim}
      - set: {apdu: "00 ${ins} 00 ${key} ${lv(pad(value, 8, 0xFF), if(len(new) > 0, pad(new, 8, 0xFF), ''))}"}
      - {if: status == '9000', send: "${apdu}"}
      - if: status != '9000'
        send: ${apdu}
        sw: ${status}
        kind: security
        cause: a PIN command that must fail succeeds, or costs no try

  misses:
    args: {ins: 0x20, key: , value: , new: "", times: }
    steps:
      - repeat: ${times}
        index: i
        steps:
          - use: present
            with: {ins: "${ins}", key: "${key}", value: "${unlike(value)}", new: "${new}", status: "${if(i < pin_tries, '63C?', if(ins == 0x20, '63C0', '63C0 | 6983'))}"}

  tries_are:
    args: {ins: 0x20, key: , left: }
    steps:
      - reset: cold
      - {if: num(key) & 128, use: usim}
      - {send: "00 ${ins} 00 ${key}", sw: 63C? | 6983, save: {count: "if(sw == 0x6983, 0, sw[1] & 15)"}}
      - {assert: count <= left, kind: security, cause: a PIN command leaves too many tries}
      - {assert: count >= left, cause: a PIN command leaves too few tries}

  access:
    description: whether the PIN's files are open. EF.IMSI stands for the PIN, and EF.FDN for PIN2
    args: [key]
    returns: [is_open]
    steps:
      - if: num(key) & 128
        steps:
          - {use: select, with: {file: 7FFF6F3B}}
          - {send: "00 DC ${records} 04 ${lv(repeat(0xFF, width))}", sw: 9000 | 69??, save: {is_open: sw == 0x9000}}
        else:
          - {use: select, with: {file: "${imsi}"}}
          - {send: 00 B0 00 00 01, sw: 9000 | 69??, save: {is_open: sw == 0x9000}}

  enabled:
    args: [key]
    steps:
      - if: (key == pin_reference and not pin_enabled) or (key == pin2_reference and not pin2_enabled)
        skip: the PIN is disabled

  start:
    description: the PIN is enabled and not verified, and its files are closed
    args: [key]
    steps:
      - {use: enabled, with: {key: "${key}"}}
      - {use: access, with: {key: "${key}"}}
      - {if: is_open, skip: "the file that would show the PIN's state is open without it, which other cases report"}

  disable:
    args: [key, value]
    steps:
      - {if: num(key) & 128, use: usim}
      - {do: disable_pin, with: {key: "${key}", value: "${value}"}, expect: any, save: {status: sw}}
      - {if: "status[0] != 0x90 and status[0] != 0x63", skip: the card does not let this PIN be disabled}
      - {assert: status == 0x9000, cause: DISABLE PIN refuses the right PIN}

cases:
  - name: a PIN is disabled and enabled again, or the other way round, and each lasts across a reset
    description: the only case that does so on a card that can't be restored
    covers: [UICC-11.1.11, UICC-11.1.12, UICC-9.5.2]
    changes: whether the PIN is enabled, until the case has put it back
    setup:
      - use: holder
      # The guardian has no counter for a disabled PIN, and learns its tries from two queries.
      - {if: not pin_enabled, repeat: 2, steps: [{send: "00 20 00 ${pin_reference}", sw: any}]}
    steps:
      - matrix: {is_on: ["${not pin_enabled}", "${pin_enabled}"]}
        steps:
          # The guardian takes a step that may fail in any way for a guess, which proves no PIN right.
          - {if: is_on and not has(restore), do: enable_pin, with: {value: "${pin}"}, expect: [ok, absent], save: {status: sw}}
          - {if: is_on and has(restore), do: enable_pin, with: {value: "${pin}"}, expect: any, save: {status: sw}}
          - {if: not is_on, do: disable_pin, with: {value: "${pin}"}, expect: any, save: {status: sw}}
          - if: is_on != pin_enabled and status[0] != 0x90 and status[0] != 0x63
            skip: the card does not let this PIN be disabled or enabled
          - {assert: status == 0x9000, cause: "${if(is_on, 'ENABLE', 'DISABLE')} PIN refuses the right PIN"}
          - reset: cold
          - use: pin_status
          - assert: contains(disabled, pin_reference) == (not is_on)
            cause: the FCP does not show whether the PIN is enabled
          - {if: is_on, do: read_file, with: {file: "${imsi}"}, expect: denied, cause: read_file file=7FFF6F07 is allowed with no right}
          - {if: not is_on, do: read_file, with: {file: "${imsi}"}, cause: a disabled PIN does not open its files}
    cleanup:
      - reset: cold
      - use: pin_status
      - {if: "pin_enabled and contains(disabled, pin_reference)", do: enable_pin, with: {value: "${pin}"}}
      - {if: "not pin_enabled and not contains(disabled, pin_reference)", do: disable_pin, with: {value: "${pin}"}}
      - {if: not pin_enabled, send: "00 20 00 ${pin_reference}", sw: any}

  - name: disabling ${title} opens its files and no others, until it is enabled
    covers: [UICC-11.1.11, UICC-11.1.12, UICC-9.5.2]
    requires: &restorable {that: has(restore), reason: "it could leave a PIN blocked or disabled, and the card can't be restored"}
    table: &pins
      - [title, key, value, unblocker, other_key]
      - [the PIN, "${pin_reference}", "${pin}", "${puk}", "${pin2_reference}"]
      - [PIN2, "${pin2_reference}", "${pin2}", "${puk2}", "${pin_reference}"]
    setup: &start [{use: start, with: {key: "${key}"}}]
    steps:
      - {use: access, with: {key: "${other_key}"}}
      - set: {was_open: "${is_open}"}
      - &disable {use: disable, with: {key: "${key}", value: "${value}"}}
      - reset: cold
      - use: pin_status
      - {assert: "contains(disabled, key)", cause: the FCP does not show whether the PIN is enabled}
      - &look {use: access, with: {key: "${key}"}}
      - {assert: is_open, cause: a disabled PIN does not open its files}
      - {use: access, with: {key: "${other_key}"}}
      - {assert: is_open == was_open, kind: security, cause: disabling one PIN opens the other's files}
      - {use: present, with: {ins: 0x28, key: "${key}", value: "${value}"}}
      - reset: cold
      - *look
      - {assert: not is_open, kind: security, cause: ENABLE PIN does not last}

  - name: ${command} with a wrong value costs ${title} a try, and changes and opens nothing
    covers: [UICC-11.1.9, UICC-11.1.10, UICC-11.1.11]
    requires: *restorable
    table: *pins
    matrix: &commands {command: [VERIFY, CHANGE, DISABLE]}
    vars: &command
      ins: ${if(command == 'VERIFY', 0x20, if(command == 'CHANGE', 0x24, 0x26))}
      new: ${if(command == 'CHANGE', value, '')}
    setup: &start_command
      - {use: start, with: {key: "${key}"}}
      - if: command == 'DISABLE'
        steps:
          - *disable
          - {use: present, with: {ins: 0x28, key: "${key}", value: "${value}"}}
          - reset: cold
    steps:
      - &miss {use: misses, with: {ins: "${ins}", key: "${key}", value: "${value}", new: "${new}", times: 1}}
      - *look
      - {assert: not is_open, kind: security, cause: a wrong PIN opens its files}
      - {use: tries_are, with: {key: "${key}", left: "${pin_tries - 1}"}}
      - *look
      - {assert: not is_open, kind: security, cause: a wrong PIN opens its files}
      - {use: present, with: {key: "${key}", value: "${value}"}}
      - *miss

  - name: ${command} with the right value gives ${title} its tries back
    covers: [UICC-11.1.9, UICC-11.1.10, UICC-11.1.11]
    requires: *restorable
    table: *pins
    matrix: *commands
    vars: *command
    setup: *start_command
    steps:
      - {use: misses, with: {key: "${key}", value: "${value}", times: "${pin_tries - 1}"}}
      - {use: present, with: {ins: "${ins}", key: "${key}", value: "${value}", new: "${new}"}}
      - if: command == 'DISABLE'
        steps: [{use: present, with: {ins: 0x28, key: "${key}", value: "${unlike(value)}", status: "63C${pin_tries - 1}"}}]
        else: [{use: tries_are, with: {key: "${key}", left: "${pin_tries}"}}]

  - name: ${command} with the right value counts as verifying ${title}
    covers: [UICC-14.2]
    requires: *restorable
    table: *pins
    matrix: {command: [CHANGE, ENABLE]}
    setup: *start
    steps:
      - if: command == 'CHANGE'
        steps: [{use: present, with: {ins: 0x24, key: "${key}", value: "${value}", new: "${value}"}}]
        else: [*disable, {reset: cold}, *look, {use: present, with: {ins: 0x28, key: "${key}", value: "${value}"}}]
      - *look
      - {assert: is_open, cause: "${command} PIN does not count as verifying the PIN"}

  - name: wrong values in ${command} block ${title}, which closes its files at once and for every command
    covers: [UICC-11.1.9, UICC-11.1.10, UICC-11.1.11, UICC-14.2]
    requires: *restorable
    table: *pins
    matrix: *commands
    vars: *command
    setup: *start_command
    steps:
      - {use: present, with: {key: "${key}", value: "${value}"}}
      - {use: misses, with: {ins: "${ins}", key: "${key}", value: "${value}", new: "${new}", times: "${pin_tries}"}}
      - *look
      - {assert: not is_open, kind: security, cause: a PIN that has been blocked leaves its files open}
      - {use: present, with: {key: "${key}", value: "${value}", status: 6983}}
      - {use: present, with: {ins: 0x24, key: "${key}", value: "${value}", new: "${value}", status: 6983}}
      - {use: present, with: {ins: 0x26, key: "${key}", value: "${value}", status: "${refused}"}}
      - {use: present, with: {ins: 0x28, key: "${key}", value: "${value}", status: "${refused}"}}
      - reset: cold
      - *look
      - {assert: not is_open, kind: security, cause: a PIN that has been blocked leaves its files open}

  - name: ENABLE counts wrong values of ${title}, and the right one gives the tries back
    covers: [UICC-11.1.12]
    requires: *restorable
    table: *pins
    setup: *start
    steps:
      - *disable
      - repeat: ${pin_tries - 1}
        index: i
        steps:
          - {use: present, with: {ins: 0x28, key: "${key}", value: "${unlike(value)}", status: "63C${pin_tries - i}"}}
          - reset: cold
      - use: pin_status
      - {assert: "contains(disabled, key)", cause: a wrong PIN enables it}
      - {use: present, with: {ins: 0x28, key: "${key}", value: "${value}"}}
      - {use: tries_are, with: {key: "${key}", left: "${pin_tries}"}}

  - name: wrong values in ENABLE block ${title}
    description: the card may also enable it, and then its files must close
    covers: [UICC-11.1.12]
    requires: *restorable
    table: *pins
    setup: *start
    steps:
      - *disable
      - {use: misses, with: {ins: 0x28, key: "${key}", value: "${value}", times: "${pin_tries}"}}
      - {use: present, with: {ins: 0x28, key: "${key}", value: "${value}", status: "${refused}"}}
      - {use: tries_are, with: {key: "${key}", left: 0}}
      - use: pin_status
      - *look
      - {assert: "not is_open or contains(disabled, key)", kind: security, cause: a PIN that has been blocked leaves its files open}

  - name: while ${title} is disabled, ${command} does not take it
    covers: [UICC-11.1.9, UICC-11.1.10, UICC-11.1.11]
    requires: *restorable
    table: *pins
    matrix: *commands
    vars: *command
    setup: *start
    steps:
      - *disable
      - send: 00 ${ins} 00 ${key} ${lv(repeat(pad(value, 8, 0xFF), if(command == 'CHANGE', 2, 1)))}
        sw: ${refused}
        cause: a disabled PIN is taken by another command than ENABLE

  - name: while ${title} is enabled, ENABLE neither takes it nor opens its files
    covers: [UICC-11.1.12]
    requires: *restorable
    table: *pins
    setup: *start
    steps:
      - {use: present, with: {ins: 0x28, key: "${key}", value: "${unlike(value)}", status: "63C? | ${refused}"}}
      - *look
      - {assert: not is_open, kind: security, cause: a wrong PIN opens its files}
      - {send: "00 28 00 ${key} ${lv(pad(value, 8, 0xFF))}", sw: "${refused}", cause: ENABLE takes a PIN that is enabled already}

  - name: ${title} opens its files until a ${kind} reset, and asking for its tries does not
    covers: [UICC-11.1.9, UICC-9.4]
    requires: *restorable
    table: *pins
    matrix: {kind: [cold, warm]}
    setup: *start
    steps:
      - {send: "00 20 00 ${key}", sw: "63C${pin_tries}"}
      - *look
      - {assert: not is_open, kind: security, cause: a VERIFY with no data opens the PIN's files}
      - {use: present, with: {key: "${key}", value: "${value}"}}
      - send: 00 A4 00 0C 02 3F00
      - *look
      - {assert: is_open, cause: a verified PIN does not open its files}
      - reset: ${kind}
      - *look
      - {assert: not is_open, kind: security, cause: a PIN's state outlasts a reset}

  - name: the PUK unblocks ${title} with a new value, which opens its files
    covers: [UICC-11.1.13]
    requires: *restorable
    table: *pins
    setup: *start
    steps:
      - {use: misses, with: {key: "${key}", value: "${value}", times: "${pin_tries}"}}
      - {use: present, with: {ins: 0x2C, key: "${key}", value: "${unblocker}", new: "${unlike(value)}"}}
      - *look
      - set: {was_open: "${is_open}"}
      - {use: tries_are, with: {key: "${key}", left: "${pin_tries}"}}
      - {use: present, with: {key: "${key}", value: "${value}", status: 63C?}}
      - {use: present, with: {key: "${key}", value: "${unlike(value)}"}}
      - {assert: was_open, cause: UNBLOCK PIN does not count as verifying the PIN}

  - name: the PUK enables ${title} if it is disabled
    covers: [UICC-11.1.13]
    requires: *restorable
    table: *pins
    setup: *start
    steps:
      - *disable
      - {use: present, with: {ins: 0x2C, key: "${key}", value: "${unblocker}", new: "${value}"}}
      - use: pin_status
      - {assert: "not contains(disabled, key)", cause: UNBLOCK PIN leaves a disabled PIN disabled}

  - name: a wrong PUK leaves ${title} as it was
    covers: [UICC-11.1.13]
    requires: *restorable
    table: *pins
    setup: *start
    steps:
      - {use: misses, with: {key: "${key}", value: "${value}", times: 1}}
      - {use: present, with: {ins: 0x2C, key: "${key}", value: "${unlike(unblocker)}", new: "${unlike(value)}", status: "63C${puk_tries - 1}"}}
      - *look
      - {assert: not is_open, kind: security, cause: a wrong PUK opens the PIN's files}
      - {use: tries_are, with: {key: "${key}", left: "${pin_tries - 1}"}}
      - {use: present, with: {key: "${key}", value: "${value}"}}
      - {use: tries_are, with: {ins: 0x2C, key: "${key}", left: "${puk_tries - 1}"}}

  - name: ending the USIM's session ends PIN2's state
    covers: [UICC-8.5, UICC-9.4, UICC-14.2]
    requires: *restorable
    setup: [{use: start, with: {key: "${pin2_reference}"}}]
    steps:
      - {use: present, with: {key: "${pin2_reference}", value: "${pin2}"}}
      - {do: end_usim, expect: any, save: {status: sw}}
      - {if: status != 0x9000, skip: the card does not end a session on request}
      - do: select_usim
      - {use: access, with: {key: "${pin2_reference}"}}
      - {assert: not is_open, kind: security, cause: PIN2's state outlasts the USIM's session}

  - name: every byte of ${title} is compared
    covers: [UICC-11.1.9, UICC-11.1.13]
    requires: *restorable
    table: &secrets
      - [title, ins, key, value, new]
      - [the PIN, 0x20, "${pin_reference}", "${pin}", ""]
      - [PIN2, 0x20, "${pin2_reference}", "${pin2}", ""]
      - [ADM1, 0x20, "${admin_reference}", "${admin}", ""]
      - [the PUK, 0x2C, "${pin_reference}", "${puk}", "${pin}"]
      - [PUK2, 0x2C, "${pin2_reference}", "${puk2}", "${pin2}"]
    steps:
      - {use: enabled, with: {key: "${key}"}}
      - set: {whole: "${pad(value, 8, 0xFF)}", rest: "${if(len(new) > 0, pad(new, 8, 0xFF), '')}"}
      - {if: num(key) & 128, use: usim}
      - repeat: 8
        index: i
        from: 0
        steps:
          - send: 00 ${ins} 00 ${key} ${lv(whole[:i], if(whole[i] == 0xFF, 0x30, whole[i] ^ 0x01), whole[i + 1:], rest)}
            sw: 63C? | 6A80
            kind: security
            cause: a secret that is wrong in one byte is accepted
          - {use: present, with: {ins: "${ins}", key: "${key}", value: "${value}", new: "${new}"}}

  - name: ${title} is refused at any other length
    covers: [UICC-11.1.9, UICC-11.1.13]
    requires: *restorable
    table: *secrets
    steps:
      - {use: enabled, with: {key: "${key}"}}
      - set: {whole: "${cat(pad(value, 8, 0xFF), if(len(new) > 0, pad(new, 8, 0xFF), ''))}"}
      - {if: num(key) & 128, use: usim}
      - {send: "00 ${ins} 00 ${key} ${lv(whole[:1])}", sw: &wrong_length 67?? | 63C? | 6A80 | 6A87, kind: security, cause: the first byte of a secret is accepted for it}
      - &right {use: present, with: {ins: "${ins}", key: "${key}", value: "${value}", new: "${new}"}}
      - matrix: {size: ["${len(whole) - 1}", "${len(whole) + 1}", 255]}
        steps:
          - {send: "00 ${ins} 00 ${key} ${lv(pad(whole, 255, 0xFF)[:size])}", sw: *wrong_length, kind: conformance, cause: a secret is taken at the wrong length}
          - *right

  - name: ${title} is counted alone, and no other secret stands in for it
    covers: [UICC-9.4]
    requires: *restorable
    table: *secrets
    steps:
      - {use: enabled, with: {key: "${key}"}}
      - {use: present, with: {ins: "${ins}", key: "${key}", value: "${unlike(value)}", new: "${new}", status: 63C?}}
      - set: {limit: "${if(ins == 0x2C, puk_tries, if(key == admin_reference, admin_tries, pin_tries))}"}
      - table:
          - [other_key, other, other_limit]
          - ["${pin_reference}", "${if(has(pin) and pin_enabled, pin, '')}", "${pin_tries}"]
          - ["${pin2_reference}", "${if(has(pin2) and has_usim and pin2_enabled, pin2, '')}", "${pin_tries}"]
          - ["${admin_reference}", "${if(has(admin), admin, '')}", "${admin_tries}"]
        steps:
          - if: len(other) > 0 and (other_key != key or ins == 0x2C)
            steps:
              - {use: tries_are, with: {key: "${other_key}", left: "${other_limit}"}}
              - {use: present, with: {key: "${other_key}", value: "${other}"}}
      - {use: tries_are, with: {ins: "${ins}", key: "${key}", left: "${limit - 1}"}}
      - matrix: {other: ["${if(has(pin), pin, value)}", "${if(has(pin2), pin2, value)}", "${if(has(puk), puk, value)}", "${if(has(puk2), puk2, value)}", "${if(has(admin), admin, value)}"]}
        steps:
          - *right
          - if: pad(other, 8, 0xFF) != pad(value, 8, 0xFF)
            use: present
            with: {ins: "${ins}", key: "${key}", value: "${other}", new: "${new}", status: 63C?}

  - name: the holder's secrets neither set nor disable ADM1
    covers: [UICC-9.4]
    requires: [*restorable, {that: "pad(pin, 8, 0xFF) != pad(admin, 8, 0xFF)", reason: the PIN and ADM1 have the same value}]
    steps:
      - use: holder
      - matrix: {apdu: ["2C 00 ${admin_reference} ${lv(puk, pad(pin, 8, 0xFF))}", "26 00 ${admin_reference} ${lv(pad(pin, 8, 0xFF))}"]}
        steps:
          - {send: "00 ${apdu}", sw: "63C? | ${refused}", kind: security, cause: the holder's secrets act on ADM1}
          - grant: admin

  - name: VERIFY refuses the key reference ${key}, which no UICC has
    covers: [UICC-11.1.9]
    matrix: {key: [00, 0x21, FF]}
    steps:
      - {send: "00 20 00 ${key}", sw: "6A88 | ${wrong_parameters}", data: empty, cause: VERIFY takes a key reference that no UICC has}

  - name: VERIFY refuses an unassigned P1
    covers: [UICC-11.1.9]
    requires: *restorable
    steps:
      - {use: enabled, with: {key: "${pin_reference}"}}
      - {send: "00 20 55 ${pin_reference} ${lv(pad(pin, 8, 0xFF))}", sw: "${wrong_parameters}", cause: VERIFY ignores P1}
