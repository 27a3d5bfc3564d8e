/* ACCESS OBJECT (CON-11). */
#include "container/container.h"
#include "container/request.h"
#include "container/tags.h"
#include "core/state.h"
#include "core/tlv.h"

enum access_field {
    FIELD_TAGS,
    FIELD_VALUE,
    FIELD_TARGET,
    FIELD_MESSAGE,
    FIELD_COUNT,
};

enum field_set {
    HAS_TAGS = 1 << FIELD_TAGS,
    HAS_VALUE = 1 << FIELD_VALUE,
    HAS_TARGET = 1 << FIELD_TARGET,
    HAS_MESSAGE = 1 << FIELD_MESSAGE,
};

bool access_takes(uint8_t p1, uint8_t p2)
{
    const bool uses_key = p1 >= OPERATION_VERIFY_PIN && p1 <= OPERATION_HASH;
    const bool other = p1 >= OPERATION_DELETE && p1 <= OPERATION_DECREASE && (p1 & 0x0F) == 0;

    return (uses_key || other) && p2 == 0;
}

static bool fields_fit(enum operation operation, unsigned present)
{
    switch (operation) {
    case OPERATION_READ:
        return (present | HAS_TAGS) == HAS_TAGS;
    case OPERATION_UPDATE:
    case OPERATION_INCREASE:
    case OPERATION_DECREASE:
        return (present | HAS_TAGS) == (HAS_TAGS | HAS_VALUE);
    case OPERATION_DELETE:
    case OPERATION_SIGN:
        return present == 0;
    case OPERATION_UNBLOCK_PIN:
        return present == (HAS_VALUE | HAS_TARGET);
    case OPERATION_HASH:
        return present == HAS_VALUE || present == HAS_MESSAGE;
    default:
        return present == HAS_VALUE;
    }
}

static bool parse_fields(struct span data, bool secured, struct request *request)
{
    static const uint8_t tags[FIELD_COUNT] = {TAG_TAG_LIST, TAG_VALUE, TAG_TARGET,
                                              TAG_SECOND_VALUE};
    struct span fields[FIELD_COUNT];
    unsigned present = 0;

    if ((secured && !line_take_mac(&data)) || !tlv_fields(data, tags, FIELD_COUNT, fields))
        return false;
    for (unsigned i = 0; i < FIELD_COUNT; i++)
        present |= fields[i].data ? 1U << i : 0;

    request->tags = fields[FIELD_TAGS];
    request->value = fields[FIELD_VALUE];
    request->target = fields[FIELD_TARGET];
    request->message = fields[FIELD_MESSAGE];
    return fields_fit(request->operation, present) &&
           (!request->tags.data || tag_list_is_valid(request->tags)) &&
           (!request->target.data || request->target.size == 1);
}

static card_sw parse_request(const struct card *card, const struct apdu *apdu,
                             struct request *request)
{
    const struct object_class *klass = &card->session.container.current;
    struct span rest = apdu->data;
    struct tlv id;

    if (!tlv_take(&rest, &id) || id.tag != TAG_OBJECT_ID ||
        !class_id_is_valid(class_part(id.value)))
        return SW_WRONG_LENGTH;
    if (!span_equal(class_part(id.value), class_id(klass)))
        return SW_WRONG_DATA;

    const card_sw sw = object_find(card, klass, id.value.data[id.value.size - 1], &request->object);
    if (sw != SW_OK)
        return sw;
    return parse_fields(rest, apdu->cla == CLA_SECURED, request) ? SW_OK : SW_WRONG_LENGTH;
}

static card_sw access(struct card *card, const struct apdu *apdu)
{
    struct request request = {.operation = (enum operation)apdu->p1};
    struct line line = {.apdu = apdu, .mac_unchecked = apdu->cla == CLA_SECURED};
    card_sw sw = parse_request(card, apdu, &request);

    if (sw == SW_OK)
        sw = request_open(card, &request);
    if (sw != SW_OK)
        return sw;
    if (!items_have_all(&card->workspace.items, request.tags))
        return SW_REFERENCE_NOT_FOUND;
    sw = request_permit(card, &line, &request);
    if (sw != SW_OK)
        return sw;
    if (line.mac_unchecked)
        return SW_CONDITIONS_NOT_SATISFIED;
    sw = line_open_value(card, &line, &request.value);
    return sw == SW_OK ? request_run(card, &request) : sw;
}

card_sw access_object(struct card *card, const struct apdu *apdu)
{
    return request_transaction(card, apdu, access);
}
