#include "base/arena.h"

#include <sanitizer/asan_interface.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"

enum {
    SMALLEST_BLOCK = 4096,
    LARGEST_BLOCK = 256 * 1024,
    ALIGNMENT = 8,
};

struct arena_block {
    struct arena_block *next;
    size_t used;
    size_t capacity;
    uint8_t data[];
};

static struct arena_block *add_block(struct arena *arena, size_t size)
{
    const size_t usual = arena->size < SMALLEST_BLOCK  ? SMALLEST_BLOCK
                         : arena->size > LARGEST_BLOCK ? LARGEST_BLOCK
                                                       : arena->size;
    const size_t capacity = size > usual ? size : usual;
    struct arena_block *block = xmalloc(sizeof *block + capacity);

    *block = (struct arena_block){.next = arena->blocks, .capacity = capacity};
    ASAN_POISON_MEMORY_REGION(block->data, capacity);
    return arena->blocks = block;
}

void *arena_alloc(struct arena *arena, size_t size)
{
    /* At least one byte stays poisoned after each allocation, so that ASan sees an overrun. */
    const size_t padded = (size / ALIGNMENT + 1) * ALIGNMENT;
    struct arena_block *block = arena->blocks;

    if (!block || block->capacity - block->used < padded)
        block = add_block(arena, padded);

    uint8_t *memory = block->data + block->used;
    block->used += padded;
    arena->size += padded;
    ASAN_UNPOISON_MEMORY_REGION(memory, size);
    return memset(memory, 0, size);
}

void *arena_copy(struct arena *arena, const void *data, size_t size)
{
    void *copy = arena_alloc(arena, size + 1);

    return size ? memcpy(copy, data, size) : copy;
}

char *arena_format(struct arena *arena, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);

    const size_t size = length > 0 ? (size_t)length + 1 : 1;
    char *text = arena_alloc(arena, size);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void *arena_grow(struct arena *arena, void *array, size_t count, size_t size)
{
    if (count & (count - 1))
        return array;

    void *larger = arena_alloc(arena, (count ? count * 2 : 1) * size);
    return count ? memcpy(larger, array, count * size) : larger;
}

static void free_blocks(struct arena_block *block)
{
    while (block) {
        struct arena_block *next = block->next;

        free(block);
        block = next;
    }
}

void arena_clear(struct arena *arena)
{
    struct arena_block *kept = arena->blocks;

    if (!kept)
        return;
    free_blocks(kept->next);
    ASAN_POISON_MEMORY_REGION(kept->data, kept->used);
    kept->next = NULL;
    kept->used = 0;
    arena->size = 0;
}

void arena_free(struct arena *arena)
{
    free_blocks(arena->blocks);
    *arena = (struct arena){0};
}
