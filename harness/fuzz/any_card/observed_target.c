#include "fuzz/any_card/observed_target.h"

#include <stdlib.h>

#include "fuzz/any_card/edits.h"
#include "fuzz/any_card/suite_steps.h"
#include "target/apdu_form.h"

#define MAX_APDUS 4000U /* of one input */
#define MAX_PIECES 64U

struct trail_step *observed_add_step(struct observed_target *observed, enum trail_kind kind)
{
    struct trail *trail = observed->oracle->trial->trail;
    struct trail_step *step = trail ? trail_add(trail, kind) : NULL;

    if (step && observed->script.size)
        script_set(trail, trail->step_count - 1, buffer_text(&observed->script));
    if (trail)
        buffer_truncate(&observed->script, 0);
    return step;
}

void observed_check(struct observed_target *observed, enum target_status status,
                    const struct error *error, const char *rule)
{
    struct oracle *oracle = observed->oracle;

    observed->cut = status == TARGET_POWER_CUT;
    if (status == TARGET_BAD_REPLY || status == TARGET_CRASHED)
        trial_fail(oracle->trial, error->message, "%s", rule);
    if (status == TARGET_INTERRUPTED)
        oracle->lost = oracle->deaf = true;
    if (status != TARGET_LOST)
        return;
    error_print(error);
    _Exit(EXIT_NO_TARGET);
}

/* A test card's way back to its first state refills every counter, and is meant to. T=0 can't
 * carry an extended command. */
static bool is_off_limits(const struct observed_target *observed, struct input command)
{
    struct apdu_form form;

    if (observed->card->t0 && apdu_form_of(command.data, command.size, &form) && form.extended)
        return true;
    return command.size == 0 || observed->oracle->trial->apdus >= MAX_APDUS ||
           (command.size > 1 && command.data[1] == observed->oracle->grammar->restore_instruction);
}

static struct trail_step *note_command(struct observed_target *observed, struct input command)
{
    struct trail *trail = observed->oracle->trial->trail;
    struct trail_step *step = observed_add_step(observed, TRAIL_SEND);

    if (step)
        step->bytes = trail_keep(trail, command.data, command.size);
    if (step && observed->spells_out)
        script_spell_out(trail, observed->oracle->grammar, trail->step_count - 1,
                         observed->may_cut);
    return step;
}

static enum target_status exchange(struct observed_target *observed, struct input command,
                                   struct buffer *response, struct error *error)
{
    struct trial *trial = observed->oracle->trial;

    if (is_off_limits(observed, command)) {
        error_set(error, "the fuzzer does not send this command");
        return TARGET_BAD_REQUEST;
    }

    struct trail_step *step = trial->trail ? note_command(observed, command) : NULL;

    trial->apdus++;

    const enum target_status status =
        observed->card->ops->transmit(observed->card, command.data, command.size, response, error);

    observed->cut = false;
    if (status != TARGET_OK)
        observed_check(observed, status, error, "every command must get a status word");
    if (step) {
        step->answer = trail_keep(trial->trail, response->data, response->size);
        step->cut = observed->cut;
    }
    if (step && status == TARGET_UNSUPPORTED)
        trial->trail->step_count--;
    if (status != TARGET_OK && !observed->cut)
        return status;
    oracle_note_exchange(observed->oracle, command, (struct input){response->data, response->size});
    if (response->size > APDU_SW_SIZE) {
        buffer_truncate(&observed->last_data, 0);
        buffer_add(&observed->last_data, response->data, response->size - APDU_SW_SIZE);
    }
    return trial_failed(trial) ? TARGET_BAD_REPLY : status;
}

static enum target_status send_chain(struct observed_target *observed, const struct move *edit,
                                     struct buffer *response, struct error *error)
{
    const struct buffer *command = &observed->command;
    enum target_status status = TARGET_OK;
    struct apdu_form rest;

    if (!apdu_form_of(command->data, command->size, &rest))
        return exchange(observed, input_of(command), response, error);

    const size_t wanted = 1 + edit->b % UINT8_MAX;
    const size_t size = wanted > rest.data_size / MAX_PIECES ? wanted : rest.data_size / MAX_PIECES;

    do {
        const struct apdu_form piece = {rest.data, size < rest.data_size ? size : rest.data_size, 0,
                                        0, false};

        if (piece.data_size == rest.data_size && edit->c != 1)
            break;
        apdu_write(&observed->piece, command->data, &piece);
        observed->piece.data[0] |= CLA_CHAINING;
        status = exchange(observed, input_of(&observed->piece), response, error);
        if (status != TARGET_OK || observed->oracle->move.sw != 0x9000 ||
            piece.data_size == rest.data_size)
            return status;
        rest.data += size;
        rest.data_size -= size;
    } while (true);
    rest.extended = false;
    rest.le = rest.le < APDU_SHORT_LE_MAX ? rest.le : APDU_SHORT_LE_MAX;
    apdu_write(&observed->piece, command->data, &rest);
    return exchange(observed, input_of(&observed->piece), response, error);
}

/* This finds the files, objects and instructions that the card has, and the profile does not. */
static enum target_status send_scan(struct observed_target *observed, const struct move *edit,
                                    struct buffer *response, struct error *error)
{
    struct buffer *command = &observed->command;
    const size_t at = edit_scanned(edit, input_of(command));
    const struct observed *move = &observed->oracle->move;
    enum target_status status = TARGET_OK;
    uint16_t first = 0;

    for (unsigned i = 0; i < MAX_SCAN; i++) {
        command->data[at] = (uint8_t)(edit->c + i);
        status = exchange(observed, input_of(command), response, error);
        first = i ? first : move->sw;
        if (status != TARGET_OK || move->sw != first || move->sw >> 8 < 0x67 || move->acted)
            break;
    }
    return status;
}

static bool is_for(const struct move *edit, size_t index)
{
    if (edit->kind == MOVE_TWIST)
        return index == (edit->a & TWIST_SECOND ? 1 : 0);
    return index == edit->a >> EDIT_KIND_BITS;
}

static enum target_status transmit(struct target *target, const uint8_t *command, size_t size,
                                   struct buffer *response, struct error *error)
{
    struct observed_target *observed = (struct observed_target *)target;
    const size_t index = observed->sent++;
    const struct move *several = NULL;

    if (observed->secret)
        oracle_note_source(observed->oracle, (struct input){command, size}, observed->secret);
    if ((!observed->edit_count && !observed->channel) || size < APDU_HEADER_SIZE)
        return exchange(observed, (struct input){command, size}, response, error);
    buffer_truncate(&observed->command, 0);
    buffer_add(&observed->command, command, size);
    if (!(command[0] & 0x60))
        observed->command.data[0] |= (uint8_t)observed->channel;
    for (const struct move *edit = observed->edits; edit < observed->edits + observed->edit_count;
         edit++) {
        if (!is_for(edit, index))
            continue;
        apdu_edit(&observed->command, edit, input_of(&observed->last_data));
        if (edit->kind == MOVE_EDIT &&
            (edit_kind_of(edit) == EDIT_CHAIN || edit_kind_of(edit) == EDIT_SCAN))
            several = edit;
    }
    if (!several || observed->command.size < APDU_HEADER_SIZE)
        return exchange(observed, input_of(&observed->command), response, error);
    return edit_kind_of(several) == EDIT_CHAIN ? send_chain(observed, several, response, error)
                                               : send_scan(observed, several, response, error);
}

static enum target_status reset(struct target *target, enum target_reset kind, struct error *error)
{
    struct observed_target *observed = (struct observed_target *)target;
    struct trail_step *step = observed_add_step(observed, TRAIL_RESET);
    const enum target_status status = observed->card->ops->reset(observed->card, kind, error);

    observed_check(observed, status, error, "every reset must get an ATR");
    if (step)
        step->cut = observed->cut;
    observed->channel = 0;
    oracle_note_reset(observed->oracle);
    observed->oracle->disturbed |= observed->cut;
    return status;
}

void observed_init(struct observed_target *observed, struct target *card, struct oracle *oracle)
{
    static const struct target_ops ops = {.transmit = transmit, .reset = reset};

    *observed =
        (struct observed_target){.target = {.ops = &ops, .name = card->name, .t0 = card->t0},
                                 .card = card,
                                 .oracle = oracle};
}
