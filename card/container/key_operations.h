/* Operations on key objects (CON-11, CON-12, CON-15). */
#ifndef CARD_CONTAINER_KEY_OPERATIONS_H
#define CARD_CONTAINER_KEY_OPERATIONS_H

#include "container/request.h"

card_sw key_object_update(struct card *card, const struct request *request);

/* P1 81 to 87. */
card_sw key_object_use(struct card *card, const struct request *request);

#endif
