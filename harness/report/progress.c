#include "report/progress.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"
#include "report/terminal.h"

static const double terminal_delay = 0.5;
static const double terminal_interval = 0.1;
static const double log_interval = 30;

void progress_start(struct progress *progress, const char *title, uint64_t total)
{
    bool terminal = terminal_is_interactive(stderr);

    *progress = (struct progress){
        .title = title,
        .total = total,
        .terminal = terminal,
        .next = clock_seconds() + (terminal ? terminal_delay : log_interval),
    };
}

/* A line that wrapped could not be redrawn. No character is wider than its UTF-8 is long. */
static void fit_terminal(struct buffer *line)
{
    struct winsize window;
    bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    size_t width = (known ? window.ws_col : 80U) - 1;
    size_t size = strcspn(buffer_text(line), "\n\t");

    if (size > width)
        size = width;
    while (size > 0 && (line->data[size] & 0xC0) == 0x80)
        size--;
    buffer_truncate(line, size);
}

void progress_update(struct progress *progress, uint64_t done, const char *detail_format, ...)
{
    double now = clock_seconds();
    struct buffer line = {0};
    char detail[256];
    va_list values;

    if (now < progress->next)
        return;
    progress->next = now + (progress->terminal ? terminal_interval : log_interval);

    va_start(values, detail_format);
    vsnprintf(detail, sizeof detail, detail_format, values);
    va_end(values);
    text_add_printable(&line, progress->title);
    buffer_add_text(&line, ": ");
    if (progress->total)
        buffer_printf(&line, "%" PRIu64 " of %" PRIu64 "%s", done, progress->total,
                      detail[0] ? ", " : "");
    text_add_printable(&line, detail);

    if (progress->terminal)
        fit_terminal(&line);
    fprintf(stderr, progress->terminal ? "\r%s\033[K" : "%s\n", buffer_text(&line));
    progress->drawn = progress->terminal;
    buffer_free(&line);
}

void progress_clear(struct progress *progress)
{
    if (progress->drawn)
        fputs("\r\033[K", stderr);
    progress->drawn = false;
}
