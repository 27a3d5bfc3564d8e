/* Shared groups of steps, and the steps that use them. */
#include "suite/step_reader.h"
#include "suite/vocabulary.h"

static bool read_returns(struct scope *scope, const struct node *list, struct routine *routine)
{
    for (size_t i = 0; i < node_each_count(list); i++) {
        const struct node *name = node_each(list, i);

        if (!scope_check_name(name, scope->error) ||
            !scope_term(scope, name, SCALAR_EXPRESSION,
                        &bindings_add(&routine->returns, scope->arena, name->text)->term))
            return false;
    }
    return true;
}

bool group_read(struct profile *profile, struct group *group, struct error *error)
{
    static const char *const keys[] = {"steps", "args", "returns", "description", NULL};
    const struct node *node = group->node;
    struct scope scope = scope_new(profile, group->module, error);

    if (group->progress == READING_DONE)
        return true;
    if (group->progress == READING_UNDER_WAY)
        return NODE_FAIL(group->key, error, "the group '%s' uses itself", group->key->text);
    group->progress = READING_UNDER_WAY;
    if (node->kind != NODE_LIST && (!node_check_keys(node, "a group", keys, error) ||
                                    !node_require(node, "steps", "a group", error)))
        return false;
    if (!loading_descend(profile, group->key, error) ||
        !scope_parameters(&scope, node_get(node, "args"), &group->routine) ||
        !block_read(&scope, node->kind == NODE_LIST ? node : node_get(node, "steps"),
                    &group->routine.block) ||
        !read_returns(&scope, node_get(node, "returns"), &group->routine))
        return false;
    profile->depth--;
    group->routine.slot_count = scope.slot_count;
    group->progress = READING_DONE;
    return true;
}

static bool check_group_arguments(const struct scope *scope, const struct node *node,
                                  const struct routine *group)
{
    const struct node *with = node_get(node, "with");
    const char **names = arena_alloc(scope->arena, (group->parameter_count + 1) * sizeof *names);

    for (size_t i = 0; i < group->parameter_count; i++)
        names[i] = group->parameters[i].name;
    if (with && !node_check_keys(with, "the group's arguments", names, scope->error))
        return false;
    for (size_t i = 0; i < group->parameter_count; i++) {
        if (!group->parameters[i].fallback.expression && !node_get(with, names[i]))
            return NODE_FAIL(node, scope->error, "the group needs the argument '%s'", names[i]);
    }
    return true;
}

bool step_read_use(struct scope *scope, const struct node *node, struct step *step)
{
    const struct node *name = node_get(node, "use");
    struct group *group = scope->module ? names_get(&scope->module->groups, name->text) : NULL;

    if (!group) {
        place_error(name->place, scope->error, "unknown group '%.80s'", name->text);
        if (scope->module)
            error_suggest(scope->error, names_closest(&scope->module->groups, name->text));
        return false;
    }
    step->subject.node = name;
    step->group = &group->routine;
    if (!group_read(scope->profile, group, scope->error) ||
        !check_group_arguments(scope, node, step->group) ||
        !scope_bindings(scope, node_get(node, "with"), SCALAR_VALUE, false, &step->with))
        return false;
    for (size_t i = 0; i < step->with.count; i++)
        step->with.items[i].slot = routine_parameter(step->group, step->with.items[i].name)->slot;
    for (size_t i = 0; i < step->group->returns.count; i++) {
        const struct binding *given = &step->group->returns.items[i];

        if (!scope_assign(scope, given->term.node,
                          &bindings_add(&step->returned, scope->arena, given->name)->slot))
            return false;
    }
    return true;
}
