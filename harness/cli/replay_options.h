/* The options that `replay` and `minimize` share, and one that `fuzz` has too. */
#ifndef CLI_REPLAY_OPTIONS_H
#define CLI_REPLAY_OPTIONS_H

#include "cli/command.h"
#include "fuzz/catalogue.h"
#include "triage/replay.h"

#define FUZZ_MAX_JOBS 256U

/* clang-format off */
#define SANITIZER_OPTION \
    {"sanitizer", "address|memory", "ASan with UBSan (the default), or MSan", false}
#define REPLAY_OPTIONS \
    {"fuzzer", FUZZER_NAMES, "whose inputs these are; by default each says so, or its folder does", false}, \
    SANITIZER_OPTION, \
    {"timeout", "SECONDS", "an input that takes longer is a hang (10)", false}
/* clang-format on */

bool sanitizer_option_get(const struct arguments *arguments, bool *memory, struct error *error);
bool replay_options_get(const struct arguments *arguments, struct replay_options *options,
                        struct error *error);

#endif
