/* What a run was made on and with, as names and values to show. */
#ifndef REPORT_FACTS_H
#define REPORT_FACTS_H

#include "report/result.h"

/* The card, the tool, the seed and the settings: all that shards of one run have in common, apart
 * from the suites. The caller frees them with result_pairs_free(). */
struct result_pairs facts_of(const struct result *run);

#endif
