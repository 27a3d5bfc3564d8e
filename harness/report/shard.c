#include "report/shard.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/text.h"

bool shard_parse(const char *text, struct shard *shard, struct error *error)
{
    *shard = (struct shard){0};
    if (!text)
        return true;

    size_t slash = strcspn(text, "/");
    char *first = xstrndup(text, slash);
    uint64_t index = 0;
    uint64_t count = 0;
    bool valid = text[slash] && text_to_number(text + slash + 1, SHARD_LIMIT, &count) &&
                 text_to_number(first, count, &index) && index > 0;

    free(first);
    if (!valid)
        return FAIL(error, "--shard takes I/N, with I from 1 to N and N at most %d, not '%s'",
                    SHARD_LIMIT, text);
    *shard = (struct shard){(uint32_t)index, (uint32_t)count};
    return true;
}
