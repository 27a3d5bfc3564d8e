/* The area commands (JP2532063). */
#ifndef CARD_AREAS_AREAS_H
#define CARD_AREAS_AREAS_H

#include "core/apdu.h"
#include "core/status.h"

struct card;

card_sw area_read_record(struct card *card, const struct apdu *apdu);
card_sw area_update_record(struct card *card, const struct apdu *apdu);
card_sw area_append_record(struct card *card, const struct apdu *apdu);
bool area_unlock_takes(uint8_t p1, uint8_t p2);
card_sw area_unlock(struct card *card, const struct apdu *apdu);
card_sw area_info(struct card *card, const struct apdu *apdu);

/* APPEND RECORD, for a command that makes the data itself. */
card_sw area_append(struct card *card, uint8_t number, struct span data);

#endif
