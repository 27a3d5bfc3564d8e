/* The scripts that pcsc-tools' scriptor reads, and what it prints. */
#include <string.h>

#include "base/hex.h"
#include "import/formats.h"
#include "target/apdu_form.h"

static size_t size_without_comment(const char *line)
{
    size_t size = strcspn(line, "#");

    while (size > 0 && line[size - 1] == ' ')
        size--;
    return size;
}

static bool is_word(const char *line, const char *word)
{
    return size_without_comment(line) == strlen(word) && strncasecmp(line, word, strlen(word)) == 0;
}

static bool marks_script(const char *line)
{
    struct buffer bytes = {0};
    struct error ignored;
    const bool is_apdu =
        hex_parse(line, strcspn(line, "#\\"), &bytes, &ignored) && bytes.size >= APDU_HEADER_SIZE;

    buffer_free(&bytes);
    return is_apdu || is_word(line, "reset");
}

/* A backslash at the end of a line carries the command on. */
static bool read_script_command(struct reading *reading, const char *line)
{
    const size_t first = reading->lines.number;

    for (; line; line = lines_next(&reading->lines)) {
        const size_t size = size_without_comment(line);
        const bool goes_on = size > 0 && line[size - 1] == '\\';

        if (!reading_hex(reading, line, size - goes_on))
            return false;
        if (size > 0 && !goes_on)
            return reading_end_command(reading, first);
    }
    return READING_FAIL(reading, "the file ends in the middle of a command");
}

static bool read_script(struct reading *reading, const char *line)
{
    if (is_word(line, "exit")) {
        while (lines_next(&reading->lines))
            continue;
    } else if (is_word(line, "reset")) {
        trace_add_reset(reading->trace, TARGET_RESET_WARM);
    } else if (*line != '#') {
        return read_script_command(reading, line);
    }
    return true;
}

const struct trace_format scriptor_script = {"a scriptor script", true, marks_script, read_script};

static bool marks_output(const char *line)
{
    return line_after(line, "> ") && marks_script(line + 2);
}

/* An answer has 16 bytes on a line, and ends at the " :" before its meaning. */
static bool read_answer(struct reading *reading, const char *line)
{
    const size_t first = reading->lines.number;

    for (; line; line = lines_next(&reading->lines)) {
        const char *end = strstr(line, " :");

        if (!reading_hex(reading, line, end ? (size_t)(end - line) : strlen(line)))
            return false;
        if (end)
            return reading_end_response(reading, first);
    }
    return READING_FAIL(reading, "the file ends in the middle of an answer");
}

static bool read_output(struct reading *reading, const char *line)
{
    if (line_after(line, "< KO:"))
        return READING_FAIL(reading, "this reset failed, so the card's state is not known");
    if (strcmp(line, "> RESET") == 0)
        trace_add_reset(reading->trace, TARGET_RESET_WARM);
    else if (*line == '>')
        return reading_command(reading, line + 1);
    else if (*line == '<' && !line_after(line, "< OK:"))
        return read_answer(reading, line + 1);
    return true;
}

const struct trace_format scriptor_output = {"scriptor output", false, marks_output, read_output};
