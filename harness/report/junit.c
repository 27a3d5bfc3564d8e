#include "report/junit.h"

#include <stdlib.h>

#include "report/console.h"
#include "report/facts.h"
#include "report/markup.h"
#include "report/summary.h"

/* JUnit counts elements, so a group of inputs is one test. */
struct totals {
    size_t of[VERDICT_COUNT];
    double seconds;
};

static void add_totals(struct buffer *out, const struct totals *totals)
{
    const size_t *of = totals->of;

    buffer_printf(out, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\"",
                  of[VERDICT_PASSED] + of[VERDICT_FAILED] + of[VERDICT_INCONCLUSIVE] +
                      of[VERDICT_SKIPPED],
                  of[VERDICT_FAILED], of[VERDICT_INCONCLUSIVE], of[VERDICT_SKIPPED]);
    buffer_printf(out, " time=\"%.3f\">\n", totals->seconds);
}

static void add_failure(struct buffer *out, const struct result *run,
                        const struct result_case *item)
{
    const char *element = item->verdict == VERDICT_FAILED ? "failure" : "error";
    struct buffer details = {0};

    console_write_failure(&details, run, item);
    markup_add(out, "      <%s type=\"%s\" message=\"%s\">%s</%s>\n", element,
               verdict_names[item->verdict],
               item->failure.message ? item->failure.message : item->reason, buffer_text(&details),
               element);
    buffer_free(&details);
}

static void add_case(struct buffer *out, const struct result *run, const struct result_case *item)
{
    markup_add(out, "    <testcase classname=\"%s\" name=\"%s\"", item->suite, item->name);
    if (item->file)
        markup_add(out, " file=\"%s\"", item->file);
    if (item->line)
        buffer_printf(out, " line=\"%u\"", (unsigned)item->line);
    buffer_printf(out, " time=\"%.3f\"", item->seconds);
    if (item->verdict == VERDICT_PASSED) {
        buffer_add_text(out, "/>\n");
        return;
    }
    buffer_add_text(out, ">\n");
    if (item->verdict == VERDICT_SKIPPED)
        markup_add(out, "      <skipped message=\"%s\"/>\n", item->reason);
    else
        add_failure(out, run, item);
    buffer_add_text(out, "    </testcase>\n");
}

static void add_properties(struct buffer *out, const struct result *run)
{
    struct result_pairs facts = facts_of(run);

    buffer_add_text(out, "    <properties>\n");
    for (size_t i = 0; i < facts.count; i++)
        markup_add(out, "      <property name=\"%s\" value=\"%s\"/>\n", facts.items[i].name,
                   facts.items[i].value);
    buffer_add_text(out, "    </properties>\n");
    result_pairs_free(&facts);
}

static void add_suite(struct buffer *out, const struct result *run, const struct heading *suite,
                      struct totals *all)
{
    struct totals totals = {.seconds = suite->seconds};

    for (size_t i = 0; i < suite->case_count; i++) {
        totals.of[suite->cases[i]->verdict]++;
        all->of[suite->cases[i]->verdict]++;
    }
    markup_add(out, "  <testsuite name=\"%s\" package=\"%s\"", suite->name, run->kind);
    add_totals(out, &totals);
    add_properties(out, run);
    for (size_t i = 0; i < suite->case_count; i++)
        add_case(out, run, suite->cases[i]);
    buffer_add_text(out, "  </testsuite>\n");
}

static void add_run(struct buffer *out, const struct result *run, struct totals *all)
{
    struct headings suites = headings_by_suite(run);
    /* JUnit has no verdict on a whole run, and a CI server would show one cut short as green. */
    const struct result_case whole = {
        .suite = "cardproof",
        .name = "the run is complete",
        .verdict = VERDICT_INCONCLUSIVE,
        .reason = summary_shortfall(run),
    };

    if (whole.reason)
        headings_add(&suites, whole.suite, &whole);
    for (size_t i = 0; i < suites.count; i++)
        add_suite(out, run, &suites.items[i], all);
    all->seconds += run->seconds;
    headings_free(&suites);
    free(whole.reason);
}

void junit_write(struct buffer *out, const struct result *runs, size_t count)
{
    struct buffer suites = {0};
    struct totals all = {0};

    for (size_t i = 0; i < count; i++)
        add_run(&suites, &runs[i], &all);
    buffer_add_text(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    buffer_add_text(out, "<testsuites name=\"cardproof\"");
    add_totals(out, &all);
    buffer_printf(out, "%s</testsuites>\n", buffer_text(&suites));
    buffer_free(&suites);
}
