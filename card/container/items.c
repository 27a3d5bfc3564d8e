#include "container/items.h"

#include "container/tags.h"
#include "core/tlv.h"

enum {
    MAX_TEMPLATE_LEVELS = 4,
    CONDITION_BYTES = 2,
};

/* A template that is being read, or the body itself. */
struct level {
    struct span rest;
    uint8_t condition[CONDITION_BYTES];
};

static bool take_acl_entry(struct span *acl, uint16_t *tag, const uint8_t **condition)
{
    if (!tlv_take_tag(acl, tag) || acl->size < CONDITION_BYTES)
        return false;
    *condition = acl->data;
    *acl = span_after(*acl, CONDITION_BYTES);
    return true;
}

static const uint8_t *acl_find(struct span acl, uint16_t tag)
{
    const uint8_t *condition = NULL;
    uint16_t listed = 0;

    while (take_acl_entry(&acl, &listed, &condition)) {
        if (listed == tag)
            return condition;
    }
    return NULL;
}

void acl_look_up(struct span acl, uint16_t tag, uint8_t condition[2])
{
    const uint8_t *listed = acl_find(acl, tag);

    if (listed)
        bytes_copy(condition, listed, CONDITION_BYTES);
}

static bool acl_is_valid(struct span acl)
{
    const uint8_t *condition = NULL;
    uint16_t tag = 0;

    for (size_t count = 0; acl.size > 0; count++) {
        if (count == MAX_ITEMS || !take_acl_entry(&acl, &tag, &condition) || acl_find(acl, tag))
            return false;
    }
    return true;
}

const struct item *items_find(const struct items *items, uint16_t tag)
{
    for (size_t i = 0; i < items->count; i++) {
        if (items->item[i].tag == tag)
            return &items->item[i];
    }
    return NULL;
}

/* Takes the ACL off the front of `body`, if it has one. */
static struct span take_acl(struct span *body)
{
    struct span rest = *body;
    struct tlv first;

    if (!tlv_take(&rest, &first) || first.tag != TAG_ACL)
        return (struct span){0};
    *body = rest;
    return first.value;
}

bool items_parse(struct span body, struct items *items)
{
    struct level levels[1 + MAX_TEMPLATE_LEVELS] = {{body, {CONDITION_ALWAYS, CONDITION_NEVER}}};
    size_t depth = 0;

    items->count = 0;
    items->acl = take_acl(&levels[0].rest);
    if (!acl_is_valid(items->acl))
        return false;

    while (depth > 0 || levels[0].rest.size > 0) {
        struct level *level = &levels[depth];
        struct tlv tlv;

        if (level->rest.size == 0) {
            depth--;
            continue;
        }
        if (items->count == MAX_ITEMS || !tlv_take(&level->rest, &tlv) || tlv.tag == TAG_ACL ||
            items_find(items, tlv.tag))
            return false;

        struct item *item = &items->item[items->count++];
        *item = (struct item){tlv.tag,
                              (uint16_t)(tlv.value.data - body.data),
                              (uint16_t)tlv.value.size,
                              {level->condition[0], level->condition[1]}};
        acl_look_up(items->acl, tlv.tag, item->condition);
        if (tlv_is_template(tlv.tag)) {
            if (depth == MAX_TEMPLATE_LEVELS)
                return false;
            levels[++depth] = (struct level){tlv.value, {item->condition[0], item->condition[1]}};
        }
    }
    return true;
}

bool tag_list_is_valid(struct span tags)
{
    size_t count = 0;
    uint16_t tag = 0;

    for (; tags.size > 0; count++) {
        if (!tlv_take_tag(&tags, &tag))
            return false;
    }
    return count >= 1 && count <= MAX_ITEMS;
}

bool items_have_all(const struct items *items, struct span tags)
{
    uint16_t tag = 0;

    while (tlv_take_tag(&tags, &tag)) {
        if (!items_find(items, tag))
            return false;
    }
    return true;
}

struct selection selection_start(const struct items *items, struct span tags)
{
    return (struct selection){items, tags, tags.data ? items->count : 0, SIZE_MAX};
}

const struct item *selection_next(struct selection *selection)
{
    const struct items *items = selection->items;

    for (;;) {
        uint16_t tag = 0;

        /* What follows a template has a header, so its value starts beyond the template's end. */
        if (selection->next < items->count &&
            items->item[selection->next].offset <= selection->end) {
            const struct item *item = &items->item[selection->next++];

            if (!tlv_is_template(item->tag))
                return item;
            continue;
        }

        const struct item *named =
            tlv_take_tag(&selection->tags, &tag) ? items_find(items, tag) : NULL;
        if (!named)
            return NULL;
        selection->next = (size_t)(named - items->item);
        selection->end = (size_t)named->offset + named->size;
    }
}
