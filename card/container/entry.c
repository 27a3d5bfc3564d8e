/* Entering the container, and a class in it (CON-1, CON-2). */
#include "container/authority.h"
#include "container/container.h"
#include "container/tags.h"
#include "core/state.h"

static void add_field(struct card *card, enum container_tag tag, const uint8_t *value, size_t size)
{
    uint8_t header[3] = {[2] = (uint8_t)size};

    put16(header, tag);
    reply_add(card, header, sizeof header);
    reply_add(card, value, size);
}

card_sw container_describe(struct card *card)
{
    static const uint8_t opening[] = {TAG_DESCRIPTION, 0};
    static const uint8_t version[] = {0xA0, 0x00};
    uint8_t public_info[PUBLIC_SIZE];
    uint8_t features = 0;
    uint8_t classes[2];
    uint8_t free_bytes[2];
    struct store store;

    if (authority_features(card, &features) != SW_OK || store_open(card, &store) != SW_OK ||
        !journal_read_sealed(&card->journal, card->geometry.container + CONTAINER_PUBLIC,
                             public_info, sizeof public_info) ||
        public_info[PUBLIC_LENGTH] > CARD_MAX_PUBLIC_INFO)
        return SW_MEMORY_FAILURE;

    const size_t count_size = store.classes > UINT8_MAX ? 2 : 1;
    put16(classes, store.classes);
    put16(free_bytes, (store.capacity - store.used) * PAGE_PAYLOAD_SIZE);

    reply_add(card, opening, sizeof opening);
    add_field(card, TAG_FEATURES, &features, 1);
    add_field(card, TAG_SERIAL, card->geometry.serial, CARD_SERIAL_SIZE);
    add_field(card, TAG_CLASS_COUNT, classes + sizeof classes - count_size, count_size);
    add_field(card, TAG_FREE_BYTES, free_bytes, sizeof free_bytes);
    add_field(card, TAG_VERSION, version, sizeof version);
    card->reply_data[1] = (uint8_t)(card->reply.size - sizeof opening);
    reply_add(card, public_info + PUBLIC_ITEMS, public_info[PUBLIC_LENGTH]);
    return SW_OK;
}

card_sw select_class(struct card *card, const struct apdu *apdu)
{
    struct object_class klass;

    if (!class_id_is_valid(apdu->data))
        return SW_WRONG_LENGTH;

    card->session.container = (struct class_session){0};
    challenge_drop(card);
    const card_sw sw = class_find(card, apdu->data, &klass);
    if (sw != SW_OK)
        return sw;
    if (klass.handle == 0)
        return SW_FILE_NOT_FOUND;
    card->session.container.current = klass;
    return SW_OK;
}
