#include "log/log.h"

#include "core/state.h"

enum zone_code {
    ZONE_DATA = 0x00,
    ZONE_TEST = 0x01,
    ZONE_CONTROL = 0xFF,
};

struct zone {
    uint32_t start;
    uint32_t stride; /* a block, with its attribute */
    uint32_t blocks;
};

uint32_t log_size(const struct card_layout_log *log)
{
    return CONTROL_SIZE + (log->block_size + 1U) * (uint32_t)(log->test_blocks + log->data_blocks);
}

static uint32_t control_address(const struct card *card)
{
    return card->journal.chip.eeprom_size;
}

/* LOG-1 */
static struct zone zone_of(const struct card *card, uint8_t code)
{
    const struct card_layout_log *log = &card->geometry.log;
    const uint32_t start = control_address(card) + CONTROL_SIZE;
    const uint32_t stride = log->block_size + 1U;

    if (code == ZONE_TEST)
        return (struct zone){start, stride, log->test_blocks};
    return (struct zone){start + stride * log->test_blocks, stride, log->data_blocks};
}

static uint8_t attribute_at(const struct card *card, uint32_t address)
{
    uint8_t attribute = 0;

    journal_read(&card->journal, address, &attribute, 1);
    return attribute;
}

static card_sw burn(struct card *card, uint32_t address, const uint8_t *block, size_t size)
{
    return journal_burn(&card->journal, address, block, size) ? SW_OK : SW_MEMORY_FAILURE;
}

card_sw log_check_alive(const struct card *card)
{
    const uint8_t attribute = attribute_at(card, control_address(card));

    if (attribute == ATTRIBUTE_INVALIDATED)
        return SW_CARD_DEAD;
    return attribute == ATTRIBUTE_VALID ? SW_OK : SW_MEMORY_FAILURE;
}

bool log_takes(uint8_t p1, uint8_t p2)
{
    return (p1 == ZONE_DATA || p1 == ZONE_TEST) && p2 == 0;
}

/* LOG-2, LOG-4 */
card_sw log_read(struct card *card, const struct apdu *apdu)
{
    const struct zone zone = zone_of(card, apdu->p1);

    if (apdu->p1 == ZONE_TEST && !key_matched(card, KEY_ISSUER))
        return SW_SECURITY_NOT_SATISFIED;

    for (uint32_t i = 0; i < zone.blocks; i++) {
        const uint32_t address = zone.start + i * zone.stride;
        uint8_t entry[2 + CARD_MAX_LOG_BLOCK] = {attribute_at(card, address), 0};

        if (entry[0] == ATTRIBUTE_BLANK)
            break;
        if (entry[0] == ATTRIBUTE_VALID) {
            entry[1] = card->geometry.log.block_size;
            journal_read(&card->journal, address + 1, entry + 2, entry[1]);
        } else if (entry[0] != ATTRIBUTE_INVALIDATED) {
            return SW_DATA_CORRUPTED;
        }
        if (!reply_add(card, entry, 2U + entry[1]))
            return SW_MEMORY_FAILURE;
    }
    return SW_OK;
}

/* LOG-5 */
card_sw log_append(struct card *card, const struct apdu *apdu)
{
    const struct zone zone = zone_of(card, apdu->p1);
    uint8_t block[1 + CARD_MAX_LOG_BLOCK] = {ATTRIBUTE_VALID};

    if (!key_matched(card, apdu->p1 == ZONE_TEST ? KEY_ISSUER : KEY_PERSONAL))
        return SW_SECURITY_NOT_SATISFIED;
    if (apdu->data.size != card->geometry.log.block_size)
        return SW_WRONG_LENGTH;

    bytes_copy(block + 1, apdu->data.data, apdu->data.size);
    for (uint32_t i = 0; i < zone.blocks; i++) {
        const uint32_t address = zone.start + i * zone.stride;
        const uint8_t attribute = attribute_at(card, address);

        if (attribute == ATTRIBUTE_BLANK)
            return burn(card, address, block, zone.stride);
        if (attribute != ATTRIBUTE_VALID && attribute != ATTRIBUTE_INVALIDATED)
            return SW_MEMORY_FAILURE;
    }
    return SW_NO_ROOM;
}

bool log_invalidate_takes(uint8_t p1, uint8_t p2)
{
    return p1 == ZONE_DATA || p1 == ZONE_TEST || (p1 == ZONE_CONTROL && p2 == 0);
}

/* LOG-3, LOG-6 */
card_sw log_invalidate(struct card *card, const struct apdu *apdu)
{
    const uint8_t zeros[CONTROL_SIZE] = {ATTRIBUTE_INVALIDATED};

    if (!key_matched(card, KEY_ISSUER))
        return SW_SECURITY_NOT_SATISFIED;
    /* The whole control block goes, so that no damage to its attribute can revive the card. */
    if (apdu->p1 == ZONE_CONTROL)
        return burn(card, control_address(card), zeros, CONTROL_SIZE);

    const struct zone zone = zone_of(card, apdu->p1);
    if (apdu->p2 == 0 || apdu->p2 > zone.blocks)
        return SW_RECORD_NOT_FOUND;

    const uint32_t address = zone.start + (apdu->p2 - 1U) * zone.stride;
    if (attribute_at(card, address) == ATTRIBUTE_BLANK)
        return SW_CONDITIONS_NOT_SATISFIED;
    return burn(card, address, zeros, 1);
}
