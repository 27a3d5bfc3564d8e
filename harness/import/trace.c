#include "import/trace.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "target/apdu_form.h"

/* The longest that ISO/IEC 7816-4 allows, in either direction. */
#define MAX_APDU (APDU_HEADER_SIZE + 3U + 65535U + 2U)
#define MAX_FOLDED_PARTS 257U

#define SW1_MORE_DATA 0x61
#define SW1_WRONG_LE 0x6C
#define CLA_GSM 0xA0

bool trace_error_at(const struct trace *trace, size_t line, struct error *error)
{
    error_prefix(error, "%s:%zu: ", trace->name, line);
    return false;
}

void trace_warn(struct trace *trace, size_t line, const char *text)
{
    buffer_printf(&trace->warnings, "%s:%zu: warning: %s\n", trace->name, line, text);
}

bool trace_add_command(struct trace *trace, size_t line, const struct buffer *bytes,
                       struct error *error)
{
    if (bytes->size == 0 || bytes->size > MAX_APDU)
        return TRACE_FAIL(trace, line, error, "a command can't be %zu bytes long", bytes->size);
    if (trace->count == TRACE_MAX_COMMANDS)
        return TRACE_FAIL(trace, line, error, "more than %u commands: split the trace",
                          TRACE_MAX_COMMANDS);

    trace->exchanges = xgrow(trace->exchanges, trace->count, sizeof *trace->exchanges);
    struct trace_exchange *exchange = &trace->exchanges[trace->count];
    exchange->line = line;
    exchange->after_reset = trace->reset_pending && trace->count > 0;
    exchange->reset = trace->reset;
    buffer_add(&exchange->command, bytes->data, bytes->size);
    trace->count++;
    trace->reset_pending = false;
    return true;
}

bool trace_add_response(struct trace *trace, size_t line, const struct buffer *bytes,
                        struct error *error)
{
    if (trace->count == 0 || trace->exchanges[trace->count - 1].response.size)
        return TRACE_FAIL(trace, line, error, "this answer has no command before it");
    if (bytes->size < APDU_SW_SIZE)
        return TRACE_FAIL(trace, line, error, "this answer has no status word");
    if (bytes->size > MAX_APDU)
        return TRACE_FAIL(trace, line, error, "an answer can't be %zu bytes long", bytes->size);
    buffer_add(&trace->exchanges[trace->count - 1].response, bytes->data, bytes->size);
    return true;
}

void trace_add_reset(struct trace *trace, enum target_reset kind)
{
    if (!trace->reset_pending || kind == TARGET_RESET_COLD)
        trace->reset = kind;
    trace->reset_pending = true;
}

static void free_exchange(struct trace_exchange *exchange)
{
    buffer_free(&exchange->command);
    buffer_free(&exchange->response);
}

void trace_drop_unanswered(struct trace *trace)
{
    size_t kept = 0;

    for (size_t i = 0; i < trace->count; i++) {
        struct trace_exchange *exchange = &trace->exchanges[i];

        if (exchange->response.size) {
            trace->exchanges[kept++] = *exchange;
            continue;
        }
        trace_warn(trace, exchange->line, "this command got no answer, so it is left out");
        if (exchange->after_reset && i + 1 < trace->count) {
            exchange[1].after_reset = true;
            exchange[1].reset = exchange->reset;
        }
        free_exchange(exchange);
    }
    trace->count = kept;
}

static bool answered(const struct trace_exchange *exchange, uint8_t sw1)
{
    const struct buffer *response = &exchange->response;

    return response->size && response->data[response->size - APDU_SW_SIZE] == sw1;
}

static bool asks_for_resend(const struct trace_exchange *exchange)
{
    struct apdu_form form;

    return answered(exchange, SW1_WRONG_LE) &&
           apdu_form_of(exchange->command.data, exchange->command.size, &form) &&
           form.data_size == 0;
}

static bool is_unfinished(const struct trace_exchange *exchange)
{
    return answered(exchange, SW1_MORE_DATA) || asks_for_resend(exchange);
}

static bool continues(const struct trace_exchange *before, const struct trace_exchange *next)
{
    const struct buffer *command = &next->command;

    if (next->after_reset)
        return false;
    if (asks_for_resend(before))
        return command->size == APDU_HEADER_SIZE + 1 &&
               memcmp(command->data, before->command.data, APDU_HEADER_SIZE) == 0 &&
               command->data[APDU_HEADER_SIZE] == before->response.data[before->response.size - 1];
    if (!apdu_is_get_response(command->data, command->size))
        return false;
    /* A script does not say what asked for it. A GSM SIM asks with 9Fxx, which no runner follows.
     */
    return before->response.size ? answered(before, SW1_MORE_DATA) : command->data[0] != CLA_GSM;
}

/* Moves the answers of the `count` exchanges into the first, and frees the others. */
static void join(struct trace_exchange *parts, size_t count)
{
    struct buffer *whole = &parts->response;

    for (size_t i = 1; i < count; i++) {
        if (whole->size) {
            buffer_truncate(whole, whole->size - APDU_SW_SIZE);
            buffer_add(whole, parts[i].response.data, parts[i].response.size);
        }
        free_exchange(&parts[i]);
    }
}

void trace_fold(struct trace *trace)
{
    struct trace_exchange *all = trace->exchanges;
    size_t kept = 0;

    for (size_t first = 0, end; first < trace->count; first = end) {
        end = first + 1;
        while (end < trace->count && continues(&all[end - 1], &all[end]))
            end++;

        if (!is_unfinished(&all[end - 1]) && end - first <= MAX_FOLDED_PARTS) {
            join(&all[first], end - first);
            all[kept++] = all[first];
            continue;
        }
        for (size_t i = first; i < end; i++) {
            all[i].raw = true;
            all[kept++] = all[i];
        }
    }
    trace->count = kept;
}

void trace_free(struct trace *trace)
{
    for (size_t i = 0; i < trace->count; i++)
        free_exchange(&trace->exchanges[i]);
    free(trace->exchanges);
    buffer_free(&trace->warnings);
}
