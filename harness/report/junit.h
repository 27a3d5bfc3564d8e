/* Results as JUnit XML, for CI servers. */
#ifndef REPORT_JUNIT_H
#define REPORT_JUNIT_H

#include "base/buffer.h"
#include "report/result.h"

void junit_write(struct buffer *out, const struct result *runs, size_t count);

#endif
