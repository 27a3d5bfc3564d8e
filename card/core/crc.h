/* CRC-16/X-25, the card's one checksum (EDC-1, CHIP-2). */
#ifndef CARD_CORE_CRC_H
#define CARD_CORE_CRC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

uint16_t crc16(const uint8_t *data, size_t size);

/* A sealed block ends with the CRC of its other bytes, low byte first. */
void seal(uint8_t *block, size_t size);
bool is_sealed(const uint8_t *block, size_t size);

#endif
