/* The secrets of a run, and keeping them out of what it shows. */
#ifndef SUITE_SECRETS_H
#define SUITE_SECRETS_H

#include "suite/value.h"

struct secret {
    const char *name;
    struct value bytes;  /* as hex; unset if it is not hex */
    const char *written; /* its text, or its bytes if they are printable; else NULL */
};

struct secrets {
    struct secret *items; /* value.secret - 1 is the index */
    size_t count;
};

/* Marks `value` as a secret, and remembers its forms. */
void secrets_add(struct secrets *secrets, struct arena *arena, const char *name,
                 struct value *value);

/* Sets the flag in `hidden` of each byte that is part of a secret. Gives the number of one that it
 * found, or 0. */
uint32_t secrets_find(const struct secrets *secrets, const uint8_t *data, size_t size,
                      uint8_t *hidden);

/* A copy of `text` with every secret masked, be it in hex or as typed. The caller frees it. */
char *secrets_mask(const struct secrets *secrets, const char *text);
void secrets_mask_error(const struct secrets *secrets, struct error *error);

/* The secret's value in the environment, or NULL. */
const char *secrets_from_environment(const char *name);

/* Asks on the terminal, without echo. Gives NULL with no terminal, or for an empty answer. */
const char *secrets_prompt(struct arena *arena, const char *name);

/* Adds the name of the environment variable. */
void secrets_add_variable_name(struct buffer *out, const char *name);

#endif
