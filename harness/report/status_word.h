/* The one table from status word to meaning. */
#ifndef REPORT_STATUS_WORD_H
#define REPORT_STATUS_WORD_H

#include "base/buffer.h"

/* Adds the meaning of the four upper-case hex digits at `sw`, of which any may be `?`.
 * Adds nothing where they are masked, or too vague to have one meaning. */
void status_word_add_meaning(struct buffer *out, const char *sw);

/* Adds a list such as "6982 63C?", with each meaning in brackets and "or" in between. */
void status_word_add_list(struct buffer *out, const char *list);

#endif
