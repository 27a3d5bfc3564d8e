# A UICC (ETSI TS 102 221) and its USIM (3GPP TS 31.102). See docs/using/packs.md.
# The secrets are pin, puk, pin2, puk2 and admin (ADM1), without padding. A blocked PUK or ADM1 is
# blocked for good. It has not been run on a physical card.
version: 1
card: uicc
description: a UICC and its USIM, by ETSI TS 102 221
suites: [uicc, retry, iso7816]

vars:
  pin_reference: 01 # 01 to 08 are the applications' PINs, and 11 is the universal PIN
  pin_tries: 3
  puk_tries: 10
  wrong_pin: ${if(has(pin), unlike(pin), ascii('9999'))}
  wrong_puk: ${if(has(puk), unlike(puk), ascii('99999999'))}
  # The PIN, if a card is pulled in the middle of a change.
  new_pin: ${if(has(pin) and (pin == ascii('5820') or wrong_pin == ascii('5820')), ascii('7391'), ascii('5820'))}
  pin2_reference: 81
  admin_reference: 0A
  usim_aid: A0000000871002 # or more of it, to pick one of several
  more_files: "" # paths from the MF, one after the other, such as 7F20 6F07, 7FFF 5F3B 4F20
  # These are read from the card.
  can_restore: true
  admin_tries: 3
  usim_name: ${usim_aid} # the whole AID, from EF.DIR
  has_usim: true
  pin_enabled: true
  pin2_enabled: true
  mf_files: 2F00 2F05 2F06 2FE2
  usim_files: 6F06 6F07 6F08 6F38 6F3B 6F7E 6FAD
  telecom_files: ""
  other_files: "" # paths, each in a field with the tag 51
  # What ADM1 opens is the issuer's choice. Each entry is a file's identifier and an instruction.
  admin_opens: 6F07D6 2F00DC
  # A disabled PIN opens what it guards.
  by_pin: ${if(pin_enabled, 'pin', 'nothing')}
  by_pin2: ${if(pin2_enabled, 'pin2', 'nothing')}
  by_pin_or_admin: ${if(pin_enabled, 'pin or admin', 'nothing')}
  by_pin2_or_admin: ${if(pin2_enabled, 'pin2 or admin', 'nothing')}
  keeps_to_le: true # false if the fuzzer is to overlook answers that are longer
secrets: [pin, puk, pin2, puk2, admin]
forms:
  pin: 4 to 8 digits
  puk: 8 digits
  pin2: 4 to 8 digits
  puk2: 8 digits
  admin: 4 to 8 digits or 8 bytes

# There is no pin_status: an empty VERIFY is for the count, and need not tell whether the PIN is
# verified.
operations:
  verify:
    if: pin_enabled
    steps:
      # Selecting the USIM by its AID may end a secret's state (8.5.2, 8.5.4), so it comes first, and
      # only once. Some cards take 7FFF for the MF while no application is active.
      - &start_session
        if: has_usim
        steps:
          - &try_current_usim {send: 00 A4 00 04 02 7FFF 00, sw: any, save: {is_active: "contains(data, usim_aid)"}}
          - &activate_usim {if: not is_active, send: "00 A4 04 0C ${lv(usim_name)}"}
      - send: 00 20 00 ${pin_reference} 08 ${pad(value, 8, 0xFF)}
    outcomes: &compared {ok: 9000, wrong: "63C?", blocked: 6983}
    results: &tries_left
      tries: sw[1] & 15

  tries:
    if: pin_enabled
    send: 00 20 00 ${pin_reference}
    outcomes: &counted
      ok: 9000 | 63C? | 6983
    results:
      tries: if(sw == 0x9000, pin_tries, if(sw == 0x6983, 0, sw[1] & 15))

  change_pin:
    if: pin_enabled
    send: 00 24 00 ${pin_reference} 10 ${pad(value, 8, 0xFF)} ${pad(new, 8, 0xFF)}
    outcomes: *compared
    results: *tries_left

  unblock_pin:
    if: pin_enabled
    args: {value: , new: "${pin}"}
    send: 00 2C 00 ${pin_reference} 10 ${pad(value, 8, 0xFF)} ${pad(new, 8, 0xFF)}
    outcomes: *compared
    results: *tries_left

  tries_puk:
    send: 00 2C 00 ${pin_reference}
    changes: nothing
    outcomes: &counted_low {ok: 63C? | 6983}
    results: &count
      tries: if(sw == 0x6983, 0, sw[1] & 15)

  verify_pin2:
    if: has_usim and pin2_enabled
    steps: [*try_current_usim, *activate_usim, {send: "00 20 00 ${pin2_reference} 08 ${pad(value, 8, 0xFF)}"}]
    outcomes: *compared
    results: *tries_left

  tries_pin2:
    if: has_usim and pin2_enabled
    steps: [*try_current_usim, *activate_usim, {send: "00 20 00 ${pin2_reference}"}]
    outcomes: *counted
    results:
      tries: if(sw == 0x9000, pin_tries, if(sw == 0x6983, 0, sw[1] & 15))

  change_pin2:
    if: has_usim and pin2_enabled
    steps:
      - *try_current_usim
      - *activate_usim
      - send: 00 24 00 ${pin2_reference} 10 ${pad(value, 8, 0xFF)} ${pad(new, 8, 0xFF)}
    outcomes: *compared
    results: *tries_left

  unblock_pin2:
    if: has_usim and pin2_enabled
    args: {value: , new: "${pin2}"}
    steps:
      - *try_current_usim
      - *activate_usim
      - send: 00 2C 00 ${pin2_reference} 10 ${pad(value, 8, 0xFF)} ${pad(new, 8, 0xFF)}
    outcomes: *compared
    results: *tries_left

  tries_puk2:
    if: has_usim
    steps: [*try_current_usim, *activate_usim, {send: "00 2C 00 ${pin2_reference}"}]
    changes: nothing
    outcomes: *counted_low
    results: *count

  verify_admin:
    steps: [*start_session, {send: "00 20 00 ${admin_reference} 08 ${pad(value, 8, 0xFF)}"}]
    outcomes: *compared
    results: *tries_left

  tries_admin:
    send: 00 20 00 ${admin_reference}
    outcomes: *counted
    results:
      tries: if(sw == 0x9000, admin_tries, if(sw == 0x6983, 0, sw[1] & 15))

  disable_pin:
    args: {value: , key: "${pin_reference}"}
    send: 00 26 00 ${key} 08 ${pad(value, 8, 0xFF)}
    outcomes: *compared
    results: *tries_left

  enable_pin:
    args: {value: , key: "${pin_reference}"}
    send: 00 28 00 ${key} 08 ${pad(value, 8, 0xFF)}
    # The issuer may forbid it, and no clause says with which status word.
    outcomes: {ok: 9000, wrong: "63C?", blocked: 6983, absent: 6900 | 6982 | 6984 | 6985 | 6986 | 6A81 | 6A86 | 6A88 | 6D00}
    results: *tries_left

  # The well-known files. `file` is a path from the MF, in which 7FFF is the USIM.
  read_file:
    description: selects a transparent file, and reads its first byte
    args: {file: 2FE2}
    steps:
      - &open_file
        steps:
          - &reach_usim
            if: has_usim and file[:2] == 0x7FFF
            steps: [*try_current_usim, *activate_usim]
          - {send: "00 A4 08 04 ${lv(file)} 00", sw: any, save: {fcp: data, found: sw}}
          - if: found == 0x6A82 or found == 0x6283 or (file[:2] == 0x7FFF and not has_usim)
            skip: the card does not have the file, or has deactivated it
          - {assert: found == 0x9000, name: SELECT by path}
          - {if: "not is_ber(fcp) or not has_tag(fcp, 0x82)", skip: "the file's FCP is malformed, which uicc-files reports"}
      - send: 00 B0 00 00 01
    changes: nothing
    outcomes: &guarded {ok: 9000, denied: 6982}
    access:
      - {when: {file: [2FE2, 2F05]}, needs: nothing, covers: [UICC-13]}
      - {when: {file: 7FFF6FAD}, needs: nothing, covers: [USIM-4.2]}
      - when: {file: [7FFF6F07, 7FFF6F08, 7FFF6F7E]}
        needs: ${if(contains(admin_opens, cat(file[-2:], 0xB0)), by_pin_or_admin, by_pin)}
        covers: [USIM-4.2]

  read_file_record:
    description: selects a file of records, and reads the first
    args: {file: 2F00}
    steps:
      - *open_file
      - send: 00 B2 01 04 ${find(fcp, 0x82)[3]}
    changes: nothing
    outcomes: *guarded
    access:
      - {when: {file: [2F00, 2F06]}, needs: nothing, covers: [UICC-13]}
      - when: {file: [7FFF6F3B, 7FFF6F3C]}
        needs: ${if(contains(admin_opens, cat(file[-2:], 0xB2)), by_pin_or_admin, by_pin)}
        covers: [USIM-4.2]

  # These two may have to write blindly. On a card that can't be restored, uicc-access stands in.
  update_file:
    if: can_restore
    description: writes a transparent file's first byte as it is, or as `first` if it can't be read
    args: {file: 2F05, first: FF}
    steps:
      - *open_file
      - {send: 00 B0 00 00 01, sw: any, save: {old: data}}
      - send: 00 D6 00 00 ${lv(if(len(old) == 1, old, first))}
    outcomes: *guarded
    changes: the first byte of a file, if it could not be read first
    access:
      - {when: {file: 2FE2}, needs: never, covers: [UICC-13]}
      - when: {file: 2F05}
        needs: ${if(contains(admin_opens, cat(file[-2:], 0xD6)), by_pin_or_admin, by_pin)}
        covers: [UICC-13]
      - when: {file: 7FFF6F7E}
        needs: ${if(contains(admin_opens, cat(file[-2:], 0xD6)), by_pin_or_admin, by_pin)}
        covers: [USIM-4.2]
      - when: {file: 7FFF6F07}
        with: {first: 08}
        needs: ${if(contains(admin_opens, cat(file[-2:], 0xD6)), 'admin', 'never')}
        covers: [USIM-4.2]

  update_file_record:
    if: can_restore
    description: writes a file's last record as it is, or empties it if it can't be read
    args: {file: 7FFF6F3B}
    steps:
      - *open_file
      - set: {size: "${find(fcp, 0x82)[3]}", last: "${find(fcp, 0x82)[4]}"}
      - {send: "00 B2 ${last} 04 ${size}", sw: any, save: {old: data}}
      - send: 00 DC ${last} 04 ${lv(if(len(old) == size, old, repeat(0xFF, size)))}
    outcomes: *guarded
    changes: the last record of a file, if it could not be read first
    access:
      - when: {file: 2F00}
        needs: ${if(contains(admin_opens, cat(file[-2:], 0xDC)), 'admin', 'never')}
        covers: [UICC-13]
      - when: {file: 7FFF6F3B}
        needs: ${if(contains(admin_opens, cat(file[-2:], 0xDC)), by_pin2_or_admin, by_pin2)}
        covers: [USIM-4.2]

  authenticate:
    if: has_usim
    description: the 3G context, with a wrong MAC. 9862 says that the card has used its key
    args: {rand: "${count(16)}", autn: "${count(16)}"}
    steps: [*try_current_usim, *activate_usim, {send: "00 88 00 81 ${lv(lv(rand), lv(autn))} 00"}]
    outcomes: {ok: 9000 | 9862, denied: 6982, absent: 6D00}
    needs: ${by_pin}
    changes: nothing
    covers: [USIM-7.1]

  select_file:
    description: selects a file by its path, after the USIM if it is one of the USIM's
    args: {file: 7FFF6F07}
    steps: [*reach_usim, {send: "00 A4 08 04 ${lv(file)} 00"}]
    outcomes: {ok: 9000, absent: 6A82 | 6283}

  read_rules:
    description: answers with what access_rule() takes, which is a file's FCP or its record of EF.ARR
    args: {file: 2FE2}
    steps:
      - *open_file
      - set: {last: "00 A4 08 04 ${lv(file)} 00", reference: "${fields(find(fcp, 0x62), 0x8B)}"}
      - if: len(reference) > 0
        steps:
          # There may be a record for each security environment. 00 is the universal PIN's.
          - set: {number: "${reference[-1]}", has_arr: false}
          - repeat: ${(len(reference) - 4) / 2}
            index: i
            steps:
              - if: reference[2 * i + 2] == if(pin_reference == 0x11, 0, 1)
                set: {number: "${reference[2 * i + 3]}"}
          # The nearest EF.ARR counts, from the file's own directory upwards.
          - repeat: ${len(file) / 2}
            index: up
            steps:
              - if: not has_arr
                send: 00 A4 08 04 ${lv(file[:len(file) - 2 * up], reference[2:4])} 00
                sw: any
                save: {has_arr: sw == 0x9000, arr: data, last: command}
          - {if: has_arr, set: {last: "00 B2 ${number} 04 ${find(arr, 0x82)[3]}"}}
      - send: ${last}
    outcomes: {ok: 9000, denied: 6982}

  # One APDU each, on whatever is selected.
  select:
    args: {file: 3F00}
    send: 00 A4 00 04 ${lv(file)} 00
    outcomes: &found {ok: 9000, absent: 6A82}
  select_path:
    args: {file: 2F00}
    send: 00 A4 08 04 ${lv(file)} 00
    outcomes: *found
  select_parent: {send: 00 A4 03 0C}
  select_usim:
    send: 00 A4 04 04 ${lv(usim_name)} 00
    outcomes: *found
  end_usim: {send: "00 A4 04 4C ${lv(usim_name)}"}
  status:
    args: {indication: 00, answer: 00}
    send: 80 F2 ${indication} ${answer} 00
  read_binary:
    args: {offset: 0000, size: 01}
    send: 00 B0 ${offset} ${size}
    outcomes: *guarded
  update_binary:
    args: {offset: 0000, content: FF}
    send: 00 D6 ${offset} ${lv(content)}
    outcomes: *guarded
    changes: the selected file
  read_record:
    args: {record: 01, mode: 04, size: 00}
    send: 00 B2 ${record} ${mode} ${size}
    outcomes: *guarded
  update_record:
    args: {record: 01, mode: 04, content: "${repeat(0xFF, 28)}"}
    send: 00 DC ${record} ${mode} ${lv(content)}
    outcomes: *guarded
    changes: the selected file
  search_record:
    args: {record: 01, mode: 04, content: FF}
    send: 00 A2 ${record} ${mode} ${lv(content)} 00
    outcomes: {ok: 9000 | 6282, denied: 6982}
  increase:
    args: {amount: 000001}
    send: 80 32 00 00 ${lv(amount)} 00
    outcomes: *guarded
    changes: the selected file
  deactivate_file:
    args: {file: 2F05}
    send: 00 04 00 00 ${lv(file)}
    outcomes: *guarded
    changes: whether a file is activated
  activate_file:
    args: {file: 2F05}
    send: 00 44 00 00 ${lv(file)}
    outcomes: *guarded
    changes: whether a file is activated
  retrieve_data:
    args: {tag: 5C}
    send: 80 CB 00 80 ${lv(tag)} 00
    outcomes: *guarded
  set_data:
    args: {content: 800100}
    send: 80 DB 00 80 ${lv(content)}
    outcomes: *guarded
    changes: the selected file
  open_channel: {send: 00 70 00 00 01}
  close_channel:
    args: {channel: 01}
    send: 00 70 80 ${channel}
  select_on_channel:
    args: {channel: 01, file: 3F00}
    send: ${channel} A4 00 0C ${lv(file)}
    outcomes: *found
  get_challenge:
    args: {size: 08}
    send: 00 84 00 00 ${size}
  get_response:
    args: {size: 00}
    send: 00 C0 00 00 ${size}
  authenticate_gsm:
    args: {rand: "${count(16)}"}
    send: 00 88 00 80 ${lv(lv(rand))} 00
    outcomes: {ok: 9000, denied: 6982, absent: 9864}
  terminal_capability:
    args: {content: A9028100}
    send: 80 AA 00 00 ${lv(content)}
  terminal_profile:
    args: {content: FFFFFFFF7F9F00DFFF}
    send: 80 10 00 00 ${lv(content)}
    outcomes: &toolkit {ok: 9000 | 91??}
  fetch:
    args: {size: 00}
    send: 80 12 00 00 ${size}
  terminal_response:
    args: {content: 810301050082028281830100}
    send: 80 14 00 00 ${lv(content)}
    outcomes: *toolkit
  envelope:
    description: by default, an SMS-PP download of a command packet with no keys and no commands
    args:
      tag: D1
      content: 82028381 8B20 4000817FF600000000000000 13 027000 000E0D00000000000000000000000000
    send: 80 C2 00 00 ${lv(tlv(tag, content))} 00
    outcomes: *toolkit
  suspend:
    args: {content: 00010101}
    send: 80 76 00 00 ${lv(content)} 0A

  # The other ways to read a guarded file.
  read_file_by_sfi:
    args: {file: 7FFF6F07}
    steps:
      - *open_file
      - set: {sfi: "${if(has_tag(fcp, 0x88), find(fcp, 0x88), byte(file[-1] % 32 * 8))}"}
      - {if: len(sfi) != 1, skip: the file has no short identifier}
      - send: 00 B0 ${byte(128 + sfi[0] / 8)} 00 01
    changes: nothing
    outcomes: *guarded
    access:
      - when: {file: 7FFF6F07}
        needs: ${if(contains(admin_opens, cat(file[-2:], 0xB0)), by_pin_or_admin, by_pin)}
        covers: [USIM-4.2]

  search_file_record:
    args: {file: 7FFF6F3B}
    steps:
      - *open_file
      - send: 00 A2 01 04 01 FF 00
    changes: nothing
    outcomes: {ok: 9000 | 6282, denied: 6982}
    access:
      - when: {file: [7FFF6F3B, 7FFF6F3C]}
        needs: ${if(contains(admin_opens, cat(file[-2:], 0xB2)), by_pin_or_admin, by_pin)}
        covers: [USIM-4.2]

rights:
  pin:
    if: pin_enabled
    granted_by: {do: verify, with: {value: "${pin}"}}
    kept_by: [verify_pin2, verify_admin, select]
    covers: [UICC-11.1.9]
  pin2:
    if: has_usim and pin2_enabled
    granted_by: {do: verify_pin2, with: {value: "${pin2}"}}
    kept_by: [verify, verify_admin]
    covers: [UICC-11.1.9]
  admin:
    granted_by: {do: verify_admin, with: {value: "${admin}"}}
    kept_by: [verify, verify_pin2]
    covers: [UICC-11.1.9]

# DISABLE and ENABLE spend tries too, but no second one can follow a right one. The suites test them.
counters:
  pin:
    if: pin_enabled
    spent_by: [verify, change_pin]
    tries: ${pin_tries}
    refill: [{do: verify, with: {value: "${pin}"}}]
    query: [{do: tries, save: {left: result.tries}}]
    unblock: [{do: unblock_pin, with: {value: "${puk}"}}]
    new_values: ["${if(pin == ascii('73915820'), ascii('58207391'), ascii('73915820'))}"]
    covers: [UICC-11.1.9, UICC-11.1.10]
  puk:
    if: pin_enabled
    spent_by: [unblock_pin]
    tries: ${puk_tries}
    refill: [{do: unblock_pin, with: {value: "${puk}"}}]
    query: [{do: tries_puk, save: {left: result.tries}}]
    covers: [UICC-11.1.13]
  pin2:
    if: has_usim and pin2_enabled
    spent_by: [verify_pin2, change_pin2]
    tries: ${pin_tries}
    refill: [{do: verify_pin2, with: {value: "${pin2}"}}]
    query: [{do: tries_pin2, save: {left: result.tries}}]
    unblock: [{do: unblock_pin2, with: {value: "${puk2}"}}]
    covers: [UICC-11.1.9, UICC-11.1.10]
  puk2:
    if: has_usim and pin2_enabled
    spent_by: [unblock_pin2]
    tries: ${puk_tries}
    refill: [{do: unblock_pin2, with: {value: "${puk2}"}}]
    query: [{do: tries_puk2, save: {left: result.tries}}]
    covers: [UICC-11.1.13]
  admin:
    spent_by: [verify_admin]
    tries: ${admin_tries}
    refill: [{do: verify_admin, with: {value: "${admin}"}}]
    query: [{do: tries_admin, save: {left: result.tries}}]
    covers: [UICC-11.1.9]

# More can be tested with the PINs enabled, so a card that can be restored has them enabled first.
prepare:
  - {send: "00 A4 04 04 ${lv(usim_name)} 00", sw: any, save: fcp}
  - {if: len(fcp) == 0, send: 00 A4 00 04 02 3F00 00, sw: any, save: fcp}
  - if: has(pin) and contains(disabled_pins(fcp), pin_reference)
    do: enable_pin
    with: {value: "${pin}"}
    expect: any
  - if: has(pin2) and contains(disabled_pins(fcp), pin2_reference)
    do: enable_pin
    with: {value: "${pin2}", key: "${pin2_reference}"}
    expect: any

detect:
  - {send: 00 A4 00 04 02 3F00 00, assert: ["has_tag(data, 0xC6)", "find(data, 0x83) == 0x3F00"]}
  - send: 00 A4 00 0C 02 2FE2

discover:
  can_restore: [{set: {can_restore: "${has(restore)}"}}]
  admin_tries: {counter: admin}
  usim_name:
    - &find_usim
      steps:
        - {send: 00 A4 08 04 02 2F00 00, save: {shape: "find(data, 0x82)"}}
        - set: {aid: "${usim_aid}", is_listed: false}
        - repeat: ${shape[4]}
          index: record
          steps:
            - {send: "00 B2 ${record} 04 ${shape[3]}", save: entry}
            - if: not is_listed and entry[0] == 0x61 and contains(find(entry[:entry[1] + 2], 0x4F), usim_aid)
              set: {aid: "${find(entry[:entry[1] + 2], 0x4F)}", is_listed: true}
    - set: {usim_name: "${aid}"}
  has_usim:
    - *find_usim
    - {send: "00 A4 04 0C ${lv(aid)}", sw: any, save: {has_usim: is_listed or sw == 0x9000}}
  pin_enabled:
    - *find_usim
    - &read_pin_status
      steps:
        - {send: "00 A4 04 04 ${lv(aid)} 00", sw: any, save: fcp}
        - {if: len(fcp) == 0, send: 00 A4 00 04 02 3F00 00, save: fcp}
    - set: {pin_enabled: "${not contains(disabled_pins(fcp), pin_reference)}"}
  pin2_enabled:
    - *find_usim
    - *read_pin_status
    - set: {pin2_enabled: "${not contains(disabled_pins(fcp), pin2_reference)}"}
  mf_files:
    - send: 00 A4 00 0C 02 3F00
    - set: {first: 2F}
    - &scan
      steps:
        - set: {ids: ""}
        - repeat: 256
          index: i
          from: 0
          steps:
            - send: 00 A4 09 0C 02 ${first} ${i}
              sw: any
              save: {ids: "if(sw == 0x9000, cat(ids, first, i), ids)"}
    - assert: len(ids) > 0
    - set: {mf_files: "${ids}"}
  usim_files:
    - *find_usim
    - send: 00 A4 04 0C ${lv(aid)}
    - set: {first: 6F}
    - *scan
    - set: {usim_files: "${ids}"}
  telecom_files:
    - send: 00 A4 00 0C 02 7F10
    - set: {first: 6F}
    - *scan
    - set: {telecom_files: "${ids}"}
  other_files:
    - *find_usim
    - {send: "00 A4 04 0C ${lv(aid)}", sw: any}
    - set:
        paths: 7F105F3A4F30 7FFF5F3A4F30 7FFF5F3B4F20 7FFF5FC04F01 7FFF5FC04F05 7F206F07 ${more_files}
        path: ""
        kept: ""
    # A path ends at the first identifier that is not a directory's (8.6).
    - repeat: ${len(paths) / 2}
      index: i
      from: 0
      steps:
        - set: {id: "${paths[2 * i:2 * i + 2]}"}
        - {if: id != 0x3F00, set: {path: "${cat(path, id)}"}}
        - if: id != 0x3F00 and id[0] != 0x7F and id[0] != 0x5F
          steps:
            - {send: "00 A4 08 0C ${lv(path)}", sw: any, save: {is_there: sw == 0x9000}}
            - if: (is_there or contains(more_files, path)) and not contains(kept, tlv(0x51, path))
              set: {kept: "${cat(kept, tlv(0x51, path))}"}
            - set: {path: ""}
    - set: {other_files: "${kept}"}
  admin_opens:
    - *find_usim
    - {send: "00 A4 04 0C ${lv(aid)}", sw: any}
    - set: {entries: ""}
    - table:
        - [path, ins, is_admins]
        - [7FFF6F07, B0, false]
        - [7FFF6F08, B0, false]
        - [7FFF6F7E, B0, false]
        - [7FFF6F3B, B2, false]
        - [7FFF6F3C, B2, false]
        - [2F05, D6, false]
        - [7FFF6F7E, D6, false]
        - [7FFF6F3B, DC, false]
        - [7FFF6F07, D6, true]
        - [2F00, DC, true]
      steps:
        - {send: "00 A4 08 0C ${lv(path)}", sw: any, save: {is_there: sw == 0x9000}}
        - if: is_there
          steps:
            - do: read_rules
              with: {file: "${path}"}
              save: {rule: "access_rule(data, ins, admin_reference)"}
            - if: rule == 'allowed' or (is_admins and rule != 'refused')
              set: {entries: "${cat(entries, path[-2:], ins)}"}
    - set: {admin_opens: "${entries}"}

invariants:
  descriptions:
    description: each file's FCP is well formed, names that file, and gives the size of its records
    covers: [UICC-11.1.1.3]
    steps:
      - table: &directories [[directory, ids], ["", "${mf_files}"], [7FFF, "${if(has_usim, usim_files, '')}"]]
        steps:
          - repeat: ${len(ids) / 2}
            index: i
            steps:
              - &select_next
                do: select_file
                with: {file: "${cat(directory, ids[2 * i - 2:2 * i])}"}
                expect: any
                save: {fcp: data, is_there: sw == 0x9000}
              - if: is_there
                steps:
                  - assert: is_ber(fcp) and field_count(fcp) == 1 and fcp[0] == 0x62 and has_tag(fcp, 0x82)
                    cause: SELECT does not answer with a well-formed FCP
                  - &read_shape {set: {top: "${find(fcp, 0x62)}", shape: "${find(fcp, 0x82)}", size: "${fields(top, 0x80)}"}}
                  - assert: fields(top, 0x83) == tlv(0x83, ids[2 * i - 2:2 * i])
                    cause: an FCP does not give its file's identifier
                  - if: len(shape) == 5 and len(size) > 2
                    assert: num(size[2:]) == num(shape[2:4]) * shape[4]
                    cause: an FCP's size is not that of its records

  storage:
    description: each file of the USIM that the secrets open gives back what is written at its end, or in its newest record
    if: has_usim
    covers: [UICC-11.1.3, UICC-11.1.4, UICC-11.1.5, UICC-11.1.6]
    steps:
      - {if: pin_enabled and has(pin), grant: pin, expect: any}
      - {if: pin2_enabled and has(pin2), grant: pin2, expect: any}
      - {if: has(admin), grant: admin, expect: any}
      - set: {directory: 7FFF, ids: "${usim_files}"}
      - repeat: ${len(ids) / 2}
        index: i
        steps:
          - *select_next
          # An EF.ARR rules the other files.
          - if: is_there and ids[2 * i - 1] != 0x06 and is_ber(fcp) and has_tag(fcp, 0x62) and has_tag(fcp, 0x82)
            steps:
              - *read_shape
              - if: shape[0] & 63 == 1 and len(size) > 2 and num(size[2:]) > 0
                steps:
                  - set: {end: "${min(num(size[2:]), 32768)}", start: "${max(0, end - 255)}"}
                  - &read_tail {send: "00 B0 ${bytes(start, 2)} ${end - start}", sw: any, save: now}
                  - if: len(now) == end - start
                    steps:
                      - {send: "00 B0 ${bytes(end - 1, 2)} 01", data: "${now[-1]}", cause: READ BINARY at an offset does not give the bytes there}
                      - if: start == 0 and len(fields(top, 0x88)) == 3 and fields(top, 0x88)[2] & 7 == 0
                        send: 00 B0 ${128 + (fields(top, 0x88)[2] >> 3)} 00 ${end}
                        data: ${now}
                        cause: READ BINARY by SFI does not give the file's bytes
                      - send: 00 D6 ${bytes(end - 1, 2)} 01 ${~now[-1]}
                        sw: any
                        save: {wanted: "if(sw == 0x9000, cat(now[:-1], ~now[-1]), now)"}
                      - *read_tail
                      - {assert: now == wanted, cause: UPDATE BINARY does not change just the bytes that it names}
              - if: len(shape) == 5 and shape[2] == 0 and shape[3] > 0 and shape[4] > 1
                steps:
                  - {send: "00 B2 01 04 ${shape[3]}", sw: any, save: first}
                  - {send: "00 B2 02 04 ${shape[3]}", sw: any, save: second}
                  - if: len(first) == shape[3] and len(second) == shape[3]
                    steps:
                      - set: {is_cyclic: "${shape[0] & 63 == 6}"}
                      - send: 00 DC ${if(is_cyclic, 0x0003, 0x0104)} ${lv(~first)}
                        sw: any
                        save: {wanted: "if(sw == 0x9000, cat(~first, if(is_cyclic, first, second)), cat(first, second))"}
                      - {send: "00 B2 01 04 ${shape[3]}", save: first}
                      - {send: "00 B2 02 04 ${shape[3]}", save: second}
                      - {assert: "cat(first, second) == wanted", cause: UPDATE RECORD does not change just the record that it names}

# The numbers are those of TS 102 221 V18.2.0 and TS 31.102 V17.10.0.
clauses:
  UICC-7.3.1: Commands and responses under T=0
  UICC-8.4: Methods for selecting a file
  UICC-8.4.3: Short file identifiers
  UICC-8.5: Application sessions
  UICC-8.7: Logical channels
  UICC-9.2: A file's declared access rules
  UICC-9.4: What each PIN opens, and for how long
  UICC-9.5.2: The PIN status template
  UICC-10.1: {title: "The command APDU: class, instruction and lengths", replaces: [APDU-2]}
  UICC-11.1.1: {title: SELECT, replaces: [APDU-3]}
  UICC-11.1.1.3: The FCP
  UICC-11.1.2: STATUS
  UICC-11.1.3: READ BINARY
  UICC-11.1.4: UPDATE BINARY
  UICC-11.1.5: READ RECORD
  UICC-11.1.6: UPDATE RECORD
  UICC-11.1.7: SEARCH RECORD
  UICC-11.1.8: INCREASE
  UICC-11.1.9: {title: VERIFY PIN, replaces: [KEY-3, KEY-4, KEY-6, CHIP-1]}
  UICC-11.1.10: {title: CHANGE PIN, replaces: [KEY-11]}
  UICC-11.1.11: DISABLE PIN
  UICC-11.1.12: ENABLE PIN
  UICC-11.1.13: {title: UNBLOCK PIN, replaces: [KEY-12]}
  UICC-11.1.14: DEACTIVATE FILE and ACTIVATE FILE
  UICC-11.1.17: MANAGE CHANNEL
  UICC-11.1.18: GET CHALLENGE
  UICC-11.2: The toolkit's commands
  UICC-12.1.1: {title: GET RESPONSE, replaces: [APDU-1]}
  UICC-13: The MF's files and their access conditions
  UICC-14.2: What the PIN procedures grant, and what blocking ends
  USIM-4.2: The USIM's files and their access conditions (TS 31.102)
  USIM-7.1: AUTHENTICATE (TS 31.102)
