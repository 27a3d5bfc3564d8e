/* A growing run of bytes or text. A zeroed struct is an empty buffer. */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include <stddef.h>
#include <stdint.h>

struct buffer {
    uint8_t *data; /* NULL until something is added; then a NUL follows the last byte */
    size_t size;
    size_t capacity;
};

/* Adds `size` bytes for the caller to fill, and returns the first. */
uint8_t *buffer_extend(struct buffer *buffer, size_t size) __attribute__((returns_nonnull));
void buffer_add(struct buffer *buffer, const void *data, size_t size);
void buffer_add_byte(struct buffer *buffer, uint8_t byte);
void buffer_add_text(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Keeps the first `size` bytes, and the memory. */
void buffer_truncate(struct buffer *buffer, size_t size);

/* The contents as a string, valid until the buffer changes. */
const char *buffer_text(const struct buffer *buffer) __attribute__((returns_nonnull));

/* The contents as a string that the caller frees. The buffer is empty afterwards. */
char *buffer_take(struct buffer *buffer) __attribute__((returns_nonnull));
void buffer_free(struct buffer *buffer);

#endif
