/* The names in use, and how deep the parser is. */
#include <string.h>

#include "compiler/unit.h"

enum {
    DEEPEST_NESTING = 100,
};

void scope_add(struct unit *unit, struct symbol symbol)
{
    symbol.older = unit->newest;
    unit->newest = arena_alloc(&unit->arena, sizeof symbol);
    *unit->newest = symbol;
    names_set(&unit->names, &unit->arena, symbol.name, unit->newest);
    unit->variables += symbol.kind == SYMBOL_VARIABLE;
}

void scope_check_new(struct unit *unit, struct lexeme name)
{
    const struct symbol *old = names_get(&unit->names, name.text);

    if (old && old->line == 0)
        lexer_fail(&unit->lexer, name.place, "'%s' is a word of the language: choose another name",
                   name.text);
    else if (old)
        lexer_fail(&unit->lexer, name.place, "'%s' is already declared, on line %u", name.text,
                   old->line);
}

const struct symbol *scope_find(struct unit *unit, struct lexeme name)
{
    const struct symbol *symbol = names_get(&unit->names, name.text);

    if (symbol)
        return symbol;

    const size_t digits = strspn(name.text, "0123456789ABCDEF");
    const bool is_hex = name.text[digits] == '\0' && digits % 2 == 0 && digits <= 8;
    const char *closest = is_hex ? arena_format(&unit->arena, "0x%s", name.text)
                                 : names_closest(&unit->names, name.text);

    if (closest)
        lexer_fail(&unit->lexer, name.place, "unknown name '%s': did you mean '%s'?", name.text,
                   closest);
    else
        lexer_fail(&unit->lexer, name.place, "unknown name '%s': declare it with var or const",
                   name.text);
    return NULL;
}

void scope_forget(struct unit *unit, const struct symbol *mark)
{
    for (; unit->newest != mark; unit->newest = unit->newest->older) {
        names_set(&unit->names, &unit->arena, unit->newest->name, NULL);
        unit->variables -= unit->newest->kind == SYMBOL_VARIABLE;
    }
}

void scope_descend(struct unit *unit)
{
    if (++unit->nesting > DEEPEST_NESTING)
        lexer_fail(&unit->lexer, unit->lexer.next.place, "this is nested more than %d deep",
                   DEEPEST_NESTING);
}

void scope_ascend(struct unit *unit)
{
    unit->nesting--;
}
