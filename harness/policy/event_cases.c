/* Each right after each event that must end it, and each that must keep it. A right shows through
 * its witnesses: a few of the calls that need it. */
#include <string.h>

#include "policy/draft.h"

enum {
    WITNESS_LIMIT = 4,
    KEPT_WITNESS_LIMIT = 2,
    EVENTS_PER_OPERATION = 2,
};

struct witness {
    const struct rule *rule;
    uint64_t set; /* one that is enough, and holds the right */
};

struct subject {
    struct generator *generator;
    const struct right *right;
    uint64_t bit;
    struct witness witnesses[WITNESS_LIMIT];
    size_t witness_count;
};

/* One of the three. */
struct event {
    const char *reset;
    const struct call *call;
    bool wrong;
};

static uint64_t set_with(const struct rule *rule, uint64_t bit)
{
    for (size_t i = 0; rule->tried && i < rule->needs.count; i++) {
        if (rule->needs.sets[i] & bit)
            return rule->needs.sets[i];
    }
    return 0;
}

/* Lower is better: a harmless call runs on any card, and a new operation has code of its own. */
static int rank(const struct subject *subject, const struct rule *rule)
{
    const uint64_t set = set_with(rule, subject->bit);
    int rank = (rule->changes ? 4 : 0) + (set != subject->bit);

    for (size_t i = 0; i < subject->witness_count; i++) {
        if (subject->witnesses[i].rule == rule)
            return INT32_MAX;
        if (subject->witnesses[i].rule->call.operation == rule->call.operation)
            rank += 3;
    }
    return set ? rank : INT32_MAX;
}

static void choose_witnesses(struct subject *subject)
{
    const struct policy *policy = subject->generator->policy;

    while (subject->witness_count < WITNESS_LIMIT) {
        const struct rule *best = NULL;
        int least = INT32_MAX;

        for (size_t i = 0; i < policy->rule_count; i++) {
            const int its = rank(subject, &policy->rules[i]);

            if (its < least) {
                best = &policy->rules[i];
                least = its;
            }
        }
        if (!best)
            return;
        subject->witnesses[subject->witness_count++] =
            (struct witness){best, set_with(best, subject->bit)};
    }
}

static const struct right *right_granted_by(const struct policy *policy, const struct call *call)
{
    for (size_t i = 0; i < policy->right_count; i++) {
        const struct call *grant = &policy->rights[i].grant;

        if (call_matches(call, grant->operation, grant->slots))
            return &policy->rights[i];
    }
    return NULL;
}

static const struct rule *rule_for(const struct policy *policy, const struct call *call)
{
    for (size_t i = 0; i < policy->rule_count; i++) {
        const struct rule *rule = &policy->rules[i];

        if (rule->tried && rule->needs.count > 0 &&
            (call == &rule->call || call_matches(call, rule->call.operation, rule->call.slots)))
            return rule;
    }
    return NULL;
}

static uint64_t needed_for(const struct policy *policy, const struct call *call, uint64_t bit)
{
    const struct rule *rule = call ? rule_for(policy, call) : NULL;

    if (!rule)
        return 0;
    return set_with(rule, bit) ? set_with(rule, bit) : rule->needs.sets[0];
}

/* An event may leave arguments open: they come from a grant, an access condition or a counter. */
static void make_call(struct case_draft *draft, const struct call *event)
{
    const struct policy *policy = draft->generator->policy;
    const struct right *granted = right_granted_by(policy, event);
    const struct rule *rule = rule_for(policy, event);
    struct call call = call_copy(draft->arena, event);

    call_add_secrets(policy, &call);
    if (granted) {
        draft_grant(draft, granted);
    } else if (rule) {
        draft_acquire_for(draft, &rule->call);
        draft_attempt(draft, rule, true);
    } else if (call_lacks(&call)) {
        draft_step(draft, "skip",
                   FORMAT(draft, "'%s' needs a value for its argument '%s'", call.operation->name,
                          call_lacks(&call)));
        draft_step(draft, "assert", "false");
    } else {
        draft_succeed(draft, &call);
    }
}

static const char *make_happen(struct case_draft *draft, const struct right *right,
                               struct event event)
{
    if (event.reset) {
        draft_reset(draft, event.reset);
        return FORMAT(draft, "a %s reset", event.reset);
    }
    if (event.wrong) {
        draft_wrong_grant(draft, right,
                          draft_refusal(draft, right->grant.operation, "wrong", "blocked"));
        return "a wrong secret";
    }
    make_call(draft, event.call);
    return call_label(draft->arena, event.call);
}

static void add_case(const struct subject *subject, const struct witness *witness,
                     struct event event, bool keeps)
{
    const struct policy *policy = subject->generator->policy;
    const struct rule *rule = witness->rule;
    const char *right = subject->right->name;
    struct case_draft draft = draft_open(subject->generator, subject->right->node);
    const uint64_t set = witness->set | needed_for(policy, event.call, subject->bit);

    if (!keeps)
        draft_rule_out_no_check(&draft, rule);
    if (!rule->changes) {
        draft_acquire(&draft, witness->set);
        draft_attempt(&draft, rule, true);
    }
    draft_acquire(&draft, set);

    const char *name = make_happen(&draft, subject->right, event);

    if (!keeps && draft.rights.held & subject->bit)
        return;
    if (rights_permit(draft.rights, &rule->needs) !=
        (keeps ? PERMISSION_GRANTED : PERMISSION_DENIED))
        return;

    /* A call that changes the card may be refused the second time, for some other reason. */
    const bool repeats =
        keeps && rule->changes && event.call && event.call->operation == rule->call.operation;

    if (repeats && !names_get(&rule->call.operation->outcomes, "denied"))
        return;

    struct node *step =
        repeats ? draft_do(&draft, &rule->call, "not denied") : draft_attempt(&draft, rule, keeps);

    draft_set(&draft, step, "cause",
              FORMAT(&draft, keeps ? "%s is lost after %s" : "%s outlasts %s", right, name));
    draft_cell(&draft, step, rule, FORMAT(&draft, "%s, after %s", right, name), keeps);
    draft_close(&draft, FORMAT(&draft, "%s %s %s, as %s shows", name, keeps ? "keeps" : "ends",
                               right, rule->label));
}

static void add_event(const struct subject *subject, struct event event, bool keeps)
{
    for (size_t i = 0; i < subject->witness_count && (!keeps || i < KEPT_WITNESS_LIMIT); i++)
        add_case(subject, &subject->witnesses[i], event, keeps);
}

/* The calls that use the right up, and some of those that need it and so must keep it. */
static void add_own_calls(const struct subject *subject)
{
    const struct policy *policy = subject->generator->policy;
    const struct operation *operation = NULL;
    size_t count = 0;

    for (size_t i = 0; i < policy->rule_count; i++) {
        const struct rule *rule = &policy->rules[i];
        const struct event event = {.call = &rule->call};
        const struct witness itself = {rule, set_with(rule, subject->bit)};

        count = rule->call.operation == operation ? count : 0;
        operation = rule->call.operation;
        if (rule->tried && rule->uses_up & subject->bit) {
            if (itself.set)
                add_case(subject, &itself, event, false);
            add_event(subject, event, false);
        } else if (itself.set && subject->witness_count > 0 && count++ < EVENTS_PER_OPERATION) {
            add_case(subject, &subject->witnesses[0], event, true);
        }
    }
}

static void add_wrong_secret(const struct subject *subject)
{
    const struct right *right = subject->right;
    const char *refusal = NULL;
    struct case_draft draft = draft_open(subject->generator, right->node);

    refusal = draft_refusal(&draft, right->grant.operation, "wrong", "blocked");
    draft_grant(&draft, right);
    draft_set(&draft, draft_wrong_grant(&draft, right, refusal), "cause",
              FORMAT(&draft, "a wrong secret for %s is accepted after the right one", right->name));
    draft_close(&draft,
                FORMAT(&draft, "a wrong secret for %s is refused straight after the right one",
                       right->name));
    if (subject->witness_count == 0)
        return;

    const struct witness *witness = &subject->witnesses[0];

    draft = draft_open(subject->generator, right->node);
    draft_rule_out_no_check(&draft, witness->rule);
    draft_acquire(&draft, witness->set & ~subject->bit);
    draft_set(&draft, draft_wrong_grant(&draft, right, refusal), "cause",
              FORMAT(&draft, "a wrong secret for %s is accepted", right->name));
    draft.impossible |= rights_permit(draft.rights, &witness->rule->needs) != PERMISSION_DENIED;

    struct node *step = draft_attempt(&draft, witness->rule, false);

    draft_set(&draft, step, "cause", FORMAT(&draft, "a refused secret grants %s", right->name));
    draft_cell(&draft, step, witness->rule, FORMAT(&draft, "a wrong secret for %s", right->name),
               false);
    draft_close(&draft, FORMAT(&draft, "a wrong secret does not grant %s", right->name));
}

static void add_replay(const struct subject *subject, bool after_reset)
{
    const struct right *right = subject->right;
    struct case_draft draft = draft_open(subject->generator, right->node);

    draft_save(&draft, draft_grant(&draft, right), "proof", "command");
    if (after_reset)
        draft_reset(&draft, "cold");

    struct node *step = draft_step(&draft, "send", "${proof}");

    draft_set(&draft, step, "sw", "not 9000");
    draft_set(&draft, step, "kind", "security");
    draft_set(&draft, step, "cause",
              FORMAT(&draft, "the proof of %s can be replayed", right->name));
    draft_close(&draft, FORMAT(&draft, "the proof of %s is refused a second time%s", right->name,
                               after_reset ? ", after a reset" : ""));
}

static void add_right(struct subject *subject)
{
    const struct policy *policy = subject->generator->policy;
    const struct right *right = subject->right;

    choose_witnesses(subject);
    add_event(subject, (struct event){.reset = "cold"}, false);
    add_event(subject, (struct event){.reset = "warm"}, false);
    for (size_t i = 0; i < right->cleared_by.count; i++)
        add_event(subject, (struct event){.call = &right->cleared_by.items[i]}, false);
    for (size_t i = 0; i < right->kept_by.count; i++)
        add_event(subject, (struct event){.call = &right->kept_by.items[i]}, true);
    add_own_calls(subject);
    if (right->secret) {
        if ((policy->cleared_by_wrong | policy->kept_by_wrong) & subject->bit)
            add_event(subject, (struct event){.wrong = true}, policy->kept_by_wrong & subject->bit);
        add_wrong_secret(subject);
    }
    if (right->one_time) {
        add_replay(subject, false);
        add_replay(subject, true);
    }
}

void event_cases_add(struct generator *generator)
{
    for (size_t i = 0; i < generator->policy->right_count; i++)
        add_right(&(struct subject){
            .generator = generator, .right = &generator->policy->rights[i], .bit = bit_of(i)});
}
