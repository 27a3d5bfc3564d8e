#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"

void error_set(struct error *error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void error_prefix(struct error *error, const char *format, ...)
{
    const struct error cause = *error;
    struct error prefix;
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(prefix.message, sizeof prefix.message, format, arguments);
    va_end(arguments);
    error_set(error, "%s%s", prefix.message, cause.message);
}

void error_print(const struct error *error)
{
    fputs("cardproof: ", stderr);
    text_print(stderr, error->message);
    fputc('\n', stderr);
}
