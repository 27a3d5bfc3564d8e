/* The paths of suites and profiles. */
#ifndef SUITE_PATHS_H
#define SUITE_PATHS_H

#include "base/error.h"
#include "base/names.h"

/* The file's one true path, or `path` itself if there is no such file. */
const char *path_real(struct arena *arena, const char *path);

/* The file's name, without its folder and its ending. */
const char *path_stem(struct arena *arena, const char *path);

/* Adds `path`, or if it is a folder, the suite files in and below it in sorted order. */
bool paths_find_suites(struct arena *arena, const char *path, struct names *found,
                       struct error *error);

#endif
