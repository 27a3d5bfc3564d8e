#include "base/hex.h"

#include <string.h>

#include "base/text.h"

enum {
    NOT_A_DIGIT = -1,
    ANY_DIGIT = 16,
};

static int digit_value(char c, bool wildcards)
{
    if (c >= '0' && c <= '9')
        return c - '0';
    if (c >= 'A' && c <= 'F')
        return c - 'A' + 10;
    if (c >= 'a' && c <= 'f')
        return c - 'a' + 10;
    return c == '?' && wildcards ? ANY_DIGIT : NOT_A_DIGIT;
}

/* The spaces beyond ASCII are those that come with text pasted from a PDF or a web page. */
static bool is_separator(uint32_t c)
{
    if (c < 0x80)
        return c != 0 && strchr(" \t\r\n:,", (int)c);
    return c == 0xA0 || (c >= 0x2000 && c <= 0x200B) || c == 0x202F || c == 0x3000 || c == 0xFEFF;
}

static void add_group(const char *digits, size_t count, struct buffer *out, struct buffer *mask)
{
    for (size_t i = 0; i < count; i += 2) {
        const int high = digit_value(digits[i], true);
        const int low = digit_value(digits[i + 1], true);

        buffer_add_byte(out, (uint8_t)((high & 15) << 4 | (low & 15)));
        if (mask)
            buffer_add_byte(mask, (high == ANY_DIGIT ? 0 : 0xF0) | (low == ANY_DIGIT ? 0 : 0x0F));
    }
}

bool hex_parse_pattern(const char *text, size_t length, struct buffer *out, struct buffer *mask,
                       struct error *error)
{
    for (size_t at = 0; at < length;) {
        if (length - at > 2 && text[at] == '0' && (text[at + 1] == 'x' || text[at + 1] == 'X') &&
            digit_value(text[at + 2], mask) != NOT_A_DIGIT)
            at += 2;

        const size_t start = at;
        while (at < length && digit_value(text[at], mask) != NOT_A_DIGIT)
            at++;
        const size_t digits = at - start;

        uint32_t next = ' ';
        const size_t width = at < length ? text_decode(text + at, length - at, &next) : 1;
        if (width == 0 || next == 0)
            return FAIL(error, "byte %02X is not a hex digit", (uint8_t)text[at]);
        if (!is_separator(next))
            return FAIL(error, "'%.*s' is not a hex digit", (int)width, text + at);
        if (digits % 2)
            return FAIL(error, "a group of hex digits has an odd length (%zu): a byte takes two",
                        digits);
        add_group(text + start, digits, out, mask);
        at += width;
    }
    return true;
}

bool hex_parse(const char *text, size_t length, struct buffer *out, struct error *error)
{
    return hex_parse_pattern(text, length, out, NULL, error);
}

void hex_add(struct buffer *out, const uint8_t *data, size_t size)
{
    static const uint8_t digits[] = "0123456789ABCDEF";
    uint8_t *room = buffer_extend(out, size * 2);

    for (size_t i = 0; i < size; i++) {
        room[i * 2] = digits[data[i] >> 4];
        room[i * 2 + 1] = digits[data[i] & 15];
    }
}

void hex_add_spaced(struct buffer *out, const uint8_t *data, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        if (i > 0)
            buffer_add_byte(out, ' ');
        hex_add(out, data + i, 1);
    }
}

void hex_add_digest(struct buffer *out, const uint8_t *data, size_t size)
{
    for (size_t i = 0; i < size; i++)
        buffer_printf(out, "%02x", data[i]);
}

char *hex_text(const uint8_t *data, size_t size)
{
    struct buffer text = {0};

    hex_add(&text, data, size);
    return buffer_take(&text);
}
