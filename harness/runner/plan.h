/* What a walk through a case, with no card, shows: mistakes, reasons to skip it, and its cost. */
#ifndef RUNNER_PLAN_H
#define RUNNER_PLAN_H

#include "runner/runner.h"

/* What the user asked for, and what the target can do. */
struct run_terms {
    unsigned hooks;     /* a bit for each enum hook that is built in to the target */
    bool write_faults;  /* it can cut power and fail writes */
    bool given_layouts; /* a case with a `card` gets a target that has it */
    bool own_memory;    /* its parts have the simulated card's names */
    bool allow_destructive;
    bool verbose;
    /* If set, it restores the card by other means, and may reopen the target. */
    enum target_status (*restore)(void *context, struct target **target, struct error *error);
    void *context;
};

enum {
    SPENDING_UNBOUNDED = INT16_MAX
};

/* The commands of a case that may each cost one of a counter's tries. */
struct spending {
    int16_t in_a_row; /* with no right secret between */
    int16_t in_all;
    int16_t wrong; /* those with a wrong secret */
};

struct plan {
    char *skip; /* why the case can't run, or NULL. The caller frees it */
    bool destructive;
    uint64_t presents; /* a bit for each of the profile's counters that it presents a secret to */
    uint64_t spends;   /* and for each that it guesses wrong at */
    uint64_t sets;     /* and for each whose secret it changes */
    struct spending spending[PROFILE_COUNTER_LIMIT];
    bool sends_profiles_secret; /* one that is in the profile's file, and that the user did not give
                                 */
    uint64_t work;
    uint32_t wanted_secret; /* the number of one with no value that would let it run, or 0 */
};

/* For a dry run. */
struct preview {
    struct buffer lines; /* what would be sent */
    struct names costs;  /* of uint64_t, by what is used up */
    struct arena arena;
};

/* The terms that follow from the target alone. NULL is a card in a reader. */
struct run_terms run_terms_of(const struct target *target);

void runner_set_terms(struct runner *runner, const struct run_terms *terms);
bool runner_can_restore(const struct runner *runner);

/* Fails on a mistake in the suite. `preview` may be NULL. */
bool runner_plan(struct runner *runner, const struct suite_case *item, struct plan *plan,
                 struct preview *preview, struct error *error);

/* As runner_run_case(), under the terms that are set. The restore in them may change *target. */
void runner_follow_plan(struct runner *runner, const struct suite_case *item,
                        const struct plan *plan, struct target **target, uint64_t seed,
                        struct result_case *result);

/* After the last case, leaves a real card fresh if it can be restored, and otherwise logged out. */
void runner_leave_fresh(struct runner *runner, struct target **target);

/* Adds how a real card was left, and what the run could not show of its counters. */
void runner_describe_card(struct runner *runner, struct result *result);
void runner_warn_of_limits(const struct runner *runner, struct result *result);

/* Runs the profile's `discover`, for those counters and for all else. `learned` gets text by
 * variable, in `arena`. */
void runner_survey(struct runner *runner, struct target **target, uint64_t counters,
                   struct names *learned, struct arena *arena);

/* Whether the profile's `detect` passes. */
bool runner_detect(struct runner *runner, struct target *target);

/* Takes over what `old` knows of the card, for the same profile loaded anew. */
void runner_inherit(struct runner *runner, struct runner *old);

/* The card is not the one that the profile is for, so its counters are not the card's either,
 * unless the user has given their secrets. Plan again afterwards. */
void runner_distrust_profile(struct runner *runner);

/* Why no more cases may run, or NULL. */
const char *runner_stopped(const struct runner *runner, enum exit_status *status);

/* Keeps the exchanges in `log`, which the caller owns, from now on. */
struct exchange_log;
void runner_use_log(struct runner *runner, struct exchange_log *log);

/* These fill in what says which case it is, and which step. */
void case_describe(const struct suite_case *item, struct result_case *result);
void step_describe(const struct step *step, struct result_failure *failure);
void case_mask(const struct secrets *secrets, struct result_case *result);

void preview_add_cost(struct preview *preview, const char *cost, uint64_t count);

#endif
