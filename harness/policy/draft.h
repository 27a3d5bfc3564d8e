/* A generated case as it is written, with the rights that a sound card has by its last step.
 * Private to this folder. */
#ifndef POLICY_DRAFT_H
#define POLICY_DRAFT_H

#include "policy/reader.h"
#include "policy/state.h"
#include "yaml/build.h"

/* One generated suite. */
struct generator {
    const struct policy *policy;
    struct profile *profile;
    struct arena *arena;
    struct node *cases;
    struct names names;
};

struct case_draft {
    struct generator *generator;
    struct arena *arena;
    struct node *node;
    struct node *steps; /* the innermost list */
    struct node *setup;
    struct node *covers;
    const char *changes;
    const struct rule **prepared; /* those whose `prepare` is in the setup */
    size_t prepared_count;
    struct rights rights;
    bool unprepared;               /* it makes its own starting state, so no `prepare` is added */
    bool guessed;                  /* a wrong secret has been sent */
    const struct node *new_secret; /* what a counter's case has made its secret, or NULL */
    bool destructive;
    bool impossible; /* the rights that it wanted can't be had together */
};

#define FORMAT(draft, ...) arena_format((draft)->arena, __VA_ARGS__)

/* The case will point at `origin`, and cite its `covers`. */
struct case_draft draft_open(struct generator *generator, const struct node *origin);

/* Adds the case, unless it is impossible or has the name of an earlier one. */
void draft_close(struct case_draft *draft, const char *name);

void draft_cite(struct case_draft *draft, const struct node *covers);

/* Each of these adds a step and gives it, for more keys. */
struct node *draft_step(struct case_draft *draft, const char *action, const char *subject);
struct node *draft_grant(struct case_draft *draft, const struct right *right);
struct node *draft_wrong_grant(struct case_draft *draft, const struct right *right,
                               const char *expect);
struct node *draft_do(struct case_draft *draft, const struct call *call, const char *expect);

void draft_set(struct case_draft *draft, struct node *step, const char *key, const char *text);
void draft_save(struct case_draft *draft, struct node *step, const char *name, const char *text);
void draft_reset(struct case_draft *draft, const char *kind);

/* Steps that the profile has written. They leave every right unknown. */
void draft_splice(struct case_draft *draft, const struct node *steps);

/* The steps up to draft_end_block() run so many times, or on that condition. It takes what these
 * give. */
struct node *draft_repeat(struct case_draft *draft, int64_t times);
struct node *draft_if(struct case_draft *draft, const char *condition);
void draft_end_block(struct case_draft *draft, struct node *outer);

/* Grants those of the rights that are not held. */
void draft_acquire(struct case_draft *draft, uint64_t rights);

/* The same for what the call needs, if anything. */
void draft_acquire_for(struct case_draft *draft, const struct call *call);

/* Makes the call, which a sound card accepts with the right secret. */
struct node *draft_succeed(struct case_draft *draft, const struct call *call);

/* Tries a rule's call, which must be allowed or refused. The case is skipped if the card lacks
 * what the call is about. */
struct node *draft_attempt(struct case_draft *draft, const struct rule *rule, bool allowed);

/* Resets the card after an attempt with no right. If that is allowed, the case ends with the cause
 * that all such cases share, and not with one of its own. */
void draft_rule_out_no_check(struct case_draft *draft, const struct rule *rule);

/* Makes the step the one that the access matrix shows. */
void draft_cell(struct case_draft *draft, struct node *step, const struct rule *rule,
                const char *situation, bool allowed);

/* Those of the two outcomes that the operation has, or else "not ok". `other` may be NULL. */
const char *draft_refusal(struct case_draft *draft, const struct operation *operation,
                          const char *one, const char *other);

/* Such as "holder and officer", or "no right". */
const char *draft_rights_text(struct case_draft *draft, uint64_t set);

void access_cases_add(struct generator *generator);
void event_cases_add(struct generator *generator);
void counter_cases_add(struct generator *generator);
void lock_cases_add(struct generator *generator);
void invariant_cases_add(struct generator *generator);

#endif
