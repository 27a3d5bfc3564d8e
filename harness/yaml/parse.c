/* From libyaml's events to a tree of nodes. */
#include <string.h>
#include <yaml.h>

#include "base/decode.h"
#include "base/file.h"
#include "base/names.h"
#include "yaml/node.h"

/* Text counts towards the limit too, so that aliases can't multiply one long scalar. */
enum {
    BYTES_PER_VALUE = 32
};

struct reader {
    yaml_parser_t parser;
    yaml_event_t event;
    const char *file;
    const char *source;
    struct arena *arena;
    struct arena scratch;
    struct names anchors;
    struct buffer open; /* pointers to the children of the lists and maps being read */
    uint64_t weight;
    struct error *error;
};

static struct place place_of(const struct reader *reader, yaml_mark_t mark)
{
    return (struct place){reader->file, (uint32_t)mark.line + 1, (uint32_t)mark.column + 1};
}

/* For a character that it refuses, libyaml gives only an offset. */
static struct place place_at(const struct reader *reader, size_t offset)
{
    struct place place = {reader->file, 1, 1};

    for (size_t i = 0; i < offset && reader->source[i]; i++) {
        place.line += reader->source[i] == '\n';
        place.column = reader->source[i] == '\n' ? 1 : place.column + 1;
    }
    return place;
}

static const char *hint_for(const struct reader *reader, struct place place)
{
    const char *line = reader->source;

    for (uint32_t i = 1; i < place.line && strchr(line, '\n'); i++)
        line = strchr(line, '\n') + 1;
    if (line[strspn(line, " ")] == '\t')
        return "; indent with spaces, not tabs";
    if (strncmp(line, "```", 3) == 0)
        return "; remove the ``` lines that came with the example";
    if (!reader->parser.context || !strstr(reader->parser.context, "flow"))
        return "";
    return "; inside {...} or [...], put quotes around \"${...}\" and other expressions";
}

static bool advance(struct reader *reader)
{
    const yaml_parser_t *parser = &reader->parser;

    yaml_event_delete(&reader->event);
    if (yaml_parser_parse(&reader->parser, &reader->event))
        return true;

    const struct place place = parser->error == YAML_READER_ERROR
                                   ? place_at(reader, parser->problem_offset)
                                   : place_of(reader, parser->problem_mark);
    const char *context = !parser->context
                              ? ""
                              : arena_format(&reader->scratch, " (%s from line %zu)",
                                             parser->context, parser->context_mark.line + 1);
    place_error(place, reader->error, "not valid YAML: %s%s%s",
                parser->problem ? parser->problem : "out of memory", context,
                hint_for(reader, place));
    return false;
}

static bool within_limits(struct reader *reader, uint32_t weight, uint32_t depth)
{
    const struct place place = place_of(reader, reader->event.start_mark);

    reader->weight += weight;
    if (depth > NODE_DEPTH_LIMIT)
        place_error(place, reader->error, "nested deeper than the limit of %d levels",
                    NODE_DEPTH_LIMIT);
    else if (reader->weight > NODE_COUNT_LIMIT)
        place_error(place, reader->error, "more than the limit of %d values, with aliases expanded",
                    NODE_COUNT_LIMIT);
    return depth <= NODE_DEPTH_LIMIT && reader->weight <= NODE_COUNT_LIMIT;
}

static bool read_scalar(struct reader *reader, struct node *node)
{
    const yaml_event_t *event = &reader->event;
    const size_t length = event->data.scalar.length;

    if (length == 0 && event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE)
        return true;
    node->kind = NODE_TEXT;
    node->text = arena_copy(reader->arena, event->data.scalar.value, length);
    if (strlen(node->text) != length)
        return NODE_FAIL(node, reader->error, "text can't hold a NUL");
    return within_limits(reader, (uint32_t)(length / BYTES_PER_VALUE), 0);
}

static bool is_merge_key(const struct node *key)
{
    return strcmp(key->text, "<<") == 0;
}

static void add_entry(struct reader *reader, struct node *map, struct names *seen,
                      const struct node *key, const struct node *value)
{
    names_set(seen, &reader->scratch, key->text, (void *)key);
    map->keys[map->count] = key;
    map->items[map->count++] = value;
}

/* The map's own keys win, and then those of the earlier sources. */
static void merge(struct reader *reader, struct node *map, struct names *seen,
                  const struct node *sources)
{
    for (size_t i = 0; i < node_each_count(sources); i++) {
        const struct node *source = node_each(sources, i);

        for (size_t j = 0; j < source->count; j++) {
            if (!names_get(seen, source->keys[j]->text))
                add_entry(reader, map, seen, source->keys[j], source->items[j]);
        }
    }
}

/* `children` are keys and values in turn. */
static bool build_map(struct reader *reader, struct node *map, const struct node *const *children,
                      size_t count)
{
    struct names seen = {0};
    const struct node *sources = NULL;
    size_t room = count / 2;

    for (size_t i = 0; i < count; i += 2) {
        const struct node *key = children[i];
        const struct node *first = names_get(&seen, key->text);

        if (!node_expect(key, NODE_TEXT, "a key", reader->error))
            return false;
        if (first)
            return NODE_FAIL(key, reader->error, "repeated key '%.80s' (first on line %u)",
                             key->text, first->place.line);
        names_set(&seen, &reader->scratch, key->text, (void *)key);
        if (is_merge_key(key))
            sources = children[i + 1];
    }
    for (size_t i = 0; i < node_each_count(sources); i++) {
        if (!node_expect(node_each(sources, i), NODE_MAP, "what '<<' merges", reader->error))
            return false;
        room += node_each(sources, i)->count;
    }

    map->keys = arena_alloc(reader->arena, room * sizeof(struct node *));
    map->items = arena_alloc(reader->arena, room * sizeof(struct node *));
    for (size_t i = 0; i < count; i += 2) {
        if (is_merge_key(children[i]))
            merge(reader, map, &seen, sources);
        else
            add_entry(reader, map, &seen, children[i], children[i + 1]);
    }
    arena_clear(&reader->scratch);
    return true;
}

static const struct node *read_node(struct reader *reader, uint32_t depth);

static bool read_collection(struct reader *reader, struct node *node, uint32_t depth)
{
    const size_t start = reader->open.size;

    node->kind = reader->event.type == YAML_MAPPING_START_EVENT ? NODE_MAP : NODE_LIST;
    for (;;) {
        if (!advance(reader))
            return false;
        if (reader->event.type == YAML_MAPPING_END_EVENT ||
            reader->event.type == YAML_SEQUENCE_END_EVENT)
            break;

        const struct node *child = read_node(reader, depth + 1);
        if (!child)
            return false;
        buffer_add(&reader->open, &child, sizeof(struct node *));
        if (child->depth >= node->depth)
            node->depth = child->depth + 1;
    }

    const size_t size = reader->open.size - start;
    const size_t count = size / sizeof(struct node *);
    const void *children = buffer_text(&reader->open) + start;
    bool ok = true;
    if (node->kind == NODE_MAP) {
        ok = build_map(reader, node, children, count);
    } else {
        node->items = arena_copy(reader->arena, children, size);
        node->count = (uint32_t)count;
    }
    buffer_truncate(&reader->open, start);
    return ok;
}

static const struct node *read_alias(struct reader *reader, uint32_t depth)
{
    const char *name = (const char *)reader->event.data.alias.anchor;
    const struct node *node = names_get(&reader->anchors, name);

    if (!node) {
        place_error(place_of(reader, reader->event.start_mark), reader->error,
                    "no anchor '&%.80s' is complete before this alias", name);
        return NULL;
    }
    return within_limits(reader, node->weight, depth + node->depth) ? node : NULL;
}

static const struct node *read_node(struct reader *reader, uint32_t depth)
{
    const yaml_event_t *event = &reader->event;

    if (event->type == YAML_ALIAS_EVENT)
        return read_alias(reader, depth);

    const bool scalar = event->type == YAML_SCALAR_EVENT;
    /* Lists and maps start with the same fields. */
    const char *tag = (char *)(scalar ? event->data.scalar.tag : event->data.mapping_start.tag);
    const char *anchor =
        (char *)(scalar ? event->data.scalar.anchor : event->data.mapping_start.anchor);
    const uint64_t weight_before = reader->weight;
    struct node *node = arena_alloc(reader->arena, sizeof *node);

    node->place = place_of(reader, event->start_mark);
    node->text = "";
    if (tag && strcmp(tag, YAML_STR_TAG) != 0) {
        place_error(node->place, reader->error,
                    "'!' starts a YAML tag, and none is supported; to negate, write 'not'");
        return NULL;
    }
    if (anchor)
        anchor = arena_copy(reader->arena, anchor, strlen(anchor));
    if (!within_limits(reader, 1, depth) ||
        !(scalar ? read_scalar(reader, node) : read_collection(reader, node, depth)))
        return NULL;
    node->weight = (uint32_t)(reader->weight - weight_before);
    if (anchor)
        names_set(&reader->anchors, reader->arena, anchor, node);
    return node;
}

/* Empty documents, as after a last "---", are passed over. */
static const struct node *read_stream(struct reader *reader)
{
    struct node *nothing = arena_alloc(reader->arena, sizeof *nothing);
    const struct node *root = nothing;

    *nothing = (struct node){.place = {reader->file, 1, 1}, .text = ""};
    while (advance(reader)) {
        if (reader->event.type == YAML_STREAM_END_EVENT)
            return root;
        if (reader->event.type != YAML_DOCUMENT_START_EVENT)
            continue;

        const struct node *node = advance(reader) ? read_node(reader, 0) : NULL;
        if (!node)
            break;
        if (node->kind == NODE_NOTHING)
            continue;
        if (root != nothing) {
            place_error(node->place, reader->error, "a second YAML document: give it its own file");
            break;
        }
        root = node;
    }
    return NULL;
}

const struct node *node_parse(struct arena *arena, const char *name, const void *data, size_t size,
                              struct error *error)
{
    struct reader reader = {
        .file = arena_copy(arena, name, strlen(name)), .arena = arena, .error = error};
    struct buffer text = {0};
    const struct node *root = NULL;

    if (decode_text(name, data, size, &text, error) &&
        (yaml_parser_initialize(&reader.parser) || FAIL(error, "%s: out of memory", name))) {
        reader.source = buffer_text(&text);
        yaml_parser_set_input_string(&reader.parser, (const uint8_t *)reader.source, text.size);
        root = read_stream(&reader);
        yaml_event_delete(&reader.event);
        yaml_parser_delete(&reader.parser);
    }
    arena_free(&reader.scratch);
    buffer_free(&reader.open);
    buffer_free(&text);
    return root;
}

const struct node *node_load(struct arena *arena, const char *path, struct error *error)
{
    struct buffer raw = {0};
    const struct node *root = file_read(path, NODE_FILE_LIMIT, &raw, error)
                                  ? node_parse(arena, path, raw.data, raw.size, error)
                                  : NULL;

    buffer_free(&raw);
    return root;
}
