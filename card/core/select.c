#include "core/select.h"

#include "container/container.h"
#include "core/state.h"

enum {
    BY_FILE_ID = 0x00,
    BY_NAME = 0x04,
    WITH_DATA = 0x00,
    WITHOUT_DATA = 0x0C,
    MASTER_FILE = 0x3F00,
};

bool select_takes(uint8_t p1, uint8_t p2)
{
    return (p1 == BY_FILE_ID || p1 == BY_NAME) && (p2 == WITH_DATA || p2 == WITHOUT_DATA);
}

static card_sw find_base(struct span file_id)
{
    if (file_id.size != 2)
        return SW_WRONG_LENGTH;
    return get16(file_id.data) == MASTER_FILE ? SW_OK : SW_FILE_NOT_FOUND;
}

static card_sw find_container(struct card *card, struct span name)
{
    static const uint8_t own_name[] = "CUP CONTAINER001";

    if (name.size == 0)
        return SW_WRONG_LENGTH;
    if (!card->geometry.container ||
        !span_equal(name, (struct span){own_name, sizeof own_name - 1}))
        return SW_FILE_NOT_FOUND;
    return container_describe(card);
}

card_sw select_application(struct card *card, const struct apdu *apdu)
{
    const bool by_name = apdu->p1 == BY_NAME;
    const card_sw sw = by_name ? find_container(card, apdu->data) : find_base(apdu->data);

    if (sw != SW_OK)
        return sw;
    if (apdu->p2 == WITHOUT_DATA)
        card->reply.size = 0;
    card->session =
        (struct session){.application = by_name ? APPLICATION_CONTAINER : APPLICATION_BASE};
    return SW_OK;
}
