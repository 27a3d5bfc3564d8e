#include "serve/t0.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "serve/answer.h"
#include "target/apdu_form.h"

/* Direct convention, no interface bytes (so T=0 alone, and no TCK), and 9 historical bytes. */
static const char t0_atr[] = "\x3B\x09"
                             "cardproof";

struct t0 {
    struct target target;
    struct target *card;
    struct buffer held; /* data and status word that the host has yet to fetch */
    bool held_for_resend;
    uint8_t header[APDU_HEADER_SIZE]; /* of the command that is to be resent */
};

/* A length in SW2, where 00 stands for 256 or more. */
static unsigned length_byte(size_t size)
{
    return size < APDU_SHORT_LE_MAX ? (unsigned)size : 0;
}

/* The card sends exactly the `le` bytes that P3 asks for, or none and the right length. */
static enum target_status hand_over(struct t0 *t0, const uint8_t *command, size_t le,
                                    struct buffer *response)
{
    struct buffer *held = &t0->held;
    const size_t size = held->size - APDU_SW_SIZE;

    t0->held_for_resend = le > size;
    if (t0->held_for_resend) {
        memcpy(t0->header, command, sizeof t0->header);
        return answer_with(response, ANSWER_WRONG_LE | length_byte(size));
    }

    const size_t taken = le == size ? held->size : le;
    buffer_add(response, held->data, taken);
    memmove(held->data, held->data + taken, held->size - taken);
    buffer_truncate(held, held->size - taken);
    return le == size ? TARGET_OK
                      : answer_with(response, ANSWER_MORE_DATA | length_byte(size - le));
}

/* A resend after 6Cxx is answered from what is held, so the command does not run twice. */
static bool fetches_held(const struct t0 *t0, const uint8_t *command, size_t size)
{
    if (t0->held.size == 0)
        return false;
    if (t0->held_for_resend)
        return size == APDU_HEADER_SIZE + 1 && memcmp(command, t0->header, sizeof t0->header) == 0;
    return apdu_is_get_response(command, size);
}

static enum target_status t0_transmit(struct target *target, const uint8_t *command, size_t size,
                                      struct buffer *response, struct error *error)
{
    struct t0 *t0 = (struct t0 *)target;
    struct apdu_form form;
    const bool well_formed = apdu_form_of(command, size, &form);
    const size_t le = form.le ? form.le : APDU_SHORT_LE_MAX;

    buffer_truncate(response, 0);
    if (well_formed && (form.extended || (form.data_size && form.le))) {
        buffer_truncate(&t0->held, 0);
        return answer_with(response, ANSWER_WRONG_LENGTH);
    }
    if (fetches_held(t0, command, size))
        return hand_over(t0, command, le, response);

    const enum target_status status =
        t0->card->ops->transmit(t0->card, command, size, response, error);
    buffer_truncate(&t0->held, 0);
    if (status != TARGET_OK || response->size <= APDU_SW_SIZE)
        return status;

    buffer_add(&t0->held, response->data, response->size);
    buffer_truncate(response, 0);
    if (form.data_size == 0)
        return hand_over(t0, command, le, response);
    t0->held_for_resend = false;
    return answer_with(response, ANSWER_MORE_DATA | length_byte(t0->held.size - APDU_SW_SIZE));
}

static enum target_status t0_reset(struct target *target, enum target_reset kind,
                                   struct error *error)
{
    struct t0 *t0 = (struct t0 *)target;

    buffer_truncate(&t0->held, 0);
    return t0->card->ops->reset(t0->card, kind, error);
}

static void t0_close(struct target *target)
{
    struct t0 *t0 = (struct t0 *)target;

    target_close(t0->card);
    buffer_free(&t0->held);
    buffer_free(&target->atr);
    free(t0);
}

struct target *t0_around(struct target *card)
{
    static const struct target_ops ops = {
        .transmit = t0_transmit,
        .reset = t0_reset,
        .close = t0_close,
    };
    struct t0 *t0 = xcalloc(1, sizeof *t0);

    t0->target = (struct target){.ops = &ops, .name = card->name, .t0 = true};
    t0->card = card;
    buffer_add_text(&t0->target.atr, t0_atr);
    return &t0->target;
}
