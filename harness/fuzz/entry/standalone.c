/* The start of a program that cardproof_add_fuzzer() makes. Its engine is linked in, and so are the
 * files of its profile, which lie in a temporary folder while they are read. */
#include "fuzz/entry/entry.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/exit_status.h"
#include "base/file.h"
#include "fuzz/core/folder.h"
#include "fuzz/triage/explain.h"
#include "report/known.h"

/* cmake/cardproofFuzzer.cmake writes these. The files are a path and a text each, up to a NULL. */
extern const char cardproof_packed_profile[];
extern const char cardproof_packed_known[]; /* may be empty */
extern const char *const cardproof_packed_files[];

static struct result_known known;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's name. */
char *__wrap_file_installed_path(const char *relative);

static char *folder;

char *__wrap_file_installed_path(const char *relative)
{
    return xformat("%s/%s", folder, relative);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static bool unpack(const char *name, const char *text, struct error *error)
{
    char *path = xformat("%s/%s", folder, name);
    char *parent = xstrndup(path, (size_t)(strrchr(path, '/') - path));
    const bool done =
        file_make_folder(parent, error) && file_replace(path, text, strlen(text), error);

    free(parent);
    free(path);
    return done;
}

static _Noreturn void give_up(const struct error *error, enum exit_status status)
{
    error_print(error);
    folder_remove(folder);
    _exit((int)status);
}

static void load_known(void)
{
    char *path = xformat("%s%s", folder, cardproof_packed_known);
    struct error error;

    if (!known_load(path, &known, &error))
        give_up(&error, EXIT_BAD_INPUT);
    free(path);
}

bool is_packed_as_known(const struct finding *finding)
{
    return known_reason(&known, finding->cause, failure_kind_of(finding));
}

bool open_packed_subject(void)
{
    const char *temporary = getenv("TMPDIR");
    struct buffer first = {0};
    struct error error;

    folder = xformat("%s/cardproof-XXXXXX", temporary && temporary[0] ? temporary : "/tmp");
    if (!mkdtemp(folder)) {
        perror(folder);
        _exit(EXIT_NO_TARGET);
    }
    for (const char *const *file = cardproof_packed_files; *file; file += 2) {
        if (!unpack(file[0], file[1], &error))
            give_up(&error, EXIT_NO_TARGET);
    }
    if (cardproof_packed_known[0])
        load_known();

    const bool is_file = strchr(cardproof_packed_profile, '/');
    char *profile = xformat("%s%s", is_file ? folder : "", cardproof_packed_profile);

    setenv(TARGET_VARIABLE, "lib:this program", 1);
    setenv(PROFILE_VARIABLE, profile, 1);
    this_fuzzer.first_input(0, &first); /* which opens them */
    folder_remove(folder);
    buffer_free(&first);
    free(profile);
    return cardproof_packed_known[0];
}
