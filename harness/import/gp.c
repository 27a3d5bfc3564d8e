/* What GlobalPlatformPro prints with -d:
 *
 *     A>> T=1 (4+0002) 00A40000 02 3F00
 *     A<< (0000+2) (12ms) 9000
 *
 * The first brackets count the bytes of data, which shows up a line that was wrapped or cut. */
#include <stdlib.h>
#include <string.h>

#include "import/formats.h"
#include "target/apdu_form.h"

static bool marks(const char *line)
{
    return line_after_marker(line, "A>> ");
}

/* Reads the hex after the brackets, and the number after `opening`. */
static bool read_fields(struct reading *reading, const char *text, const char *opening,
                        size_t *declared)
{
    const char *count = strstr(text, opening);
    const char *hex = strrchr(text, ')');

    if (!count || !hex)
        return READING_FAIL(reading, "the length in brackets is missing");
    *declared = strtoul(count + strlen(opening), NULL, 10);
    return reading_hex(reading, hex + 1, strlen(hex + 1));
}

static bool read_command(struct reading *reading, const char *text)
{
    size_t declared = 0;
    struct apdu_form form;

    if (!read_fields(reading, text, "(4+", &declared))
        return false;
    if (!apdu_form_of(reading->bytes.data, reading->bytes.size, &form) ||
        form.data_size != declared)
        return READING_FAIL(reading, "the command does not hold the %zu bytes of data that it says",
                            declared);
    return reading_end_command(reading, reading->lines.number);
}

static bool read_response(struct reading *reading, const char *text)
{
    size_t declared = 0;

    if (!read_fields(reading, text, "(", &declared))
        return false;
    if (reading->bytes.size != declared + APDU_SW_SIZE)
        return READING_FAIL(reading, "the answer does not hold the %zu+2 bytes that it says",
                            declared);
    return reading_end_response(reading, reading->lines.number);
}

static bool read_line(struct reading *reading, const char *line)
{
    const char *command = line_after_marker(line, "A>> ");
    const char *response = line_after_marker(line, "A<< ");
    const char *disconnect = line_after_marker(line, "SCardDisconnect(");

    if (command)
        return read_command(reading, command);
    if (response)
        return read_response(reading, response);
    if (disconnect && strstr(disconnect, ", true)"))
        trace_add_reset(reading->trace, TARGET_RESET_WARM);
    return true;
}

const struct trace_format gp_log = {"a GlobalPlatformPro log", false, marks, read_line};
