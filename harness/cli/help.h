/* What --help prints, made from the command tables. The manual page shares the words. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "base/buffer.h"
#include "cli/command.h"

struct help_term {
    const char *term;
    const char *meaning;
};

extern const char help_summary[];
extern const char help_description[];
extern const struct help_term help_exit_statuses[]; /* ends at a NULL term */

void help_add_overview(struct buffer *out);
void help_add_command(struct buffer *out, const struct command *command);

/* What follows the command's name in a usage line, with a space in front. */
void help_add_synopsis(struct buffer *out, const struct command *command);

#endif
