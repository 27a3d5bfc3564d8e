/* Between cases: ending the rights that a reset may have left. */
#include <string.h>

#include "runner/errands.h"

/* The call of `log_out` that is due for that right, or NULL. */
static const struct call *due_log_out(const struct runner *runner, const struct right *right)
{
    const struct try_counter *counter = right->meaning.spends;

    if (!counter || !runner->guardian.watches[counter->index].logged_in ||
        runner->guardian.cannot_log_out)
        return NULL;
    for (size_t i = 0; i < right->cleared_by.count; i++) {
        if (strcmp(right->cleared_by.items[i].operation->name, "log_out") == 0)
            return &right->cleared_by.items[i];
    }
    return NULL;
}

bool guardian_is_logged_in(const struct runner *runner)
{
    const struct policy *policy = runner->profile->policy;

    for (size_t i = 0; i < policy->right_count; i++) {
        if (due_log_out(runner, &policy->rights[i]))
            return true;
    }
    return false;
}

bool guardian_log_out(struct runner *runner)
{
    const struct policy *policy = runner->profile->policy;
    struct guardian *guardian = &runner->guardian;
    uint64_t ended = 0;

    for (size_t i = 0; i < policy->right_count; i++) {
        const struct call *call = due_log_out(runner, &policy->rights[i]);
        bool accepted = false;

        if (!call || ended & bit_of(i))
            continue;
        ended |= policy_meaning(policy, call->operation, call->slots).clears;
        if (!errand_call(runner, call, NULL, NULL, true, &accepted))
            return false;
        /* It may have been taken for a guess. */
        if (!accepted) {
            guardian->cannot_log_out = true;
            return guardian_settle(runner) && errand_reset(runner);
        }
    }
    for (size_t i = 0; i < policy->counter_count; i++)
        guardian->watches[i].logged_in = false;
    return true;
}
