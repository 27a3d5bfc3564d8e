/* Each try counter: its limit from both sides, across resets, in each operation that takes its
 * secret, and after each that sets it. */
#include <inttypes.h>
#include <string.h>

#include "policy/draft.h"

/* A case about one counter. */
struct counter_case {
    struct case_draft draft;
    const struct try_counter *counter;
    const struct node *secret; /* as it now is */
    uint64_t blocked;          /* the other counters that the case has blocked */
};

static const struct policy *policy_of(const struct counter_case *test)
{
    return test->draft.generator->policy;
}

static const struct node *text_node(struct case_draft *draft, const char *text)
{
    struct node *node = node_new(draft->arena, NODE_TEXT, draft->node->place);

    node->text = text;
    return node;
}

/* Only a scalar that is one expression can go into another as it is. */
static const struct node *unlike(struct case_draft *draft, const struct node *secret)
{
    const char *text = secret->text;

    if (strncmp(text, "${", 2) == 0 && strchr(text, '}') == text + strlen(text) - 1)
        return text_node(draft, FORMAT(draft, "${unlike(%.*s)}", (int)strlen(text) - 3, text + 2));
    node_add(draft->arena,
             node_add_new(draft->arena, draft_step(draft, NULL, NULL), "set", NODE_MAP),
             "right_secret", secret);
    return text_node(draft, "${unlike(right_secret)}");
}

/* The variable PREFIX_NAME, unless the profile lacks it or it is the secret itself. */
static const struct node *variable_or(struct case_draft *draft, const struct try_counter *counter,
                                      const char *prefix)
{
    const char *name = FORMAT(draft, "%s_%s", prefix, counter->name);
    const struct value *value = profile_value(draft->generator->profile, name);

    return value && !values_agree(value, &counter->secret)
               ? text_node(draft, FORMAT(draft, "${%s}", name))
               : unlike(draft, counter->secret_node);
}

static const struct right *right_for(const struct policy *policy, const struct call *taker)
{
    for (size_t i = 0; i < policy->right_count; i++) {
        const struct right *right = &policy->rights[i];

        if (right->secret && call_matches(taker, right->grant.operation, right->grant.slots))
            return right;
    }
    return NULL;
}

static void give(struct call *call, const char *name, const struct node *value)
{
    const struct parameter *parameter = operation_argument(call->operation, name);

    if (parameter && value)
        call->given[parameter->slot] = value;
}

static struct call call_with(struct case_draft *draft, const struct call *base,
                             const struct node *value, const struct node *new_value)
{
    struct call call = call_copy(draft->arena, base);

    give(&call, "value", value);
    give(&call, "new", new_value);
    call_add_secrets(draft->generator->policy, &call);
    return call;
}

static bool takes_value(const struct try_counter *counter, const struct call *taker)
{
    return counter->secret_node && operation_argument(taker->operation, "value");
}

/* Where the case has changed the secret to the usual wrong one, the old one is wrong. */
static const struct node *wrong_secret(struct case_draft *draft, const struct try_counter *counter)
{
    const struct node *usual = variable_or(draft, counter, "wrong");

    return draft->new_secret && strcmp(draft->new_secret->text, usual->text) == 0
               ? counter->secret_node
               : usual;
}

/* `value` is NULL for the usual wrong one. */
static struct node *guess(struct case_draft *draft, const struct try_counter *counter,
                          const struct call *taker, const struct node *value, const char *expect)
{
    const struct policy *policy = draft->generator->policy;
    const struct right *right = right_for(policy, taker);

    if (!takes_value(counter, taker) && right)
        return draft_wrong_grant(draft, right, expect);

    const struct meaning meaning = policy_meaning(policy, taker->operation, taker->slots);
    const struct call call = call_with(
        draft, taker, value || !counter->secret_node ? value : wrong_secret(draft, counter),
        meaning.sets && meaning.sets->secret_node ? variable_or(draft, meaning.sets, "new") : NULL);

    draft->impossible |= !takes_value(counter, taker) || call_lacks(&call);
    draft_acquire_for(draft, &call);
    rights_after_call(&draft->rights, policy, &meaning, REPLY_WRONG, 0);
    return draft_do(draft, &call, expect);
}

static const char *refusal(struct case_draft *draft, const struct call *taker, const char *one,
                           const char *other)
{
    return draft_refusal(draft, taker->operation, one, other);
}

static void save_whether_compared(struct case_draft *draft, struct node *step)
{
    draft_save(draft, step, "was_compared", "outcome == 'wrong' or outcome == 'blocked'");
}

/* From a full counter. Cards differ on whether the guess that takes the last try says "blocked". */
static void guess_times(struct case_draft *draft, const struct try_counter *counter,
                        const struct call *taker, int64_t times, bool resets)
{
    const int64_t plain = times < counter->limit ? times : times - 1;

    draft->destructive |= times > 1;
    if (plain > 0) {
        struct node *outer = draft_repeat(draft, plain);

        save_whether_compared(
            draft, guess(draft, counter, taker, NULL, refusal(draft, taker, "wrong", NULL)));
        if (resets)
            draft_reset(draft, "cold");
        draft_end_block(draft, outer);
    }
    if (plain < times)
        save_whether_compared(
            draft, guess(draft, counter, taker, NULL, refusal(draft, taker, "wrong", "blocked")));
}

/* Some cards take a PUK only while its PIN is blocked. */
static void block_dependant(struct counter_case *test, const struct call *taker)
{
    const struct try_counter *other =
        policy_meaning(policy_of(test), taker->operation, taker->slots).sets;

    if (!other || other == test->counter || !other->limit_stated || other->takers.count == 0 ||
        test->blocked & bit_of(other->index))
        return;
    guess_times(&test->draft, other, &other->takers.items[0], other->limit, false);
    test->blocked |= bit_of(other->index);
}

static void wrong(struct counter_case *test, const struct call *taker, int64_t times, bool resets)
{
    block_dependant(test, taker);
    guess_times(&test->draft, test->counter, taker, times, resets);
}

/* The right secret, which a sound card accepts unless `expect` says otherwise. */
static struct node *present(struct counter_case *test, const struct call *taker, const char *expect)
{
    struct case_draft *draft = &test->draft;
    const struct try_counter *counter = test->counter;
    const struct right *right = right_for(policy_of(test), taker);
    const bool changes =
        policy_meaning(policy_of(test), taker->operation, taker->slots).sets == counter &&
        counter->secret_node && operation_argument(taker->operation, "new");
    const struct node *next = !changes ? NULL
                              : test->secret == counter->secret_node
                                  ? variable_or(draft, counter, "new")
                                  : counter->secret_node;
    const struct call call = call_with(draft, taker, test->secret, next);

    block_dependant(test, taker);
    if (!expect)
        test->blocked = 0;
    if (!takes_value(counter, taker) && right) {
        struct node *step = draft_grant(draft, right);

        draft_set(draft, step, "expect", expect);
        return step;
    }
    draft->impossible |= !takes_value(counter, taker) || call_lacks(&call);
    if (expect) {
        draft_acquire_for(draft, &call);
        rights_after_unknown(&draft->rights, 0);
        return draft_do(draft, &call, expect);
    }
    test->secret = next ? next : test->secret;
    draft->new_secret = test->secret;
    return draft_succeed(draft, &call);
}

static void blame(struct counter_case *test, struct node *step, const char *fault,
                  const struct call *call)
{
    draft_set(&test->draft, step, "cause",
              FORMAT(&test->draft, "%s: %s%s", test->counter->name, fault,
                     call ? call->operation->name : ""));
}

static bool can_ask(const struct try_counter *counter)
{
    return counter->source->query.block.count > 0;
}

static bool tells_count(const struct try_counter *counter, int64_t left)
{
    return can_ask(counter) ||
           (left > 1 && names_get(&counter->takers.items[0].operation->results, "tries"));
}

/* A card that has refused the guesses in some other way owes no try if it refuses the right secret
 * too. That ends the case, with a failure that is not of security. */
static void rule_out_no_comparison(struct counter_case *test, int64_t left,
                                   const struct call *taker)
{
    struct case_draft *draft = &test->draft;

    if (left == test->counter->limit || !value_is_known(&test->counter->secret))
        return;

    struct node *outer =
        draft_if(draft, FORMAT(draft, "left > %" PRId64 " and not was_compared", left));

    present(test, taker, NULL);
    draft_end_block(draft, outer);
}

/* By the query, or else by what one more wrong guess says. `call` has made the count what it is. */
static void check_count(struct counter_case *test, int64_t left, const struct call *call)
{
    struct case_draft *draft = &test->draft;
    const struct call *first = &test->counter->takers.items[0];

    draft_reset(draft, "cold");
    if (can_ask(test->counter)) {
        draft_step(draft, "use", FORMAT(draft, "ask_%s", test->counter->name));
        rule_out_no_comparison(test, left, call);
    } else {
        block_dependant(test, first);

        struct node *step =
            guess(draft, test->counter, first, NULL, refusal(draft, first, "wrong", NULL));

        draft_save(draft, step, "left", "result.tries + 1");
    }

    struct node *step = draft_step(draft, "assert", FORMAT(draft, "left <= %" PRId64, left));

    draft_set(draft, step, "kind", "security");
    blame(test, step, "too many tries are left after ", call);
    blame(test, draft_step(draft, "assert", FORMAT(draft, "left >= %" PRId64, left)),
          "too few tries are left after ", call);
}

static struct counter_case begin(struct generator *generator, const struct try_counter *counter)
{
    return (struct counter_case){draft_open(generator, counter->source->node), counter,
                                 counter->secret_node, 0};
}

static void end(struct counter_case *test, const char *before, const struct call *call,
                const char *after)
{
    draft_close(&test->draft, FORMAT(&test->draft, "%s: %s%s%s", test->counter->name, before,
                                     call->operation->name, after));
}

static void add_wrong_after_right(struct generator *generator, const struct try_counter *counter,
                                  const struct call *right_in, const struct call *wrong_in)
{
    struct counter_case test = begin(generator, counter);
    const bool unblocks =
        policy_meaning(generator->policy, wrong_in->operation, wrong_in->slots).sets;

    present(&test, right_in, NULL);
    blame(&test,
          guess(&test.draft, counter, wrong_in, NULL,
                unblocks ? "not ok" : refusal(&test.draft, wrong_in, "wrong", "blocked")),
          "after the right secret, a wrong one passes in ", wrong_in);
    end(&test, "", wrong_in,
        FORMAT(&test.draft, " refuses a wrong secret straight after a right one in %s",
               right_in->operation->name));
}

static void add_counts(struct generator *generator, const struct try_counter *counter,
                       const struct call *taker)
{
    const struct call *first = &counter->takers.items[0];
    struct counter_case test = begin(generator, counter);

    if (tells_count(counter, counter->limit - 1)) {
        wrong(&test, taker, 1, false);
        check_count(&test, counter->limit - 1, taker);
        end(&test, "a wrong secret in ", taker, " costs one try, across a reset");
    }
    if (counter->refill_optional)
        return;
    if (tells_count(counter, counter->limit)) {
        test = begin(generator, counter);
        wrong(&test, first, 1, false);
        present(&test, taker, NULL);
        check_count(&test, counter->limit, taker);
        end(&test, "the count is full again after ", taker, "");
    }
    test = begin(generator, counter);
    wrong(&test, first, counter->limit - 1, false);
    present(&test, taker, NULL);
    draft_reset(&test.draft, "cold");
    wrong(&test, first, counter->limit - 1, false);
    blame(&test, present(&test, first, NULL), "too few tries are left after ", taker);
    end(&test, "the right secret in ", taker, " gives back every try");
}

static void add_limit(struct generator *generator, const struct try_counter *counter,
                      const struct call *taker, bool resets)
{
    struct counter_case test = begin(generator, counter);
    struct case_draft *draft = &test.draft;
    const char *how = resets ? ", with resets between" : "";

    wrong(&test, taker, counter->limit - 1, resets);
    present(&test, taker, NULL);
    end(&test, "the last try in ", taker, FORMAT(draft, " takes the right secret%s", how));

    test = begin(generator, counter);
    wrong(&test, taker, counter->limit, resets);
    for (int round = 0; round < 2; round++) {
        for (size_t i = 0; i < counter->takers.count; i++) {
            const struct call *other = &counter->takers.items[i];
            const struct call filled = call_with(draft, other, NULL, NULL);

            if (!call_lacks(&filled))
                blame(&test, present(&test, other, refusal(draft, other, "blocked", NULL)),
                      "at the limit, the secret still passes in ", other);
        }
        draft_reset(draft, "cold");
    }
    if (can_ask(counter))
        check_count(&test, 0, taker);
    end(&test, "wrong secrets in ", taker, FORMAT(draft, " block it at the limit%s", how));
}

static void add_new_value(struct generator *generator, const struct try_counter *counter,
                          const struct call *setter, const struct node *value, size_t number)
{
    const struct call *first = &counter->takers.items[0];
    struct counter_case test = begin(generator, counter);
    struct case_draft *draft = &test.draft;
    const struct node *next = value ? value : variable_or(draft, counter, "new");
    const struct call call = call_with(draft, setter, NULL, next);

    if (policy_meaning(generator->policy, setter->operation, setter->slots).spends != counter)
        wrong(&test, first, counter->limit, false);
    draft->impossible |= call_lacks(&call) != NULL;
    draft_succeed(draft, &call);
    draft_reset(draft, "cold");
    test.secret = next;
    blame(&test, present(&test, first, NULL), "the new secret is refused after ", setter);
    draft_reset(draft, "cold");
    blame(&test, guess(draft, counter, first, counter->secret_node, "not ok"),
          "the old secret still passes after ", setter);
    end(&test, "only the new secret passes after ", setter,
        value ? FORMAT(draft, ", with value %zu", number) : "");
}

static void add_setter(struct generator *generator, const struct try_counter *counter,
                       const struct call *setter)
{
    const struct node *values = node_get(counter->source->node, "new_values");
    const struct call *first = &counter->takers.items[0];
    struct counter_case test = begin(generator, counter);
    const struct call call = call_with(&test.draft, setter, NULL, NULL);

    if (counter->secret_node && operation_argument(setter->operation, "new")) {
        add_new_value(generator, counter, setter, NULL, 0);
        for (size_t i = 0; i < node_each_count(values); i++)
            add_new_value(generator, counter, setter, node_each(values, i), i + 1);
    }
    if (policy_meaning(generator->policy, setter->operation, setter->slots).spends == counter ||
        call_lacks(&call))
        return;
    wrong(&test, first, counter->limit, false);
    draft_succeed(&test.draft, &call);
    draft_reset(&test.draft, "cold");
    wrong(&test, first, counter->limit - 1, false);
    blame(&test, present(&test, first, NULL), "the secret is refused after ", setter);
    end(&test, "", setter, " unblocks it, with every try");
}

static void add_near_misses(struct generator *generator, const struct try_counter *counter)
{
    const struct node *values = node_get(counter->source->node, "near_misses");
    const struct call *first = &counter->takers.items[0];

    for (size_t i = 0; i < node_each_count(values); i++) {
        struct counter_case test = begin(generator, counter);

        blame(&test, guess(&test.draft, counter, first, node_each(values, i), "not ok"),
              "a near miss passes in ", first);
        end(&test, "", first, FORMAT(&test.draft, " refuses near miss %zu", i + 1));
    }
}

static void add_counter(struct generator *generator, const struct try_counter *counter)
{
    for (size_t i = 0; i < counter->takers.count; i++) {
        const struct call *taker = &counter->takers.items[i];

        if (counter->limit > 1) {
            add_wrong_after_right(generator, counter, &counter->takers.items[0], taker);
            add_wrong_after_right(generator, counter, taker, taker);
            add_counts(generator, counter, taker);
        }
        add_limit(generator, counter, taker, false);
        add_limit(generator, counter, taker, true);
    }
    for (size_t i = 0; i < counter->setters.count; i++)
        add_setter(generator, counter, &counter->setters.items[i]);
    add_near_misses(generator, counter);
}

void counter_cases_add(struct generator *generator)
{
    for (size_t i = 0; i < generator->policy->counter_count; i++) {
        const struct try_counter *counter = &generator->policy->counters[i];

        if (counter->limit_stated && counter->takers.count > 0)
            add_counter(generator, counter);
    }
}
