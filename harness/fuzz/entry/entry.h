/* What the parts of a fuzzer program share. */
#ifndef FUZZ_ENTRY_ENTRY_H
#define FUZZ_ENTRY_ENTRY_H

#include "fuzz/core/fuzzer.h"

/* The linker makes this another name for the program's fuzzer. */
extern const struct fuzzer this_fuzzer;

/* TRIAL_FEATURES bytes that the fuzzing engine takes as coverage, and clears for each input. */
uint8_t *engine_features(void);

/* Puts defaults in front of libFuzzer's flags. It is there only beside a mutator for libFuzzer. */
__attribute__((weak)) void add_default_flags(int *argc, char ***argv);

/* These two are there only in a program that carries its card and its profile. */

/* Opens them. Gives true if it carries a file of known causes too. */
__attribute__((weak)) bool open_packed_subject(void);
__attribute__((weak)) bool is_packed_as_known(const struct finding *finding);

#endif
