/* After a case: giving the card its tries and its secrets back. */
#include "runner/errands.h"

enum {
    ATTEMPTS = 2, /* an answer may be lost */
};

static bool is_due(const struct watch *watch)
{
    return (watch->owed || watch->secret.value.kind) && !(watch->doubted && !watch->accepted) &&
           (watch->accepted || watch->tries.least > 1) && !watch->given_up;
}

static bool try_to(struct runner *runner, struct watch *watch,
                   bool (*way)(struct runner *, struct watch *))
{
    session_resume(runner);
    return runner->stop_status != EXIT_NO_TARGET && errand_reset(runner) && way(runner, watch);
}

static void swap_candidates(struct watch *watch)
{
    const struct slot first = watch->secret;

    watch->secret = watch->perhaps;
    watch->perhaps = first;
    if (!first.value.kind)
        slot_store(&watch->perhaps, &watch->counter->secret);
    if (values_agree(&watch->secret.value, &watch->counter->secret))
        watch->secret.value.kind = VALUE_UNSET;
}

/* A change may have happened though its answer was lost, or not though it said 9000. */
static bool present_the_other(struct runner *runner, struct watch *watch)
{
    swap_candidates(watch);
    if (errand_present(runner, watch))
        return true;
    if (watch->doubted && watch->perhaps.value.kind)
        swap_candidates(watch);
    return false;
}

static bool has_another(const struct watch *watch)
{
    return watch->doubted && watch->perhaps.value.kind;
}

/* Whatever the card says, each way is tried in turn. A secret that was never accepted may be
 * mistyped, and unblocking would make it the card's. */
static bool find_way_back(struct runner *runner, struct watch *watch)
{
    const bool may_unblock = watch->accepted && watch->unblock != PROOF_REFUSED &&
                             routine_can_run(runner, &watch->counter->source->unblock);
    const bool surely_blocked = watch->tries.most == 0 && watch->unblock == PROOF_GIVEN;

    for (int i = 0; i < ATTEMPTS && !surely_blocked && !(i > 0 && watch->doubted); i++) {
        if (try_to(runner, watch, errand_present))
            return true;
    }
    if (has_another(watch) && try_to(runner, watch, present_the_other))
        return true;
    for (int i = 0; i < ATTEMPTS && may_unblock; i++) {
        if (try_to(runner, watch, errand_unblock))
            return true;
    }
    return has_another(watch) && try_to(runner, watch, present_the_other);
}

/* The count is asked for, so that the report can give it. The query itself may cost a try. */
static bool settle(struct runner *runner, struct watch *watch)
{
    return find_way_back(runner, watch) &&
           (watch->exact || errand_count_again(runner, watch, NULL)) &&
           (!watch->owed || errand_present(runner, watch));
}

/* The case has presented the secret after its own guesses. Until the card confirms the count,
 * those tries stay spent for the guardian, and later cases would be skipped. */
static bool is_unconfirmed(const struct watch *watch)
{
    return watch->accepted && !watch->doubted && !watch->owed && !watch->exact &&
           (watch->asked_elsewhere || watch->query_is_free == PROOF_GIVEN) &&
           watch->tries.least < watch->limit && !watch->given_up;
}

static void confirm_counts(struct runner *runner)
{
    for (size_t i = 0; i < runner->profile->policy->counter_count; i++) {
        struct watch *watch = &runner->guardian.watches[i];

        if (!is_unconfirmed(watch) || runner->stop_status == EXIT_NO_TARGET)
            continue;
        session_resume(runner);
        errand_count_again(runner, watch, NULL);
    }
}

bool guardian_settle(struct runner *runner)
{
    const struct policy *policy = runner->profile->policy;
    const struct watch *failed = NULL;

    runner->care.probing = true;
    confirm_counts(runner);
    /* Putting one right may have used another's secret. */
    for (size_t i = 0; i < 2 * policy->counter_count; i++) {
        struct watch *watch = &runner->guardian.watches[i % policy->counter_count];

        if (!is_due(watch) || !errand_can_present(runner, watch) || settle(runner, watch))
            continue;
        watch->given_up = true;
        if (!watch->counter->may_block)
            failed = watch;
    }
    runner->care.probing = false;
    session_resume(runner);
    if (!failed)
        return true;
    return HALT(runner, runner->stop_status == EXIT_NO_TARGET ? HALT_INCONCLUSIVE : HALT_FAILED,
                "the secret or the tries of '%s' could not be put back, so the run ends here",
                failed->counter->name);
}
