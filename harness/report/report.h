/* The end of a run: its results go to the terminal and to the files that the user named. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "base/error.h"
#include "report/result.h"

/* Each is a path, or NULL. */
struct report_files {
    const char *junit;
    const char *json;
    const char *html;
};

/* Call it before the run, so that hours of work don't end at a folder that isn't there. */
bool report_check(const struct report_files *files, struct error *error);

/* Checks that no report would replace the file `input`. */
bool report_spares(const struct report_files *files, const char *input, struct error *error);

/* Sorts the cases, prints the results, writes the files, and gives the command's exit status.
 * The caller still frees `result`. */
enum exit_status report_finish(struct result *result, const struct report_files *files,
                               struct error *error);

/* The same for finished runs that were read back. */
enum exit_status report_write(const struct result *runs, size_t count,
                              const struct report_files *files, struct error *error);

#endif
