/* A trace as a suite of one case. */
#ifndef IMPORT_WRITE_SUITE_H
#define IMPORT_WRITE_SUITE_H

#include "import/trace.h"

/* Well within the secrets that a run can mask, which include the profile's. */
#define SUITE_MAX_PINS 500U

/* Adds the YAML to `out`, and warnings to the trace. Returns how many different PINs it holds. */
size_t write_suite(struct trace *trace, const char *format_name, struct buffer *out);

#endif
