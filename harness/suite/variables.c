/* The variables of profiles and files: where each gets its value. */
#include <stdlib.h>
#include <string.h>

#include "suite/forms.h"
#include "suite/scope.h"

static struct variable *define(struct profile *profile, struct module *module,
                               const struct node *key, const struct node *node)
{
    struct names *variables = module ? &module->variables : &profile->variables;
    const struct variable *old = names_get(variables, key->text);
    struct variable *variable = arena_alloc(&profile->arena, sizeof *variable);

    *variable =
        (struct variable){.key = key, .node = node, .module = module, .secret = old && old->secret};
    names_set(variables, &profile->arena, key->text, variable);
    return variable;
}

bool variables_define(struct profile *profile, struct module *module, const struct node *map,
                      struct error *error)
{
    if (map && !node_expect(map, NODE_MAP, "'vars'", error))
        return false;
    for (size_t i = 0; map && i < map->count; i++) {
        if (!scope_check_name(map->keys[i], error))
            return false;
        variable_override(profile, map->keys[i]->text);
        define(profile, module, map->keys[i], map->items[i]);
    }
    return true;
}

static bool conceal(struct profile *profile, struct variable *variable, struct error *error)
{
    struct value *value = &variable->constant.constant;

    return !value_is_known(value) ||
           secrets_add(&profile->secrets, &profile->arena, variable->key->text, value) ||
           NODE_FAIL(variable->key, error, "more than the limit of %d secrets", SECRET_LIMIT);
}

bool variables_mark_secret(struct profile *profile, struct module *module, const struct node *list,
                           struct error *error)
{
    for (size_t i = 0; i < node_each_count(list); i++) {
        const struct node *name = node_each(list, i);
        struct variable *variable = module ? names_get(&module->variables, name->text) : NULL;

        if (!scope_check_name(name, error))
            return false;
        if (!variable)
            variable = names_get(&profile->variables, name->text);
        if (!variable) {
            variable = define(profile, module, name, NULL);
            names_set(&profile->own_names, &profile->arena, name->text, (void *)name);
        }
        if (!variable->secret && variable->progress == READING_DONE &&
            !conceal(profile, variable, error))
            return false;
        variable->secret = true;
    }
    return true;
}

static struct node *text_node(struct arena *arena, const char *origin, const char *text)
{
    struct node *node = arena_alloc(arena, sizeof *node);

    *node = (struct node){.place = {origin, 1, 1}, .kind = NODE_TEXT, .text = text};
    return node;
}

/* What a user has typed, as a scalar. */
static const struct node *typed_node(struct arena *arena, const char *origin, const char *text)
{
    struct node *node = text_node(arena, origin, text);

    if (strncmp(text, ASCII_PREFIX, strlen(ASCII_PREFIX)) == 0) {
        const char *typed = text + strlen(ASCII_PREFIX);
        const struct value bytes = value_of_bytes((const uint8_t *)typed, strlen(typed));
        struct buffer hex = {0};

        value_add_text(&hex, &bytes, false);
        node->text = arena_format(arena, "${cat('%s')}", buffer_text(&hex));
        buffer_free(&hex);
    }
    return node;
}

const struct node *variable_override(struct profile *profile, const char *name)
{
    struct node *node = names_get(&profile->overrides, name);

    if (!node)
        return NULL;
    names_set(&profile->used, &profile->arena, name, node);
    return typed_node(&profile->arena, node->place.file, node->text);
}

/* What the user gave from outside the files, or NULL. `written` says that they have a value. */
static const char *typed_for(struct profile *profile, const struct variable *variable, bool written,
                             const char **origin)
{
    const char *name = variable->key->text;
    const struct node *given = names_get(&profile->overrides, name);

    if (given) {
        *origin = given->place.file;
        return given->text;
    }
    if (!variable->secret || profile->without_secrets)
        return NULL;
    *origin = secrets_variable_name(&profile->arena, name);

    const char *text = getenv(*origin);

    if (text && *text)
        return text;
    *origin = "the prompt";
    text = written || !profile->answers ? NULL : names_get(profile->answers, name);
    return text && *text ? text : NULL;
}

/* *source is NULL for a secret with no value. */
static bool find_source(struct profile *profile, struct variable *variable,
                        const struct node **source, struct error *error)
{
    const char *name = variable->key->text;
    const bool blank = variable->node && variable->node->kind == NODE_NOTHING && variable->secret;
    const char *origin = NULL;
    const char *typed = typed_for(profile, variable, variable->node && !blank, &origin);
    const char *learned =
        profile->learned && !variable->module ? names_get(profile->learned, name) : NULL;

    if (typed && variable->secret && !forms_read_typed(profile, name, origin, &typed, error))
        return false;
    if (!typed && variable->secret && variable->node)
        forms_doubt_written(profile, name, variable->node);
    variable->typed = typed;
    *source = typed     ? typed_node(&profile->arena, origin, typed)
              : learned ? text_node(&profile->arena, "the card", learned)
              : blank   ? NULL
                        : variable->node;
    return true;
}

bool constant_read(struct scope *scope, const struct node *node, enum scalar_use use,
                   struct value *value)
{
    struct evaluation *evaluation = &scope->profile->evaluation;
    struct term term;

    if (!scope_term(scope, node, use, &term))
        return false;
    evaluation->error = scope->error;
    if (!expression_evaluate(term.expression, evaluation, value))
        return place_blame(node->place, scope->error);
    *value = value_copy(scope->arena, value);
    arena_clear(&evaluation->arena);
    return evaluation_spend(evaluation, value->size / BYTES_PER_WORK) ||
           place_blame(node->place, scope->error);
}

bool constant_holds(struct profile *profile, const struct node *condition, bool *holds,
                    struct error *error)
{
    struct scope scope = scope_new(profile, NULL, error);
    struct value value;

    if (!condition)
        return true;
    if (!constant_read(&scope, condition, SCALAR_EXPRESSION, &value))
        return false;
    if (value_is_known(&value) && !value_to_truth(&value, error))
        return place_blame(condition->place, error);
    *holds = value.kind == VALUE_NUMBER && value.number;
    return true;
}

bool variable_evaluate(struct profile *profile, struct variable *variable, struct error *error)
{
    const char *name = variable->key->text;

    if (variable->progress == READING_DONE)
        return true;
    if (variable->progress == READING_UNDER_WAY)
        return FAIL(error, "'%s' is defined by itself", name);
    if (!loading_descend(profile, variable->key, error))
        return false;
    variable->progress = READING_UNDER_WAY;

    struct scope scope = scope_new(profile, variable->module, error);
    const struct node *source = NULL;

    if (!find_source(profile, variable, &source, error) ||
        (source && !constant_read(&scope, source, SCALAR_VALUE, &variable->constant.constant)))
        return false;
    if (!source) {
        variable->constant.constant =
            value_of_text(arena_format(&profile->arena, "the secret '%s' has no value: set %s",
                                       name, secrets_variable_name(&profile->arena, name)));
        variable->constant.constant.kind = VALUE_MISSING;
        variable->constant.constant.secret =
            secrets_add_name(&profile->secrets, &profile->arena, name);
    }
    profile->depth--;
    variable->progress = READING_DONE;
    return !variable->secret || conceal(profile, variable, error);
}

bool variables_evaluate(struct profile *profile, const struct names *variables, struct error *error)
{
    for (size_t i = 0; i < variables->count; i++) {
        struct variable *variable = variables->entries[i].item;

        if (variable && !variable_evaluate(profile, variable, error))
            return false;
    }
    return true;
}

bool variables_add_overrides(struct profile *profile, const char *const *assignments, size_t count,
                             struct error *error)
{
    struct arena *arena = &profile->arena;

    for (size_t i = 0; i < count; i++) {
        const char *equals = strchr(assignments[i], '=');

        if (!equals)
            return FAIL(error, "--var takes NAME=VALUE");

        const char *name = arena_copy(arena, assignments[i], (size_t)(equals - assignments[i]));
        const char *origin = arena_format(arena, "--var %s", name);
        const struct node *key = text_node(arena, origin, name);
        if (!scope_check_name(key, error))
            return false;
        names_set(&profile->overrides, arena, name,
                  (void *)text_node(arena, origin, arena_format(arena, "%s", equals + 1)));
        define(profile, NULL, key, NULL);
    }
    return true;
}
