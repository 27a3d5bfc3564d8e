#include "support/unit.h"

#include <string.h>

#include "base/hex.h"

struct buffer bytes_of(const char *hex)
{
    struct buffer bytes = {0};
    struct error error;

    if (!hex_parse(hex, strlen(hex), &bytes, &error))
        fail_msg("%s: %s", hex, error.message);
    return bytes;
}

void assert_hex_at(const uint8_t *data, size_t size, const char *hex, const char *file, int line)
{
    struct buffer expected = {0};
    struct buffer mask = {0};
    struct buffer actual = {0};
    struct error error;
    bool same = hex_parse_pattern(hex, strlen(hex), &expected, &mask, &error);

    same = same && expected.size == size;
    for (size_t i = 0; same && i < size; i++)
        same = (data[i] & mask.data[i]) == expected.data[i];
    if (!same) {
        hex_add_spaced(&actual, data, size);
        print_error("expected %s\n     got %s\n", hex, buffer_text(&actual));
    }
    buffer_free(&expected);
    buffer_free(&mask);
    buffer_free(&actual);
    if (!same)
        _fail(file, line);
}
