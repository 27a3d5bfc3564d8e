#include "areas/record.h"

#include "core/bytes.h"

/* EDC-1 */
static void compute_edc(const uint8_t *record, uint8_t size, uint8_t edc[RECORD_EDC_SIZE])
{
    const uint16_t crc = card_crc(record, (size_t)RECORD_DATA + size);

    edc[0] = (uint8_t)crc;
    edc[1] = (uint8_t)(crc >> 8);
    edc[2] = (uint8_t)~edc[0];
    edc[3] = (uint8_t)~edc[1];
}

void record_format(uint8_t *record, uint8_t number, uint8_t size)
{
    record[RECORD_TAG] = number;
    record[RECORD_LEN] = size;
    bytes_fill(record + RECORD_DATA, 0xFF, size);
    bytes_fill(record + RECORD_DATA + size, 0, RECORD_EDC_SIZE);
}

bool record_is_usable(const uint8_t *record, uint8_t size)
{
    const uint8_t *stored = record + RECORD_DATA + size;
    uint8_t edc[RECORD_EDC_SIZE] = {0};

    if (record[RECORD_LEN] != size)
        return false;
    if (bytes_equal(stored, edc, RECORD_EDC_SIZE))
        return true;
    compute_edc(record, size, edc);
    return bytes_equal(stored, edc, RECORD_EDC_SIZE);
}

void record_set_edc(uint8_t *record, uint8_t size)
{
    compute_edc(record, size, record + RECORD_DATA + size);
}
