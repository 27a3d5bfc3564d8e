#include "core/apdu.h"

#include "card.h"

enum {
    HEADER_BYTES = 4,
    SHORT_MAX_LE = 256,
};

#define EXTENDED_MAX_LE 65536U

/* An Lc or an Le, of 1 byte or 2. */
static uint32_t length_at(const uint8_t *bytes, size_t width)
{
    return width == 2 ? get16(bytes) : bytes[0];
}

bool apdu_parse(const uint8_t *bytes, size_t size, struct apdu *apdu)
{
    if (size < HEADER_BYTES)
        return false;

    struct span body = {bytes + HEADER_BYTES, size - HEADER_BYTES};
    *apdu = (struct apdu){
        .cla = bytes[0] & (uint8_t)~CLA_CHAINING,
        .ins = bytes[1],
        .p1 = bytes[2],
        .p2 = bytes[3],
        .chained = bytes[0] & CLA_CHAINING,
        .extended = body.size > 1 && body.data[0] == 0,
        .data = {body.data, 0},
        .le = SHORT_MAX_LE,
    };
    const size_t width = apdu->extended ? 2 : 1;
    if (apdu->extended)
        body = span_after(body, 1);

    if (body.size > width) {
        const size_t lc = length_at(body.data, width);

        body = span_after(body, width);
        if (lc == 0 || lc > CARD_MAX_DATA || lc > body.size)
            return false;
        apdu->data = (struct span){body.data, lc};
        body = span_after(body, lc);
    }
    if (body.size != width)
        return body.size == 0;

    apdu->le = length_at(body.data, width);
    if (apdu->le == 0)
        apdu->le = apdu->extended ? EXTENDED_MAX_LE : SHORT_MAX_LE;
    return true;
}

bool apdu_class_known(uint8_t cla)
{
    return cla == CLA_ISO || cla == CLA_PROPRIETARY || cla == CLA_SECURED;
}
