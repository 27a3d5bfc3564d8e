#include "cli/help.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "cli/commands.h"

enum {
    WIDTH = 79,
    COMMAND_COLUMN = 12,
    OPTION_COLUMN = 24,
    STATUS_COLUMN = 5,
};

const char help_summary[] = "fuzzing and conformance harness for smart cards";

const char help_description[] =
    "cardproof runs conformance suites against a simulated card, a card in a PC/SC reader or your "
    "own engine, and fuzzes card code for crashes and wrong behaviour.";

const struct help_term help_exit_statuses[] = {
    {"0", "passed"},
    {"1", "a failure or a finding, or a run that was cut short or executed no case"},
    {"2", "bad usage or input, or a file that could not be written"},
    {"3", "the target could not be reached, or was lost"},
    {NULL, NULL},
};

/* Fills lines from column `indent`, where the output now stands. The text's own newlines stay. */
static void add_wrapped(struct buffer *out, const char *text, size_t indent)
{
    size_t column = indent;

    while (*text) {
        const size_t gap = strspn(text, " ");
        const size_t size = gap + strcspn(text + gap, " \n");

        if (*text == '\n' || (column > indent && column + size > WIDTH)) {
            buffer_printf(out, "\n%*s", (int)indent, "");
            column = indent;
            text += *text == '\n' ? 1 : gap;
            continue;
        }
        buffer_add(out, text, size);
        column += size;
        text += size;
    }
    buffer_add_byte(out, '\n');
}

static void add_term(struct buffer *out, const char *term, const char *meaning, size_t column)
{
    if (strlen(term) + 4 > column)
        buffer_printf(out, "  %s\n%*s", term, (int)column, "");
    else
        buffer_printf(out, "  %-*s", (int)column - 2, term);
    add_wrapped(out, meaning, column);
}

void help_add_overview(struct buffer *out)
{
    buffer_add_text(out, "usage: cardproof COMMAND [OPTION...]\n"
                         "       cardproof help [COMMAND]\n"
                         "       cardproof --version\n\n");
    add_wrapped(out, help_description, 0);
    buffer_add_text(out, "\nCommands:\n");
    for (const struct command *const *command = commands; *command; command++)
        add_term(out, (*command)->name, (*command)->summary, COMMAND_COLUMN);
    buffer_add_text(out, "\nExit status:\n");
    for (const struct help_term *status = help_exit_statuses; status->term; status++)
        add_term(out, status->term, status->meaning, STATUS_COLUMN);
    buffer_add_text(out, "\nStart with 'cardproof run'. 'cardproof COMMAND --help' has options and "
                         "examples.\n");
}

void help_add_synopsis(struct buffer *out, const struct command *command)
{
    if (command->operands && command->operands[0])
        buffer_printf(out, " %s", command->operands);
    if (command->options && command->options->name)
        buffer_add_text(out, " [OPTION...]");
}

static void add_usage(struct buffer *out, const struct command *command)
{
    static const char label[] = "usage: ";
    struct buffer usage = {0};

    buffer_printf(&usage, "cardproof %s", command->name);
    help_add_synopsis(&usage, command);
    buffer_add_text(out, label);
    add_wrapped(out, buffer_text(&usage), strlen(label));
    buffer_free(&usage);
}

void help_add_command(struct buffer *out, const struct command *command)
{
    char *summary = xformat("%c%s.", toupper(command->summary[0]), command->summary + 1);

    add_usage(out, command);
    buffer_add_byte(out, '\n');
    add_wrapped(out, summary, 0);
    free(summary);
    if (command->description) {
        buffer_add_byte(out, '\n');
        add_wrapped(out, command->description, 0);
    }
    buffer_add_text(out, "\nOptions:\n");
    for (const struct command_option *option = command->options; option && option->name; option++) {
        char *term = option->value ? xformat("--%s %s", option->name, option->value)
                                   : xformat("--%s", option->name);

        add_term(out, term, option->help, OPTION_COLUMN);
        free(term);
    }
    add_term(out, "-h, --help", "show this help", OPTION_COLUMN);
    if (command->examples)
        buffer_add_text(out, "\nExamples:\n");
    for (const char *const *example = command->examples; example && *example; example++)
        buffer_printf(out, "  %s\n", *example);
}
