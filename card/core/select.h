/* SELECT (APDU-3). */
#ifndef CARD_CORE_SELECT_H
#define CARD_CORE_SELECT_H

#include "core/apdu.h"
#include "core/status.h"

struct card;

bool select_takes(uint8_t p1, uint8_t p2);
card_sw select_application(struct card *card, const struct apdu *apdu);

#endif
