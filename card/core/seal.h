/* Blocks that end with the CRC of their other bytes (CHIP-2). */
#ifndef CARD_CORE_SEAL_H
#define CARD_CORE_SEAL_H

#include "card_memory.h"

void seal(uint8_t *block, size_t size);
bool is_sealed(const uint8_t *block, size_t size);

#endif
