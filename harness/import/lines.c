#include "import/lines.h"

#include <string.h>

#include "base/hex.h"

/* The size of the escape sequence that sets a colour at `text`, or 0. */
static size_t colour_size(const char *text)
{
    const char *digits = line_after(text, "\x1B[");
    const char *end = digits ? digits + strspn(digits, "0123456789;") : "";

    return *end == 'm' ? (size_t)(end + 1 - text) : 0;
}

/* Returns where the line ends. */
static const char *add_line(struct buffer *out, const char *text)
{
    const size_t start = out->size;
    size_t end = start;

    while (*text && *text != '\n') {
        const size_t colour = colour_size(text);

        if (colour) {
            text += colour;
        } else if (*text == ' ' || *text == '\t') {
            text++;
            if (out->size > start)
                buffer_add_byte(out, ' ');
        } else {
            buffer_add_byte(out, (uint8_t)*text++);
            end = out->size;
        }
    }
    buffer_truncate(out, end);
    buffer_add_byte(out, '\0');
    return text;
}

void lines_init(struct lines *lines, const char *text)
{
    *lines = (struct lines){0};
    while (*text) {
        text = add_line(&lines->text, text);
        text += *text == '\n';
    }
}

void lines_free(struct lines *lines)
{
    buffer_free(&lines->text);
}

const char *lines_next(struct lines *lines)
{
    while (lines->next < lines->text.size) {
        const char *line = buffer_text(&lines->text) + lines->next;

        lines->next += strlen(line) + 1;
        lines->number++;
        if (*line)
            return line;
    }
    return NULL;
}

const char *line_after(const char *line, const char *prefix)
{
    for (; *prefix; prefix++, line++) {
        if (*line != *prefix)
            return NULL;
    }
    return line;
}

const char *line_after_marker(const char *line, const char *marker)
{
    for (const char *at = line; *at; at++) {
        const char *rest = at == line || at[-1] == ' ' ? line_after(at, marker) : NULL;

        if (rest)
            return rest;
    }
    return NULL;
}

bool reading_hex(struct reading *reading, const char *text, size_t length)
{
    return hex_parse(text, length, &reading->bytes, reading->error) ||
           trace_error_at(reading->trace, reading->lines.number, reading->error);
}

bool reading_end_command(struct reading *reading, size_t line)
{
    const bool added = trace_add_command(reading->trace, line, &reading->bytes, reading->error);

    buffer_truncate(&reading->bytes, 0);
    return added;
}

bool reading_end_response(struct reading *reading, size_t line)
{
    const bool added = trace_add_response(reading->trace, line, &reading->bytes, reading->error);

    buffer_truncate(&reading->bytes, 0);
    return added;
}

bool reading_command(struct reading *reading, const char *hex)
{
    return reading_hex(reading, hex, strlen(hex)) &&
           reading_end_command(reading, reading->lines.number);
}

bool reading_response(struct reading *reading, const char *hex)
{
    return reading_hex(reading, hex, strlen(hex)) &&
           reading_end_response(reading, reading->lines.number);
}
