#include "runner/errands.h"

#include <string.h>

bool routine_can_run(struct runner *runner, const struct routine *routine)
{
    struct planning *outer = runner->planning;
    struct planning trial = {.plan = &(struct plan){0}};

    runner->planning = &trial;

    const bool ok = run_profile_routine(runner, routine);
    runner->planning = outer;
    if (ok || runner->halt == HALT_SKIPPED)
        runner->error.message[0] = '\0';
    session_resume(runner);
    return ok && routine->block.count > 0;
}

bool errand_reset(struct runner *runner)
{
    return run_reset(runner, TARGET_RESET_COLD);
}

bool errand_is_final(struct runner *runner)
{
    if (runner->halt == HALT_INCONCLUSIVE || runner->stop_status == EXIT_NO_TARGET)
        return true;
    session_resume(runner);
    return false;
}

bool errand_can_present(struct runner *runner, const struct watch *watch)
{
    return routine_can_run(runner, &watch->counter->source->refill);
}

bool errand_ask(struct runner *runner, struct watch *watch, int64_t *left)
{
    const struct routine *query = &watch->counter->source->query;
    const uint64_t queries = watch->queries;
    struct value value;

    if (watch->query_fails || (watch->query_is_free != PROOF_GIVEN && watch->tries.least < 2) ||
        !routine_can_run(runner, query))
        return true;
    if (!run_profile_routine(runner, query)) {
        watch->query_fails = runner->halt == HALT_FAILED && runner->report.failure.actual.sw &&
                             watch->tries.least > 0;
        return !errand_is_final(runner);
    }
    if (run_returned(runner, query, 0, &value) && value_is_known(&value) &&
        value_to_number(&value, &runner->error) && value.number >= 0) {
        watch_tell(watch, value.number);
        watch->used = true;
        watch->asked_elsewhere = watch->queries == queries;
        if (left)
            *left = value.number;
    }
    session_resume(runner);
    return true;
}

bool errand_count_again(struct runner *runner, struct watch *watch, int64_t *left)
{
    if (!watch->counter->source->query.block.count || watch->query_fails ||
        watch->query_is_free == PROOF_REFUSED)
        return true;
    return errand_reset(runner) && errand_ask(runner, watch, left) &&
           (watch->query_is_free != PROOF_UNTRIED || watch->last_query == UNTOLD ||
            errand_ask(runner, watch, NULL));
}

bool errand_call(struct runner *runner, const struct call *base, const struct value *value,
                 const struct value *new_secret, bool hoped, bool *accepted)
{
    struct argument arguments[PARAMETER_LIMIT];
    const size_t count = call_arguments(base, value, new_secret, arguments);

    /* The guardian's own copy of a secret may change while the call is under way. */
    for (size_t i = 0; i < count; i++)
        arguments[i].value = value_copy(&runner->evaluation.arena, &arguments[i].value);
    runner->guardian.hoped = hoped;
    *accepted = false;
    if (!operation_call(runner, base->operation, arguments, count, NULL))
        return !errand_is_final(runner);
    *accepted = strcmp(result_text(operation_outcome(runner)), "ok") == 0;
    return true;
}

bool errand_guess(struct runner *runner, const struct watch *watch)
{
    const struct try_counter *counter = watch->counter;
    struct value wrong;
    bool accepted = false;

    runner->called = NULL;
    if (!counter->secret_node || !value_is_known(&counter->secret) ||
        !value_unlike(&counter->secret, &runner->evaluation.arena, &wrong, &runner->error))
        return true;

    const struct call *first = &counter->takers.items[0];
    const struct try_counter *sets =
        policy_meaning(runner->profile->policy, first->operation, first->slots).sets;

    return errand_call(runner, first, &wrong, sets ? &sets->secret : NULL, false, &accepted);
}

const struct call *errand_changer(const struct runner *runner, const struct watch *watch)
{
    const struct calls *takers = &watch->counter->takers;

    for (size_t i = 0; i < takers->count; i++) {
        const struct call *taker = &takers->items[i];

        if (operation_argument(taker->operation, "new") &&
            operation_argument(taker->operation, "value") &&
            policy_meaning(runner->profile->policy, taker->operation, taker->slots).sets ==
                watch->counter)
            return taker;
    }
    return NULL;
}

bool errand_present(struct runner *runner, struct watch *watch)
{
    const struct call *changer = errand_changer(runner, watch);
    bool accepted = false;

    if (watch->secret.value.kind) {
        if (changer && !errand_call(runner, changer, watch_secret(watch), &watch->counter->secret,
                                    true, &accepted))
            return false;
        if (!accepted)
            return HALT(runner, HALT_FAILED, "the card does not take the profile's secret back");
    }
    return run_profile_routine(runner, &watch->counter->source->refill);
}

bool errand_unblock(struct runner *runner, struct watch *watch)
{
    const struct policy *policy = runner->profile->policy;
    const struct routine *steps = &watch->counter->source->unblock;

    if (!routine_can_run(runner, steps))
        return HALT(runner, HALT_SKIPPED,
                    "the profile has no way to unblock it, or no secret for that");
    for (size_t i = 0; i < policy->counter_count; i++) {
        struct watch *other = &runner->guardian.watches[i];

        if (!(watch->counter->unblocked_with & bit_of(i)) || other->asked)
            continue;
        other->asked = true;
        if (!errand_ask(runner, other, NULL))
            return false;
    }
    if (!run_profile_routine(runner, steps))
        return false;
    /* The steps may be raw commands, which the guardian does not know to be an unblock. */
    if (watch->tries.least == 0) {
        tries_refill(&watch->tries, watch->limit, watch->accepted ? 0 : ASSUMED_TRIES);
        watch->exact = watch->doubted = false;
    }
    return errand_reset(runner) && errand_present(runner, watch);
}
