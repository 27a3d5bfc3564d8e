/* Making a new card from a layout. */
#include "areas/record.h"
#include "core/seal.h"
#include "core/state.h"
#include "log/log.h"

static uint32_t whole_pages(uint32_t size)
{
    return (size + CARD_PAGE_SIZE - 1) / CARD_PAGE_SIZE * CARD_PAGE_SIZE;
}

static uint32_t index_address(const struct card_layout *layout, uint32_t area)
{
    return KEY_DIRECTORY + (uint32_t)layout->key_count * KEY_ENTRY_STRIDE + area * INDEX_ENTRY_SIZE;
}

/* Areas share no page, so a page lost to one leaves the others whole. */
static uint32_t area_address(const struct card_layout *layout, uint32_t area)
{
    uint32_t address = whole_pages(index_address(layout, layout->area_count));

    for (uint32_t i = 0; i < area; i++)
        address += whole_pages((layout->areas[i].record_size + (uint32_t)RECORD_OVERHEAD) *
                               layout->areas[i].record_count);
    return address;
}

uint32_t card_eeprom_needed(const struct card_layout *layout)
{
    return area_address(layout, layout->area_count) +
           (layout->container.present ? CONTAINER_PAGES : 0);
}

uint32_t card_prom_needed(const struct card_layout *layout)
{
    return whole_pages(log_size(&layout->log));
}

static void format_header(const struct card_layout *layout, uint8_t *header)
{
    bytes_fill(header, 0, HEADER_SIZE);
    header[HEADER_VERSION] = CARD_FORMAT_VERSION;
    header[HEADER_KEY_COUNT] = layout->key_count;
    header[HEADER_AREA_COUNT] = layout->area_count;
    if (layout->container.present)
        put16(header + HEADER_CONTAINER, area_address(layout, layout->area_count));
    for (size_t i = 0; i < layout->key_count; i++)
        header[HEADER_KEY_IDS + i] = layout->keys[i].id;
    seal(header, HEADER_SIZE);
}

static void format_key(const struct card_layout_key *key, uint8_t *entry)
{
    entry[KEY_FIELD_ID] = key->id;
    entry[KEY_FIELD_TYPE] = key->type;
    entry[KEY_FIELD_LENGTH] = key->size;
    entry[KEY_FIELD_EMPTY] = key->empty;
    entry[KEY_FIELD_TRIES] = tries_full(KEY_MAX_TRIES);
    if (!key->empty)
        bytes_copy(entry + KEY_FIELD_VALUE, key->value, key->size);
    seal(entry, KEY_ENTRY_SIZE);
}

static void format_area(const struct card_layout *layout, uint32_t index, uint8_t *memory)
{
    const struct card_layout_area *area = &layout->areas[index];
    const uint32_t start = area_address(layout, index);
    uint8_t *entry = memory + index_address(layout, index);

    bytes_fill(entry, 0, INDEX_ENTRY_SIZE);
    put16(entry + INDEX_START, start);
    entry[INDEX_LEVELS] = area->levels;
    entry[INDEX_WRITE_MASK] = area->write_mask;
    entry[INDEX_READ_MASK] = area->read_mask;
    entry[INDEX_RECORD_SIZE] = area->record_size;
    entry[INDEX_RECORD_COUNT] = area->record_count;
    entry[INDEX_NEXT] = 1;
    seal(entry, INDEX_ENTRY_SIZE);

    uint8_t *record = memory + start;
    for (uint32_t number = 1; number <= area->record_count; number++) {
        record_format(record, (uint8_t)number, area->record_size);
        record += area->record_size + RECORD_OVERHEAD;
    }
}

static void format_container(const struct card_layout_container *container, uint8_t *memory)
{
    uint8_t *auth = memory + CONTAINER_AUTH;
    uint8_t *public_info = memory + CONTAINER_PUBLIC;

    auth[AUTH_FEATURES] = (container->authentication ? FEATURE_AUTHENTICATION : 0) |
                          (container->challenge_mode ? FEATURE_CHALLENGE_MODE : 0);
    auth[AUTH_SECRET_TRIES] = tries_full(container->secret_tries);
    auth[AUTH_UNBLOCK_TRIES] = tries_full(container->unblock_tries);
    bytes_copy(auth + AUTH_SECRET, container->secret, CARD_MAX_KEY_SIZE);
    bytes_copy(auth + AUTH_UNBLOCK_SECRET, container->unblock_secret, CARD_MAX_KEY_SIZE);
    seal(auth, AUTH_SIZE);

    bytes_fill(memory + CONTAINER_STORE, 0, STORE_SIZE);
    seal(memory + CONTAINER_STORE, STORE_SIZE);

    public_info[PUBLIC_LENGTH] = container->public_info_size;
    bytes_copy(public_info + PUBLIC_ITEMS, container->public_info, container->public_info_size);
    seal(public_info, PUBLIC_SIZE);
}

static void format_control_block(const struct card_layout *layout, uint8_t *control)
{
    control[CONTROL_ATTRIBUTE] = ATTRIBUTE_VALID;
    bytes_copy(control + CONTROL_SERIAL, layout->serial, CARD_SERIAL_SIZE);
    control[CONTROL_BLOCK_SIZE] = layout->log.block_size;
    control[CONTROL_TEST_BLOCKS] = layout->log.test_blocks;
    control[CONTROL_DATA_BLOCKS] = layout->log.data_blocks;
    seal(control + CONTROL_SERIAL, CONTROL_SIZE - CONTROL_SERIAL);
}

void card_format(const struct card_layout *layout, uint8_t *memory)
{
    bytes_fill(memory, 0xFF, layout->eeprom_size + card_prom_needed(layout));
    format_header(layout, memory);
    for (size_t i = 0; i < layout->key_count; i++)
        format_key(&layout->keys[i], memory + KEY_DIRECTORY + i * KEY_ENTRY_STRIDE);
    for (uint32_t i = 0; i < layout->area_count; i++)
        format_area(layout, i, memory);
    if (layout->container.present)
        format_container(&layout->container, memory + area_address(layout, layout->area_count));
    format_control_block(layout, memory + layout->eeprom_size);
}
