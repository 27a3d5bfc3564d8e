/* An exchange, taken apart for reading. */
#ifndef REPORT_EXCHANGE_H
#define REPORT_EXCHANGE_H

#include "base/buffer.h"
#include "report/result.h"

struct decoded_exchange {
    struct buffer command; /* as "00 20 00 01 04 31323334": header bytes, Lc, data, Le */
    struct buffer name;    /* the instruction's, and the note; for an event, what happened */
    struct buffer data;
    struct buffer sw;
    struct buffer meaning;
};

/* The caller frees it with exchange_free(). */
struct decoded_exchange exchange_decode(const struct result *run,
                                        const struct result_exchange *exchange);
void exchange_free(struct decoded_exchange *decoded);

/* Adds one side of a mismatch, with the meaning of each status word. */
void exchange_add_answer(struct buffer *out, const struct result_answer *answer);

#endif
