#include "base/decode.h"

#include <string.h>

#include "base/text.h"

enum encoding {
    ENCODING_UTF8,
    ENCODING_UTF16_LITTLE,
    ENCODING_UTF16_BIG,
    ENCODING_WINDOWS_1252,
};

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    BYTES_TO_SNIFF = 4096,
};

static bool is_utf8(const uint8_t *data, size_t size)
{
    uint32_t c = 0;

    for (size_t at = 0, width = 0; at < size; at += width) {
        width = data[at] < 0x80 ? 1 : text_decode((const char *)data + at, size - at, &c);
        if (width == 0)
            return false;
    }
    return true;
}

/* With no mark, UTF-16 shows by the zero half of its ASCII characters. */
static enum encoding detect(const uint8_t *data, size_t size)
{
    const size_t sample = size < BYTES_TO_SNIFF ? size : BYTES_TO_SNIFF;
    size_t zeros[2] = {0, 0};

    if (size >= 2 && data[0] == 0xFF && data[1] == 0xFE)
        return ENCODING_UTF16_LITTLE;
    if (size >= 2 && data[0] == 0xFE && data[1] == 0xFF)
        return ENCODING_UTF16_BIG;
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += data[i] == 0;
    if (zeros[0] + zeros[1] > sample / 8)
        return zeros[1] > zeros[0] ? ENCODING_UTF16_LITTLE : ENCODING_UTF16_BIG;
    return is_utf8(data, size) ? ENCODING_UTF8 : ENCODING_WINDOWS_1252;
}

static uint32_t from_windows_1252(uint8_t byte)
{
    static const uint16_t row_80[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178,
    };

    return byte >= 0x80 && byte < 0xA0 ? row_80[byte - 0x80] : byte;
}

static size_t next_utf16(const uint8_t *data, size_t size, bool big, uint32_t *c)
{
    if (size < 2)
        return 0;
    *c = (uint32_t)data[!big] << 8 | data[big];
    if (*c < 0xD800 || *c > 0xDFFF)
        return 2;
    if (*c > 0xDBFF || size < 4)
        return 0;

    const uint32_t low = (uint32_t)data[2 + !big] << 8 | data[2 + big];
    *c = 0x10000 + ((*c & 0x3FF) << 10 | (low & 0x3FF));
    return low >= 0xDC00 && low <= 0xDFFF ? 4 : 0;
}

/* Returns the character's size in bytes, or 0 if it is broken. */
static size_t next_character(enum encoding encoding, const uint8_t *data, size_t size, uint32_t *c)
{
    if (encoding == ENCODING_UTF8)
        return text_decode((const char *)data, size, c);
    if (encoding != ENCODING_WINDOWS_1252)
        return next_utf16(data, size, encoding == ENCODING_UTF16_BIG, c);
    *c = from_windows_1252(data[0]);
    return 1;
}

static void add_utf8(struct buffer *out, uint32_t c)
{
    static const uint8_t lead[] = {0x00, 0xC0, 0xE0, 0xF0};
    const unsigned tail = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
    uint8_t *room = buffer_extend(out, tail + 1);

    room[0] = (uint8_t)(lead[tail] | c >> 6 * tail);
    for (unsigned i = 1; i <= tail; i++)
        room[i] = (uint8_t)(0x80 | (c >> 6 * (tail - i) & 0x3F));
}

/* Most of a file is printable ASCII, which is copied a line at a time. */
static size_t printable_run(const uint8_t *data, size_t size)
{
    size_t length = 0;

    while (length < size && data[length] >= ' ' && data[length] < 0x80)
        length++;
    return length;
}

bool decode_text(const char *name, const void *data, size_t size, struct buffer *out,
                 struct error *error)
{
    const uint8_t *bytes = data;
    const size_t start = out->size;
    size_t at = size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    const enum encoding encoding = detect(bytes, size);
    size_t line = 1;

    for (uint32_t c = 0, previous = 0; at < size; previous = c) {
        const size_t plain = encoding == ENCODING_UTF8 ? printable_run(bytes + at, size - at) : 0;

        if (plain > 0) {
            buffer_add(out, bytes + at, plain);
            at += plain;
            c = bytes[at - 1];
            continue;
        }

        const size_t width = next_character(encoding, bytes + at, size - at, &c);

        if (width == 0)
            return FAIL(error, "%s:%zu: broken UTF-16: save the file as UTF-8", name, line);
        if (c == 0)
            return FAIL(error, "%s:%zu: a NUL byte: this is not text in UTF-8 or UTF-16", name,
                        line);
        at += width;
        if (c == BYTE_ORDER_MARK || (c == '\n' && previous == '\r'))
            continue;
        line += c == '\n' || c == '\r';
        add_utf8(out, c == '\r' ? '\n' : c == 0xA0 || c == 0x2007 || c == 0x202F ? ' ' : c);
    }
    if (out->size > start && out->data[out->size - 1] != '\n')
        buffer_add_byte(out, '\n');
    return true;
}
