/* The shape of a command APDU, by ISO/IEC 7816-4's short and extended cases. */
#ifndef TARGET_APDU_FORM_H
#define TARGET_APDU_FORM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"

#define APDU_HEADER_SIZE 4U
#define APDU_SW_SIZE 2U
#define APDU_SHORT_LE_MAX 256U
#define CLA_CHAINING 0x10U

/* Those of ISO/IEC 7816-4's instructions that the harness knows a command by. */
enum instruction_code {
    INS_VERIFY = 0x20,
    INS_CHANGE_REFERENCE_DATA = 0x24,
    INS_RESET_RETRY_COUNTER = 0x2C,
    INS_MANAGE_CHANNEL = 0x70,
    INS_EXTERNAL_AUTHENTICATE = 0x82,
    INS_GET_CHALLENGE = 0x84,
    INS_GENERAL_AUTHENTICATE = 0x87,
    INS_SELECT = 0xA4,
    INS_GET_RESPONSE = 0xC0,
};

struct apdu_form {
    const uint8_t *data; /* inside the command */
    size_t data_size;
    size_t le;      /* bytes asked for: up to 256, or 65,536 if extended; 0 with no Le field */
    size_t le_size; /* bytes that the Le field takes at the end of the command */
    bool extended;
};

/* False if the lengths fit none of the cases. */
bool apdu_form_of(const uint8_t *command, size_t size, struct apdu_form *form);

/* Whether the command is GET RESPONSE, in any class. */
bool apdu_is_get_response(const uint8_t *command, size_t size);

/* Adds Lc and the data to a header. Lc is extended if that is asked for, or if it has to be. */
void apdu_add_data(struct buffer *command, const struct buffer *data, bool extended);

#endif
