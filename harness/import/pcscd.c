/* What `pcscd --apdu` logs, to a terminal, a file or the journal. */
#include "import/formats.h"

static bool marks(const char *line)
{
    return line_after_marker(line, "APDU: ");
}

static bool read_line(struct reading *reading, const char *line)
{
    const char *command = line_after_marker(line, "APDU: ");
    const char *response = line_after_marker(line, "SW: ");

    if (command)
        return reading_command(reading, command);
    if (response)
        return reading_response(reading, response);
    /* Logged after every power-up and reset, with nothing to tell warm from cold. */
    if (line_after_marker(line, "Card ATR: "))
        trace_add_reset(reading->trace, TARGET_RESET_COLD);
    return true;
}

const struct trace_format pcscd_log = {"a pcscd log", false, marks, read_line};
