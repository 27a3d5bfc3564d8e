/* The page's account of each failure or finding. */
#include <inttypes.h>
#include <string.h>

#include "report/console.h"
#include "report/exchange.h"
#include "report/html_parts.h"

static void add_field(struct buffer *out, const char *label, const char *text)
{
    if (text && text[0])
        markup_add(out, "<dt>%s</dt><dd><code>%s</code></dd>\n", label, text);
}

static void add_answer(struct buffer *out, const char *label, const struct result_answer *answer)
{
    struct buffer text = {0};

    exchange_add_answer(&text, answer);
    add_field(out, label, buffer_text(&text));
    buffer_free(&text);
}

static void add_fields(struct buffer *out, const struct result_case *item)
{
    const struct result_failure *failure = &item->failure;
    struct buffer text = {0};

    buffer_add_text(out, "<dl class=\"fields\">\n");
    console_add_place(&text, item);
    add_field(out, "Where", buffer_text(&text));
    buffer_truncate(&text, 0);
    for (size_t i = 0; i < item->rule_count; i++)
        buffer_printf(&text, "%s%s", i ? ", " : "", item->rules[i]);
    add_field(out, "Rules", buffer_text(&text));
    buffer_free(&text);
    if (item->inputs > 1) {
        buffer_add_text(out, "<dt>Seen</dt><dd>");
        html_add_number(out, item->inputs);
        buffer_add_text(out, " times</dd>\n");
    }
    add_field(out, "Step", failure->step);
    add_answer(out, "Expected", &failure->expected);
    add_answer(out, "Actual", &failure->actual);
    buffer_add_text(out, "</dl>\n");
}

static void add_exchange(const struct html_run *page, const struct result_exchange *exchange)
{
    struct decoded_exchange decoded = exchange_decode(page->run, exchange);

    markup_add(page->out,
               "<tr class=\"%s\"><td><code>%s</code> <span>%s</span></td>"
               "<td><code>%s%s<b>%s</b></code> <span>%s</span></td></tr>\n",
               exchange->command ? "apdu" : "event", buffer_text(&decoded.command),
               buffer_text(&decoded.name), buffer_text(&decoded.data), decoded.data.size ? " " : "",
               buffer_text(&decoded.sw), buffer_text(&decoded.meaning));
    exchange_free(&decoded);
}

static void add_exchanges(const struct html_run *page, const struct result_failure *failure)
{
    if (!failure->exchange_count)
        return;
    buffer_add_text(page->out, "<table class=\"exchanges stacks\">\n<thead><tr><th>Command</th>"
                               "<th>Answer</th></tr></thead>\n<tbody>\n");
    if (failure->exchanges_omitted)
        buffer_printf(page->out,
                      "<tr class=\"event\"><td colspan=\"2\"><span>%" PRIu64
                      " earlier, not shown</span></td></tr>\n",
                      failure->exchanges_omitted);
    for (size_t i = 0; i < failure->exchange_count; i++)
        add_exchange(page, &failure->exchanges[i]);
    buffer_add_text(page->out, "</tbody></table>\n");
}

static void add_failure(const struct html_run *page, const struct result_case *item)
{
    const struct result_failure *failure = &item->failure;
    struct buffer *out = page->out;

    buffer_printf(out, "<div class=\"failure\" id=\"run%zu-case%td\">\n<h4>", page->number,
                  item - page->run->cases);
    html_add_badge(out, verdict_names[item->verdict], verdict_names[item->verdict]);
    markup_add(out, " %s: %s</h4>\n", item->suite, item->name);
    if (failure->message)
        markup_add(out, "<p class=\"message\">%s</p>\n", failure->message);
    if (item->reason && strcmp(item->reason, result_text(failure->message)) != 0)
        markup_add(out, "<p class=\"message\">%s</p>\n", item->reason);
    add_fields(out, item);
    add_exchanges(page, failure);
    if (failure->sanitizer)
        markup_add(out, "<h5>Sanitizer</h5><pre>%s</pre>\n", failure->sanitizer);
    if (failure->rerun)
        markup_add(out, "<h5>Rerun</h5><pre class=\"rerun\">%s</pre>\n", failure->rerun);
    buffer_add_text(out, "</div>\n");
}

void html_add_failures(const struct html_run *page)
{
    const struct result *run = page->run;
    const bool fuzzed = strcmp(run->kind, "fuzz") == 0 || strcmp(run->kind, "replay") == 0;
    size_t shown = 0;

    html_open_section(page, "failures", fuzzed ? "Findings" : "Failures");
    for (size_t i = 0; i < run->case_count; i++) {
        if (html_is_failure(&run->cases[i])) {
            add_failure(page, &run->cases[i]);
            shown++;
        }
    }
    buffer_printf(page->out, "%s</section>\n", shown ? "" : "<p class=\"note\">None.</p>\n");
}
