#include "core/seal.h"

uint16_t card_crc(const uint8_t *data, size_t size)
{
    uint32_t crc = 0xFFFF;

    /* Eight steps of the reflected polynomial x^16 + x^12 + x^5 + 1 at once, with no table. */
    for (size_t i = 0; i < size; i++) {
        uint32_t low = (crc ^ data[i]) & 0xFF;

        low = (low ^ low << 4) & 0xFF;
        crc = crc >> 8 ^ low << 8 ^ low << 3 ^ low >> 4;
    }
    return (uint16_t)~crc;
}

void seal(uint8_t *block, size_t size)
{
    const uint16_t crc = card_crc(block, size - CARD_CRC_SIZE);

    block[size - 2] = (uint8_t)crc;
    block[size - 1] = (uint8_t)(crc >> 8);
}

bool is_sealed(const uint8_t *block, size_t size)
{
    return card_crc(block, size - CARD_CRC_SIZE) == (block[size - 2] | block[size - 1] << 8);
}
