#include "cli/replay_options.h"

#include <string.h>

#define MAX_TIMEOUT 3600U

bool sanitizer_option_get(const struct arguments *arguments, bool *memory, struct error *error)
{
    const char *name = arguments_get(arguments, "sanitizer");

    *memory = name && strcmp(name, "memory") == 0;
    return !name || *memory || strcmp(name, "address") == 0 ||
           FAIL(error, "--sanitizer is address or memory, not '%s'", name);
}

bool replay_options_get(const struct arguments *arguments, struct replay_options *options,
                        struct error *error)
{
    const char *name = arguments_get(arguments, "fuzzer");
    const struct catalogue_entry *entry = name ? catalogue_get(name, error) : NULL;
    uint64_t timeout = (uint64_t)SANDBOX_TIMEOUT;

    if ((name && !entry) ||
        !arguments_number(arguments, "timeout", 1, MAX_TIMEOUT, &timeout, error))
        return false;
    *options = (struct replay_options){
        .fuzzer = entry ? entry->fuzzer : NULL, .timeout = (double)timeout, .jobs = 1};
    return sanitizer_option_get(arguments, &options->memory_sanitizer, error);
}
