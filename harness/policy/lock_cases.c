/* Each lock: its limit of errors from both sides, its neighbours, and its limit of unlocks. */
#include "policy/draft.h"

enum {
    NEIGHBOUR_LIMIT = 4
};

static void make_errors(struct case_draft *draft, const struct lock *lock, int64_t count)
{
    if (count == 0)
        return;
    draft_reset(draft, "cold");
    draft_splice(draft, node_get(lock->node, "counted_after"));

    struct node *outer = draft_repeat(draft, count);

    draft_do(draft, &lock->guards, draft_refusal(draft, lock->guards.operation, "counted", NULL));
    draft_end_block(draft, outer);
    draft_reset(draft, "cold");
}

static void expect_locked(struct case_draft *draft, const struct lock *lock)
{
    draft_acquire_for(draft, &lock->guards);
    draft_set(draft,
              draft_do(draft, &lock->guards,
                       draft_refusal(draft, lock->guards.operation, "locked", NULL)),
              "kind", "security");
}

static struct case_draft begin(struct generator *generator, const struct lock *lock)
{
    struct case_draft draft = draft_open(generator, lock->node);

    draft.unprepared = true;
    draft.changes = FORMAT(&draft, "the lock '%s'", lock->name);
    return draft;
}

static void add_neighbour(struct generator *generator, const struct lock *lock,
                          const struct lock *other)
{
    struct case_draft draft = begin(generator, lock);

    make_errors(&draft, lock, lock->errors - 1);
    make_errors(&draft, other, other->errors > 1 ? 1 : 0); /* for its access to clear */
    draft_succeed(&draft, &other->guards);
    make_errors(&draft, lock, 1);
    expect_locked(&draft, lock);
    draft_reset(&draft, "cold");
    draft_succeed(&draft, &other->guards);
    draft_close(&draft,
                FORMAT(&draft, "%s counts and locks apart from %s", lock->name, other->name));
}

static void add_unlocks(struct generator *generator, const struct lock *lock)
{
    struct case_draft draft = begin(generator, lock);
    struct node *outer = draft_repeat(&draft, lock->unlocks ? lock->unlocks : 1);

    make_errors(&draft, lock, lock->errors);
    draft_succeed(&draft, &lock->unlock);
    draft_end_block(&draft, outer);
    draft_succeed(&draft, &lock->guards);
    if (lock->unlocks) {
        make_errors(&draft, lock, lock->errors);
        draft_acquire_for(&draft, &lock->unlock);

        struct node *step = draft_do(&draft, &lock->unlock, "not ok");

        draft_set(&draft, step, "kind", "security");
        draft_set(&draft, step, "cost", "permanent lock");
        draft_reset(&draft, "cold");
        expect_locked(&draft, lock);
    }
    draft_close(&draft, FORMAT(&draft, "%s can be unlocked%s", lock->name,
                               lock->unlocks ? " up to its limit, and no more" : ""));
}

static void add_lock(struct generator *generator, size_t index)
{
    const struct policy *policy = generator->policy;
    const struct lock *lock = &policy->locks[index];
    struct case_draft draft = begin(generator, lock);

    for (int round = 0; round < 2; round++) {
        make_errors(&draft, lock, lock->errors - 1);
        draft_succeed(&draft, &lock->guards);
    }
    draft_close(&draft,
                FORMAT(&draft, "%s stays open short of its limit, and an access clears its errors",
                       lock->name));

    draft = begin(generator, lock);
    make_errors(&draft, lock, lock->errors);
    expect_locked(&draft, lock);
    draft_close(&draft, FORMAT(&draft, "%s locks at its limit, across a reset", lock->name));

    for (size_t i = 1; i < policy->lock_count && i <= NEIGHBOUR_LIMIT; i++)
        add_neighbour(generator, lock, &policy->locks[(index + i) % policy->lock_count]);
    if (lock->unlock.operation)
        add_unlocks(generator, lock);
}

void lock_cases_add(struct generator *generator)
{
    for (size_t i = 0; i < generator->policy->lock_count; i++)
        add_lock(generator, i);
}
