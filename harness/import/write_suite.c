#include "import/write_suite.h"

#include <string.h>

#include "base/hex.h"
#include "import/instructions.h"
#include "import/secrets.h"
#include "target/apdu_form.h"

#define INS_INITIALIZE_UPDATE 0x50
#define PIV_KEY_9B 0x9B

struct writer {
    struct trace *trace;
    struct buffer steps;
    struct secrets secrets;
};

static void add_field(struct buffer *out, const uint8_t *from, const uint8_t *to)
{
    if (from == to)
        return;
    buffer_add_byte(out, ' ');
    hex_add(out, from, (size_t)(to - from));
}

static void add_command(struct writer *writer, const struct trace_exchange *exchange)
{
    const struct buffer *command = &exchange->command;
    const uint8_t *end = command->data + command->size;
    struct buffer *out = &writer->steps;
    struct apdu_form form;

    /* A PIN behind a wrong Lc is still a PIN. */
    if (!apdu_form_of(command->data, command->size, &form) && command->size > APDU_HEADER_SIZE + 1)
        form = (struct apdu_form){.data = command->data + APDU_HEADER_SIZE + 1,
                                  .data_size = command->size - APDU_HEADER_SIZE - 1};

    buffer_add_text(out, "      - send: ");
    hex_add_spaced(out, command->data, (size_t)((form.data ? form.data : end) - command->data));
    if (form.data) {
        const char *secret = secrets_name(&writer->secrets, writer->trace, exchange, &form);

        if (secret)
            buffer_printf(out, " ${%s}", secret);
        else
            add_field(out, form.data, form.data + form.data_size);
        add_field(out, form.data + form.data_size, end);
    }
    buffer_printf(out, "  # line %zu\n", exchange->line);
}

static bool has_ins(const struct trace_exchange *exchange, uint8_t ins)
{
    return exchange->command.size >= APDU_HEADER_SIZE && exchange->command.data[1] == ins;
}

static void add_answer(struct buffer *out, const struct trace_exchange *exchange)
{
    const struct buffer *response = &exchange->response;
    const size_t size = response->size - APDU_SW_SIZE;

    buffer_add_text(out, "        sw: ");
    hex_add(out, response->data + size, APDU_SW_SIZE);
    buffer_add_byte(out, '\n');
    if (exchange->answer == ANSWER_STATUS)
        return;

    buffer_add_text(out, "        data: ");
    if (size == 0) {
        buffer_add_text(out, "empty");
    } else if (exchange->answer == ANSWER_SIZE || has_ins(exchange, INS_GET_CHALLENGE) ||
               has_ins(exchange, INS_INITIALIZE_UPDATE)) {
        memset(buffer_extend(out, 2 * size), '?', 2 * size);
    } else {
        hex_add(out, response->data, size);
    }
    buffer_add_byte(out, '\n');
}

/* EXTERNAL AUTHENTICATE, or the GENERAL AUTHENTICATE that proves PIV's key 9B. That one has a
 * witness (80) or a response (82) with a value, where the first step asks for one with an empty
 * template. */
static bool answers_challenge(const struct trace_exchange *exchange)
{
    struct apdu_form form;

    return has_ins(exchange, INS_EXTERNAL_AUTHENTICATE) ||
           (has_ins(exchange, INS_GENERAL_AUTHENTICATE) &&
            exchange->command.data[3] == PIV_KEY_9B &&
            apdu_form_of(exchange->command.data, exchange->command.size, &form) &&
            form.data_size > 4);
}

static void add_step(struct writer *writer, const struct trace_exchange *exchange)
{
    if (exchange->after_reset)
        buffer_printf(&writer->steps, "      - reset: %s\n",
                      exchange->reset == TARGET_RESET_COLD ? "cold" : "warm");
    add_command(writer, exchange);
    if (exchange->raw)
        buffer_add_text(&writer->steps, "        raw: true\n");
    if (exchange->answer == ANSWER_LOST)
        buffer_add_text(&writer->steps,
                        "        sw: 6??? | 9???  # the trace does not show the answer\n");
    else if (exchange->answer != ANSWER_NONE)
        add_answer(&writer->steps, exchange);
    if (answers_challenge(exchange))
        trace_warn(writer->trace, exchange->line,
                   "this cryptogram answers an old challenge. A card will refuse it and count a "
                   "try, and some lock for good: compute it in the suite, or delete the step");
}

size_t write_suite(struct trace *trace, const char *format_name, struct buffer *out)
{
    struct writer writer = {.trace = trace};
    bool destructive = false;

    for (size_t i = 0; i < trace->count; i++) {
        add_step(&writer, &trace->exchanges[i]);
        destructive |= !command_only_reads(&trace->exchanges[i].command);
    }
    buffer_printf(out, "version: 1\ndescription: Imported from %s.\n", format_name);
    secrets_add_declarations(&writer.secrets, out);
    buffer_add_text(out, "cases:\n  - name: the trace replays\n");
    if (destructive)
        buffer_add_text(out, "    destructive: true  # it may write, or spend tries\n");
    secrets_add_requirements(&writer.secrets, out);
    buffer_printf(out, "    steps:\n%s", buffer_text(&writer.steps));
    buffer_free(&writer.steps);
    return writer.secrets.count;
}
