/* Results as plain text. */
#ifndef REPORT_CONSOLE_H
#define REPORT_CONSOLE_H

#include "base/buffer.h"
#include "report/result.h"

/* The last line is always "N passed, N failed, N skipped". */
void console_write(struct buffer *out, const struct result *runs, size_t count, bool colour);

/* The indented lines that explain a failed or inconclusive case. */
void console_write_failure(struct buffer *out, const struct result *run,
                           const struct result_case *item);

/* Adds users' text with its newlines spelt out, so that it can't pose as a line of ours. */
void console_add_inline(struct buffer *out, const char *text);

/* Adds "FILE:LINE" of the step that failed, or as much of it as is known. */
void console_add_place(struct buffer *out, const struct result_case *item);

#endif
