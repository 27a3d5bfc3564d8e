#include "areas/index.h"

enum {
    ERRORS_MASK = 0x03,
    UNLOCKS_SHIFT = 3,
    /* The status bits of reading. Those of writing are one place higher. */
    STATUS_LOCKED = 0x01,
    STATUS_PERMANENT = 0x04,
};

static struct area_guard decode_guard(const uint8_t *entry, enum area_direction direction)
{
    const bool write = direction == AREA_WRITE;
    const uint8_t counter = entry[write ? INDEX_WRITE_COUNTER : INDEX_READ_COUNTER];

    return (struct area_guard){
        .level = write ? entry[INDEX_LEVELS] >> 4 : entry[INDEX_LEVELS] & 0x0F,
        .mask = entry[write ? INDEX_WRITE_MASK : INDEX_READ_MASK],
        .errors = counter & ERRORS_MASK,
        .unlocks = counter >> UNLOCKS_SHIFT,
        .locked = entry[INDEX_STATUS] & STATUS_LOCKED << direction,
        .permanent = entry[INDEX_STATUS] & STATUS_PERMANENT << direction,
    };
}

card_sw area_load(const struct card *card, uint8_t number, struct area *area)
{
    const uint8_t *entry = area->entry;

    if (number == 0 || number > card->geometry.area_count)
        return SW_FILE_NOT_FOUND;

    area->entry_address = card->geometry.index + (number - 1U) * INDEX_ENTRY_SIZE;
    if (!journal_read_sealed(&card->journal, area->entry_address, area->entry, INDEX_ENTRY_SIZE))
        return SW_MEMORY_FAILURE;

    area->start = get16(entry + INDEX_START);
    area->record_size = entry[INDEX_RECORD_SIZE];
    area->record_count = entry[INDEX_RECORD_COUNT];
    area->next = entry[INDEX_NEXT];
    area->guard[AREA_READ] = decode_guard(entry, AREA_READ);
    area->guard[AREA_WRITE] = decode_guard(entry, AREA_WRITE);

    const uint32_t size = (area->record_size + (uint32_t)RECORD_OVERHEAD) * area->record_count;
    if (area->next == 0 || area->start < card->geometry.index ||
        area->start + size > card->journal.chip.eeprom_size)
        return SW_MEMORY_FAILURE;
    return SW_OK;
}

static uint8_t encode_counter(const struct area_guard *guard)
{
    return (uint8_t)(guard->unlocks << UNLOCKS_SHIFT | guard->errors);
}

static unsigned encode_status(const struct area *area, enum area_direction direction)
{
    const struct area_guard *guard = &area->guard[direction];
    const unsigned bits =
        (guard->locked ? STATUS_LOCKED : 0) | (guard->permanent ? STATUS_PERMANENT : 0);

    return bits << direction;
}

void area_store(struct card *card, struct area *area)
{
    uint8_t *entry = area->entry;

    entry[INDEX_WRITE_COUNTER] = encode_counter(&area->guard[AREA_WRITE]);
    entry[INDEX_READ_COUNTER] = encode_counter(&area->guard[AREA_READ]);
    entry[INDEX_NEXT] = area->next;
    entry[INDEX_STATUS] =
        (uint8_t)(encode_status(area, AREA_READ) | encode_status(area, AREA_WRITE));
    journal_write_sealed(&card->journal, area->entry_address, entry, INDEX_ENTRY_SIZE);
}
