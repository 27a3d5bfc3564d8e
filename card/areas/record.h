/* Records and their EDC (JP4601968). `size` is always the data length from the index entry. */
#ifndef CARD_AREAS_RECORD_H
#define CARD_AREAS_RECORD_H

#include "card_memory.h"

#define RECORD_MAX_SIZE (UINT8_MAX + RECORD_OVERHEAD)

/* EDC-2 */
void record_format(uint8_t *record, uint8_t number, uint8_t size);

/* EDC-3, EDC-4, EDC-6 */
bool record_is_usable(const uint8_t *record, uint8_t size);

/* EDC-5 */
void record_set_edc(uint8_t *record, uint8_t size);

#endif
