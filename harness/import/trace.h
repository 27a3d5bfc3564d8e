/* What a trace holds, whichever tool wrote it. */
#ifndef IMPORT_TRACE_H
#define IMPORT_TRACE_H

#include "base/buffer.h"
#include "base/error.h"
#include "target/target.h"

#define TRACE_MAX_COMMANDS 100000U

struct trace_exchange {
    size_t line;
    bool after_reset;
    enum target_reset reset;
    struct buffer command;
    struct buffer response; /* data and status word; empty where the trace has none */
    bool data_unknown;      /* the tool may have left the response's data unread */
    bool raw;               /* it got 61xx or 6Cxx, and the host did not see that through */
};

struct trace {
    const char *name; /* the file, for messages */
    struct trace_exchange *exchanges;
    size_t count;
    bool reset_pending; /* since the last command */
    enum target_reset reset;
    struct buffer warnings; /* lines */
};

/* For the parsers. Errors start with the file and line. A run of resets counts as one, and a reset
 * before the first command or after the last as none. */
bool trace_add_command(struct trace *trace, size_t line, const struct buffer *bytes,
                       struct error *error);
bool trace_add_response(struct trace *trace, size_t line, const struct buffer *bytes,
                        struct error *error);
void trace_add_reset(struct trace *trace, enum target_reset kind);

/* Puts the file and line before the message in `error`, and returns false. */
bool trace_error_at(const struct trace *trace, size_t line, struct error *error);
#define TRACE_FAIL(trace, line, error, ...)                                                        \
    (error_set((error), __VA_ARGS__), trace_error_at((trace), (line), (error)))

void trace_warn(struct trace *trace, size_t line, const char *text);

/* Leaves out, with a warning, each command that got no answer. */
void trace_drop_unanswered(struct trace *trace);

/* Makes one exchange of a command with its resend after 6Cxx and its GET RESPONSEs, since the
 * runner sends those by itself. */
void trace_fold(struct trace *trace);

void trace_free(struct trace *trace);

#endif
