#include "container/request.h"

#include "container/key_object.h"
#include "container/key_operations.h"
#include "container/tags.h"
#include "container/value_operations.h"
#include "core/state.h"

static bool operation_fits(enum operation operation, const struct object *object)
{
    const enum object_type type = object_type(object);

    switch (operation) {
    case OPERATION_VERIFY_PIN:
        return object_is_key_for(object, USE_PIN);
    case OPERATION_UNBLOCK_PIN:
        return object_is_key_for(object, USE_PUK);
    case OPERATION_EXTERNAL:
        return object_is_key_for(object, USE_EXTERNAL);
    case OPERATION_INTERNAL:
        return object_is_key_for(object, USE_INTERNAL);
    case OPERATION_SIGN:
        return object_is_key_for(object, USE_SIGN);
    case OPERATION_VERIFY_SIGNATURE:
        return object_is_key_for(object, USE_VERIFY);
    case OPERATION_HASH:
        return object_is_key_for(object, USE_SIGN) || object_is_key_for(object, USE_VERIFY);
    case OPERATION_READ:
        return type == TYPE_DATA || type == TYPE_COUNTER;
    case OPERATION_UPDATE:
        return type == TYPE_DATA || type == TYPE_KEY;
    case OPERATION_DELETE:
        return true;
    default:
        return type == TYPE_COUNTER;
    }
}

static bool uses_items(enum operation operation)
{
    return operation >= OPERATION_READ;
}

card_sw request_open(struct card *card, const struct request *request)
{
    const struct object *object = &request->object;
    struct items *items = &card->workspace.items;
    struct span body;

    if (!operation_fits(request->operation, object))
        return SW_CONDITIONS_NOT_SATISFIED;
    if (!uses_items(request->operation))
        return SW_OK;
    if (object_type(object) == TYPE_KEY) {
        items->count = 1;
        items->item[0] = (struct item){
            .tag = TAG_KEY,
            .condition = {CONDITION_NEVER, object_head(object)[OBJECT_UPDATE]},
        };
        return SW_OK;
    }
    if (object_read_body(card, object, card->workspace.body, &body) != SW_OK ||
        !items_parse(body, items) || (object_type(object) == TYPE_COUNTER && !is_counter(items)))
        return SW_MEMORY_FAILURE;
    return SW_OK;
}

/* CON-12, CON-14 */
card_sw request_permit(struct card *card, struct line *line, const struct request *request)
{
    const enum operation operation = request->operation;
    const uint8_t *head = object_head(&request->object);

    if (operation == OPERATION_DELETE)
        return condition_check(card, line, head[OBJECT_DELETE]);
    if (!uses_items(operation) ||
        (operation == OPERATION_READ && object_type(&request->object) == TYPE_COUNTER))
        return condition_check(card, line, head[OBJECT_REFERENCE]);

    const enum item_operation which =
        operation == OPERATION_READ || operation == OPERATION_INCREASE ? ITEM_READ : ITEM_WRITE;
    struct selection selection = selection_start(&card->workspace.items, request->tags);
    for (const struct item *item; (item = selection_next(&selection));) {
        const card_sw sw = condition_check(card, line, item->condition[which]);

        if (sw != SW_OK)
            return sw;
    }
    return SW_OK;
}

/* CON-14 */
static card_sw delete_object(struct card *card, const struct object *object)
{
    struct class_session *session = &card->session.container;
    struct object_class klass = session->current;
    card_sw sw = object_remove(card, &klass, object);

    if (sw == SW_OK)
        sw = card_commit(card);
    if (sw == SW_OK) {
        session->current = klass;
        bit_put(session->proved, object->number, false);
    }
    return sw;
}

card_sw request_run(struct card *card, const struct request *request)
{
    switch (request->operation) {
    case OPERATION_DELETE:
        return delete_object(card, &request->object);
    case OPERATION_READ:
        return values_read(card, request);
    case OPERATION_UPDATE:
        if (object_type(&request->object) == TYPE_KEY)
            return key_object_update(card, request);
        return values_update(card, request);
    case OPERATION_INCREASE:
    case OPERATION_DECREASE:
        return counter_change(card, request);
    default:
        return key_object_use(card, request);
    }
}

card_sw request_transaction(struct card *card, const struct apdu *apdu,
                            card_sw (*requests)(struct card *card, const struct apdu *apdu))
{
    uint8_t *proved = card->session.container.proved;
    uint8_t proved_before[sizeof card->session.container.proved];

    bytes_copy(proved_before, proved, sizeof proved_before);
    const card_sw sw = requests(card, apdu);
    if (sw != SW_OK) {
        journal_abort(&card->journal);
        card->reply.size = 0;
    }
    if (card_commit(card) == SW_OK)
        return sw;

    for (size_t i = 0; i < sizeof proved_before; i++)
        proved[i] &= proved_before[i];
    return SW_MEMORY_FAILURE;
}
