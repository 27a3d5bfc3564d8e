/* A command of the program, as data: parsing, help, the man page and completion all read it. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/exit_status.h"

struct command_option {
    const char *name;  /* without the dashes */
    const char *value; /* what the value is called in help, such as "FILE"; NULL for a switch */
    const char *help;
    bool repeats; /* may be given more than once */
};

struct given_option {
    const struct command_option *option;
    const char *value; /* "" for a switch */
};

struct arguments {
    const char **operands;
    size_t operand_count;
    struct given_option *options; /* in the order given */
    size_t option_count;
    bool help; /* --help or -h was met, and the rest was not read */
};

struct command {
    const char *name;
    const char *operands;                 /* for the usage line, such as "[PATH...]" */
    const char *summary;                  /* one line */
    const char *description;              /* paragraphs, with a blank line between them */
    const struct command_option *options; /* ends at a NULL name */
    const char *const *examples;          /* command lines; ends at NULL */
    /* A message left in `error` is printed for the command. */
    enum exit_status (*run)(const struct arguments *arguments, struct error *error);
};

/* Sorts `argv` into operands and options. `arguments` points into it. */
bool arguments_parse(const struct command *command, int argc, char *const *argv,
                     struct arguments *arguments, struct error *error);
void arguments_free(struct arguments *arguments);

/* The option's value, or NULL if it was not given. */
const char *arguments_get(const struct arguments *arguments, const char *name);

/* Reads a decimal option from `min` to `max`. `number` is left alone if it was not given. */
bool arguments_number(const struct arguments *arguments, const char *name, uint64_t min,
                      uint64_t max, uint64_t *number, struct error *error);

#endif
