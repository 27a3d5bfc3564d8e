#include "report/compare.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "report/console.h"
#include "report/exchange.h"
#include "report/facts.h"
#include "report/summary.h"

enum change {
    CHANGE_WORSE,
    CHANGE_BETTER,
    CHANGE_OTHER,
    CHANGE_NONE,
};

static const char *const change_titles[] = {
    [CHANGE_WORSE] = "Worse: newly failing, or no longer shown to pass",
    [CHANGE_BETTER] = "Better: newly passing",
    [CHANGE_OTHER] = "Other changes",
};

/* One side's facts and cases, under names that mean the same on the other side. */
struct side {
    struct result_pairs facts;
    struct result_pairs paths; /* of the suite files, by hash */
    struct headings cases;
    char **names; /* what the headings point at */
    size_t name_count;
};

static void add_fact(struct side *side, const char *prefix, const char *name, const char *value)
{
    char *full = xformat("%s%s", prefix, name);

    result_pairs_set(&side->facts, full, value);
    free(full);
}

static void add_run(struct side *side, const struct result *run, const char *prefix)
{
    struct result_pairs facts = facts_of(run);

    for (size_t i = 0; i < facts.count; i++)
        add_fact(side, prefix, facts.items[i].name, facts.items[i].value);
    result_pairs_free(&facts);
    for (size_t i = 0; i < run->suites.count; i++)
        result_pairs_set(&side->paths, run->suites.items[i].value, run->suites.items[i].name);
    for (size_t i = 0; i < run->case_count; i++) {
        const struct result_case *item = &run->cases[i];
        char *name = xformat("%s%s: %s", prefix, item->suite, item->name);

        side->names = xgrow(side->names, side->name_count, sizeof *side->names);
        side->names[side->name_count++] = name;
        headings_add(&side->cases, name, item);
    }
}

static struct side side_of(const struct runs *runs, bool several)
{
    struct side side = {0};

    for (size_t i = 0; i < runs->count; i++) {
        char *title = summary_title(&runs->items[i]);
        char *prefix = several ? xformat("[%s] ", title) : xstrdup("");

        add_run(&side, &runs->items[i], prefix);
        free(prefix);
        free(title);
    }
    return side;
}

/* A suite file that was only kept somewhere else is no difference. */
static void add_unshared_suites(struct side *side, const struct side *other)
{
    for (size_t i = 0; i < side->paths.count; i++) {
        const struct result_pair *file = &side->paths.items[i];

        if (!result_pairs_get(&other->paths, file->name))
            result_pairs_set(&side->facts, file->value, file->name);
    }
}

static void free_side(struct side *side)
{
    result_pairs_free(&side->facts);
    result_pairs_free(&side->paths);
    headings_free(&side->cases);
    for (size_t i = 0; i < side->name_count; i++)
        free(side->names[i]);
    free(side->names);
}

static void add_difference(struct buffer *out, const char *name, const char *before,
                           const char *after)
{
    buffer_add_text(out, "  ");
    console_add_inline(out, name);
    buffer_add_text(out, "\n    before  ");
    console_add_inline(out, before ? before : "absent");
    buffer_add_text(out, "\n    after   ");
    console_add_inline(out, after ? after : "absent");
    buffer_add_byte(out, '\n');
}

/* Frees the body. */
static void add_section(struct buffer *out, const char *title, struct buffer *body)
{
    if (body->size)
        buffer_printf(out, "%s\n%s\n", title, buffer_text(body));
    buffer_free(body);
}

static void compare_facts(struct buffer *out, const struct result_pairs *before,
                          const struct result_pairs *after)
{
    struct buffer body = {0};

    for (size_t i = 0; i < before->count; i++) {
        const struct result_pair *fact = &before->items[i];
        const char *now = result_pairs_get(after, fact->name);

        if (!now || strcmp(now, fact->value) != 0)
            add_difference(&body, fact->name, fact->value, now);
    }
    for (size_t i = 0; i < after->count; i++) {
        if (!result_pairs_get(before, after->items[i].name))
            add_difference(&body, after->items[i].name, NULL, after->items[i].value);
    }
    add_section(out, "Card, settings and suites", &body);
}

/* A case's outcome in words. Two outcomes are the same if their words are. */
static char *describe(const struct heading *heading)
{
    const enum verdict verdict = tally_verdict(&heading->tally);
    struct buffer text = {0};

    if (tally_total(&heading->tally) > 1)
        tally_add_text(&text, &heading->tally);
    else
        buffer_add_text(&text, heading->case_count ? verdict_names[verdict] : "absent");
    for (size_t i = 0; i < heading->case_count; i++) {
        const struct result_case *item = heading->cases[i];
        const struct result_failure *failure = &item->failure;

        if (item->verdict != verdict)
            continue;
        if (item->reason || failure->message)
            buffer_printf(&text, ": %s", item->reason ? item->reason : failure->message);
        if (failure->step)
            buffer_printf(&text, "; at %s", failure->step);
        if (failure->actual.sw || failure->actual.text)
            buffer_add_text(&text, "; got ");
        exchange_add_answer(&text, &failure->actual);
        break;
    }
    return buffer_take(&text);
}

static enum change direction(const struct heading *before, const struct heading *after)
{
    const enum verdict was = tally_verdict(&before->tally);
    const enum verdict is = tally_verdict(&after->tally);

    if (was == is)
        return CHANGE_OTHER;
    if (was == VERDICT_PASSED || is == VERDICT_FAILED)
        return CHANGE_WORSE;
    return is == VERDICT_PASSED ? CHANGE_BETTER : CHANGE_OTHER;
}

static bool compare_cases(struct buffer *out, struct headings *before, struct headings *after)
{
    struct buffer bodies[CHANGE_NONE] = {{0}};
    size_t counts[CHANGE_NONE + 1] = {0};

    for (size_t i = 0; i < after->count; i++)
        headings_add(before, after->items[i].name, NULL);
    for (size_t i = 0; i < before->count; i++) {
        const struct heading *old = &before->items[i];
        const struct heading *new = headings_add(after, old->name, NULL);
        char *was = describe(old);
        char *is = describe(new);
        const enum change change = strcmp(was, is) == 0 ? CHANGE_NONE : direction(old, new);

        counts[change]++;
        if (change != CHANGE_NONE)
            add_difference(&bodies[change], old->name, was, is);
        free(was);
        free(is);
    }
    for (size_t i = 0; i < CHANGE_NONE; i++)
        add_section(out, change_titles[i], &bodies[i]);
    buffer_printf(out, "%zu worse, %zu better, %zu otherwise changed, %zu the same\n",
                  counts[CHANGE_WORSE], counts[CHANGE_BETTER], counts[CHANGE_OTHER],
                  counts[CHANGE_NONE]);
    return counts[CHANGE_NONE] == before->count;
}

static void add_shortfalls(struct buffer *out, const char *label, const struct runs *runs)
{
    for (size_t i = 0; i < runs->count; i++) {
        char *shortfall = summary_shortfall(&runs->items[i]);

        if (shortfall) {
            buffer_printf(out, "  %-8s", label);
            console_add_inline(out, shortfall);
            buffer_add_byte(out, '\n');
        }
        free(shortfall);
    }
}

bool compare_runs(struct buffer *out, const struct runs *before, const struct runs *after)
{
    const bool several = before->count > 1 || after->count > 1;
    struct side old = side_of(before, several);
    struct side new = side_of(after, several);
    struct buffer shortfalls = {0};

    add_shortfalls(&shortfalls, "before", before);
    add_shortfalls(&shortfalls, "after", after);
    const bool complete = shortfalls.size == 0;

    add_unshared_suites(&old, &new);
    add_unshared_suites(&new, &old);
    compare_facts(out, &old.facts, &new.facts);
    add_section(out, "Incomplete", &shortfalls);
    const bool same = compare_cases(out, &old.cases, &new.cases);

    free_side(&old);
    free_side(&new);
    return complete && same;
}
