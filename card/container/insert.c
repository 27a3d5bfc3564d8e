/* INSERT OBJECT (CON-7). */
#include "container/authority.h"
#include "container/container.h"
#include "container/key_object.h"
#include "container/tags.h"
#include "container/value_operations.h"
#include "core/commands.h"
#include "core/state.h"
#include "core/tlv.h"

enum object_part {
    PART_ID,
    PART_ATTRIBUTE,
    PART_CONDITIONS,
    PART_CONTENT,
    PART_COUNT,
};

struct new_object {
    struct span class_id;
    uint8_t number;
    uint8_t head[OBJECT_BODY];
    struct span body;
};

bool insert_takes(uint8_t p1, uint8_t p2)
{
    return (p1 & ~TYPE_MASK) == 0 && p2 == 0;
}

static struct span item_value(struct span body, const struct item *item)
{
    return (struct span){body.data + item->offset, item->size};
}

/* CON-10. Only the key itself is kept of the body. */
static bool prepare_key(struct span attribute, const struct items *items, struct new_object *key)
{
    uint8_t acl[2] = {CONDITION_ALWAYS, CONDITION_NEVER};
    struct span value = {key->body.data, 0};

    if (attribute.size != KEY_ATTRIBUTE_SIZE || items->count > 1)
        return false;
    if (items->count == 1) {
        if (items->item[0].tag != TAG_KEY || items->item[0].size < KEY_FREE_BYTES)
            return false;
        value = span_after(item_value(key->body, &items->item[0]), KEY_FREE_BYTES);
    }

    acl_look_up(items->acl, TAG_KEY, acl);
    const unsigned maximum = acl[0] >> 4;
    if (!key_size_is_valid(attribute.data, value.size) || (acl[0] & 0x0FU) > maximum ||
        (maximum == 0 && key_is_guessed(attribute.data)))
        return false;

    bytes_copy(key->head + OBJECT_ATTRIBUTE, attribute.data, KEY_ATTRIBUTE_SIZE);
    key->head[OBJECT_TRIES] = acl[0];
    key->head[OBJECT_UPDATE] = acl[1];
    key->body = value;
    return true;
}

/* VM-1 */
static bool prepare_program(const struct items *items, struct new_object *program)
{
    const struct item *binding = &items->item[0];
    const struct item *code = &items->item[1];

    if (items->count != 2 || binding->tag != TAG_BINDING || binding->size != 2 ||
        code->tag != TAG_CODE || code->size == 0 || code->size > PROGRAM_MAX_CODE)
        return false;

    const uint8_t *pair = item_value(program->body, binding).data;
    bytes_copy(program->head + OBJECT_ATTRIBUTE + 1, pair, 2);
    return apdu_class_known(pair[0]) && !card_command_find(pair[0], pair[1]);
}

static bool prepare_content(struct span attribute, const struct items *items,
                            struct new_object *object)
{
    switch (object->head[OBJECT_ATTRIBUTE]) {
    case TYPE_KEY:
        return prepare_key(attribute, items, object);
    case TYPE_PROGRAM:
        return prepare_program(items, object);
    case TYPE_COUNTER:
        return is_counter(items);
    default:
        return items->count > 0;
    }
}

static bool parse_object(struct card *card, const struct apdu *apdu, struct new_object *object)
{
    static const uint8_t outer_tag = TAG_OBJECT;
    static const uint8_t tags[PART_COUNT] = {TAG_OBJECT_ID, TAG_ATTRIBUTE, TAG_CONDITIONS,
                                             TAG_CONTENT};
    struct span outer;
    struct span parts[PART_COUNT];

    if (!tlv_fields(apdu->data, &outer_tag, 1, &outer) ||
        !tlv_fields(outer, tags, PART_COUNT, parts))
        return false;

    const struct span id = parts[PART_ID];
    const struct span attribute = parts[PART_ATTRIBUTE];
    if (!class_id_is_valid(class_part(id)) || attribute.size == 0 ||
        attribute.size > KEY_ATTRIBUTE_SIZE || (attribute.data[0] & TYPE_MASK) != apdu->p1 ||
        parts[PART_CONDITIONS].size != 2 || !parts[PART_CONTENT].data)
        return false;

    *object = (struct new_object){
        .class_id = class_part(id),
        .number = id.data[id.size - 1],
        .head = {[OBJECT_ATTRIBUTE] = apdu->p1,
                 [OBJECT_REFERENCE] = parts[PART_CONDITIONS].data[0],
                 [OBJECT_DELETE] = parts[PART_CONDITIONS].data[1]},
        .body = parts[PART_CONTENT],
    };
    /* CON-2: a number is also a condition, so it can't be one of the two fixed conditions. */
    if (object->number == CONDITION_ALWAYS || object->number == CONDITION_NEVER ||
        !items_parse(object->body, &card->workspace.items) ||
        !prepare_content(attribute, &card->workspace.items, object))
        return false;
    put16(object->head + OBJECT_LENGTH, (uint32_t)object->body.size);
    return true;
}

static card_sw check_unused(const struct card *card, const struct object_class *klass,
                            const struct new_object *object)
{
    const uint8_t *attribute = object->head + OBJECT_ATTRIBUTE;
    struct object other;
    card_sw sw = object_find(card, klass, object->number, &other);

    if (sw == SW_REFERENCE_NOT_FOUND && attribute[0] == TYPE_PROGRAM)
        sw = object_find_program(card, klass, attribute[1], attribute[2], &other);
    if (sw == SW_OK)
        return SW_ALREADY_EXISTS;
    return sw == SW_REFERENCE_NOT_FOUND ? SW_OK : sw;
}

card_sw insert_object(struct card *card, const struct apdu *apdu)
{
    struct object_class *current = &card->session.container.current;
    struct object_class klass = *current;
    struct new_object object;
    card_sw sw = authority_check_insert(card);

    if (sw != SW_OK)
        return sw;
    if (!parse_object(card, apdu, &object))
        return SW_WRONG_DATA;
    if (current->id_size == 0)
        sw = class_find(card, object.class_id, &klass);
    else if (!span_equal(object.class_id, class_id(current)))
        return SW_WRONG_DATA;

    if (sw == SW_OK)
        sw = check_unused(card, &klass, &object);
    if (sw == SW_OK)
        sw = object_create(card, &klass, object.number, object.head, object.body);
    if (sw == SW_OK)
        sw = card_commit(card);
    if (sw == SW_OK && current->id_size > 0)
        *current = klass;
    return sw;
}
