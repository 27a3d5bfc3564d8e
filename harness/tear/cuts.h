/* Judges one command: TEAR-2, and then TEAR-1 at every cut. */
#ifndef TEAR_CUTS_H
#define TEAR_CUTS_H

#include "tear/judge.h"
#include "tear/schedule.h"

/* What has been judged, be it anew or as a repeat. */
enum tear_count {
    COUNT_COMMANDS,
    COUNT_COMMAND_CUTS,
    COUNT_RECOVERY_CUTS,
    COUNT_GUESSES,
    COUNT_UNSEEN,
    COUNT_UNDER_FAULT,
};
enum {
    TEAR_COUNTS = COUNT_UNDER_FAULT + 1
};

/* Holds no pointer, so that it can be read from shared memory after a crash. */
struct tear_progress {
    struct schedule schedule; /* the one in hand; its command is 0 outside any */
    uint64_t counts[TEAR_COUNTS];
    bool ended;
};

struct violation {
    const char *message;
    const char *expected;
    struct buffer actual;
};

/* With `only`, makes just those cuts, unless it has none. On a violation it returns false, and
 * progress->schedule is where it happened. Either way the session is spoilt. */
bool cuts_judge(struct judge *judge, struct subject *subject, const struct schedule *only,
                struct tear_progress *progress, struct violation *violation);

#endif
