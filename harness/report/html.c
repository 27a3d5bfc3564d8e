#include "report/html.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "report/facts.h"
#include "report/html_parts.h"
#include "report/summary.h"

enum {
    TEMPLATE_LIMIT = 1 << 22,
    FAILURES_LINKED = 5,
    FACT_WIDTH = 24, /* characters that fit one column of the card's facts */
};

static const char title_slot[] = "{{title}}";
static const char body_slot[] = "{{body}}";

static bool read_template(struct buffer *template, struct error *error)
{
    char *path = file_installed_path("share/cardproof/reports/report.html");
    bool sound = file_read(path, TEMPLATE_LIMIT, template, error);
    const char *title = strstr(buffer_text(template), title_slot);

    if (sound && !(title && strstr(title, body_slot)))
        sound = FAIL(error, "%s: the template needs %s and then %s", path, title_slot, body_slot);
    free(path);
    return sound;
}

bool html_check_template(struct error *error)
{
    struct buffer template = {0};
    const bool sound = read_template(&template, error);

    buffer_free(&template);
    return sound;
}

/* Adds the template from `from` up to the slot, and gives what follows the slot. */
static const char *add_up_to(struct buffer *out, const char *from, const char *slot)
{
    const char *found = strstr(from, slot);

    buffer_add(out, from, (size_t)(found - from));
    return found + strlen(slot);
}

static bool passed_with_skips(const struct summary *summary)
{
    return summary->status == EXIT_PASSED && summary->tally.of[VERDICT_SKIPPED];
}

static void add_headline(struct buffer *out, const struct summary *summary)
{
    buffer_printf(out, "%c%s", toupper(summary->verdict[0]), summary->verdict + 1);
    if (passed_with_skips(summary)) {
        buffer_add_text(out, ", with ");
        html_add_number(out, summary->tally.of[VERDICT_SKIPPED]);
        buffer_add_text(out, " skipped");
    }
}

static void add_totals(struct buffer *out, const struct tally *tally)
{
    buffer_add_text(out, "<ul class=\"totals\">");
    for (size_t i = 0; i < VERDICT_COUNT; i++) {
        const enum verdict verdict = verdicts_in_order[i];

        if (verdict == VERDICT_INCONCLUSIVE && !tally->of[verdict])
            continue;
        markup_add(out, "<li class=\"%s\"><b>",
                   tally->of[verdict] ? verdict_names[verdict] : "none");
        html_add_number(out, tally->of[verdict]);
        markup_add(out, "</b> %s</li>", verdict_names[verdict]);
    }
    buffer_add_text(out, "</ul>\n");
}

static void add_uncovered(struct buffer *out, const struct result *run)
{
    struct headings rules = headings_by_rule(run);
    size_t unjudged = 0;

    for (size_t i = 0; i < rules.count; i++)
        unjudged += tally_verdict(&rules.items[i].tally) == VERDICT_SKIPPED;
    if (unjudged)
        buffer_printf(out, "<li>No executed case covers %zu of the %zu rules.</li>\n", unjudged,
                      rules.count);
    headings_free(&rules);
}

/* What a reader of the verdict alone must know of this run. */
static void add_caveats(const struct html_run *page)
{
    const struct result *run = page->run;
    char *shortfall = summary_shortfall(run);
    size_t failures = 0;

    if (shortfall)
        markup_add(page->out, "<li class=\"shortfall\"><b>Incomplete:</b> %s</li>\n", shortfall);
    free(shortfall);
    if (run->shard.count > 1)
        buffer_printf(page->out, "<li><b>This is only shard %" PRIu32 " of %" PRIu32 ".</b></li>\n",
                      run->shard.index, run->shard.count);
    for (size_t i = 0; i < run->case_count; i++) {
        if (!html_is_failure(&run->cases[i]) || ++failures > FAILURES_LINKED)
            continue;
        buffer_add_text(page->out, "<li>");
        html_add_case_link(page, &run->cases[i]);
        buffer_add_text(page->out, "</li>\n");
    }
    if (failures > FAILURES_LINKED)
        buffer_printf(page->out, "<li><a href=\"#run%zu-failures\">and %zu more</a></li>\n",
                      page->number, failures - FAILURES_LINKED);
    add_uncovered(page->out, run);
}

static void add_run_title(const struct html_run *page)
{
    const struct summary summary = summary_of(page->run, 1);
    char *title = summary_title(page->run);

    html_add_badge(page->out, passed_with_skips(&summary) ? "partial" : summary.verdict,
                   passed_with_skips(&summary) ? "partly skipped" : summary.verdict);
    buffer_printf(page->out, " <a href=\"#run%zu\">", page->number);
    markup_add(page->out, "cardproof %s</a> <small>", title);
    tally_add_text(page->out, &summary.tally);
    buffer_add_text(page->out, "</small>");
    free(title);
}

static void add_verdict(struct buffer *out, const struct result *runs, size_t count)
{
    const struct summary summary = summary_of(runs, count);

    markup_add(out, "<section id=\"verdict\" class=\"verdict is-%s\">\n<h1>",
               passed_with_skips(&summary) ? "partial" : summary.verdict);
    add_headline(out, &summary);
    buffer_add_text(out, "</h1>\n");
    add_totals(out, &summary.tally);
    for (size_t i = 0; i < count; i++) {
        const struct html_run page = {out, &runs[i], i + 1};

        if (count > 1) {
            buffer_add_text(out, "<p class=\"run-line\">");
            add_run_title(&page);
            buffer_add_text(out, "</p>\n");
        }
        buffer_add_text(out, "<ul class=\"caveats\">");
        add_caveats(&page);
        buffer_add_text(out, "</ul>\n");
    }
    buffer_add_text(out, "</section>\n");
}

static void add_fact(struct buffer *out, const char *name, const char *value)
{
    const size_t length = strlen(value);

    markup_add(out, "<div class=\"%s\"><dt>%s</dt><dd>%s</dd></div>\n",
               length / 2 > FACT_WIDTH ? "prose"
               : length > FACT_WIDTH   ? "long"
                                       : "short",
               name, value);
}

static void add_figure(struct buffer *out, const char *name, uint64_t value)
{
    markup_add(out, "<div><dt>%s</dt><dd>", name);
    html_add_number(out, value);
    buffer_add_text(out, "</dd></div>\n");
}

static void add_suite_files(struct buffer *out, const struct result_pairs *suites)
{
    if (!suites->count)
        return;
    buffer_add_text(out, "<table class=\"files stacks\">\n"
                         "<thead><tr><th>Suite file</th><th>SHA-256</th></tr></thead>\n<tbody>\n");
    for (size_t i = 0; i < suites->count; i++)
        markup_add(out, "<tr><td>%s</td><td><code>%s</code></td></tr>\n", suites->items[i].name,
                   suites->items[i].value);
    buffer_add_text(out, "</tbody></table>\n");
}

static void add_card(const struct html_run *page)
{
    const struct result *run = page->run;
    struct result_pairs facts = facts_of(run);
    struct buffer *out = page->out;

    html_open_section(page, "card", "Card and run");
    buffer_add_text(out, "<dl class=\"facts\">\n");
    for (size_t i = 0; i < facts.count; i++)
        add_fact(out, facts.items[i].name, facts.items[i].value);
    add_fact(out, "started", run->started);
    buffer_add_text(out, "<div><dt>time taken</dt><dd>");
    html_add_duration(out, run->seconds);
    buffer_add_text(out, "</dd></div>\n");
    if (run->fuzz.execs) {
        add_figure(out, "executions", run->fuzz.execs);
        add_figure(out, "APDUs", run->fuzz.apdus);
    }
    for (size_t i = 0; i < run->figure_count; i++)
        add_figure(out, run->figures[i].name, run->figures[i].value);
    buffer_add_text(out, "</dl>\n");
    add_suite_files(out, &run->suites);
    buffer_add_text(out, "</section>\n");
    result_pairs_free(&facts);
}

static void add_run(const struct html_run *page)
{
    buffer_printf(page->out, "<article id=\"run%zu\">\n<h2>", page->number);
    add_run_title(page);
    buffer_add_text(page->out, "</h2>\n");
    add_card(page);
    html_add_rules(page);
    html_add_coverage(page);
    html_add_failures(page);
    html_add_skips(page);
    html_add_suites(page);
    buffer_add_text(page->out, "</article>\n");
}

bool html_write(struct buffer *out, const struct result *runs, size_t count, struct error *error)
{
    const struct summary summary = summary_of(runs, count);
    struct buffer template = {0};
    const bool sound = read_template(&template, error);

    if (sound) {
        const char *rest = add_up_to(out, buffer_text(&template), title_slot);

        add_headline(out, &summary);
        rest = add_up_to(out, rest, body_slot);
        add_verdict(out, runs, count);
        for (size_t i = 0; i < count; i++)
            add_run(&(struct html_run){out, &runs[i], i + 1});
        buffer_add_text(out, rest);
    }
    buffer_free(&template);
    return sound;
}
