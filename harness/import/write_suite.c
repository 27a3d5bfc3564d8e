#include "import/write_suite.h"

#include <string.h>

#include "base/hex.h"
#include "target/apdu_form.h"

#define CLA_PROPRIETARY 0x80
#define INS_EXTERNAL_AUTHENTICATE 0x82
#define INS_GET_CHALLENGE 0x84
#define INS_INITIALIZE_UPDATE 0x50

struct writer {
    struct trace *trace;
    struct buffer vars;
    struct buffer steps;
    struct apdu_form pins[SUITE_MAX_PINS];
    size_t pin_count;
};

static bool is_one_of(uint8_t byte, const char *set)
{
    return byte != 0 && strchr(set, byte);
}

/* ISO/IEC 7816-4's SELECT, READ BINARY, READ RECORD, GET RESPONSE, GET DATA and GET CHALLENGE. A
 * proprietary class could mean anything, and some cards charge a try even for an empty VERIFY. */
static bool only_reads(const struct buffer *command)
{
    return command->size >= APDU_HEADER_SIZE && !(command->data[0] & CLA_PROPRIETARY) &&
           is_one_of(command->data[1], "\xA4\xB0\xB1\xB2\xB3\xC0\xCA\xCB\x84");
}

/* VERIFY, CHANGE REFERENCE DATA, DISABLE and ENABLE VERIFICATION, RESET RETRY COUNTER, and the
 * container's commands that carry a PIN or a PUK (CON-3, CON-6, CON-11). */
static bool carries_pin(const uint8_t *header)
{
    if (is_one_of(header[1], "\x20\x21\x24\x25\x26\x28\x2C\x2D"))
        return true;
    return header[0] & CLA_PROPRIETARY && (is_one_of(header[1], "\x44\x46") ||
                                           (header[1] == 0x42 && is_one_of(header[2], "\x81\x82")));
}

static size_t pin_number(struct writer *writer, const struct apdu_form *pin, size_t line)
{
    for (size_t i = 0; i < writer->pin_count && i < SUITE_MAX_PINS; i++) {
        const struct apdu_form *known = &writer->pins[i];

        if (known->data_size == pin->data_size && !memcmp(known->data, pin->data, pin->data_size))
            return i + 1;
    }
    if (writer->pin_count < SUITE_MAX_PINS)
        writer->pins[writer->pin_count] = *pin;

    const size_t number = ++writer->pin_count;
    buffer_printf(&writer->vars, "  pin_%zu: ", number);
    hex_add(&writer->vars, pin->data, pin->data_size);
    buffer_add_byte(&writer->vars, '\n');

    struct buffer warning = {0};
    buffer_printf(&warning,
                  "this command holds a PIN. Runs mask it, but the suite has it in clear: before "
                  "sharing that, delete the value of pin_%zu and set CARDPROOF_SECRET_PIN_%zu",
                  number, number);
    trace_warn(writer->trace, line, buffer_text(&warning));
    buffer_free(&warning);
    return number;
}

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
        if (carries_pin(command->data))
            buffer_printf(out, " ${pin_%zu}", pin_number(writer, &form, exchange->line));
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
    if (exchange->data_unknown)
        return;

    buffer_add_text(out, "        data: ");
    if (size == 0) {
        buffer_add_text(out, "empty");
    } else if (has_ins(exchange, INS_GET_CHALLENGE) || has_ins(exchange, INS_INITIALIZE_UPDATE)) {
        memset(buffer_extend(out, 2 * size), '?', 2 * size);
    } else {
        hex_add(out, response->data, size);
    }
    buffer_add_byte(out, '\n');
}

static void add_step(struct writer *writer, const struct trace_exchange *exchange)
{
    if (exchange->after_reset)
        buffer_printf(&writer->steps, "      - reset: %s\n",
                      exchange->reset == TARGET_RESET_COLD ? "cold" : "warm");
    add_command(writer, exchange);
    if (exchange->raw)
        buffer_add_text(&writer->steps, "        raw: true\n");
    if (exchange->response.size)
        add_answer(&writer->steps, exchange);
    if (has_ins(exchange, INS_EXTERNAL_AUTHENTICATE))
        trace_warn(writer->trace, exchange->line,
                   "this cryptogram answers an old challenge. A card will refuse it and count a "
                   "try, and some lock for good: compute it in the suite, or delete the step");
}

static void add_secrets(const struct writer *writer, struct buffer *out)
{
    buffer_printf(out, "vars:\n%ssecrets: [", buffer_text(&writer->vars));
    for (size_t number = 1; number <= writer->pin_count; number++)
        buffer_printf(out, "%spin_%zu", number > 1 ? ", " : "", number);
    buffer_add_text(out, "]\n");
}

size_t write_suite(struct trace *trace, const char *format_name, struct buffer *out)
{
    struct writer writer = {.trace = trace};
    bool destructive = false;

    for (size_t i = 0; i < trace->count; i++) {
        add_step(&writer, &trace->exchanges[i]);
        destructive |= !only_reads(&trace->exchanges[i].command);
    }
    buffer_printf(out, "version: 1\ndescription: Imported from %s.\n", format_name);
    if (writer.pin_count)
        add_secrets(&writer, out);
    buffer_add_text(out, "cases:\n  - name: the trace replays\n");
    if (destructive)
        buffer_add_text(out, "    destructive: true  # it may write, or spend tries\n");
    buffer_printf(out, "    steps:\n%s", buffer_text(&writer.steps));
    buffer_free(&writer.vars);
    buffer_free(&writer.steps);
    return writer.pin_count;
}
