/* cmocka, with the headers that it needs first, and what most unit tests share. */
#ifndef SUPPORT_UNIT_H
#define SUPPORT_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/buffer.h"

/* The bytes that `hex` spells. The caller frees the buffer. */
struct buffer bytes_of(const char *hex);

/* Asserts that the bytes are those that `hex` spells, where `?` is any digit. */
#define assert_hex(data, size, hex) assert_hex_at((data), (size), (hex), __FILE__, __LINE__)
void assert_hex_at(const uint8_t *data, size_t size, const char *hex, const char *file, int line);

#endif
