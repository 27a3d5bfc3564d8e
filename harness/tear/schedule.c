#include "tear/schedule.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/names.h"
#include "base/text.h"

enum {
    ID_VERSION = 1,
    FIXED_FIELDS = 4,
    FIELD_LIMIT = FIXED_FIELDS + 2 * STAGE_COUNT,
    CASE_DIGITS = 8,
};

uint32_t schedule_case_id(const char *suite, const char *name)
{
    char *both = xformat("%s: %s", suite, name);
    const uint64_t hash = names_hash(both);

    free(both);
    return (uint32_t)(hash ^ hash >> 32);
}

void schedule_add_id(struct buffer *out, const struct schedule *schedule)
{
    buffer_printf(out, "%d:%08" PRIx32 ":%" PRIu64 ":%" PRIu32, ID_VERSION, schedule->case_id,
                  schedule->seed, schedule->command);
    for (size_t i = 0; i < STAGE_COUNT && schedule->cuts[i].write; i++)
        buffer_printf(out, ":%" PRIu32 ":%s", schedule->cuts[i].write,
                      tear_style_name(schedule->cuts[i].style));
}

static bool read_ordinal(const char *text, uint32_t *ordinal)
{
    uint64_t number;

    if (!text_to_number(text, UINT32_MAX, &number))
        return false;
    *ordinal = (uint32_t)number;
    return number > 0;
}

static bool read_cut(char *const *fields, struct cut *cut)
{
    for (cut->style = 0; cut->style < TEAR_STYLE_COUNT; cut->style++)
        if (strcmp(fields[1], tear_style_name(cut->style)) == 0)
            return read_ordinal(fields[0], &cut->write);
    return false;
}

static bool read_fields(char *const *fields, size_t count, struct schedule *schedule)
{
    if (count < FIXED_FIELDS || count % 2 != 0 || strlen(fields[1]) != CASE_DIGITS ||
        strspn(fields[1], "0123456789abcdef") != CASE_DIGITS)
        return false;
    *schedule = (struct schedule){.case_id = (uint32_t)strtoul(fields[1], NULL, 16)};
    for (size_t at = FIXED_FIELDS; at < count; at += 2)
        if (!read_cut(fields + at, &schedule->cuts[(at - FIXED_FIELDS) / 2]))
            return false;
    return text_to_number(fields[2], UINT64_MAX, &schedule->seed) &&
           read_ordinal(fields[3], &schedule->command);
}

bool schedule_parse(const char *id, struct schedule *schedule, struct error *error)
{
    char *copy = xstrdup(id);
    char *rest = copy;
    char *fields[FIELD_LIMIT] = {0};
    size_t count = 0;
    uint32_t version = 0;

    while (rest && count < FIELD_LIMIT)
        fields[count++] = strsep(&rest, ":");

    const bool sound = read_ordinal(fields[0], &version) && version == ID_VERSION && !rest &&
                       read_fields(fields, count, schedule);

    free(copy);
    if (version > ID_VERSION && count > 1)
        return FAIL(error, "the schedule ID '%s' is from a newer cardproof", id);
    if (!sound)
        return FAIL(error, "'%s' is not a schedule ID, such as 1:9f3a61c2:0:4:3:noise", id);
    return true;
}
