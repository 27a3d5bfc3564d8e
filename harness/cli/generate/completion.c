/* Completion for bash. It needs nothing from the bash-completion package. */
#include <string.h>

#include "cli/commands.h"
#include "cli/generate/generate.h"

static const char head[] = "# Completion for cardproof, generated from its command tables.\n"
                           "# shellcheck shell=bash\n"
                           "_cardproof() {\n"
                           "    local current=${COMP_WORDS[COMP_CWORD]} words=''\n"
                           "    local previous=${COMP_WORDS[COMP_CWORD - 1]}\n"
                           "    # bash splits --option=value into three words.\n"
                           "    if [[ $current == = ]]; then\n"
                           "        current=''\n"
                           "    elif [[ $previous == = ]]; then\n"
                           "        previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
                           "    fi\n"
                           "    case $COMP_CWORD,${COMP_WORDS[1]},$previous,$current in\n";

static const char tail[] = "    esac\n"
                           "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n"
                           "}\n"
                           "# Where no word fits, bash offers files.\n"
                           "complete -o default -F _cardproof cardproof\n";

/* In help, a word to type is in lower case and a placeholder is not: "libfuzzer|afl", "FILE". */
static void add_choices(struct buffer *out, const char *text)
{
    for (text += strspn(text, "["); *text && *text != ' '; text += strspn(text, "|]")) {
        const size_t size = strcspn(text, "|] ");

        if (strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789-") >= size)
            buffer_printf(out, " %.*s", (int)size, text);
        text += size;
    }
}

static void add_command(struct buffer *out, const struct command *command)
{
    for (const struct command_option *option = command->options; option && option->name; option++) {
        if (!option->value)
            continue;
        buffer_printf(out, "    *,%s,--%s,*) words='", command->name, option->name);
        add_choices(out, strcmp(option->name, "target") == 0 ? "sim|pcsc" : option->value);
        buffer_add_text(out, "' ;;\n");
    }
    buffer_printf(out, "    *,%s,*,-*) words='--help", command->name);
    for (const struct command_option *option = command->options; option && option->name; option++)
        buffer_printf(out, " --%s", option->name);
    buffer_printf(out, "' ;;\n    2,%s,*) words='", command->name);
    add_choices(out, command->operands ? command->operands : "");
    buffer_add_text(out, "' ;;\n");
}

void generate_completion(struct buffer *out)
{
    buffer_add_text(out, head);
    buffer_add_text(out,
                    "    1,*,-*) words='--help --version' ;;\n    1,* | 2,help,*) words='help");
    for (const struct command *const *command = commands; *command; command++)
        buffer_printf(out, " %s", (*command)->name);
    buffer_add_text(out, "' ;;\n");
    for (const struct command *const *command = commands; *command; command++)
        add_command(out, *command);
    buffer_add_text(out, tail);
}
