/* Who may use an area, and its locks (AREA-2 to AREA-8). */
#ifndef CARD_AREAS_GUARD_H
#define CARD_AREAS_GUARD_H

#include "areas/index.h"

/* The access check. It stages the error that it counts or clears. */
card_sw guard_check(struct card *card, struct area *area, enum area_direction direction);

card_sw guard_unlock(struct card *card, struct area *area, enum area_direction direction);

#endif
