/* Everything that the card holds in RAM. */
#ifndef CARD_CORE_STATE_H
#define CARD_CORE_STATE_H

#include "card.h"
#include "container/session.h"
#include "core/challenge.h"
#include "core/geometry.h"
#include "core/journal.h"
#include "core/tries.h"
#include "keys/keys.h"

enum application {
    APPLICATION_BASE,
    APPLICATION_CONTAINER,
};

/* The security state, which a SELECT clears (APDU-3). */
struct session {
    enum application application;
    struct challenge challenge;
    struct key_results keys;
    struct class_session container;
};

struct chain {
    bool open;
    uint8_t header[4];
    uint16_t size;
};

struct reply {
    bool pending; /* GET RESPONSE has more to fetch */
    card_sw status;
    uint16_t size;
    uint16_t sent;
};

struct card {
    const struct card_ciphers *ciphers;
    bool sound; /* the geometry was read, and can be trusted */
    struct geometry geometry;
    struct session session;
    struct refunds refunds;
    struct chain chain;
    struct reply reply;
    struct journal journal;
    uint8_t command_data[CARD_MAX_DATA]; /* a chain's parts, and decrypted values */
    uint8_t reply_data[CARD_MAX_DATA];
    struct container_workspace workspace;
};

/* Adds to the response. False, with nothing added, if it would pass CARD_MAX_DATA. */
bool reply_add(struct card *card, const uint8_t *data, size_t size);

/* Pays the refunds and commits. Every command ends so; a handler does it itself before it grants
 * a right in RAM, so that a command which fails to write grants none. */
card_sw card_commit(struct card *card);

#endif
