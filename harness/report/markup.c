#include "report/markup.h"

#include <stdarg.h>
#include <string.h>

#include "base/text.h"

static void add_escaped(struct buffer *out, const char *text)
{
    struct buffer safe = {0};

    text_add_printable(&safe, text);
    for (const char *c = buffer_text(&safe); *c; c++) {
        if (strchr("<>&\"'", *c))
            buffer_printf(out, "&#%d;", *c);
        else
            buffer_add_byte(out, (uint8_t)*c);
    }
    buffer_free(&safe);
}

void markup_add(struct buffer *out, const char *markup, ...)
{
    va_list strings;

    va_start(strings, markup);
    for (const char *slot; (slot = strstr(markup, "%s")); markup = slot + 2) {
        const char *text = va_arg(strings, const char *);

        buffer_add(out, markup, (size_t)(slot - markup));
        add_escaped(out, text ? text : "");
    }
    buffer_add_text(out, markup);
    va_end(strings);
}
