/* The parts of a path, and what it names. */
#ifndef BASE_PATH_H
#define BASE_PATH_H

#include <stdbool.h>

#include "base/arena.h"

/* What follows the last slash, or all of a path that has none. */
const char *path_name(const char *path);

/* The file's name, without its folder and its ending. */
const char *path_stem(struct arena *arena, const char *path);

/* The file's one true path, or `path` itself if there is no such file. */
const char *path_real(struct arena *arena, const char *path);

/* Whether it ends in .yaml or .yml, in any case. */
bool path_is_yaml(const char *path);

bool path_is_folder(const char *path);

#endif
