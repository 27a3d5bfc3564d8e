/* One command and its whole answer, over however many APDUs the protocol needs. */
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "expression/functions.h"
#include "runner/internal.h"
#include "target/apdu_form.h"

enum {
    GET_RESPONSE_LIMIT = 1024,
    SW1_MORE_DATA = 0x61,
    SW1_WRONG_LE = 0x6C,
    SW1_GSM_MORE_DATA = 0x9F,
    CLA_GSM = 0xA0,
};

static void note_crash(struct runner *runner)
{
    const struct buffer *output = &runner->target->last_output;
    struct result_failure *failure = &runner->report.failure;

    runner->halt = HALT_FAILED;
    failure->kind = FAILURE_SECURITY;
    free(failure->sanitizer);
    failure->sanitizer = output->size > 0 ? xstrdup(buffer_text(output)) : NULL;
}

bool exchange_status(struct runner *runner, enum target_status status)
{
    runner->cut = status == TARGET_POWER_CUT;
    runner->guardian.undelivered = status == TARGET_INTERRUPTED;
    switch (status) {
    case TARGET_OK:
    case TARGET_POWER_CUT:
        return true;
    case TARGET_UNSUPPORTED:
        runner->halt = HALT_SKIPPED;
        return false;
    case TARGET_LOST:
        session_stop(runner, EXIT_NO_TARGET, runner->error.message);
        runner->halt = HALT_INCONCLUSIVE;
        return false;
    case TARGET_CRASHED:
        note_crash(runner);
        return false;
    case TARGET_INTERRUPTED:
        runner->halt = HALT_INCONCLUSIVE;
        return false;
    default:
        if (status == TARGET_BAD_REPLY && runner->report.failure.kind == FAILURE_UNCLASSIFIED)
            runner->report.failure.kind = FAILURE_SECURITY;
        runner->halt = HALT_FAILED;
        return false;
    }
}

static void finish_entry(struct runner *runner, const struct buffer *bytes)
{
    if (bytes)
        log_answer(runner->log, bytes->data, bytes->size);
    if (runner->terms.verbose)
        log_print_last(runner->log, &runner->profile->secrets);
}

static void preview_line(const struct runner *runner, const char *text, const struct value *bytes)
{
    struct buffer *lines = &runner->planning->preview->lines;

    buffer_add_text(lines, "  ");
    if (bytes && bytes->kind == VALUE_BYTES)
        value_add_text(lines, bytes, true);
    else
        buffer_add_text(lines, text);
    if (runner->operation)
        buffer_printf(lines, "  (%s)", runner->operation->name);
    buffer_add_byte(lines, '\n');
}

void exchange_event(struct runner *runner, const char *note, const struct buffer *bytes)
{
    if (!runner->planning) {
        log_begin(runner->log, NULL, note);
        finish_entry(runner, bytes);
    } else if (runner->planning->preview) {
        preview_line(runner, note, NULL);
    }
}

void exchange_publish(struct runner *runner)
{
    struct value *facts = runner->evaluation.facts;

    if (runner->planning) {
        facts[FACT_DATA] = facts[FACT_SW] = facts[FACT_OUTCOME] =
            (struct value){.kind = VALUE_UNKNOWN};
    } else {
        facts[FACT_DATA] = value_of_bytes(runner->data.data, runner->data.size);
        facts[FACT_SW] = value_of_bytes(runner->sw, runner->cut ? 0 : APDU_SW_SIZE);
    }
    facts[FACT_COMMAND] = runner->command.value;
}

/* Adds the response's data to the answer so far. */
static bool transmit(struct runner *runner, const struct value *command)
{
    struct target *target = runner->target;
    const struct buffer *part = &runner->part;

    log_begin(runner->log, command, runner->operation ? runner->operation->name : NULL);
    buffer_truncate(&runner->part, 0);

    const enum target_status status =
        target->ops->transmit(target, command->data, command->size, &runner->part, &runner->error);
    finish_entry(runner, status == TARGET_OK || status == TARGET_BAD_REPLY ? part : NULL);
    runner_heartbeat(runner);
    if (!exchange_status(runner, status))
        return false;
    if (runner->cut) {
        memset(runner->sw, 0, APDU_SW_SIZE);
        exchange_event(runner, "power cut", NULL);
        return true;
    }
    if (part->size < APDU_SW_SIZE)
        return HALT(runner, HALT_FAILED, "the card's reply has no status word");
    buffer_add(&runner->data, part->data, part->size - APDU_SW_SIZE);
    memcpy(runner->sw, part->data + part->size - APDU_SW_SIZE, APDU_SW_SIZE);
    return true;
}

/* A T=0 header always has its P3. A reader adds it, and where there is none, we do. */
static bool transmit_with_p3(struct runner *runner, struct value command)
{
    const struct target *target = runner->target;
    const struct value parts[] = {command, value_of_bytes((const uint8_t[]){0}, 1)};

    if (target->t0 && !target->in_reader && command.size == APDU_HEADER_SIZE &&
        !bytes_join(&runner->evaluation, parts, COUNT_OF(parts), &command))
        return false;
    return transmit(runner, &command);
}

/* A command with data is never sent twice: there, 6Cxx may mean that a try has gone (CON-5). Nor
 * is a case 1 command under T=0, where the card would take the new P3 for an Lc. */
static bool transmit_with_right_le(struct runner *runner, struct value command)
{
    const size_t before = runner->data.size;
    const bool t0 = runner->target->t0;
    struct apdu_form form = {0};
    const bool well_formed = apdu_form_of(command.data, command.size, &form);

    if (well_formed && t0 && form.data_size > 0)
        command.size -= form.le_size;
    if (!transmit_with_p3(runner, command))
        return false;
    if (runner->sw[0] != SW1_WRONG_LE || !well_formed || form.data_size > 0 || (t0 && !form.le) ||
        runner->guardian.raw.spends)
        return true;

    uint8_t again[APDU_HEADER_SIZE + 1];
    memcpy(again, command.data, APDU_HEADER_SIZE);
    again[APDU_HEADER_SIZE] = runner->sw[1];
    command = value_of_bytes(again, sizeof again);
    buffer_truncate(&runner->data, before);
    return transmit(runner, &command);
}

/* It stays on the command's logical channel. A SIM knows no class but its own. */
static bool get_response(struct runner *runner, uint8_t cla, uint8_t size)
{
    const uint8_t kept = cla == CLA_GSM ? CLA_GSM : cla & 0x40 ? 0x4F : 0x03;
    const uint8_t get[] = {cla & kept, INS_GET_RESPONSE, 0, 0, size};

    return transmit_with_right_le(runner, value_of_bytes(get, sizeof get));
}

static bool has_more_data(const struct runner *runner)
{
    return runner->sw[0] == SW1_MORE_DATA ||
           (runner->sw[0] == SW1_GSM_MORE_DATA && runner->target->t0);
}

static bool fetch_rest(struct runner *runner, uint8_t cla)
{
    for (int round = 0; has_more_data(runner); round++) {
        if (round == GET_RESPONSE_LIMIT || runner->data.size > VALUE_SIZE_LIMIT)
            return HALT(runner, HALT_FAILED,
                        "the card still answers %02Xxx after %d GET RESPONSE commands",
                        runner->sw[0], round);
        if (!get_response(runner, cla, runner->sw[1]))
            return false;
    }
    return true;
}

/* Under T=0, a case 4 command's warning takes the place of 61xx. 63Cx only counts tries. */
static bool warning_may_hold_data(const struct runner *runner, const struct value *command)
{
    const uint16_t sw = session_sw(runner);
    struct apdu_form form;

    return runner->target->t0 && (sw & 0xFE00) == 0x6200 && (sw & 0xFFF0) != 0x63C0 &&
           runner->data.size == 0 && apdu_form_of(command->data, command->size, &form) &&
           form.data_size > 0 && form.le > 0;
}

/* Outside a SIM's class, 9Fxx may be a status of the card's own, with nothing to fetch. */
static bool fetch_answer(struct runner *runner, uint8_t cla)
{
    const uint8_t first[] = {runner->sw[0], runner->sw[1]};

    if (!fetch_rest(runner, cla))
        return false;
    if (first[0] == SW1_GSM_MORE_DATA && cla != CLA_GSM && runner->data.size == 0 && !runner->cut)
        memcpy(runner->sw, first, sizeof first);
    return true;
}

static bool fetch_after_warning(struct runner *runner, uint8_t cla)
{
    const uint8_t warning[] = {runner->sw[0], runner->sw[1]};

    if (!get_response(runner, cla, 0) || !fetch_rest(runner, cla))
        return false;
    if (!runner->cut)
        memcpy(runner->sw, warning, sizeof warning);
    return true;
}

/* One APDU and the whole of its answer, or while planning, its line in a preview. */
static bool send_apdu(struct runner *runner, struct value command, bool raw, const char *written)
{
    buffer_truncate(&runner->data, 0);
    if (runner->planning) {
        if (runner->planning->preview)
            preview_line(runner, written, &command);
        return true;
    }
    if (raw)
        return transmit_with_p3(runner, command);
    if (!transmit_with_right_le(runner, command))
        return false;
    return warning_may_hold_data(runner, &command) ? fetch_after_warning(runner, command.data[0])
                                                   : fetch_answer(runner, command.data[0]);
}

/* A short APDU with the command's data from `from` to `to`. Only the last has the Le. */
static bool make_piece(struct runner *runner, const struct apdu_form *form, size_t from, size_t to,
                       struct value *piece)
{
    const struct value *command = &runner->command.value;
    const size_t start = command->size - form->le_size - form->data_size;
    const bool last = to == form->data_size;
    const uint8_t cla = command->data[0] | (last ? 0 : CLA_CHAINING);
    const uint8_t lc = (uint8_t)(to - from);
    const uint8_t le = form->le < APDU_SHORT_LE_MAX ? (uint8_t)form->le : 0;
    const struct value parts[] = {
        value_of_bytes(&cla, 1),
        bytes_slice(command, 1, APDU_HEADER_SIZE),
        value_of_bytes(&lc, lc ? 1 : 0),
        bytes_slice(command, start + from, start + to),
        value_of_bytes(&le, last && form->le ? 1 : 0),
    };

    return bytes_join(&runner->evaluation, parts, COUNT_OF(parts), piece);
}

/* Command chaining (ISO/IEC 7816-4). A piece that is not accepted ends it, and is the answer. */
static bool send_chain(struct runner *runner, const struct apdu_form *form, size_t piece_size)
{
    size_t from = 0;

    do {
        const size_t to = form->data_size - from > piece_size ? from + piece_size : form->data_size;
        struct value piece;

        if (!make_piece(runner, form, from, to, &piece) || !send_apdu(runner, piece, false, ""))
            return false;
        from = to;
    } while (from < form->data_size && (runner->planning || session_sw(runner) == SW_OK));
    return true;
}

static bool begin_exchange(struct runner *runner, const struct value *command)
{
    slot_store(&runner->command, command);
    return guardian_admit(runner, &runner->command.value);
}

static bool finish_exchange(struct runner *runner, bool answered)
{
    guardian_note_answer(runner, &runner->command.value, answered);
    if (!answered)
        return false;
    secure_note_exchange(runner, &runner->command.value);
    exchange_publish(runner);
    return true;
}

bool exchange_apdu(struct runner *runner, struct value command, bool raw, const char *written)
{
    return begin_exchange(runner, &command) &&
           finish_exchange(runner, send_apdu(runner, runner->command.value, raw, written));
}

bool exchange_send(struct runner *runner, const struct step *step, struct value command)
{
    int64_t piece_size = 0;
    struct apdu_form form;

    if (!session_number(runner, &step->chain, 0, UINT8_MAX, &piece_size))
        return false;
    if (piece_size == 0 || command.kind != VALUE_BYTES)
        return exchange_apdu(runner, command, step->raw, step->subject.node->text);
    if (!apdu_form_of(command.data, command.size, &form))
        return NODE_FAIL(step->subject.node, &runner->error,
                         "a command to be chained must have an Lc that fits its data");
    return begin_exchange(runner, &command) &&
           finish_exchange(runner, send_chain(runner, &form, (size_t)piece_size));
}

bool exchange_reset(struct runner *runner, enum target_reset kind)
{
    const char *note = kind == TARGET_RESET_COLD ? "cold reset" : "warm reset";
    struct target *target = runner->target;

    if (runner->planning) {
        exchange_event(runner, note, NULL);
        return true;
    }
    log_begin(runner->log, NULL, note);

    const enum target_status status = target->ops->reset(target, kind, &runner->error);
    finish_entry(runner, status == TARGET_OK ? &target->atr : NULL);
    if (status == TARGET_POWER_CUT)
        exchange_event(runner, "power cut", NULL);
    return exchange_status(runner, status);
}
