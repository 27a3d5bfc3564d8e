#include "core/commands.h"

#include "areas/areas.h"
#include "container/container.h"
#include "core/select.h"
#include "core/state.h"
#include "log/log.h"

static bool both_zero(uint8_t p1, uint8_t p2)
{
    return p1 == 0 && p2 == 0;
}

static bool p1_is_00(uint8_t p1, uint8_t p2)
{
    (void)p2;
    return p1 == 0x00;
}

static bool p1_is_01(uint8_t p1, uint8_t p2)
{
    (void)p2;
    return p1 == 0x01;
}

static bool p1_is_03(uint8_t p1, uint8_t p2)
{
    (void)p2;
    return p1 == 0x03;
}

static bool get_data_takes(uint8_t p1, uint8_t p2)
{
    return both_zero(p1, p2) || p1_is_01(p1, p2);
}

/* KEY-13, AREA-13 */
static card_sw get_data(struct card *card, const struct apdu *apdu)
{
    if (apdu->p1 != 0)
        return area_info(card, apdu);
    reply_add(card, card->geometry.serial, CARD_SERIAL_SIZE);
    return SW_OK;
}

/* A GET RESPONSE that has something to fetch is answered by the transport. */
static card_sw nothing_pending(struct card *card, const struct apdu *apdu)
{
    (void)card;
    (void)apdu;
    return SW_CONDITIONS_NOT_SATISFIED;
}

static const struct card_command commands[] = {
    {0x00, 0x20, IN_BASE, ANY_DATA, p1_is_00, key_verify},
    {0x00, 0x24, IN_BASE, ANY_DATA, p1_is_01, key_change},
    {0x00, 0x2C, IN_BASE, NO_DATA, p1_is_03, key_unblock},
    {0x00, 0x82, IN_BASE, ONE_BLOCK, p1_is_00, key_authenticate},
    {0x00, 0x84, IN_BOTH, NO_DATA, both_zero, get_challenge},
    {0x00, 0xA4, IN_BOTH, ANY_DATA, select_takes, select_application},
    {0x00, INS_GET_RESPONSE, IN_BOTH, NO_DATA, both_zero, nothing_pending},
    {0x80, 0x04, IN_BASE, NO_DATA, log_invalidate_takes, log_invalidate},
    {0x80, 0x2A, IN_BASE, ANY_DATA, NULL, key_encipher},
    {0x80, 0x2C, IN_BASE, NO_DATA, area_unlock_takes, area_unlock},
    {0x80, 0x40, IN_CONTAINER, ANY_DATA, insert_takes, insert_object},
    {0x80, 0x42, IN_CONTAINER, ANY_DATA, access_takes, access_object},
    {0x80, 0x44, IN_CONTAINER, ANY_DATA, unblock_cak_takes, unblock_cak},
    {0x80, 0x46, IN_CONTAINER, ANY_DATA, access_right_takes, get_access_right},
    {0x80, 0xA4, IN_CONTAINER, ANY_DATA, both_zero, select_class},
    {0x80, 0xAE, IN_BASE, ANY_DATA, p1_is_00, key_certify},
    {0x80, 0xB0, IN_BASE, NO_DATA, log_takes, log_read},
    {0x80, 0xB2, IN_BASE, NO_DATA, NULL, area_read_record},
    {0x80, 0xCA, IN_BASE, NO_DATA, get_data_takes, get_data},
    {0x80, 0xD0, IN_BASE, ANY_DATA, log_takes, log_append},
    {0x80, 0xD2, IN_BASE, ONE_BLOCK, NULL, key_diversify},
    {0x80, 0xDC, IN_BASE, ANY_DATA, NULL, area_update_record},
    {0x80, 0xE2, IN_BASE, ANY_DATA, p1_is_00, area_append_record},
    {0x84, 0x42, IN_CONTAINER, ANY_DATA, access_takes, access_object},
};

const struct card_command *card_command_find(uint8_t cla, uint8_t ins)
{
    for (size_t i = 0; i < sizeof commands / sizeof commands[0]; i++) {
        if (commands[i].ins == ins && commands[i].cla == cla)
            return &commands[i];
    }
    return NULL;
}
