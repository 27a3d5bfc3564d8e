#include "areas/areas.h"

#include "areas/guard.h"
#include "areas/record.h"

enum {
    UNLOCK_READING = 0x01,
    UNLOCK_WRITING = 0x02,
};

static card_sw open_area(struct card *card, uint8_t number, enum area_direction direction,
                         struct area *area)
{
    const card_sw sw = area_load(card, number, area);

    return sw == SW_OK ? guard_check(card, area, direction) : sw;
}

static uint32_t whole_size(const struct area *area)
{
    return area->record_size + (uint32_t)RECORD_OVERHEAD;
}

static uint32_t record_address(const struct area *area, uint8_t number)
{
    return area->start + (number - 1U) * whole_size(area);
}

static card_sw load_record(const struct card *card, const struct area *area, uint8_t number,
                           uint8_t record[RECORD_MAX_SIZE])
{
    if (number == 0 || number > area->record_count)
        return SW_RECORD_NOT_FOUND;
    journal_read(&card->journal, record_address(area, number), record, whole_size(area));
    return record_is_usable(record, area->record_size) ? SW_OK : SW_MEMORY_FAILURE;
}

static void store_record(struct card *card, const struct area *area, uint8_t number,
                         uint8_t record[RECORD_MAX_SIZE], const uint8_t *data)
{
    bytes_copy(record + RECORD_DATA, data, area->record_size);
    record_set_edc(record, area->record_size);
    journal_write(&card->journal, record_address(area, number), record, whole_size(area));
}

/* AREA-9 */
card_sw area_read_record(struct card *card, const struct apdu *apdu)
{
    struct area area;
    uint8_t record[RECORD_MAX_SIZE];
    card_sw sw = open_area(card, apdu->p2, AREA_READ, &area);

    if (sw == SW_OK)
        sw = load_record(card, &area, apdu->p1, record);
    if (sw == SW_OK)
        reply_add(card, record, (size_t)RECORD_DATA + area.record_size);
    return sw;
}

/* AREA-10 */
card_sw area_update_record(struct card *card, const struct apdu *apdu)
{
    struct area area;
    uint8_t record[RECORD_MAX_SIZE];
    card_sw sw = open_area(card, apdu->p2, AREA_WRITE, &area);

    if (sw == SW_OK)
        sw = load_record(card, &area, apdu->p1, record);
    if (sw != SW_OK)
        return sw;
    if (apdu->data.size != (size_t)RECORD_DATA + area.record_size ||
        !bytes_equal(apdu->data.data, record, RECORD_DATA))
        return SW_WRONG_DATA;

    store_record(card, &area, apdu->p1, record, apdu->data.data + RECORD_DATA);
    return SW_OK;
}

/* AREA-11 */
card_sw area_append(struct card *card, uint8_t number, struct span data)
{
    struct area area;
    uint8_t record[RECORD_MAX_SIZE];
    card_sw sw = open_area(card, number, AREA_WRITE, &area);

    if (sw != SW_OK)
        return sw;
    if (data.size != area.record_size)
        return SW_WRONG_LENGTH;
    if (area.next > area.record_count)
        return SW_NO_ROOM;
    sw = load_record(card, &area, area.next, record);
    if (sw != SW_OK)
        return sw;

    record[RECORD_TAG] = area.next;
    store_record(card, &area, area.next, record, data.data);
    area.next++;
    area_store(card, &area);
    return SW_OK;
}

card_sw area_append_record(struct card *card, const struct apdu *apdu)
{
    return area_append(card, apdu->p2, apdu->data);
}

bool area_unlock_takes(uint8_t p1, uint8_t p2)
{
    (void)p2;
    return p1 == UNLOCK_READING || p1 == UNLOCK_WRITING;
}

/* AREA-12 */
card_sw area_unlock(struct card *card, const struct apdu *apdu)
{
    struct area area;
    const card_sw sw = area_load(card, apdu->p2, &area);

    if (sw != SW_OK)
        return sw;
    return guard_unlock(card, &area, apdu->p1 == UNLOCK_READING ? AREA_READ : AREA_WRITE);
}

/* AREA-13 */
card_sw area_info(struct card *card, const struct apdu *apdu)
{
    struct area area;
    const card_sw sw = area_load(card, apdu->p2, &area);

    if (sw == SW_OK)
        reply_add(card, area.entry, sizeof area.entry);
    return sw;
}
