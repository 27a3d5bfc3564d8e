/* An object's items, and the conditions that its ACL gives them (CON-8). */
#ifndef CARD_CONTAINER_ITEMS_H
#define CARD_CONTAINER_ITEMS_H

#include "core/bytes.h"

#define MAX_ITEMS 64U

enum condition {
    CONDITION_ALWAYS = 0x00,
    CONDITION_NEVER = 0xFF,
};

enum item_operation {
    ITEM_READ = 0,  /* or increase; for a key, the byte is its try counter */
    ITEM_WRITE = 1, /* or decrease */
};

struct item {
    uint16_t tag;
    uint16_t offset; /* of its value, in the body */
    uint16_t size;
    uint8_t condition[2]; /* by operation */
};

/* In the order of the body, so a template's items follow it. */
struct items {
    struct span acl;
    uint8_t count;
    struct item item[MAX_ITEMS];
};

/* False for bad TLV, a repeated tag, or too many items or levels. `items` points into `body`. */
bool items_parse(struct span body, struct items *items);

const struct item *items_find(const struct items *items, uint16_t tag);

/* Replaces `condition` with the ACL's entry for `tag`, if it has one. */
void acl_look_up(struct span acl, uint16_t tag, uint8_t condition[2]);

/* Whether `tags` is 1 to MAX_ITEMS whole tags. */
bool tag_list_is_valid(struct span tags);

/* Whether every tag of a valid list names an item. */
bool items_have_all(const struct items *items, struct span tags);

/* A walk over the values that a tag list stands for, or with no list, over all of them. */
struct selection {
    const struct items *items;
    struct span tags; /* not reached yet */
    size_t next;      /* the item to look at */
    size_t end;       /* where the current tag's value ends, in the body */
};

struct selection selection_start(const struct items *items, struct span tags);

/* The next item that is not a template, or NULL. */
const struct item *selection_next(struct selection *selection);

#endif
