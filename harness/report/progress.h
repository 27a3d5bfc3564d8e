/* Progress of long work, on standard error: one line that is redrawn on a terminal, and a plain
 * line now and then in a log. Work that ends quickly shows nothing. */
#ifndef REPORT_PROGRESS_H
#define REPORT_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

struct progress {
    const char *title;
    uint64_t total;
    bool terminal;
    bool drawn;
    double next; /* when the next line is due */
};

/* `total` is 0 where it is not known. */
void progress_start(struct progress *progress, const char *title, uint64_t total);

/* Shows "TITLE: DONE of TOTAL, DETAIL" if a line is due, and just the detail with no total.
 * It is cheap enough to call for every input. */
void progress_update(struct progress *progress, uint64_t done, const char *detail_format, ...)
    __attribute__((format(printf, 3, 4)));

/* Wipes the line. Call it before other output, and at the end. */
void progress_clear(struct progress *progress);

#endif
