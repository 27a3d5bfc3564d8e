/* Operations on data and counter objects whose items are in the workspace (CON-12, CON-13). */
#ifndef CARD_CONTAINER_VALUE_OPERATIONS_H
#define CARD_CONTAINER_VALUE_OPERATIONS_H

#include "container/request.h"

#define COUNTER_MAX_SIZE 8U

/* Whether the items are those that a counter object must have. */
bool is_counter(const struct items *items);

card_sw values_read(struct card *card, const struct request *request);
card_sw values_update(struct card *card, const struct request *request);
card_sw counter_change(struct card *card, const struct request *request);

#endif
