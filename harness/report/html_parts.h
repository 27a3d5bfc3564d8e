/* The sections of the page, and the pieces that they share. */
#ifndef REPORT_HTML_PARTS_H
#define REPORT_HTML_PARTS_H

#include "report/markup.h"
#include "report/tally.h"

/* One run's part of the page. Its number, from 1, keeps the anchors apart. */
struct html_run {
    struct buffer *out;
    const struct result *run;
    size_t number;
};

/* The sections. One with nothing to show is left out, except that of failures. */
void html_add_rules(const struct html_run *page);
void html_add_failures(const struct html_run *page);
void html_add_skips(const struct html_run *page);
void html_add_suites(const struct html_run *page);
void html_add_coverage(const struct html_run *page);

/* Opens a section with its heading. The caller closes it. */
void html_open_section(const struct html_run *page, const char *name, const char *title);

/* A link to a failed or inconclusive case, with its suite and name. */
void html_add_case_link(const struct html_run *page, const struct result_case *item);

/* A verdict as a label that shows in its shape and words as well as in its colour. */
void html_add_badge(struct buffer *out, const char *style, const char *words);

/* With commas between the thousands. */
void html_add_number(struct buffer *out, uint64_t number);

/* In seconds, minutes or hours, as suits it. */
void html_add_duration(struct buffer *out, double seconds);

/* Whether a report explains the case in full. */
static inline bool html_is_failure(const struct result_case *item)
{
    return item->verdict == VERDICT_FAILED || item->verdict == VERDICT_INCONCLUSIVE;
}

#endif
