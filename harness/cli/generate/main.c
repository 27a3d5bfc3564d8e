#include <stdio.h>

#include "base/exit_status.h"
#include "base/file.h"
#include "cli/generate/generate.h"

static bool write_file(const char *path, void (*generate)(struct buffer *out))
{
    struct buffer text = {0};
    struct error error;

    generate(&text);
    const bool written = file_replace(path, text.data, text.size, &error);
    if (!written)
        error_print(&error);
    buffer_free(&text);
    return written;
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("usage: generate_help MANUAL COMPLETION\n", stderr);
        return EXIT_BAD_INPUT;
    }
    return write_file(argv[1], generate_manual) && write_file(argv[2], generate_completion)
               ? EXIT_PASSED
               : EXIT_BAD_INPUT;
}
