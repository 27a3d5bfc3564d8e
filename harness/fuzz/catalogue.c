#include "fuzz/catalogue.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/file.h"
#include "base/text.h"
#include "fuzz/seeds.h"

static const struct catalogue_entry entries[] = {
    {&apdu_fuzzer, seeds_add_cases},
    {&image_fuzzer, seeds_add_cases},
    {&vm_fuzzer, NULL},
    {&bytes_fuzzer, NULL},
    {&profile_fuzzer, NULL},
    {&suite_fuzzer, seeds_add_suite_files},
    {&expression_fuzzer, seeds_add_expressions},
    {&trace_fuzzer, NULL},
    {&compiler_fuzzer, seeds_add_programs},
};

const struct catalogue_entry *catalogue_find(const char *name, size_t length)
{
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        const char *known = entries[i].fuzzer->name;

        if (strlen(known) == length && strncmp(known, name, length) == 0)
            return &entries[i];
    }
    return NULL;
}

const struct catalogue_entry *catalogue_get(const char *name, struct error *error)
{
    const struct catalogue_entry *entry = catalogue_find(name, strlen(name));
    const char *names[COUNT_OF(entries)];

    if (entry)
        return entry;
    for (size_t i = 0; i < COUNT_OF(entries); i++)
        names[i] = entries[i].fuzzer->name;

    const char *closest = text_closest(name, names, COUNT_OF(names));

    if (closest)
        error_set(error, "there is no fuzzer '%s'; did you mean '%s'?", name, closest);
    else
        error_set(error, "there is no fuzzer '%s'; choose from " FUZZER_NAMES, name);
    return NULL;
}

char *catalogue_program(const struct fuzzer *fuzzer, const char *variant)
{
    char *relative = xformat("libexec/cardproof/%s-%s", fuzzer->name, variant);
    char *path = file_installed_path(relative);

    free(relative);
    if (access(path, R_OK) == 0)
        return path;
    free(path);
    return NULL;
}

char *catalogue_need_program(const struct fuzzer *fuzzer, const char *variant, struct error *error)
{
    char *path = catalogue_program(fuzzer, variant);
    const bool msan = strcmp(variant, "msan") == 0;
    const bool afl = strcmp(variant, "afl") == 0;

    if (path)
        return path;
    if (msan && !fuzzer->spell_out)
        error_set(error, "the %s fuzzer has no MemorySanitizer build; apdu, image and vm have",
                  fuzzer->name);
    else
        error_set(error,
                  "this cardproof was built without the fuzzer program %s-%s. It needs clang%s and "
                  "clang's runtime libraries, and is built by the CMake target fuzzers%s",
                  fuzzer->name, variant, afl ? ", afl++" : "",
                  afl    ? "_afl"
                  : msan ? "_msan"
                         : "");
    return NULL;
}
