#include "cli/commands.h"

#include <string.h>

#include "base/alloc.h"
#include "base/text.h"

const struct command *const commands[] = {
#define COMMAND(name) &name##_command,
#include "cli/commands.def"
#undef COMMAND
    NULL,
};

const struct command *command_find(const char *name, struct error *error)
{
    const char *names[COUNT_OF(commands) + 2] = {"help", "--help", "--version"};
    size_t count = 3;

    for (const struct command *const *command = commands; *command; command++) {
        if (strcmp((*command)->name, name) == 0)
            return *command;
        names[count++] = (*command)->name;
    }

    const char *closest = text_closest(name, names, count);
    if (closest)
        error_set(error, "there is no command '%s'; did you mean '%s'?", name, closest);
    else
        error_set(error, "there is no command '%s'; see 'cardproof --help'", name);
    return NULL;
}
