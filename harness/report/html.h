/* Results as one self-contained page, on the template reports/report.html. */
#ifndef REPORT_HTML_H
#define REPORT_HTML_H

#include "base/buffer.h"
#include "base/error.h"
#include "report/result.h"

bool html_check_template(struct error *error);
bool html_write(struct buffer *out, const struct result *runs, size_t count, struct error *error);

#endif
