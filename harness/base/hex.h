/* Bytes as hex, in and out. */
#ifndef BASE_HEX_H
#define BASE_HEX_H

#include "base/buffer.h"
#include "base/error.h"

/* Adds the bytes that `text` spells. Takes either case, `0x` before a group, and spaces of any
 * kind, colons and commas between groups. Every group must have an even number of digits. */
bool hex_parse(const char *text, size_t length, struct buffer *out, struct error *error);

/* As hex_parse(), and `?` stands for any digit: `mask` gets 0 bits there, and 1 bits elsewhere. */
bool hex_parse_pattern(const char *text, size_t length, struct buffer *out, struct buffer *mask,
                       struct error *error);

/* Adds upper-case hex with no spaces. */
void hex_add(struct buffer *out, const uint8_t *data, size_t size);

/* Adds upper-case hex with a space between bytes. */
void hex_add_spaced(struct buffer *out, const uint8_t *data, size_t size);

/* Adds lower-case hex, as sha256sum and libFuzzer write a hash. */
void hex_add_digest(struct buffer *out, const uint8_t *data, size_t size);

/* What hex_add() adds, as a string that the caller frees. */
char *hex_text(const uint8_t *data, size_t size);

#endif
