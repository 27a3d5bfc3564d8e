/* Classes and objects, in the store's pages.
 *
 * A class's page lists the object numbers in use, and the store counts the classes. So what is
 * absent can be told from what is damaged, and damage to one class leaves the others usable. */
#ifndef CARD_CONTAINER_STORE_H
#define CARD_CONTAINER_STORE_H

#include "container/pages.h"
#include "core/bytes.h"
#include "core/tries.h"

#define OBJECT_NUMBERS 256U

enum object_type {
    TYPE_DATA = 0x00,
    TYPE_COUNTER = 0x40,
    TYPE_KEY = 0x80,
    TYPE_PROGRAM = 0xC0,
    TYPE_MASK = 0xC0,
};

struct object_class {
    uint8_t id_size;
    uint8_t id[CLASS_MAX_ID];
    uint16_t handle; /* 0 while it has no objects, and so is not stored */
};

/* An object that was found, with its first page. */
struct object {
    struct store store;
    uint16_t handle;
    uint8_t number;
    struct page first;
};

bool class_id_is_valid(struct span id);

/* An object's ID without its last byte, which is the object's number (CON-2). */
struct span class_part(struct span object_id);

struct span class_id(const struct object_class *klass);

/* Sets `klass` to the one with this valid ID, whose handle is 0 if it is not stored. */
card_sw class_find(const struct card *card, struct span id, struct object_class *klass);

/* Gives SW_REFERENCE_NOT_FOUND if the class has no such object. */
card_sw object_find(const struct card *card, const struct object_class *klass, uint32_t number,
                    struct object *object);
card_sw object_find_program(const struct card *card, const struct object_class *klass, uint8_t cla,
                            uint8_t ins, struct object *object);

/* The object's first PAGE_PAYLOAD_SIZE bytes, laid out as enum object_field. */
const uint8_t *object_head(const struct object *object);
enum object_type object_type(const struct object *object);
struct tries object_tries(const struct object *object);

/* Copies the body, which takes at most CARD_MAX_DATA bytes. */
card_sw object_read_body(const struct card *card, const struct object *object, uint8_t *out,
                         struct span *body);

/* Stages bytes at an offset from the start of the object's head. */
card_sw object_write(struct card *card, const struct object *object, size_t offset,
                     struct span data);

/* Stages a new object, and its class if need be. Gives SW_NO_ROOM if they do not fit. */
card_sw object_create(struct card *card, struct object_class *klass, uint8_t number,
                      const uint8_t head[OBJECT_BODY], struct span body);

/* Stages the removal of an object, and of its class if it was the last. */
card_sw object_remove(struct card *card, struct object_class *klass, const struct object *object);

#endif
