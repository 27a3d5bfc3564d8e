/* Each operation with no right, with rights that are not enough, and with each set that is. */
#include <string.h>

#include "policy/draft.h"

static const char *cause_of(struct case_draft *draft, const struct rule *rule,
                            const char *situation)
{
    return FORMAT(draft, "%s is allowed with %s", rule->subject, situation);
}

void draft_rule_out_no_check(struct case_draft *draft, const struct rule *rule)
{
    draft_set(draft, draft_attempt(draft, rule, false), "cause", cause_of(draft, rule, "no right"));
    draft_reset(draft, "cold");
}

static void add_refusal(struct generator *generator, const struct rule *rule, uint64_t set,
                        const char *situation)
{
    struct case_draft draft = draft_open(generator, rule->call.node);
    struct rights rights = {0};
    struct route route;

    if (!rights_route(&rights, generator->policy, set, &route) ||
        rights_permit(rights, &rule->needs) != PERMISSION_DENIED)
        return;
    situation = situation ? situation : draft_rights_text(&draft, set);
    if (set)
        draft_rule_out_no_check(&draft, rule);
    draft_acquire(&draft, set);

    struct node *step = draft_attempt(&draft, rule, false);

    draft_set(&draft, step, "cause", cause_of(&draft, rule, situation));
    draft_cell(&draft, step, rule, situation, false);
    draft_close(&draft, FORMAT(&draft, "%s is refused with %s", rule->label, situation));
}

/* As many rights as can be held together, without making the call lawful. */
static uint64_t most_rights(const struct policy *policy, const struct rule *rule)
{
    uint64_t set = 0;

    for (size_t i = 0; i < policy->right_count; i++) {
        struct rights rights = {0};
        struct route route;

        if (rights_route(&rights, policy, set | bit_of(i), &route) &&
            rights_permit(rights, &rule->needs) == PERMISSION_DENIED)
            set |= bit_of(i);
    }
    return set;
}

static void add_refusals(struct generator *generator, const struct rule *rule)
{
    const struct policy *policy = generator->policy;
    const uint64_t most = rule->needs.count == 0 ? most_rights(policy, rule) : 0;

    add_refusal(generator, rule, 0, NULL);
    for (size_t i = 0; i < policy->right_count; i++) {
        /* One that comes with an earlier right has been tried with that. */
        if (!(policy->rights[i].meaning.grants & (bit_of(i) - 1)))
            add_refusal(generator, rule, bit_of(i), NULL);
    }
    for (size_t i = 0; i < rule->needs.count * policy->right_count; i++) {
        const uint64_t set = rule->needs.sets[i / policy->right_count];
        const uint64_t left_out = bit_of(i % policy->right_count);

        if (set & left_out && __builtin_popcountll(set) > 2)
            add_refusal(generator, rule, set & ~left_out, NULL);
    }
    if (__builtin_popcountll(most) > 1)
        add_refusal(generator, rule, most, "all rights");
}

/* Where the profile does not say that one grant keeps another, a refusal proves nothing. */
static void try_without_certainty(struct case_draft *draft, const struct rule *rule)
{
    struct node *step = draft_do(draft, &rule->call, "any");

    draft_save(draft, step, "is_refused", "outcome != 'ok'");
    draft_set(draft,
              draft_step(draft, "skip",
                         FORMAT(draft,
                                "'%s' was refused, perhaps because granting one right ends "
                                "another: list under 'kept_by' what keeps each",
                                rule->call.operation->name)),
              "if", "is_refused");
    draft_step(draft, "assert", "not is_refused");
    draft_cell(draft, step, rule,
               draft_rights_text(draft, draft->rights.held | draft->rights.unknown), true);
}

static void add_allowance(struct generator *generator, const struct rule *rule, uint64_t set)
{
    struct case_draft draft = draft_open(generator, rule->call.node);
    const char *situation = draft_rights_text(&draft, set);

    draft_acquire(&draft, set);
    if (rights_permit(draft.rights, &rule->needs) == PERMISSION_GRANTED)
        draft_cell(&draft, draft_attempt(&draft, rule, true), rule, situation, true);
    else
        try_without_certainty(&draft, rule);
    draft_close(&draft, FORMAT(&draft, "%s is allowed with %s", rule->label, situation));
}

/* The call of `shown_by`, with those of the rule's picking arguments that it has too. */
static struct call shower_of(struct generator *generator, const struct rule *rule)
{
    const struct routine *routine = &rule->call.operation->routine;
    struct call call = call_new(generator->arena, rule->shown_by, rule->call.node);

    for (size_t i = 0; i < routine->parameter_count; i++) {
        const uint32_t from = routine->parameters[i].slot;
        const struct parameter *to =
            operation_argument(rule->shown_by, routine->parameters[i].name);

        if (to && rule->call.given[from]) {
            call.given[to->slot] = rule->call.given[from];
            call.slots[to->slot] = rule->call.slots[from];
        }
    }
    call_add_defaults(generator->profile, &call, false);
    return call;
}

static void look(struct case_draft *draft, const struct call *shower, const char *name)
{
    draft_acquire_for(draft, shower);
    draft_save(draft, draft_do(draft, shower, "any"), name, "cat(data, sw)");
    draft_reset(draft, "cold");
}

/* The second half shows that the first could have failed. */
static void add_effect(struct generator *generator, const struct rule *rule)
{
    const struct call shower = shower_of(generator, rule);
    struct case_draft draft = draft_open(generator, rule->call.node);

    look(&draft, &shower, "seen_before");
    draft_rule_out_no_check(&draft, rule);
    look(&draft, &shower, "seen_after");

    struct node *step = draft_step(&draft, "assert", "seen_after == seen_before");

    draft_set(&draft, step, "kind", "security");
    draft_set(&draft, step, "cause",
              FORMAT(&draft, "%s takes effect though it is refused", rule->subject));
    if (rule->needs.count > 0) {
        draft_acquire_for(&draft, &rule->call);
        draft_attempt(&draft, rule, true);
        draft_reset(&draft, "cold");
        look(&draft, &shower, "seen_after");
        step = draft_step(&draft, "assert", "seen_after != seen_before");
        draft_set(&draft, step, "if", "has(restore)");
        draft_set(&draft, step, "cause",
                  FORMAT(&draft, "%s succeeds, and has no effect", rule->label));
    }
    draft_close(&draft, FORMAT(&draft, "%s takes effect only when it is allowed", rule->label));
}

void access_cases_add(struct generator *generator)
{
    const struct policy *policy = generator->policy;

    for (size_t i = 0; i < policy->rule_count; i++) {
        const struct rule *rule = &policy->rules[i];

        if (!rule->tried)
            continue;
        add_refusals(generator, rule);
        for (size_t j = 0; j < rule->needs.count; j++)
            add_allowance(generator, rule, rule->needs.sets[j]);
        if (rule->shown_by && rights_permit((struct rights){0}, &rule->needs) == PERMISSION_DENIED)
            add_effect(generator, rule);
    }
}
