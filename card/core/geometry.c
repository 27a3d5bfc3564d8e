#include "core/geometry.h"

#include "core/bytes.h"
#include "core/seal.h"
#include "log/log.h"

bool geometry_fits_chip(const struct card_chip *chip)
{
    return chip->eeprom_size >= KEY_DIRECTORY && chip->eeprom_size <= CARD_MAX_MEMORY &&
           chip->prom_size >= CONTROL_SIZE && chip->prom_size <= CARD_MAX_MEMORY;
}

static bool load_header(const struct journal *journal, struct geometry *geometry)
{
    uint8_t header[HEADER_SIZE];

    if (!journal_read_sealed(journal, 0, header, sizeof header) ||
        header[HEADER_VERSION] != CARD_FORMAT_VERSION || header[HEADER_KEY_COUNT] > CARD_MAX_KEYS)
        return false;

    geometry->key_count = header[HEADER_KEY_COUNT];
    bytes_copy(geometry->key_ids, header + HEADER_KEY_IDS, CARD_MAX_KEYS);
    geometry->area_count = header[HEADER_AREA_COUNT];
    geometry->index = KEY_DIRECTORY + (uint32_t)geometry->key_count * KEY_ENTRY_STRIDE;
    geometry->container = get16(header + HEADER_CONTAINER);

    const uint32_t index_end = geometry->index + (uint32_t)geometry->area_count * INDEX_ENTRY_SIZE;
    if (geometry->container == 0)
        return index_end <= journal->chip.eeprom_size;
    return geometry->container >= index_end && geometry->container % CARD_PAGE_SIZE == 0 &&
           geometry->container + CONTAINER_PAGES <= journal->chip.eeprom_size;
}

static bool load_control_block(const struct journal *journal, struct geometry *geometry)
{
    uint8_t control[CONTROL_SIZE];

    journal_read(journal, journal->chip.eeprom_size, control, sizeof control);
    bytes_copy(geometry->serial, control + CONTROL_SERIAL, CARD_SERIAL_SIZE);
    geometry->log = (struct card_layout_log){
        .block_size = control[CONTROL_BLOCK_SIZE],
        .test_blocks = control[CONTROL_TEST_BLOCKS],
        .data_blocks = control[CONTROL_DATA_BLOCKS],
    };
    return is_sealed(control + CONTROL_SERIAL, CONTROL_SIZE - CONTROL_SERIAL) &&
           geometry->log.block_size <= CARD_MAX_LOG_BLOCK &&
           log_size(&geometry->log) <= journal->chip.prom_size;
}

bool geometry_load(const struct journal *journal, struct geometry *geometry)
{
    return load_header(journal, geometry) && load_control_block(journal, geometry);
}
