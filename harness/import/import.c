#include "import/import.h"

#include "base/alloc.h"
#include "base/decode.h"
#include "import/formats.h"
#include "import/write_suite.h"
#include "yaml/node.h"

/* The first that any line marks is the one. A debug log may have opensc-tool's output mixed in,
 * and lines of bare hex, which mark a scriptor script, turn up in most of the others. */
static const struct trace_format *const formats[] = {
    &opensc_log,      &opensc_tool_output, &pcscd_log,       &gp_log,
    &scriptor_output, &apdutool_script,    &scriptor_script,
};

static const struct trace_format *find_format(const struct lines *start)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        struct lines lines = *start;

        for (const char *line; (line = lines_next(&lines));) {
            if (*line != '#' && !line_after(line, "//") && formats[i]->marks(line))
                return formats[i];
        }
    }
    return NULL;
}

static bool read_trace(const struct trace_format *format, struct reading *reading)
{
    struct trace *trace = reading->trace;

    for (const char *line; (line = lines_next(&reading->lines));) {
        if (!format->read(reading, line))
            return false;
    }
    if (!format->is_script)
        trace_drop_unanswered(trace);
    if (trace->count == 0)
        return READING_FAIL(reading, "this looks like %s, but it ends with no %s", format->name,
                            format->is_script ? "command" : "command answered");
    if (format->is_script)
        trace_warn(trace, trace->exchanges->line,
                   "a script holds no answers, so every step expects 9000 and any data");
    trace_fold(trace);
    return true;
}

static bool convert(struct reading *reading, struct imported *out)
{
    struct trace *trace = reading->trace;
    const struct trace_format *format = find_format(&reading->lines);

    if (!format)
        return TRACE_FAIL(
            trace, 1, reading->error,
            "found no APDU in any known format; 'cardproof import --help' lists them");
    if (!read_trace(format, reading))
        return false;

    const size_t pins = write_suite(trace, format->name, &out->suite);
    if (pins > SUITE_MAX_PINS)
        return READING_FAIL(reading, "more than %u different PINs: split the trace",
                            SUITE_MAX_PINS);
    out->format = format->name;
    out->commands = trace->count;
    out->holds_pin = pins > 0;
    buffer_add_text(&out->warnings, buffer_text(&trace->warnings));
    return out->suite.size <= NODE_FILE_LIMIT ||
           READING_FAIL(reading, "the suite would pass the limit of %d MiB: split the trace",
                        NODE_FILE_LIMIT >> 20);
}

static bool import_text(const char *name, const char *text, struct imported *out,
                        struct error *error)
{
    struct trace trace = {.name = name};
    struct reading reading = {.trace = &trace, .error = error};

    lines_init(&reading.lines, text);

    const bool converted = convert(&reading, out);
    lines_free(&reading.lines);
    buffer_free(&reading.bytes);
    trace_free(&trace);
    return converted;
}

bool import_trace(const char *name, const uint8_t *data, size_t size, struct imported *out,
                  struct error *error)
{
    struct buffer text = {0};

    *out = (struct imported){0};

    const bool imported = decode_text(name, data, size, &text, error) &&
                          import_text(name, buffer_text(&text), out, error);
    buffer_free(&text);
    return imported;
}

void imported_free(struct imported *imported)
{
    buffer_free(&imported->suite);
    buffer_free(&imported->warnings);
}
