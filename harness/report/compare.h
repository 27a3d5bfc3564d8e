/* What changed between two sets of results: two cards, or two versions of one. */
#ifndef REPORT_COMPARE_H
#define REPORT_COMPARE_H

#include "base/buffer.h"
#include "report/merge.h"

/* Describes the changes. True if both sides are complete, and every case came out the same. */
bool compare_runs(struct buffer *out, const struct runs *before, const struct runs *after);

#endif
