/* BER-TLV, with tags of 1 or 2 bytes and lengths of up to 2. */
#ifndef CARD_CORE_TLV_H
#define CARD_CORE_TLV_H

#include "core/bytes.h"

struct tlv {
    uint16_t tag;
    struct span value;
};

/* Each takes what it reads off the front of `rest`, and is false if that is not well formed. */
bool tlv_take_tag(struct span *rest, uint16_t *tag);
bool tlv_take(struct span *rest, struct tlv *tlv);

bool tlv_is_template(uint16_t tag);

/* Splits `data` into fields[i] for tags[i]. False for bad TLV, or an unknown or repeated tag. */
bool tlv_fields(struct span data, const uint8_t *tags, size_t count, struct span *fields);

#endif
