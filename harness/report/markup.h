/* XML and HTML in which users' text can only be text. */
#ifndef REPORT_MARKUP_H
#define REPORT_MARKUP_H

#include "base/buffer.h"

/* As printf, with `%s` as the only conversion. Each string is escaped for an element or a quoted
 * attribute, and NULL is empty. Numbers go through buffer_printf(), and strings never do. */
void markup_add(struct buffer *out, const char *markup, ...) __attribute__((format(printf, 2, 3)));

#endif
