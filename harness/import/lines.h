/* A trace's text, as the parsers walk it. */
#ifndef IMPORT_LINES_H
#define IMPORT_LINES_H

#include "import/trace.h"

/* Each line is a string with no colour codes, plain spaces only, and no space at either end. */
struct lines {
    struct buffer text; /* the lines, each with its NUL */
    size_t next;
    size_t number; /* of the line that lines_next() gave last, from 1 */
};

/* `text` is UTF-8 with a newline between lines. */
void lines_init(struct lines *lines, const char *text);
void lines_free(struct lines *lines);

/* The next line that is not blank, or NULL. A copy of the struct can be used to look ahead. */
const char *lines_next(struct lines *lines);

/* What follows `prefix` if the line starts with it, or else NULL. */
const char *line_after(const char *line, const char *prefix);

/* What follows `marker` where it starts the line or follows a space, as after a time stamp. */
const char *line_after_marker(const char *line, const char *marker);

/* A trace being parsed, and the bytes of the command or answer in hand. */
struct reading {
    struct lines lines;
    struct trace *trace;
    struct buffer bytes;
    struct error *error;
};

#define READING_FAIL(reading, ...)                                                                 \
    TRACE_FAIL((reading)->trace, (reading)->lines.number, (reading)->error, __VA_ARGS__)

/* Adds to the bytes in hand. */
bool reading_hex(struct reading *reading, const char *text, size_t length);

/* These move the bytes in hand into the trace, as found at `line`. */
bool reading_end_command(struct reading *reading, size_t line);
bool reading_end_response(struct reading *reading, size_t line);

/* These take a whole command or answer from the rest of the current line. */
bool reading_command(struct reading *reading, const char *hex);
bool reading_response(struct reading *reading, const char *hex);

#endif
