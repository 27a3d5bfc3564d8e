/* YAML as a tree that knows where each value was written. Every scalar is text. Aliases and merge
 * keys are resolved, and repeated keys refused. Errors start with "FILE:LINE:COLUMN: ". */
#ifndef YAML_NODE_H
#define YAML_NODE_H

#include <stdint.h>

#include "base/arena.h"
#include "base/buffer.h"
#include "base/error.h"

enum {
    NODE_FILE_LIMIT = 16 * 1024 * 1024,
    NODE_DEPTH_LIMIT = 64,
    NODE_COUNT_LIMIT = 2000000, /* with aliases expanded */
};

enum node_kind {
    NODE_NOTHING, /* a key with no value, or an empty file */
    NODE_TEXT,
    NODE_LIST,
    NODE_MAP,
};

struct place {
    const char *file;
    uint32_t line; /* both count from 1 */
    uint32_t column;
};

struct node {
    struct place place;
    enum node_kind kind;
    uint32_t count;            /* a list's items, or a map's entries */
    const char *text;          /* "" unless it is NODE_TEXT */
    const struct node **items; /* a list's items, or a map's values */
    const struct node **keys;  /* a map's keys, in the file's order, each NODE_TEXT */
    uint32_t weight;           /* private: values in it, with aliases expanded */
    uint32_t depth;            /* private */
};

/* These give the root, which lives in `arena`, or NULL. `data` goes through decode_text(). */
const struct node *node_parse(struct arena *arena, const char *name, const void *data, size_t size,
                              struct error *error);
const struct node *node_load(struct arena *arena, const char *path, struct error *error);

void place_error(struct place place, struct error *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Sets a message about the node and yields false:  return NODE_FAIL(node, error, "..."); */
#define NODE_FAIL(node, error, ...) (place_error((node)->place, (error), __VA_ARGS__), false)

/* Puts the place in front of a callee's message, and yields false. */
static inline bool place_blame(struct place place, struct error *error)
{
    error_prefix(error, "%s:%u:%u: ", place.file, place.line, place.column);
    return false;
}

/* The value of `key`, or NULL if it has none or `map` is NULL or no map. */
const struct node *node_get(const struct node *map, const char *key);

/* `what` names the value in messages, as in "a case" or "'steps'". */
bool node_expect(const struct node *node, enum node_kind kind, const char *what,
                 struct error *error);

/* Checks that `node` is a map with only the `allowed` keys (which end at NULL), and suggests the
 * nearest for any other. */
bool node_check_keys(const struct node *node, const char *what, const char *const *allowed,
                     struct error *error);

/* The value of a key that must be there, or NULL. */
const struct node *node_require(const struct node *map, const char *key, const char *what,
                                struct error *error);

/* Where one value may stand for a list of one. NULL is an empty list. */
size_t node_each_count(const struct node *node);
const struct node *node_each(const struct node *node, size_t index);

/* These leave the output alone if `node` is NULL, so they take node_get() of an optional key. */
bool node_text(const struct node *node, const char **text, struct error *error);
bool node_flag(const struct node *node, bool *flag, struct error *error);
bool node_number(const struct node *node, uint64_t min, uint64_t max, uint64_t *number,
                 struct error *error);
bool node_hex(const struct node *node, struct buffer *out, struct error *error);
/* The position of the node's text among `choices`, which end at NULL. */
bool node_choice(const struct node *node, const char *const *choices, size_t *index,
                 struct error *error);

/* Refuses a root whose `version` is above `newest`. */
bool node_check_version(const struct node *root, uint64_t newest, struct error *error);

/* The node's text as a path, relative to the folder of the file that holds it. */
const char *node_path(struct arena *arena, const struct node *node);

#endif
