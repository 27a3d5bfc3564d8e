/* Plays a recorded case again, and stops at each command to judge it. */
#ifndef TEAR_WALK_H
#define TEAR_WALK_H

#include "tear/cuts.h"
#include "tear/memo.h"

/* The card that a walk plays on. */
struct walk_card {
    struct target *target;
    struct runner *runner;
    struct chip *chip;
    /* The whole of a session, where the engine is known to keep none of it in globals; else NULL,
     * and the way back to a session is to play it again from its reset. */
    void *ram;
    size_t ram_size;
};

/* Commands that passed, for a judge whose verdict depends on no more than the memory and the
 * writes. A zeroed struct is empty. */
struct repeats {
    struct memo index;
    struct buffer counts;
};

enum walk_end {
    WALK_PASSED,
    WALK_VIOLATION,
    WALK_INTERRUPTED,
    WALK_UNREPEATABLE, /* the card answered otherwise than when the case was recorded */
};

/* `repeats` and `only` may be NULL. progress->schedule brings the seed, and tells where it ended.
 */
enum walk_end walk_case(const struct walk_card *card, const struct recording *recording,
                        struct judge *judge, struct repeats *repeats, const struct schedule *only,
                        struct tear_progress *progress, struct violation *violation);

void repeats_free(struct repeats *repeats);

#endif
