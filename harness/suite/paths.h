/* Finds the suite files that a command line names. */
#ifndef SUITE_PATHS_H
#define SUITE_PATHS_H

#include "base/error.h"
#include "base/names.h"

/* Adds `path`, or if it is a folder, the suite files in and below it in sorted order. */
bool paths_find_suites(struct arena *arena, const char *path, struct names *found,
                       struct error *error);

#endif
