/* What the container holds in RAM. */
#ifndef CARD_CONTAINER_SESSION_H
#define CARD_CONTAINER_SESSION_H

#include "card.h"
#include "card_bytecode.h"
#include "container/items.h"
#include "container/store.h"

/* The current class and its security state (CON-2, CON-9). */
struct class_session {
    struct object_class current; /* with an empty ID if there is none */
    bool may_insert;
    uint8_t proved[OBJECT_NUMBERS / 8];
    bool has_hash;
    uint8_t hash[CARD_HASH_SIZE];
};

/* Room for one command's work. Nothing in it outlasts the command. */
struct container_workspace {
    uint8_t body[CARD_MAX_DATA]; /* of the object that was opened last */
    struct items items;          /* in that body */
    uint16_t code_size;
    uint8_t code[PROGRAM_MAX_CODE];
};

#endif
