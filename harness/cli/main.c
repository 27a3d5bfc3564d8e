#include <stdio.h>
#include <string.h>

#include "cli/commands.h"

static const struct command *const commands[] = {
#define COMMAND(name) &name##_command,
#include "cli/commands.def"
#undef COMMAND
    NULL,
};

int main(int argc, char **argv)
{
    for (const struct command *const *command = commands; argc > 1 && *command; command++) {
        if (strcmp((*command)->name, argv[1]) != 0)
            continue;

        struct arguments arguments;
        struct error error = {""};
        enum exit_status status = EXIT_BAD_INPUT;
        if (arguments_parse(*command, argc - 2, argv + 2, &arguments, &error))
            status = (*command)->run(&arguments, &error);
        if (error.message[0])
            error_print(&error);
        arguments_free(&arguments);
        return (int)status;
    }
    fputs("usage: cardproof COMMAND [OPTION...]\n", stderr);
    return EXIT_BAD_INPUT;
}
