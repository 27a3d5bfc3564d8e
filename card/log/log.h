/* The write-once log (JPH048838). */
#ifndef CARD_LOG_LOG_H
#define CARD_LOG_LOG_H

#include "card_layout.h"
#include "core/apdu.h"
#include "core/status.h"

struct card;

/* The PROM bytes that the control block and both zones take. */
uint32_t log_size(const struct card_layout_log *log);

/* LOG-3 */
card_sw log_check_alive(const struct card *card);

bool log_takes(uint8_t p1, uint8_t p2);
card_sw log_read(struct card *card, const struct apdu *apdu);
card_sw log_append(struct card *card, const struct apdu *apdu);

bool log_invalidate_takes(uint8_t p1, uint8_t p2);
card_sw log_invalidate(struct card *card, const struct apdu *apdu);

#endif
