#include "target/sanitizer_report.h"

#include <ctype.h>
#include <string.h>

#include "base/alloc.h"

#define FRAMES_IN_CAUSE 2U
#define FRAMES_IN_LEAK 4U /* the first are often the card's own wrappers of malloc() */
#define ENGINE_CALLER "engine_call_"
#define INTERCEPTOR "Interceptor"
#define LEAK_KIND "LeakSanitizer: detected memory leaks"
#define UNDEFINED_MARK "runtime error: "

/* What follows `mark` in the first line of `text`, or NULL. */
static const char *after_in_line(const char *text, const char *mark)
{
    const char *found = memmem(text, line_length(text), mark, strlen(mark));

    return found ? found + strlen(mark) : NULL;
}

const char *sanitizer_report_start(const char *log)
{
    static const char *const marks[] = {UNDEFINED_MARK, "ERROR: ", "WARNING: MemorySanitizer"};
    const char *first = NULL;

    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        const char *found = strstr(log, marks[i]);

        first = found && (!first || found < first) ? found : first;
    }
    while (first && first > log && first[-1] != '\n')
        first--;
    return first;
}

static bool is_runtime(const char *function, size_t length)
{
    static const char *const names[] = {
        "abort",
        "raise",
        "gsignal",
        "pthread_kill",
        "malloc",
        "calloc",
        "realloc",
        "free",
        "strdup",
        "strlen",
        "memcpy",
        "memmove",
        "memset",
        "memcmp",
        "bcmp",
        "msan_require_known",
        "xmalloc",
        "xcalloc",
        "xrealloc",
        "xmemdup",
        "xstrdup",
        "xgrow",
        "SignalAction(int,",
    };

    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strlen(names[i]) == length && strncmp(names[i], function, length) == 0)
            return true;
    }
    return function[0] == '_' || memchr(function, ':', length) ||
           memmem(function, length, INTERCEPTOR, strlen(INTERCEPTOR));
}

/* A frame is "#N 0xADDRESS in FUNCTION FILE:LINE". Only the report's first stack counts, and of
 * an engine's only its own part, so that the cause outlasts changes to cardproof. */
static void add_frames(struct buffer *cause, const char *report, unsigned wanted)
{
    unsigned added = 0;

    for (const char *line = strstr(report, "#0 0x"); line && added < wanted;) {
        const char *function = after_in_line(line, " in ");
        const size_t length = function ? strcspn(function, " \n") : 0;

        if (added && function && strncmp(function, ENGINE_CALLER, strlen(ENGINE_CALLER)) == 0)
            break;
        if (function && !is_runtime(function, length))
            buffer_printf(cause, "%s%.*s", added++ ? ", from " : " in ", (int)length, function);
        line += line_length(line);
        line += strspn(line, "\n ");
        line = line[0] == '#' && line[1] != '0' ? line : NULL;
    }
}

/* The words of the report's first line, up to the first number or quoted name. */
static void add_kind(struct buffer *cause, const char *report)
{
    const char *undefined = after_in_line(report, UNDEFINED_MARK);
    const char *kind = undefined ? undefined : after_in_line(report, ": ");
    const char *place = after_in_line(kind, " on ");
    size_t size = strcspn(kind, "0123456789'(\n");

    if (place && (size_t)(place - kind) <= size)
        size = (size_t)(place - kind) - strlen(" on ");
    while (size > 0 && !isalpha((unsigned char)kind[size - 1]))
        size--;
    buffer_printf(cause, "%s%.*s", undefined ? "undefined behaviour: " : "", (int)size, kind);
}

bool sanitizer_add_cause(struct buffer *cause, const char *report, const char *stack)
{
    add_kind(cause, report);

    const size_t kind_size = cause->size;

    add_frames(cause, stack, cause_is_leak(buffer_text(cause)) ? FRAMES_IN_LEAK : FRAMES_IN_CAUSE);

    const bool has_frames = cause->size > kind_size;

    if (cause->size == 0)
        buffer_add_text(cause, "a crash");
    return has_frames;
}

bool cause_is_leak(const char *cause)
{
    return strncmp(cause, LEAK_KIND, strlen(LEAK_KIND)) == 0;
}
