#include "policy/draft.h"

#include <inttypes.h>
#include <string.h>

struct case_draft draft_open(struct generator *generator, const struct node *origin)
{
    struct arena *arena = generator->arena;
    struct case_draft draft = {
        .generator = generator,
        .arena = arena,
        .node = node_new(arena, NODE_MAP, origin->place),
        .setup = node_new(arena, NODE_LIST, origin->place),
    };

    draft.steps = node_add_new(arena, draft.node, "steps", NODE_LIST);
    draft.covers = node_add_new(arena, draft.node, "covers", NODE_LIST);
    draft_cite(&draft, node_get(origin, "covers"));
    return draft;
}

void draft_close(struct case_draft *draft, const char *name)
{
    struct generator *generator = draft->generator;

    if (draft->impossible || names_get(&generator->names, name))
        return;
    names_set(&generator->names, draft->arena, name, draft->node);
    node_add_text(draft->arena, draft->node, "name", name);
    node_add_text(draft->arena, draft->node, "changes", draft->changes);
    node_add_text(draft->arena, draft->node, "destructive", draft->destructive ? "true" : NULL);
    if (draft->setup->count > 0)
        node_add(draft->arena, draft->node, "setup", draft->setup);
    node_add(draft->arena, generator->cases, NULL, draft->node);
}

void draft_cite(struct case_draft *draft, const struct node *covers)
{
    for (size_t i = 0; i < node_each_count(covers); i++)
        node_add(draft->arena, draft->covers, NULL, node_each(covers, i));
}

void draft_set(struct case_draft *draft, struct node *step, const char *key, const char *text)
{
    node_add_text(draft->arena, step, key, text);
}

struct node *draft_step(struct case_draft *draft, const char *action, const char *subject)
{
    struct node *step = node_add_new(draft->arena, draft->steps, NULL, NODE_MAP);

    draft_set(draft, step, action, subject);
    return step;
}

void draft_save(struct case_draft *draft, struct node *step, const char *name, const char *text)
{
    draft_set(draft, node_add_new(draft->arena, step, "save", NODE_MAP), name, text);
}

void draft_reset(struct case_draft *draft, const char *kind)
{
    draft_step(draft, "reset", kind);
    draft->rights = (struct rights){0};
}

void draft_splice(struct case_draft *draft, const struct node *steps)
{
    node_add(draft->arena, draft_step(draft, NULL, NULL), "steps", steps);
    rights_after_unknown(&draft->rights, UINT64_MAX);
}

static struct node *open_block(struct case_draft *draft, const char *key, const char *text)
{
    struct node *outer = draft->steps;

    rights_after_unknown(&draft->rights, 0);
    draft->steps = node_add_new(draft->arena, draft_step(draft, key, text), "steps", NODE_LIST);
    return outer;
}

struct node *draft_repeat(struct case_draft *draft, int64_t times)
{
    return open_block(draft, "repeat", FORMAT(draft, "%" PRId64, times));
}

struct node *draft_if(struct case_draft *draft, const char *condition)
{
    return open_block(draft, "if", condition);
}

void draft_end_block(struct case_draft *draft, struct node *outer)
{
    rights_after_unknown(&draft->rights, 0);
    draft->steps = outer;
}

const char *draft_rights_text(struct case_draft *draft, uint64_t set)
{
    const struct policy *policy = draft->generator->policy;
    const char *text = NULL;

    for (size_t i = 0; i < policy->right_count; i++) {
        if (set & bit_of(i))
            text = text ? FORMAT(draft, "%s and %s", text, policy->rights[i].name)
                        : policy->rights[i].name;
    }
    return text ? text : "no right";
}

const char *draft_refusal(struct case_draft *draft, const struct operation *operation,
                          const char *one, const char *other)
{
    if (!names_get(&operation->outcomes, one))
        return "not ok";
    return other && names_get(&operation->outcomes, other) ? FORMAT(draft, "%s | %s", one, other)
                                                           : one;
}

struct node *draft_grant(struct case_draft *draft, const struct right *right)
{
    draft_acquire_for(draft, &right->grant);
    rights_after_call(&draft->rights, draft->generator->policy, &right->meaning, REPLY_OK,
                      right->meaning.grants);
    return draft_step(draft, "grant", right->name);
}

struct node *draft_wrong_grant(struct case_draft *draft, const struct right *right,
                               const char *expect)
{
    draft_acquire_for(draft, &right->grant);

    struct node *step = draft_step(draft, "grant", right->name);

    draft->guessed = true;
    draft_set(draft, step, "guess", "wrong");
    draft_set(draft, step, "expect", expect);
    rights_after_call(&draft->rights, draft->generator->policy, &right->meaning, REPLY_WRONG, 0);
    return step;
}

void draft_acquire(struct case_draft *draft, uint64_t rights)
{
    struct route route;

    draft->impossible |= !rights_route(&draft->rights, draft->generator->policy, rights, &route);
    for (size_t i = 0; i < route.count; i++)
        draft_step(draft, "grant", route.rights[i]->name);
}

static struct meaning meaning_of(const struct case_draft *draft, const struct call *call)
{
    return policy_meaning(draft->generator->policy, call->operation, call->slots);
}

void draft_acquire_for(struct case_draft *draft, const struct call *call)
{
    const struct rule *rule = meaning_of(draft, call).rule;

    if (!rule || rights_permit(draft->rights, &rule->needs) == PERMISSION_GRANTED)
        return;
    if (rule->needs.count == 0)
        draft->impossible = true;
    else
        draft_acquire(draft, rule->needs.sets[0]);
}

static void add_arguments(struct case_draft *draft, struct node *step, const char *key,
                          const struct call *call)
{
    const struct routine *routine = &call->operation->routine;
    struct node *with = node_new(draft->arena, NODE_MAP, step->place);

    for (size_t i = 0; i < routine->parameter_count; i++)
        node_add(draft->arena, with, routine->parameters[i].name,
                 call->given[routine->parameters[i].slot]);
    node_add(draft->arena, step, key, with);
}

/* It sees the call's arguments, and is left out on a card that can't be restored. */
static void prepare(struct case_draft *draft, const struct rule *rule)
{
    struct arena *arena = draft->arena;

    for (size_t i = 0; i < draft->prepared_count; i++) {
        if (draft->prepared[i] == rule)
            return;
    }
    draft->prepared =
        arena_grow(arena, draft->prepared, draft->prepared_count, sizeof(struct rule *));
    draft->prepared[draft->prepared_count++] = rule;

    struct node *block = node_add_new(arena, draft->setup, NULL, NODE_MAP);
    struct node *steps = node_add_new(arena, block, "steps", NODE_LIST);

    draft_set(draft, block, "if", "has(restore)");
    add_arguments(draft, node_add_new(arena, steps, NULL, NODE_MAP), "set", &rule->call);
    node_add(arena, node_add_new(arena, steps, NULL, NODE_MAP), "steps", rule->prepare);
    draft_set(draft, node_add_new(arena, steps, NULL, NODE_MAP), "reset", "cold");
}

static const char *changes_of(struct case_draft *draft, const struct call *call,
                              const struct meaning *meaning)
{
    const struct node *stated = node_get(call->operation->node, "changes");

    if (meaning->sets)
        return FORMAT(draft, "the secret of '%s'", meaning->sets->name);
    if (meaning->spends && !stated)
        return NULL;
    return meaning->rule ? meaning->rule->changes
                         : operation_changes(draft->arena, call->operation, stated);
}

struct node *draft_do(struct case_draft *draft, const struct call *call, const char *expect)
{
    const struct meaning meaning = meaning_of(draft, call);
    struct node *step = draft_step(draft, "do", call->operation->name);

    add_arguments(draft, step, "with", call);
    draft_set(draft, step, "expect", expect);
    if (!draft->changes)
        draft->changes = changes_of(draft, call, &meaning);
    if (meaning.rule && meaning.rule->prepare && meaning.rule->tried && !draft->unprepared)
        prepare(draft, meaning.rule);
    return step;
}

static void follow(struct case_draft *draft, const struct call *call, enum reply reply)
{
    const struct meaning meaning = meaning_of(draft, call);

    rights_after_call(&draft->rights, draft->generator->policy, &meaning, reply, meaning.guesses);
}

struct node *draft_succeed(struct case_draft *draft, const struct call *call)
{
    draft_acquire_for(draft, call);
    follow(draft, call, REPLY_OK);
    return draft_do(draft, call, NULL);
}

struct node *draft_attempt(struct case_draft *draft, const struct rule *rule, bool allowed)
{
    const struct operation *operation = rule->call.operation;
    const char *expect =
        allowed ? "ok"
                : draft_refusal(draft, operation, "denied", draft->guessed ? "counted" : NULL);
    const bool may_lack =
        names_get(&operation->outcomes, "absent") && (allowed || !rule->hides_absence);

    if (may_lack && strcmp(expect, "not ok") != 0)
        expect = rule->prepare
                     ? FORMAT(draft, "${if(has(restore), '%s', '%s | absent')}", expect, expect)
                     : FORMAT(draft, "%s | absent", expect);

    struct node *step = draft_do(draft, &rule->call, expect);

    draft->destructive |= draft->guessed && names_get(&operation->outcomes, "counted");
    draft_cite(draft, rule->covers[0]);
    draft_cite(draft, rule->covers[1]);
    follow(draft, &rule->call, allowed ? REPLY_OK : REPLY_REFUSED);
    if (may_lack) {
        draft_save(draft, step, "is_absent", "outcome == 'absent'");
        draft_set(draft,
                  draft_step(draft, "skip",
                             FORMAT(draft, "the card has nothing there for '%s'", operation->name)),
                  "if", "is_absent");
    }
    return step;
}

void draft_cell(struct case_draft *draft, struct node *step, const struct rule *rule,
                const char *situation, bool allowed)
{
    struct node *cell = node_add_new(draft->arena, step, "access", NODE_MAP);

    draft_set(draft, cell, "operation", rule->label);
    draft_set(draft, cell, "situation", situation);
    draft_set(draft, cell, "expected", allowed ? "allowed" : "refused");
}
