/* The entry points that libFuzzer defines, and that AFL++'s driver and OSS-Fuzz call too. */
#include "fuzz/entry/entry.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* NOLINTBEGIN(bugprone-reserved-identifier): the sanitizers' names. */
const char *__asan_default_options(void);
const char *__ubsan_default_options(void);

/* The default quarantine would look like memory that grows for the first 256 MB. */
const char *__asan_default_options(void)
{
    return "quarantine_size_mb=16";
}

const char *__ubsan_default_options(void)
{
    return "print_stacktrace=1";
}
/* NOLINTEND(bugprone-reserved-identifier) */

static struct fuzz_counts private_counts;
static struct fuzz_counts *counts = &private_counts;

/* In a shared file, the counts outlive a crash and AFL++'s forks. */
static void share_counts(void)
{
    const char *path = getenv(FUZZ_COUNTS_VARIABLE);
    const int file = path ? open(path, O_RDWR) : -1;

    if (file < 0)
        return;

    void *shared = mmap(NULL, sizeof *counts, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);

    if (shared != MAP_FAILED)
        counts = shared;
    close(file);
}

static void run(struct input input, struct trial *trial)
{
    trial_begin(trial);
    this_fuzzer.run(input, trial);
    counts->apdus += trial->apdus;
    if (!trial_failed(trial))
        return;
    fprintf(stderr, "\n" FUZZ_FINDING_MARK "%s\n%s\n", trial->finding.cause, trial->finding.detail);
    abort();
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    struct buffer first = {0};
    struct trial trial = {0};

    if (add_default_flags)
        add_default_flags(argc, argv);
    for (size_t i = 0; this_fuzzer.first_input(i, &first); i++) {
        run(input_of(&first), &trial);
        buffer_truncate(&first, 0);
    }
    buffer_free(&first);
    share_counts();
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct trial trial;

    counts->execs++;
    trial.features = engine_features();
    run((struct input){data, size}, &trial);
    return 0;
}
