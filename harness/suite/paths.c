#include "suite/paths.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/path.h"

struct walk {
    struct arena *arena;
    struct names *found;
    struct names folders; /* real paths, since a link may lead back */
    struct error *error;
};

static bool holds_no_suites(const char *folder)
{
    return strcmp(folder, "profiles") == 0 || strcmp(folder, "cards") == 0 ||
           strcmp(folder, "schema") == 0;
}

/* Editors and archivers leave hidden files such as ._a.yaml, which are not suites. */
static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

/* Not alphasort(): the order must not depend on the locale. */
static int by_bytes(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static bool walk_folder(struct walk *walk, const char *folder)
{
    const char *real = path_real(walk->arena, folder);
    const char *separator = folder[strlen(folder) - 1] == '/' ? "" : "/";
    struct dirent **entries = NULL;

    if (names_get(&walk->folders, real))
        return true;
    names_set(&walk->folders, walk->arena, real, walk);

    const int count = scandir(folder, &entries, is_visible, by_bytes);
    bool ok = count >= 0 || FAIL(walk->error, "%s: cannot read: %s", folder, strerror(errno));
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        const char *path = arena_format(walk->arena, "%s%s%s", folder, separator, name);

        if (path_is_folder(path))
            ok = ok && (holds_no_suites(name) || walk_folder(walk, path));
        else if (path_is_yaml(name))
            names_set(walk->found, walk->arena, path, walk->found);
        free(entries[i]);
    }
    free(entries);
    return ok;
}

bool paths_find_suites(struct arena *arena, const char *path, struct names *found,
                       struct error *error)
{
    struct walk walk = {.arena = arena, .found = found, .error = error};

    if (path_is_folder(path))
        return walk_folder(&walk, path);
    names_set(found, arena, path, found);
    return true;
}
