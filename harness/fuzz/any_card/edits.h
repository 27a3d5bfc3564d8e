/* Nearly right APDUs, made from right ones. */
#ifndef FUZZ_ANY_CARD_EDITS_H
#define FUZZ_ANY_CARD_EDITS_H

#include "fuzz/any_card/input_format.h"
#include "target/apdu_form.h"

static inline enum edit_kind edit_kind_of(const struct move *edit)
{
    return (enum edit_kind)((edit->a & ((1U << EDIT_KIND_BITS) - 1)) % EDIT_KIND_COUNT);
}

/* The edit's N. */
static inline size_t edit_number(const struct move *edit)
{
    return edit->tail.size < 2 ? 0 : (size_t)edit->tail.data[0] << 8 | edit->tail.data[1];
}

/* Changes an APDU as a MOVE_TWIST or a MOVE_EDIT says. `answer` is for EDIT_ECHO. A chain and a
 * scan are more than one APDU, and so are left to the caller. */
void apdu_edit(struct buffer *apdu, const struct move *edit, struct input answer);

/* Where in the APDU, which has a whole header, a scan counts: INS, P1, P2, or the last two bytes of
 * the data. */
size_t edit_scanned(const struct move *edit, struct input apdu);

/* Makes `apdu` the header with the data and Le of `form`, which must not point into it. */
void apdu_write(struct buffer *apdu, const uint8_t header[APDU_HEADER_SIZE],
                const struct apdu_form *form);

/* The data of a command while it is edited. */
struct edited {
    size_t size;
    uint8_t bytes[MAX_EDITED_SIZE];
};

/* Puts `size` bytes in place of those from `from` to `to`, and returns the first for the caller to
 * fill. Gives NULL, and changes nothing, if there is no room. */
uint8_t *edited_splice(struct edited *data, size_t from, size_t to, size_t size);

/* field_edits.c. Both count fields in the order in which they start, nested ones included. */

/* False if the data has no field. */
bool fields_edit(struct edited *data, const struct move *edit);

/* The value of that field, or all the data if it has none. */
struct input fields_value(struct input data, size_t index);

#endif
