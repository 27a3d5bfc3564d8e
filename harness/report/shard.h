/* One part of a run that is split over processes or machines. */
#ifndef REPORT_SHARD_H
#define REPORT_SHARD_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

enum {
    SHARD_LIMIT = 100000
};

/* A zeroed struct is the whole run. */
struct shard {
    uint32_t index; /* from 1 */
    uint32_t count;
};

/* Reads "I/N". NULL is the whole run. */
bool shard_parse(const char *text, struct shard *shard, struct error *error);

/* Whether the work at `position` in the whole run, from 0, falls to this shard. */
static inline bool shard_has(struct shard shard, uint64_t position)
{
    return shard.count == 0 || position % shard.count == shard.index - 1;
}

#endif
