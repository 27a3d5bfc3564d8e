#include "core/tlv.h"

enum {
    TAG_TEMPLATE_BIT = 0x20,
    TAG_LONG_FORM = 0x1F,
    LONG_FORM = 0x80,
};

static bool take_byte(struct span *rest, uint8_t *byte)
{
    if (rest->size == 0)
        return false;
    *byte = rest->data[0];
    *rest = span_after(*rest, 1);
    return true;
}

bool tlv_take_tag(struct span *rest, uint16_t *tag)
{
    uint8_t first = 0;
    uint8_t second = 0;

    if (!take_byte(rest, &first) || first == 0x00 || first == 0xFF)
        return false;
    *tag = first;
    if ((first & TAG_LONG_FORM) != TAG_LONG_FORM)
        return true;
    if (!take_byte(rest, &second) || second >= LONG_FORM)
        return false;
    *tag = (uint16_t)(first << 8 | second);
    return true;
}

static bool take_length(struct span *rest, size_t *length)
{
    uint8_t byte = 0;

    if (!take_byte(rest, &byte) || byte == LONG_FORM || byte > LONG_FORM + 2)
        return false;
    if (byte < LONG_FORM) {
        *length = byte;
        return true;
    }
    *length = 0;
    for (int count = byte - LONG_FORM; count > 0; count--) {
        if (!take_byte(rest, &byte))
            return false;
        *length = *length << 8 | byte;
    }
    return true;
}

bool tlv_take(struct span *rest, struct tlv *tlv)
{
    size_t length = 0;

    if (!tlv_take_tag(rest, &tlv->tag) || !take_length(rest, &length) || length > rest->size)
        return false;
    tlv->value = (struct span){rest->data, length};
    *rest = span_after(*rest, length);
    return true;
}

bool tlv_is_template(uint16_t tag)
{
    return (tag > 0xFF ? tag >> 8 : tag) & TAG_TEMPLATE_BIT;
}

bool tlv_fields(struct span data, const uint8_t *tags, size_t count, struct span *fields)
{
    bytes_fill(fields, 0, count * sizeof *fields);
    while (data.size > 0) {
        struct tlv field;
        size_t i = 0;

        if (!tlv_take(&data, &field))
            return false;
        while (i < count && tags[i] != field.tag)
            i++;
        if (i == count || fields[i].data)
            return false;
        fields[i] = field.value;
    }
    return true;
}
