/* The answers that the layers around a served card give by themselves. */
#ifndef SERVE_ANSWER_H
#define SERVE_ANSWER_H

#include "target/target.h"

enum answer_sw {
    ANSWER_OK = 0x9000,
    ANSWER_MORE_DATA = 0x6100,
    ANSWER_WRONG_LENGTH = 0x6700,
    ANSWER_WRONG_DATA = 0x6A80,
    ANSWER_NO_SUCH_CARD = 0x6A82,
    ANSWER_WRONG_P1_P2 = 0x6B00,
    ANSWER_WRONG_LE = 0x6C00,
};

/* Ends the response with a status word. */
static inline enum target_status answer_with(struct buffer *response, unsigned sw)
{
    buffer_add_byte(response, (uint8_t)(sw >> 8));
    buffer_add_byte(response, (uint8_t)sw);
    return TARGET_OK;
}

#endif
