/* The container's commands (CN101042737). */
#ifndef CARD_CONTAINER_CONTAINER_H
#define CARD_CONTAINER_CONTAINER_H

#include "core/apdu.h"
#include "core/status.h"

struct card;

/* Answers a SELECT (CON-1). */
card_sw container_describe(struct card *card);

card_sw select_class(struct card *card, const struct apdu *apdu);

bool access_right_takes(uint8_t p1, uint8_t p2);
card_sw get_access_right(struct card *card, const struct apdu *apdu);

bool unblock_cak_takes(uint8_t p1, uint8_t p2);
card_sw unblock_cak(struct card *card, const struct apdu *apdu);

bool insert_takes(uint8_t p1, uint8_t p2);
card_sw insert_object(struct card *card, const struct apdu *apdu);

bool access_takes(uint8_t p1, uint8_t p2);
card_sw access_object(struct card *card, const struct apdu *apdu);

/* Finds the current class's program for this CLA and INS, for program_run() to run (VM-1). */
card_sw program_load(struct card *card, const struct apdu *apdu);
card_sw program_run(struct card *card, const struct apdu *apdu);

#endif
