#include "report/console.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "report/exchange.h"
#include "report/summary.h"

enum {
    LABEL_WIDTH = 10,
    SUITE_WIDTH = 28,
};

static const struct {
    const char *word;
    const char *colour;
} marks[VERDICT_COUNT] = {
    [VERDICT_PASSED] = {"ok  ", "32"},
    [VERDICT_FAILED] = {"FAIL", "1;31"},
    [VERDICT_SKIPPED] = {"skip", "33"},
    [VERDICT_INCONCLUSIVE] = {"????", "1;35"},
};

static void add_in_colour(struct buffer *out, const char *word, enum verdict verdict, bool colour)
{
    if (colour)
        buffer_printf(out, "\033[%sm%s\033[0m ", marks[verdict].colour, word);
    else
        buffer_printf(out, "%s ", word);
}

/* Adds users' text, with `newline` for each newline but a last one. */
static void add_lines(struct buffer *out, const char *text, const char *newline)
{
    struct buffer safe = {0};

    text_add_printable(&safe, result_text(text));
    for (size_t i = 0; i < safe.size; i++) {
        if (safe.data[i] != '\n')
            buffer_add_byte(out, safe.data[i]);
        else if (i + 1 < safe.size)
            buffer_add_text(out, newline);
    }
    buffer_free(&safe);
}

void console_add_inline(struct buffer *out, const char *text)
{
    add_lines(out, text, "\\x0A");
}

void console_add_place(struct buffer *out, const struct result_case *item)
{
    const char *file = item->failure.file ? item->failure.file : item->file;
    const uint32_t line = item->failure.line ? item->failure.line : item->line;

    console_add_inline(out, file);
    if (file && line)
        buffer_printf(out, ":%" PRIu32, line);
}

static void add_field(struct buffer *out, const char *label, const char *text)
{
    if (!text || !text[0])
        return;
    buffer_printf(out, "  %-*s", LABEL_WIDTH, label);
    add_lines(out, text, "\n            ");
    buffer_add_byte(out, '\n');
}

static void add_answer(struct buffer *out, const char *label, const struct result_answer *answer)
{
    struct buffer text = {0};

    exchange_add_answer(&text, answer);
    add_field(out, label, buffer_text(&text));
    buffer_free(&text);
}

static void add_exchange(struct buffer *text, const struct result *run,
                         const struct result_exchange *exchange)
{
    struct decoded_exchange decoded = exchange_decode(run, exchange);
    const char *name = buffer_text(&decoded.name);
    const char *data = buffer_text(&decoded.data);

    if (exchange->command) {
        buffer_printf(text, name[0] ? "> %s  (%s)\n" : "> %s%s\n", buffer_text(&decoded.command),
                      name);
        buffer_printf(text, "< %s%s%s", data, data[0] ? " " : "", buffer_text(&decoded.sw));
        if (decoded.meaning.size)
            buffer_printf(text, "%s(%s)", decoded.sw.size ? "  " : "",
                          buffer_text(&decoded.meaning));
    } else {
        buffer_printf(text, "* %s%s%s", name, data[0] ? ": " : "", data);
    }
    buffer_add_byte(text, '\n');
    exchange_free(&decoded);
}

static void add_exchanges(struct buffer *out, const struct result *run,
                          const struct result_failure *failure)
{
    struct buffer text = {0};

    if (failure->exchanges_omitted)
        buffer_printf(&text, "(%" PRIu64 " earlier, not shown)\n", failure->exchanges_omitted);
    for (size_t i = 0; i < failure->exchange_count; i++)
        add_exchange(&text, run, &failure->exchanges[i]);
    add_field(out, "exchanges", buffer_text(&text));
    buffer_free(&text);
}

void console_write_failure(struct buffer *out, const struct result *run,
                           const struct result_case *item)
{
    const struct result_failure *failure = &item->failure;
    const bool placed = failure->file || item->file;
    const char *message = failure->message ? failure->message : item->reason;

    if (placed || message) {
        buffer_add_text(out, "  ");
        console_add_place(out, item);
        buffer_add_text(out, placed && message ? ": " : "");
        add_lines(out, message, "\n    ");
        buffer_add_byte(out, '\n');
    }
    if (item->reason && strcmp(item->reason, message) != 0)
        add_field(out, "reason", item->reason);
    if (item->inputs > 1)
        buffer_printf(out, "  %-*s%" PRIu64 " times\n", LABEL_WIDTH, "seen", item->inputs);
    add_field(out, "step", failure->step);
    add_answer(out, "expected", &failure->expected);
    add_answer(out, "actual", &failure->actual);
    add_exchanges(out, run, failure);
    add_field(out, "sanitizer", failure->sanitizer);
    add_field(out, "rerun", failure->rerun);
}

static void add_failures(struct buffer *out, const struct result *run, bool colour)
{
    for (size_t i = 0; i < run->case_count; i++) {
        const struct result_case *item = &run->cases[i];

        if (item->verdict == VERDICT_PASSED || item->verdict == VERDICT_SKIPPED)
            continue;
        add_in_colour(out, item->verdict == VERDICT_FAILED ? "FAIL" : "INCONCLUSIVE", item->verdict,
                      colour);
        console_add_inline(out, item->suite);
        buffer_add_text(out, ": ");
        console_add_inline(out, item->name);
        buffer_add_byte(out, '\n');
        console_write_failure(out, run, item);
        buffer_add_byte(out, '\n');
    }
}

static void add_suites(struct buffer *out, const struct result *run, bool colour)
{
    struct headings suites = headings_by_suite(run);

    for (size_t i = 0; i < suites.count; i++) {
        const struct heading *suite = &suites.items[i];
        const enum verdict verdict = tally_verdict(&suite->tally);

        add_in_colour(out, marks[verdict].word, verdict, colour);
        const size_t column = out->size + SUITE_WIDTH;
        console_add_inline(out, suite->name);
        buffer_printf(out, "%*s  ", out->size < column ? (int)(column - out->size) : 0, "");
        tally_add_text(out, &suite->tally);
        buffer_add_byte(out, '\n');
    }
    headings_free(&suites);
}

static void add_skips(struct buffer *out, const struct result *run, bool colour)
{
    struct headings reasons = headings_by_skip_reason(run);

    for (size_t i = 0; i < reasons.count; i++) {
        add_in_colour(out, "skipped", VERDICT_SKIPPED, colour);
        buffer_printf(out, "%" PRIu64 ": ", tally_total(&reasons.items[i].tally));
        console_add_inline(out, reasons.items[i].name);
        buffer_add_byte(out, '\n');
    }
    headings_free(&reasons);
}

static void add_figures(struct buffer *out, const struct result *run)
{
    if (run->fuzz.execs)
        buffer_printf(out, "executions: %" PRIu64 ", with %" PRIu64 " APDUs, in %.1f s\n",
                      run->fuzz.execs, run->fuzz.apdus, run->seconds);
    for (size_t i = 0; i < run->figure_count; i++) {
        console_add_inline(out, run->figures[i].name);
        buffer_printf(out, ": %" PRIu64 "\n", run->figures[i].value);
    }
    for (size_t i = 0; i < run->settings.count; i++) {
        console_add_inline(out, run->settings.items[i].name);
        buffer_add_text(out, ": ");
        console_add_inline(out, run->settings.items[i].value);
        buffer_add_byte(out, '\n');
    }
    if (run->shard.count)
        buffer_printf(out, "shard: %" PRIu32 "/%" PRIu32 "\n", run->shard.index, run->shard.count);
}

static void add_run(struct buffer *out, const struct result *run, bool colour)
{
    char *shortfall = summary_shortfall(run);

    add_failures(out, run, colour);
    add_suites(out, run, colour);
    add_skips(out, run, colour);
    add_figures(out, run);
    if (shortfall) {
        add_in_colour(out, "INCOMPLETE:", VERDICT_FAILED, colour);
        add_lines(out, shortfall, "\n  ");
        buffer_add_byte(out, '\n');
    }
    free(shortfall);
}

void console_write(struct buffer *out, const struct result *runs, size_t count, bool colour)
{
    const struct tally tally = summary_of(runs, count).tally;

    for (size_t i = 0; i < count; i++) {
        if (count > 1) {
            char *title = summary_title(&runs[i]);

            buffer_add_text(out, "== ");
            console_add_inline(out, title);
            buffer_add_byte(out, '\n');
            free(title);
        }
        add_run(out, &runs[i], colour);
        buffer_add_text(out, count > 1 ? "\n" : "");
    }
    if (tally.of[VERDICT_INCONCLUSIVE]) {
        add_in_colour(out, "INCOMPLETE:", VERDICT_FAILED, colour);
        buffer_printf(out, "%" PRIu64 " inconclusive, counted below as skipped\n",
                      tally.of[VERDICT_INCONCLUSIVE]);
    }
    buffer_printf(out, "%" PRIu64 " passed, %" PRIu64 " failed, %" PRIu64 " skipped\n",
                  tally.of[VERDICT_PASSED], tally.of[VERDICT_FAILED],
                  tally.of[VERDICT_SKIPPED] + tally.of[VERDICT_INCONCLUSIVE]);
}
