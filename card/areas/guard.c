#include "areas/guard.h"

enum {
    MAX_ERRORS = 3,
    MAX_UNLOCKS = 31,
    ENTERPRISES = 8,
    LEVEL_KEYS = 0x07,
    LEVEL_NO_ENTERPRISE = 0x08,
};

/* AREA-2 */
enum level {
    LEVEL_NOBODY = 0,
    LEVEL_PERSONAL = 1,
    LEVEL_MANAGEMENT = 2,
    LEVEL_EITHER = 3,
    LEVEL_BOTH = 4,
    LEVEL_ISSUER = 5,
    LEVEL_RESERVED = 6,
    LEVEL_ANYONE = 7,
};

/* The result of needing two things: a mismatch outweighs a key that was not presented. */
static enum key_result both(enum key_result a, enum key_result b)
{
    if (a == KEY_MISMATCHED || b == KEY_MISMATCHED)
        return KEY_MISMATCHED;
    return a == KEY_MATCHED ? b : a;
}

/* AREA-2 */
static enum key_result level_result(const struct card *card, enum level level)
{
    const enum key_result personal = key_result(card, KEY_PERSONAL);

    switch (level) {
    case LEVEL_PERSONAL:
        return personal;
    case LEVEL_MANAGEMENT:
        return key_result(card, KEY_MANAGEMENT);
    case LEVEL_EITHER:
        return personal != KEY_NOT_PRESENTED ? personal : key_result(card, KEY_MANAGEMENT);
    case LEVEL_BOTH:
        return both(personal, key_result(card, KEY_MANAGEMENT));
    case LEVEL_ISSUER:
        return key_result(card, KEY_ISSUER);
    default:
        return KEY_MATCHED;
    }
}

/* AREA-3 */
static enum key_result enterprise_result(const struct card *card, const struct area_guard *guard)
{
    enum key_result need = KEY_NOT_PRESENTED;

    if (guard->level & LEVEL_NO_ENTERPRISE)
        return KEY_MATCHED;
    for (unsigned n = 0; n < ENTERPRISES && need != KEY_MATCHED; n++) {
        if (bit_get(&guard->mask, n))
            continue;

        const enum key_result result = key_result(card, (uint8_t)(KEY_FIRST_ENTERPRISE + n));
        if (result != KEY_NOT_PRESENTED)
            need = result;
    }
    return need;
}

/* AREA-5, AREA-6, AREA-8 */
static card_sw count_error(struct card *card, struct area *area, struct area_guard *guard)
{
    guard->errors++;
    if (guard->errors == MAX_ERRORS) {
        guard->locked = true;
        guard->permanent = guard->unlocks == MAX_UNLOCKS;
    }
    area_store(card, area);
    return (card_sw)(SW_TRIES_LEFT + MAX_ERRORS - guard->errors);
}

/* AREA-4 */
card_sw guard_check(struct card *card, struct area *area, enum area_direction direction)
{
    struct area_guard *guard = &area->guard[direction];
    const enum level level = (enum level)(guard->level & LEVEL_KEYS);

    /* The three go together on a sound card; any one of them is enough on a forged one. */
    if (guard->locked || guard->permanent || guard->errors == MAX_ERRORS)
        return SW_BLOCKED;
    if (level == LEVEL_NOBODY || level == LEVEL_RESERVED)
        return SW_SECURITY_NOT_SATISFIED;

    const enum key_result enterprise = enterprise_result(card, guard);
    if (enterprise == KEY_NOT_PRESENTED)
        return SW_SECURITY_NOT_SATISFIED;

    const enum key_result need = both(enterprise, level_result(card, level));
    if (need == KEY_MISMATCHED)
        return count_error(card, area, guard);
    if (need == KEY_NOT_PRESENTED)
        return SW_SECURITY_NOT_SATISFIED;

    if (guard->errors > 0) {
        guard->errors = 0;
        area_store(card, area);
    }
    return SW_OK;
}

/* AREA-7, AREA-12 */
card_sw guard_unlock(struct card *card, struct area *area, enum area_direction direction)
{
    struct area_guard *guard = &area->guard[direction];

    if (!key_matched(card, KEY_ISSUER))
        return SW_SECURITY_NOT_SATISFIED;
    if (guard->permanent)
        return SW_BLOCKED;
    if (!guard->locked)
        return SW_CONDITIONS_NOT_SATISFIED;

    guard->locked = false;
    guard->errors = 0;
    guard->unlocks++;
    area_store(card, area);
    return SW_OK;
}
