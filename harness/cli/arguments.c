#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/text.h"
#include "cli/command.h"

static const struct command_option *find_option(const struct command *command, const char *name,
                                                struct error *error)
{
    const char *closest = NULL;

    for (const struct command_option *option = command->options; option && option->name; option++) {
        const char *const pair[] = {option->name, closest};

        if (strcmp(option->name, name) == 0)
            return option;
        closest = text_closest(name, pair, closest ? 2 : 1);
    }
    if (closest)
        error_set(error, "%s has no option --%s; did you mean --%s?", command->name, name, closest);
    else
        error_set(error, "%s has no option --%s; see 'cardproof %s --help'", command->name, name,
                  command->name);
    return NULL;
}

/* Takes the option at argv[*at], and its value. */
static bool take_option(const struct command *command, int argc, char *const *argv, int *at,
                        struct arguments *arguments, struct error *error)
{
    const char *word = argv[*at] + 2;
    const char *value = strchr(word, '=');
    char *name = xstrndup(word, strcspn(word, "="));
    const struct command_option *option = find_option(command, name, error);

    free(name);
    if (!option)
        return false;
    if (!option->repeats && arguments_get(arguments, option->name))
        return FAIL(error, "--%s is given twice", option->name);
    if (value && !option->value)
        return FAIL(error, "--%s takes no value", option->name);
    if (!value && option->value && *at + 1 == argc)
        return FAIL(error, "--%s needs a value: %s", option->name, option->value);

    value = value ? value + 1 : option->value ? argv[++*at] : "";
    arguments->options[arguments->option_count++] = (struct given_option){option, value};
    return true;
}

bool arguments_parse(const struct command *command, int argc, char *const *argv,
                     struct arguments *arguments, struct error *error)
{
    bool options_ended = false;

    *arguments = (struct arguments){
        .operands = xcalloc((size_t)argc, sizeof *arguments->operands),
        .options = xcalloc((size_t)argc, sizeof *arguments->options),
    };
    for (int at = 0; at < argc && !arguments->help; at++) {
        const char *word = argv[at];

        if (options_ended || word[0] != '-' || word[1] == '\0')
            arguments->operands[arguments->operand_count++] = word;
        else if (strcmp(word, "--") == 0)
            options_ended = true;
        else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
            arguments->help = true;
        else if (word[1] != '-')
            return FAIL(error, "%s has no option %s; see 'cardproof %s --help'", command->name,
                        word, command->name);
        else if (!take_option(command, argc, argv, &at, arguments, error))
            return false;
    }
    if (arguments->operand_count && !arguments->help &&
        !(command->operands && command->operands[0]))
        return FAIL(error, "%s takes only options, not '%s'; see 'cardproof %s --help'",
                    command->name, arguments->operands[0], command->name);
    return true;
}

void arguments_free(struct arguments *arguments)
{
    free(arguments->operands);
    free(arguments->options);
}

const char *arguments_get(const struct arguments *arguments, const char *name)
{
    for (size_t i = arguments->option_count; i-- > 0;) {
        if (strcmp(arguments->options[i].option->name, name) == 0)
            return arguments->options[i].value;
    }
    return NULL;
}

bool arguments_number(const struct arguments *arguments, const char *name, uint64_t min,
                      uint64_t max, uint64_t *number, struct error *error)
{
    const char *text = arguments_get(arguments, name);

    if (text && (!text_to_number(text, max, number) || *number < min))
        return FAIL(error, "--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
                    name, min, max, text);
    return true;
}
