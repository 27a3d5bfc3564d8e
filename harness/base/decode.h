/* The one place that turns a user's text file, however it was saved, into plain UTF-8. */
#ifndef BASE_DECODE_H
#define BASE_DECODE_H

#include "base/buffer.h"
#include "base/error.h"

/* Adds the text to `out`. It may be UTF-8 or UTF-16, with or without a byte-order mark; anything
 * else is read as Windows-1252. Every line comes out ending in \n, and no-break spaces as spaces.
 * A NUL or broken UTF-16 is an error that names `name` and the line. */
bool decode_text(const char *name, const void *data, size_t size, struct buffer *out,
                 struct error *error);

#endif
