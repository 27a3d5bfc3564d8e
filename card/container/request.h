/* One operation on one object, for a host or for a program: both meet the same checks (VM-2). */
#ifndef CARD_CONTAINER_REQUEST_H
#define CARD_CONTAINER_REQUEST_H

#include "container/conditions.h"
#include "container/items.h"

/* CON-11's P1. */
enum operation {
    OPERATION_VERIFY_PIN = 0x81,
    OPERATION_UNBLOCK_PIN = 0x82,
    OPERATION_EXTERNAL = 0x83,
    OPERATION_INTERNAL = 0x84,
    OPERATION_SIGN = 0x85,
    OPERATION_VERIFY_SIGNATURE = 0x86,
    OPERATION_HASH = 0x87,
    OPERATION_DELETE = 0xA0,
    OPERATION_READ = 0xB0,
    OPERATION_UPDATE = 0xC0,
    OPERATION_INCREASE = 0xD0,
    OPERATION_DECREASE = 0xE0,
};

struct request {
    enum operation operation;
    struct object object;
    struct span tags;    /* 58 */
    struct span value;   /* 57 */
    struct span target;  /* 5A */
    struct span message; /* 5B */
};

/* Checks the kind of object, and loads its items into the workspace. */
card_sw request_open(struct card *card, const struct request *request);

/* Checks the conditions of an open request whose tags all name items. */
card_sw request_permit(struct card *card, struct line *line, const struct request *request);

/* Carries out a request that was permitted. */
card_sw request_run(struct card *card, const struct request *request);

/* Runs a command's requests as one transaction. If it is refused, its writes and its response are
 * dropped; if it can't be committed, so are the proofs that it gained. */
card_sw request_transaction(struct card *card, const struct apdu *apdu,
                            card_sw (*requests)(struct card *card, const struct apdu *apdu));

#endif
