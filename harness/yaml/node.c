#include "yaml/node.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/hex.h"
#include "base/text.h"

void place_error(struct place place, struct error *error, const char *format, ...)
{
    struct error cause;
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(cause.message, sizeof cause.message, format, arguments);
    va_end(arguments);
    *error = cause;
    place_blame(place, error);
}

const struct node *node_get(const struct node *map, const char *key)
{
    for (size_t i = 0; map && map->kind == NODE_MAP && i < map->count; i++) {
        if (map->keys[i]->text[0] == key[0] && strcmp(map->keys[i]->text, key) == 0)
            return map->items[i];
    }
    return NULL;
}

bool node_expect(const struct node *node, enum node_kind kind, const char *what,
                 struct error *error)
{
    static const char *const kinds[] = {"empty", "a single value", "a list", "a map of keys"};

    return node->kind == kind ||
           NODE_FAIL(node, error, "%s must be %s, but is %s", what, kinds[kind], kinds[node->kind]);
}

/* Finds the node's text among the words, or says what was probably meant. */
static bool find_word(const struct node *node, const char *const *words, size_t *index,
                      const char *what, struct error *error)
{
    size_t count = 0;

    for (; words[count]; count++) {
        if (words[count][0] == node->text[0] && strcmp(words[count], node->text) == 0) {
            *index = count;
            return true;
        }
    }

    const char *closest = text_closest(node->text, words, count);
    struct buffer hint = {0};
    if (closest)
        buffer_printf(&hint, "did you mean '%s'?", closest);
    for (size_t i = 0; !closest && i < count; i++)
        buffer_printf(&hint, "%s%s", i ? ", " : "expected one of: ", words[i]);
    if (what)
        place_error(node->place, error, "unknown key '%.80s' in %s; %s", node->text, what,
                    buffer_text(&hint));
    else
        place_error(node->place, error, "unknown value '%.80s'; %s", node->text,
                    buffer_text(&hint));
    buffer_free(&hint);
    return false;
}

bool node_check_keys(const struct node *node, const char *what, const char *const *allowed,
                     struct error *error)
{
    size_t index = 0;

    if (!node_expect(node, NODE_MAP, what, error))
        return false;
    for (size_t i = 0; i < node->count; i++) {
        if (!find_word(node->keys[i], allowed, &index, what, error))
            return false;
    }
    return true;
}

const struct node *node_require(const struct node *map, const char *key, const char *what,
                                struct error *error)
{
    const struct node *value = node_get(map, key);

    if (!value)
        place_error(map->place, error, "%s needs '%s'", what, key);
    return value;
}

size_t node_each_count(const struct node *node)
{
    return !node ? 0 : node->kind == NODE_LIST ? node->count : 1;
}

const struct node *node_each(const struct node *node, size_t index)
{
    return node->kind == NODE_LIST ? node->items[index] : node;
}

bool node_text(const struct node *node, const char **text, struct error *error)
{
    if (!node)
        return true;
    *text = node->text;
    return node_expect(node, NODE_TEXT, "this", error);
}

bool node_flag(const struct node *node, bool *flag, struct error *error)
{
    if (!node)
        return true;
    *flag = strcasecmp(node->text, "true") == 0 || strcasecmp(node->text, "yes") == 0;
    return *flag || strcasecmp(node->text, "false") == 0 || strcasecmp(node->text, "no") == 0 ||
           NODE_FAIL(node, error, "expected true or false");
}

bool node_number(const struct node *node, uint64_t min, uint64_t max, uint64_t *number,
                 struct error *error)
{
    return !node || (text_to_number(node->text, max, number) && *number >= min) ||
           NODE_FAIL(node, error, "expected a decimal number from %" PRIu64 " to %" PRIu64, min,
                     max);
}

bool node_hex(const struct node *node, struct buffer *out, struct error *error)
{
    if (!node)
        return true;
    return node_expect(node, NODE_TEXT, "hex", error) &&
           (hex_parse(node->text, strlen(node->text), out, error) ||
            place_blame(node->place, error));
}

bool node_choice(const struct node *node, const char *const *choices, size_t *index,
                 struct error *error)
{
    return !node || (node_expect(node, NODE_TEXT, "this", error) &&
                     find_word(node, choices, index, NULL, error));
}

bool node_check_version(const struct node *root, uint64_t newest, struct error *error)
{
    const struct node *node = node_get(root, "version");
    uint64_t version = 1;

    if (!node_number(node, 1, UINT32_MAX, &version, error))
        return false;
    return version <= newest ||
           NODE_FAIL(node, error,
                     "this file is in version %" PRIu64 " of the format, and this cardproof reads "
                     "up to version %" PRIu64 ": use a newer cardproof",
                     version, newest);
}

const char *node_path(struct arena *arena, const struct node *node)
{
    const char *file = node->place.file;
    const char *slash = strrchr(file, '/');

    if (!slash || node->text[0] == '/')
        return node->text;
    return arena_format(arena, "%.*s/%s", (int)(slash - file), file, node->text);
}
