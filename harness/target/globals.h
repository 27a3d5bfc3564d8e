/* A copy of a shared library's global variables. Putting it back gives a fresh card to an engine
 * that has no other way to one. */
#ifndef TARGET_GLOBALS_H
#define TARGET_GLOBALS_H

#include <stdint.h>

/* Copies those of the library that holds `address`. NULL if that is in the program itself. */
struct globals *globals_save(uintptr_t address);
void globals_restore(const struct globals *globals);
void globals_free(struct globals *globals);

#endif
