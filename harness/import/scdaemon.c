/* What GnuPG's scdaemon logs with `debug cardio`:
 *
 *     DBG: send apdu: c=00 i=CA p1=00 p2=C4 lc=-1 le=256 em=0
 *     DBG:   PCSC_data: 00 CA 00 C4 00
 *     DBG:  response: sw=9000  datalen=7
 *     DBG:      dump: 00 7F 7F 7F 03 00 03
 *
 * One "send apdu" may take several commands. It logs no answer to a link of a chain, or to a
 * command that it sends again after 6Cxx. The answer to a GET RESPONSE is "more:", and a dump may
 * hold the last answer's data or that of them all. */
#include <stdlib.h>
#include <string.h>

#include "import/formats.h"
#include "import/instructions.h"
#include "target/apdu_form.h"

struct log {
    struct reading *reading;
    const struct line *announced; /* a "send apdu" whose bytes have not come yet */
    size_t request;               /* the first exchange since the last "send apdu" */
    size_t first_part;            /* the exchange that got the last "response:" */
};

static const char *command_of(const char *line)
{
    const char *pcsc = line_after_marker(line, "PCSC_data:");
    const char *ccid = line_after_marker(line, "raw apdu:");

    return pcsc ? pcsc : ccid ? ccid : line_after_marker(line, "APDU_data:");
}

static bool marks(const char *line)
{
    return command_of(line) || line_after_marker(line, "send apdu: c=") ||
           line_after_marker(line, "response: sw=");
}

static bool add_status(struct reading *reading, size_t data_size, uint16_t status)
{
    struct buffer answer = {0};

    memset(buffer_extend(&answer, data_size), 0, data_size);
    buffer_add(&answer, (const uint8_t[]){(uint8_t)(status >> 8), (uint8_t)status}, APDU_SW_SIZE);

    const bool added = trace_add_answer(reading->trace, reading->line, &answer,
                                        data_size ? ANSWER_SIZE : ANSWER_WHOLE, reading->error);
    buffer_free(&answer);
    return added;
}

/* The answer that the last command must have got for scdaemon to send the one in hand, or 0. */
static uint16_t implied_status(const struct log *log)
{
    const struct trace *trace = log->reading->trace;
    const struct trace_exchange *last = trace_unanswered(trace);
    const struct buffer *next = &log->reading->run.bytes;

    if (!last || trace->count <= log->request || last->command.size <= APDU_HEADER_SIZE ||
        next->size <= APDU_HEADER_SIZE ||
        memcmp(last->command.data + 1, next->data + 1, APDU_HEADER_SIZE - 1) != 0)
        return 0;
    if (last->command.data[0] & CLA_CHAINING)
        return 0x9000;

    const uint8_t le = next->data[next->size - 1];
    return last->command.size == next->size && last->command.data[next->size - 1] != le
               ? (uint16_t)(0x6C00 | le)
               : 0;
}

static bool read_command(struct log *log, const char *text)
{
    reading_take(log->reading, text, PART_COMMAND, UNSTATED);
    log->announced = NULL;

    const uint16_t status = implied_status(log);
    return (!status || add_status(log->reading, 0, status)) &&
           reading_end_command(log->reading, UNSTATED);
}

/* Reads the next "name=value" and moves past it. Old versions call the parameters p0 and p1. */
static bool read_field(const char **text, int base, long max, long *value)
{
    const char *equals = strchr(*text, '=');
    char *end = NULL;

    if (equals)
        *value = strtol(equals + 1, &end, base);
    *text = end ? end : "";
    return equals && end != equals + 1 && *value >= (base == 10 ? -1 : 0) && *value <= max;
}

/* With some drivers the log has only "send apdu", which gives all of a short command but its data.
 */
static bool add_announced(struct log *log)
{
    struct reading *reading = log->reading;
    struct buffer *bytes = &reading->run.bytes;
    const char *text = strstr(log->announced->text, "send apdu:");
    long value = 0;
    long lc = 0;
    long le = 0;
    bool known = true;

    reading_begin(reading);
    reading->line = log->announced->number;
    log->announced = NULL;
    for (size_t i = 0; i < APDU_HEADER_SIZE; i++) {
        known = known && read_field(&text, 16, UINT8_MAX, &value);
        buffer_add_byte(bytes, (uint8_t)value);
    }
    if (!known || !read_field(&text, 10, UINT8_MAX, &lc) ||
        !read_field(&text, 10, APDU_SHORT_LE_MAX, &le)) {
        trace_leave_out(reading->trace, reading->line, "the log lacks the bytes of this command");
        return true;
    }
    if (lc >= 0) {
        buffer_add_byte(bytes, (uint8_t)lc);
        memset(buffer_extend(bytes, (size_t)lc), 0, (size_t)lc);
    }
    if (le >= 0)
        buffer_add_byte(bytes, (uint8_t)le);
    if (!reading_end_command(reading, bytes->size))
        return false;
    trace_last(reading->trace)->hidden = lc > 0;
    return true;
}

/* `text` is "9000  datalen=7". */
static bool read_status(struct log *log, const char *text, bool is_first_part)
{
    struct reading *reading = log->reading;
    const char *length = strstr(text, "datalen=");
    const size_t size = length ? read_size(length + strlen("datalen=")) : UNSTATED;
    uint16_t status;

    if (log->announced && !add_announced(log))
        return false;

    struct trace_exchange *exchange = trace_unanswered(reading->trace);
    if (is_first_part || !exchange)
        log->first_part = reading->trace->count - (exchange != NULL);
    reading_begin(reading);
    if (!read_status_word(text, &status))
        return reading_end_answer(reading, UNSTATED);
    if (size != UNSTATED)
        return add_status(reading, size, status);
    reading->run.damaged = true;
    return reading_end_data(reading, status, UNSTATED);
}

/* The data of the answers from `first` on that have been given only by their size. */
static size_t unseen_size(const struct trace *trace, size_t first)
{
    size_t size = 0;

    for (size_t i = first; i < trace->count; i++) {
        if (trace->exchanges[i].answer == ANSWER_SIZE)
            size += trace->exchanges[i].response.size - APDU_SW_SIZE;
    }
    return size;
}

/* `data` is NULL for zeros. */
static void fill_unseen(struct trace *trace, size_t first, const uint8_t *data)
{
    for (size_t i = first; i < trace->count; i++) {
        struct trace_exchange *exchange = &trace->exchanges[i];

        if (exchange->answer != ANSWER_SIZE)
            continue;
        exchange->answer = ANSWER_WHOLE;
        if (data) {
            memcpy(exchange->response.data, data, exchange->response.size - APDU_SW_SIZE);
            data += exchange->response.size - APDU_SW_SIZE;
        }
    }
}

/* For a command that a user gave to "scd apdu", the dump has the status word too. */
static void read_dump(struct log *log, const char *text)
{
    struct reading *reading = log->reading;
    struct trace *trace = reading->trace;
    const struct buffer *bytes = &reading->run.bytes;
    const size_t size = unseen_size(trace, log->first_part);
    const bool zeros = line_after(line_skip_spaces(text), "[all zero]");

    reading_take(reading, text, PART_DATA, size ? size : UNSTATED);

    const bool with_status = trace->count && bytes->size == size + APDU_SW_SIZE &&
                             answer_status(bytes) == answer_status(&trace_last(trace)->response);
    if (zeros || (hex_run_is_sound(&reading->run) && (bytes->size == size || with_status)))
        fill_unseen(trace, log->first_part, zeros ? NULL : bytes->data);
    log->first_part = trace->count;
}

static bool read_line(struct log *log, const struct line *line)
{
    const char *command = command_of(line->text);
    const char *response = line_after_marker(line->text, "response: sw=");
    const char *more = line_after_marker(line->text, "more: sw=");
    const char *dump = line_after_marker(line->text, "dump:");

    if (command)
        return read_command(log, command);
    if (response || more)
        return read_status(log, response ? response : more, response != NULL);
    if (dump)
        read_dump(log, dump);
    if (line_after_marker(line->text, "enter: apdu_reset"))
        trace_add_reset(log->reading->trace, TARGET_RESET_COLD);
    if (line_after_marker(line->text, "send apdu:")) {
        if (log->announced && !add_announced(log))
            return false;
        log->announced = line;
        log->request = log->reading->trace->count;
    }
    return true;
}

static void warn_of_unseen(struct trace *trace)
{
    for (size_t i = 0; i < trace->count; i++) {
        if (trace->exchanges[i].answer == ANSWER_SIZE)
            trace_warn(trace, trace->exchanges[i].line,
                       "no dump has the %zu bytes of this command's answer, so its step accepts "
                       "any data of that length",
                       trace->exchanges[i].response.size - APDU_SW_SIZE);
    }
}

static bool read_all(struct reading *reading)
{
    struct log log = {.reading = reading};

    for (const struct line *line; (line = lines_next(&reading->lines));) {
        if (!read_line(&log, line))
            return false;
    }
    warn_of_unseen(reading->trace);
    return !log.announced || add_announced(&log);
}

const struct trace_format scdaemon_log = {
    .name = "a scdaemon log", .marks = marks, .read_all = read_all};
