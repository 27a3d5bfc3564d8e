/* Command APDUs (APDU-1). */
#ifndef CARD_CORE_APDU_H
#define CARD_CORE_APDU_H

#include "core/bytes.h"

enum {
    CLA_ISO = 0x00,
    CLA_PROPRIETARY = 0x80,
    CLA_SECURED = 0x84,
    CLA_CHAINING = 0x10,
};

struct apdu {
    uint8_t cla; /* without the chaining bit */
    uint8_t ins;
    uint8_t p1;
    uint8_t p2;
    bool chained;  /* more parts follow */
    bool extended; /* its Lc has 3 bytes */
    struct span data;
    uint32_t le;
};

/* False if the APDU is malformed. `apdu` points into `bytes`. */
bool apdu_parse(const uint8_t *bytes, size_t size, struct apdu *apdu);

bool apdu_class_known(uint8_t cla);

#endif
