/* The container's own secrets, and the right to insert that they grant (CON-3 to CON-6). */
#ifndef CARD_CONTAINER_AUTHORITY_H
#define CARD_CONTAINER_AUTHORITY_H

#include "core/status.h"

struct card;

card_sw authority_features(const struct card *card, uint8_t *features);
card_sw authority_check_insert(const struct card *card);

#endif
