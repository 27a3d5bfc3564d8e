/* The built-in commands, and what APDU-2 checks of each before it runs. */
#ifndef CARD_CORE_COMMANDS_H
#define CARD_CORE_COMMANDS_H

#include "core/apdu.h"
#include "core/status.h"

enum {
    INS_GET_RESPONSE = 0xC0,
};

enum command_place {
    IN_BASE = 1,
    IN_CONTAINER = 2,
    IN_BOTH = IN_BASE | IN_CONTAINER,
};

enum data_rule {
    ANY_DATA,
    NO_DATA,
    ONE_BLOCK, /* 8 bytes */
};

struct card;

struct card_command {
    uint8_t cla;
    uint8_t ins;
    enum command_place place;
    enum data_rule data;
    bool (*takes)(uint8_t p1, uint8_t p2); /* NULL takes any */
    card_sw (*run)(struct card *card, const struct apdu *apdu);
};

/* The command of either application with this CLA and INS, or NULL. */
const struct card_command *card_command_find(uint8_t cla, uint8_t ins);

#endif
