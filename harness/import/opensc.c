/* OpenSC's debug log, and what `opensc-tool -s` prints. Both dump 16 bytes on a line, as hex and
 * then as text. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "import/formats.h"
#include "target/apdu_form.h"

#define DUMP_WIDTH 16U

/* Spaces are left out of the comparison, because editors trim them. */
static bool shows(const char *text, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (bytes[i] == ' ')
            continue;
        text += strspn(text, " ");
        if (*text++ != (bytes[i] > ' ' && bytes[i] <= '~' ? (char)bytes[i] : '.'))
            return false;
    }
    return *text == '\0';
}

static bool is_dumped_byte(const char *text)
{
    return isxdigit((unsigned char)text[0]) && isxdigit((unsigned char)text[1]) &&
           (text[2] == ' ' || text[2] == '\0');
}

/* The text can look like more hex, as in "41 42 AB", so the split is where the two halves agree.
 * A line may also have had its text removed. */
static bool read_dump_line(struct reading *reading, const char *line)
{
    uint8_t bytes[DUMP_WIDTH];

    for (size_t count = 1; count <= DUMP_WIDTH && is_dumped_byte(line); count++) {
        bytes[count - 1] = (uint8_t)strtoul(line, NULL, 16);
        line += 2;
        line += strspn(line, " ");
        if (*line == '\0' || shows(line, bytes, count)) {
            buffer_add(&reading->bytes, bytes, count);
            return true;
        }
    }
    return READING_FAIL(reading, "this line of the dump is damaged: its hex and its text differ");
}

static bool read_dump(struct reading *reading)
{
    for (;;) {
        struct lines ahead = reading->lines;
        const char *line = lines_next(&ahead);

        if (!line || !is_dumped_byte(line))
            return true;
        reading->lines = ahead;
        if (!read_dump_line(reading, line))
            return false;
    }
}

static bool marks_log(const char *line)
{
    return line_after_marker(line, "Outgoing APDU ");
}

/* `heading` is "(5 bytes):", or in older versions "data [    5 bytes] ====". */
static bool read_counted_dump(struct reading *reading, const char *heading)
{
    const size_t declared = strtoul(heading + strcspn(heading, "0123456789"), NULL, 10);

    if (!read_dump(reading))
        return false;
    return reading->bytes.size == declared ||
           READING_FAIL(reading, "the dump ends after %zu bytes, but its heading says %zu",
                        reading->bytes.size, declared);
}

static bool read_log(struct reading *reading, const char *line)
{
    const char *command = line_after_marker(line, "Outgoing APDU ");
    const char *response = line_after_marker(line, "Incoming APDU ");
    const size_t first = reading->lines.number;

    if (command)
        return read_counted_dump(reading, command) && reading_end_command(reading, first);
    if (response)
        return read_counted_dump(reading, response) && reading_end_response(reading, first);
    if (line_after_marker(line, "Reconnecting to the card"))
        trace_add_reset(reading->trace, TARGET_RESET_COLD);
    return true;
}

const struct trace_format opensc_log = {"an OpenSC debug log", false, marks_log, read_log};

static bool marks_output(const char *line)
{
    return line_after(line, "Sending: ");
}

/* OpenSC answers 61xx by itself, and fetches nothing for a command with no Le. */
static void note_unread_data(struct trace_exchange *exchange)
{
    struct apdu_form form;

    apdu_form_of(exchange->command.data, exchange->command.size, &form);
    exchange->data_unknown = form.le == 0 && exchange->response.size == APDU_SW_SIZE;
}

/* `text` is "90, SW2=0x00)", and then a colon if a dump follows. */
static bool read_received(struct reading *reading, const char *text)
{
    const size_t first = reading->lines.number;
    const char *sw2 = text[0] && text[1] ? line_after(text + 2, ", SW2=0x") : NULL;

    if (!sw2 || strcspn(sw2, ")") != 2 || sw2[2] != ')')
        return READING_FAIL(reading, "the status word is not whole");
    if (!read_dump(reading))
        return false;
    if (sw2[3] == ':' && reading->bytes.size == 0)
        return READING_FAIL(reading, "the answer's data is missing");
    if (!reading_hex(reading, text, 2) || !reading_hex(reading, sw2, 2) ||
        !reading_end_response(reading, first))
        return false;
    note_unread_data(&reading->trace->exchanges[reading->trace->count - 1]);
    return true;
}

static bool read_output(struct reading *reading, const char *line)
{
    const char *command = line_after(line, "Sending: ");
    const char *response = line_after(line, "Received (SW1=0x");

    if (command)
        return reading_command(reading, command);
    return !response || read_received(reading, response);
}

const struct trace_format opensc_tool_output = {"opensc-tool output", false, marks_output,
                                                read_output};
