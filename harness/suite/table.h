/* The rows of a table of parameters. */
#ifndef SUITE_TABLE_H
#define SUITE_TABLE_H

#include "suite/steps.h"

struct rows {
    struct value *values; /* table->width for each row */
    size_t count;
    struct value absent; /* if an end of a range has no value, that end; there are no rows then */
};

/* Lists every combination, in `arena`. `where` is left to the caller, who has the slots. Messages
 * name their place. */
bool table_rows(const struct table *table, struct evaluation *evaluation, struct arena *arena,
                struct rows *rows);

/* Adds "a=1, b=2", with secrets masked. */
void table_describe_row(struct buffer *out, const struct table *table, const struct value *row);

#endif
