#include "target/globals.h"

#include <link.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/alloc.h"

struct stretch {
    uint64_t *live;
    uint64_t *saved;
    size_t words;
};

struct globals {
    uintptr_t address;
    struct stretch *stretches;
    size_t count;
};

/* AddressSanitizer's red zones lie between the variables, and `volatile` keeps out its memcpy. */
__attribute__((no_sanitize("address"))) static void copy(volatile uint64_t *to,
                                                         const uint64_t *from, size_t words)
{
    for (size_t i = 0; i < words; i++)
        to[i] = from[i];
}

static bool holds(const struct dl_phdr_info *object, const ElfW(Phdr) * segment, uintptr_t address)
{
    return address - (object->dlpi_addr + segment->p_vaddr) < segment->p_memsz;
}

/* The loader has made the start of a writable segment read-only, once it was relocated. */
static uintptr_t first_writable(const struct dl_phdr_info *object, uintptr_t start)
{
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];

        if (segment->p_type == PT_GNU_RELRO && holds(object, segment, start))
            return object->dlpi_addr + segment->p_vaddr + segment->p_memsz;
    }
    return start;
}

static void save_segment(struct globals *globals, const struct dl_phdr_info *object,
                         const ElfW(Phdr) * segment)
{
    const uintptr_t start = object->dlpi_addr + segment->p_vaddr;
    const uintptr_t from = first_writable(object, start) / sizeof(uint64_t);
    const uintptr_t to = (start + segment->p_memsz + sizeof(uint64_t) - 1) / sizeof(uint64_t);

    if (from >= to)
        return;

    const struct stretch stretch = {(uint64_t *)(from * sizeof(uint64_t)),
                                    xcalloc(to - from, sizeof(uint64_t)), to - from};

    copy(stretch.saved, stretch.live, stretch.words);
    globals->stretches = xgrow(globals->stretches, globals->count, sizeof stretch);
    globals->stretches[globals->count++] = stretch;
}

/* Gives 1 for the library that is wanted, which ends the search. The program has no name here. */
static int save_if_wanted(struct dl_phdr_info *object, size_t size, void *context)
{
    struct globals *globals = context;
    bool wanted = false;

    (void)size;
    for (size_t i = 0; i < object->dlpi_phnum && object->dlpi_name[0]; i++)
        wanted |= holds(object, &object->dlpi_phdr[i], globals->address);
    for (size_t i = 0; i < object->dlpi_phnum && wanted; i++) {
        if (object->dlpi_phdr[i].p_type == PT_LOAD && object->dlpi_phdr[i].p_flags & PF_W)
            save_segment(globals, object, &object->dlpi_phdr[i]);
    }
    return wanted;
}

struct globals *globals_save(uintptr_t address)
{
    struct globals globals = {.address = address};

    return dl_iterate_phdr(save_if_wanted, &globals) ? xmemdup(&globals, sizeof globals) : NULL;
}

void globals_restore(const struct globals *globals)
{
    for (size_t i = 0; i < globals->count; i++)
        copy(globals->stretches[i].live, globals->stretches[i].saved, globals->stretches[i].words);
}

void globals_free(struct globals *globals)
{
    if (!globals)
        return;
    for (size_t i = 0; i < globals->count; i++)
        free(globals->stretches[i].saved);
    free(globals->stretches);
    free(globals);
}
