suite: uicc-files
description: Each file that the card has, read and written in each way that its structure allows.
written_for: uicc
include: [steps.yaml]
vars:
  scratch_files: 2F05 7FFF6F42 # all that is written on a card that can't be restored
  no_record: 6A83
  outside: 6B00 | 6A86 | 6A87 | 6700 | 6282 | 6C??
groups:
  walk:
    description: reads the records one by one from an unset pointer, and then one more
    args: [file, content, mode]
    steps:
      - {use: select, with: {file: "${file}"}}
      - set: {seen: ""}
      - repeat: ${records}
        steps:
          - send: 00 B2 00 ${mode} ${width % 256}
            save: {seen: "if(mode == 0x02, cat(seen, data), cat(data, seen))"}
            cause: READ RECORD's next or previous mode does not reach every record
          - {send: "00 B2 01 04 ${width % 256}", data: "${content[:width]}", cause: READ RECORD gives the wrong record}
      # Cards differ on whether selecting a cyclic file points at its newest record.
      - assert: seen == content or (shape == 'cyclic' and mode == 0x02 and seen == cat(content[width:], content[:width]))
        cause: READ RECORD's next or previous mode gives the wrong record
      - if: shape == 'linear'
        steps:
          - {send: "00 B2 00 ${mode} ${width % 256}", sw: "${no_record}", data: empty, cause: READ RECORD goes past the end of a linear file}
          - if: records > 1
            send: 00 B2 00 ${mode ^ 0x01} ${width % 256}
            data: ${if(mode == 0x02, content[-2 * width:-width], content[width:2 * width])}
            cause: a refused READ RECORD moves the record pointer
        else:
          - send: 00 B2 00 ${mode} ${width % 256}
            data: ${if(mode == 0x02, seen[:width], seen[-width:])}
            cause: READ RECORD does not go round a cyclic file

  read_in_parts:
    args: [file]
    steps:
      - {use: open, with: {file: "${file}"}}
      - set: {end: "${len(content)}"}
      - if: shape == 'binary'
        steps:
          - matrix: {offset: [0, 1, 127, 255, 256, 257, 32767]}
            steps:
              - set: {at: "${min(offset, end - 1)}", count: "${min(end - at, 255)}"}
              - send: 00 B0 ${bytes(at, 2)} ${count}
                data: ${content[at:at + count]}
                cause: READ BINARY at an offset does not give the bytes there
          - {send: 00 B0 00 00 00, sw: 9000 | 6282, save: most}
          - assert: len(most) <= min(end, 256) and most == content[:len(most)]
            cause: READ BINARY with Le 00 does not give the start of the file
          # With no Le or an extended one, a card may refuse, or give what it likes of the start.
          - if: not is_t0
            matrix: {le: ["", 000000, 000101]}
            steps:
              - {send: "00 B0 00 00 ${le}", raw: true, sw: any, save: start}
              - {assert: len(start) <= size, kind: security, cause: READ BINARY gives bytes from beyond the file}
              - assert: start[:min(len(start), end)] == content[:min(len(start), end)]
                cause: READ BINARY at an offset does not give the bytes there
          - {assert: len(most) > 0, cause: READ BINARY with Le 00 does not give the start of the file}
        else:
          - {use: walk, with: {file: "${file}", content: "${content}", mode: 02}}
          - {use: walk, with: {file: "${file}", content: "${content}", mode: 03}}
          - {send: 00 B2 01 04 00, save: whole}
          - {assert: "whole == content[:width]", cause: READ RECORD with Le 00 does not give the record}

  read_at_end:
    args: [file]
    steps:
      - {use: open, with: {file: "${file}"}}
      - if: shape == 'binary' and size < 32767
        steps:
          - {send: "00 B0 ${bytes(size - 1, 2)} 10", sw: "9000 | ${outside}", save: tail}
          - {assert: len(tail) <= 1, kind: security, cause: READ BINARY gives bytes from beyond the file}
          - {assert: "len(tail) == 0 or tail == content[-1]", cause: READ BINARY at an offset does not give the bytes there}
          - matrix: {offset: [32767, "${size + 1}", "${size}"]}
            steps:
              - {send: "00 B0 ${bytes(offset, 2)} 01", sw: any, save: {beyond: data, status: sw}}
              - {assert: len(beyond) == 0, kind: security, cause: READ BINARY gives bytes from beyond the file}
              - {assert: status != 0x9000, cause: READ BINARY beyond the file is not refused}
      - if: shape != 'binary' and width < 255
        steps:
          - {send: "00 B2 ${records} 04 ${width + 1}", sw: 9000 | 6282 | 6700 | 6C??, save: long}
          - {assert: len(long) <= width, kind: security, cause: READ RECORD gives bytes from beyond the record}
      - if: shape != 'binary' and records < 254
        send: 00 B2 ${records + 1} 04 ${width % 256}
        sw: ${no_record}
        data: empty
        kind: security
        cause: READ RECORD gives a record that the file does not have

  read_by_sfi:
    description: the SFI reaches the file from its directory, and makes it the current one
    args: [file]
    steps:
      - {use: open, with: {file: "${file}"}}
      # An FCP without the tag implies one. Nothing is written by that, lest it reach another file.
      - if: len(fields(find(fcp, 0x62), 0x88)) == 0 and file[-1] & 31 != 31
        set: {sfi: "${file[-1] & 31}"}
      - &has_sfi {if: sfi == 0, skip: the file's FCP gives no SFI}
      - {use: select_parent_of, with: {file: "${file}"}}
      - if: shape == 'binary'
        steps:
          - set: {count: "${min(len(content), 255)}"}
          - {send: "00 B0 ${128 + sfi} 00 ${count}", data: "${content[:count]}", cause: READ BINARY by SFI does not give the file's bytes}
          - {send: "00 B0 00 00 ${count}", data: "${content[:count]}", cause: an SFI does not make its file the current one}
          - {send: "00 B0 ${128 + sfi} ${count - 1} 01", data: "${content[count - 1]}", cause: READ BINARY by SFI does not give the file's bytes}
        else:
          - {send: "00 B2 ${records} ${8 * sfi + 4} ${width % 256}", data: "${content[-width:]}", cause: READ RECORD by SFI does not give the file's record}
          - {send: "00 B2 01 04 ${width % 256}", data: "${content[:width]}", cause: an SFI does not make its file the current one}
          - if: shape == 'linear'
            send: 00 B2 00 ${8 * sfi + 2} ${width % 256}
            data: ${content[:width]}
            cause: READ RECORD by SFI does not give the file's record

  holds:
    args: [file, wanted]
    steps:
      - {use: open, with: {file: "${file}"}}
      - {if: shape == 'binary', assert: content == wanted, cause: UPDATE BINARY does not change just the bytes that it names}
      - {if: shape != 'binary', assert: content == wanted, cause: UPDATE RECORD does not change just the record that it names}

  write_linear:
    description: records that all differ, first by number and then through the pointer
    args: [file, width, records]
    returns: [now]
    steps:
      - set: {now: ""}
      - repeat: ${records}
        index: i
        steps:
          - send: 00 DC ${i} 04 ${lv(count(width) ^ repeat(i, width))}
          - set: {now: "${cat(now, count(width) ^ repeat(i, width))}"}
      - matrix: {mode: [02, 03]}
        steps:
          - {use: holds, with: {file: "${file}", wanted: "${now}"}}
          - set: {now: "${~now}"}
          - repeat: ${records}
            index: i
            steps:
              - set: {at: "${width * if(mode == 0x02, i - 1, records - i)}"}
              - send: 00 DC 00 ${mode} ${lv(now[at:at + width])}
                cause: UPDATE RECORD's next or previous mode does not reach every record
          - {send: "00 DC 00 ${mode} ${lv(repeat(0xA5, width))}", sw: "${no_record}", cause: UPDATE RECORD goes past the end of a linear file}

  write_in_parts:
    args: [file]
    returns: [now]
    steps:
      - {use: open, with: {file: "${file}"}}
      - set: {now: "${content}", end: "${len(content)}"}
      - if: shape == 'binary'
        table: [[offset, most], [0, 255], [1, 1], [250, 12], [256, 255], [32767, 1]]
        steps:
          - set:
              at: ${min(offset, end - 1)}
              new: ${~now[at:min(end, at + most)] ^ count(min(end - at, most))}
              now: ${cat(now[:at], new, now[at + len(new):])}
          - send: 00 D6 ${bytes(at, 2)} ${lv(new)}
      - {if: shape == 'linear', use: write_linear, with: {file: "${file}", width: "${width}", records: "${records}"}}
      - if: shape == 'cyclic'
        repeat: ${records + 1}
        index: i
        steps:
          - {send: "00 DC 00 03 ${lv(repeat(i % 256, width))}", cause: a cyclic file can't be updated}
          - set: {now: "${cat(repeat(i % 256, width), now[:end - width])}"}
      - {use: holds, with: {file: "${file}", wanted: "${now}"}}
      - {use: read_in_parts, with: {file: "${file}"}}

  write_at_end:
    args: [file]
    returns: [now]
    steps:
      - {use: open, with: {file: "${file}"}}
      - set: {now: "${content}", record: "${repeat(0xA5, width)}"}
      - if: shape == 'binary' and size < 32767
        table: [[offset, new], ["${size}", AA], ["${size - 1}", AA55], [32767, AA]]
        steps:
          - {send: "00 D6 ${bytes(offset, 2)} ${lv(new)}", sw: "${refused}", kind: security, cause: UPDATE BINARY takes bytes beyond the file}
      - if: shape == 'linear' and records < 254
        send: 00 DC ${records + 1} 04 ${lv(record)}
        sw: ${no_record}
        kind: security
        cause: UPDATE RECORD takes a record that the file does not have
      - set: {how: "${if(shape == 'cyclic', 0x0003, cat(records, 0x04))}"}
      - {if: width > 0 and width < 255, send: "00 DC ${how} ${lv(record, 0xA5)}", sw: 67?? | 6A87, kind: security, cause: UPDATE RECORD takes more than a record}
      - {if: width > 1, send: "00 DC ${how} ${lv(record[1:])}", sw: 67?? | 6A87, cause: UPDATE RECORD takes less than a record}
      - if: shape == 'cyclic'
        matrix: {mode: ["0104", "0004", "0002"]}
        steps:
          - {send: "00 DC ${mode} ${lv(record)}", sw: "${refused}", cause: a cyclic file is updated in another mode than previous}

  write_by_sfi:
    args: [file]
    returns: [now]
    steps:
      - {use: open, with: {file: "${file}"}}
      - *has_sfi
      - &check_sfi {use: check_sfi, with: {sfi: "${sfi}", width: "${width}", content: "${content}"}}
      - {if: not is_sfi_safe, skip: "the SFI may be another file's, and the card can't be restored"}
      # Another file may start with the same bytes, but it won't change along with this one.
      - if: not has(restore)
        steps:
          - {use: select, with: {file: "${file}"}}
          - set: {content: "${cat(content[0] ^ 0x01, content[1:])}"}
          - send: ${if(shape == 'binary', cat(0x00D6000001, content[0]), cat(0x00DC0104, lv(content[:width])))}
          - *check_sfi
          - {assert: is_sfi_safe, cause: reading by SFI does not show a change to the file}
      - {use: select_parent_of, with: {file: "${file}"}}
      - set: {at: "${min(len(content) - 1, 255)}", record: "${~content[:width]}"}
      - if: shape == 'binary'
        steps:
          - set: {now: "${cat(content[:at], ~content[at], content[at + 1:])}"}
          - {send: "00 D6 ${128 + sfi} ${at} 01 ${now[at]}", cause: UPDATE BINARY by SFI is refused}
        else:
          - set: {now: "${cat(record, if(shape == 'cyclic', content[:len(content) - width], content[width:]))}"}
          - send: 00 DC ${if(shape == 'cyclic', cat(0, 8 * sfi + 3), cat(1, 8 * sfi + 4))} ${lv(record)}
            cause: UPDATE RECORD by SFI is refused

cases:
  - name: the FCP of ${if(is_paths, cat(0x3F00, field_value(ids, n)), cat(directory, ids[2 * n:2 * n + 2]))} is complete
    covers: [UICC-11.1.1.3]
    table: &directories
      - [directory, ids, is_paths]
      - ["", "${mf_files}", false]
      - [7FFF, "${usim_files}", false]
      - [7F10, "${telecom_files}", false]
      - ["", "${other_files}", true]
    matrix: {n: {from: 0, to: 255}}
    # Another card's profile has no files, and gets one row to skip.
    where: &listed n < if(has(mf_files), if(is_paths, field_count(ids), len(ids) / 2), is_paths)
    vars: &file
      file: ${if(is_paths, field_value(ids, n), cat(directory, ids[2 * n:2 * n + 2]))}
    steps:
      - {use: select, with: {file: "${file}"}}
      - set: {top: "${find(fcp, 0x62)}", short: "${fields(top, 0x88)}"}
      - {assert: "field_count(fcp) == 1 and fcp[0] == 0x62", cause: SELECT does not answer with a well-formed FCP}
      - {assert: "fields(top, 0x83) == tlv(0x83, file[-2:])", cause: an FCP does not give its file's identifier}
      - {assert: "len(fields(top, 0x8A)) == 3", cause: an FCP has no life cycle status}
      - assert: field_count(cat(fields(top, 0x8B), fields(top, 0x8C), fields(top, 0xAB))) == 1
        cause: an FCP does not have exactly one security attribute
      - assert: len(short) <= 2 or (len(short) == 3 and short[2] & 7 == 0 and sfi >= 1 and sfi <= 30)
        cause: an FCP has a malformed SFI
      - {assert: records == 0 or size == width * records, cause: an FCP's size is not that of its records}
      - {use: in_order, with: {top: "${top}", tags: 82 83 A5 8A 8B 8C AB 80 81 88}}

  - name: ${if(is_paths, cat(0x3F00, field_value(ids, n)), cat(directory, ids[2 * n:2 * n + 2]))} is read ${way}
    covers: [UICC-11.1.3, UICC-11.1.5, UICC-8.4.3]
    table: *directories
    matrix: &each_way
      n: {from: 0, to: 255}
      way: [in parts, at its end, by its SFI]
    where: *listed
    vars: *file
    steps:
      - use: holder
      - {if: way == 'in parts', use: read_in_parts, with: {file: "${file}"}}
      - {if: way == 'at its end', use: read_at_end, with: {file: "${file}"}}
      - {if: way == 'by its SFI', use: read_by_sfi, with: {file: "${file}"}}

  - name: ${if(is_paths, cat(0x3F00, field_value(ids, n)), cat(directory, ids[2 * n:2 * n + 2]))} is written ${way}
    covers: [UICC-11.1.4, UICC-11.1.6, UICC-8.4.3]
    changes: the scratch files, until the case has written them back
    table: *directories
    matrix: *each_way
    where: *listed
    vars: *file
    requires:
      - {that: "file[-1] != 0x06", reason: an EF.ARR rules the other files}
      - that: has(restore) or contains(scratch_files, file)
        reason: it is not one of scratch_files, and the card can't be restored
    setup:
      - use: all_rights
      - {use: open, with: {file: "${file}"}}
      - {if: shape == 'cyclic' and not has(restore), skip: "any update turns a cyclic file, and the card can't be restored"}
      - set: {original: "${content}"}
      - send: ${if(shape == 'binary', cat(0x00D6000001, content[0]), cat(0x00DC, if(shape == 'cyclic', 0x0003, 0x0104), lv(content[:width])))}
        sw: any
        save: {is_closed: "sw[0] == 0x69"}
      - {if: is_closed, skip: the secrets given do not open the file}
    steps:
      - {if: way == 'in parts', use: write_in_parts, with: {file: "${file}"}}
      - {if: way == 'at its end', use: write_at_end, with: {file: "${file}"}}
      - {if: way == 'by its SFI', use: write_by_sfi, with: {file: "${file}"}}
      - {use: holds, with: {file: "${file}", wanted: "${now}"}}
      # Without its EF.DIR, a card need not find its applications again.
      - if: file != 0x2F00
        steps:
          - reset: cold
          - use: all_rights
          - {use: holds, with: {file: "${file}", wanted: "${now}"}}
    cleanup:
      - if: not has(restore)
        steps:
          - reset: cold
          - use: all_rights
          - {use: select, with: {file: "${file}"}}
          - repeat: ${if(shape == 'binary', (len(original) + 127) / 128, records)}
            index: i
            from: 0
            steps:
              - {if: shape == 'binary', send: "00 D6 ${bytes(128 * i, 2)} ${lv(original[128 * i:min(len(original), 128 * i + 128)])}"}
              - {if: shape == 'linear', send: "00 DC ${i + 1} 04 ${lv(original[width * i:width * i + width])}"}
