/* An area's index entry (AREA-1). */
#ifndef CARD_AREAS_INDEX_H
#define CARD_AREAS_INDEX_H

#include "core/state.h"

enum area_direction {
    AREA_READ,
    AREA_WRITE,
};

/* What protects an area in one direction. */
struct area_guard {
    uint8_t level;
    uint8_t mask;
    uint8_t errors;
    uint8_t unlocks;
    bool locked;
    bool permanent;
};

struct area {
    uint32_t entry_address;
    uint32_t start;
    uint8_t record_size;
    uint8_t record_count;
    uint8_t next;
    struct area_guard guard[2]; /* by direction */
    uint8_t entry[INDEX_ENTRY_SIZE];
};

/* On success, all of the area's records are inside EEPROM. */
card_sw area_load(const struct card *card, uint8_t number, struct area *area);

/* Stages the guards' counts and locks, and `next`. */
void area_store(struct card *card, struct area *area);

#endif
