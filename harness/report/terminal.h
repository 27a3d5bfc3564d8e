/* What an output stream can show. */
#ifndef REPORT_TERMINAL_H
#define REPORT_TERMINAL_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Whether the stream is a terminal that obeys escape sequences. */
static inline bool terminal_is_interactive(FILE *stream)
{
    const char *type = getenv("TERM");

    return isatty(fileno(stream)) && !(type && strcmp(type, "dumb") == 0);
}

static inline bool terminal_wants_colour(FILE *stream)
{
    const char *no_colour = getenv("NO_COLOR");

    return terminal_is_interactive(stream) && !(no_colour && no_colour[0]);
}

#endif
