/* The entry points that libFuzzer defines, and that AFL++'s driver and OSS-Fuzz call too. */
#include "fuzz/entry/entry.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/exit_status.h"
#include "fuzz/entry/keep_going.h"

#define MAX_REHEARSALS 1000U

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

static struct trial trial;
static struct ledger *ledger; /* NULL unless it is to outlive findings */

static bool has_notes;

/* Gives false if all of them are known. */
static bool print_findings(void)
{
    bool printed = false;

    for (size_t i = 0; i < trial_finding_count(&trial); i++) {
        const struct finding *finding = trial_finding(&trial, i);

        if (is_packed_as_known && is_packed_as_known(finding))
            continue;
        fprintf(stderr, "\n" FUZZ_FINDING_MARK "%s\n%s\n%s", finding->cause, finding->detail,
                FUZZ_KIND_LINE(finding->kind));
        printed = true;
    }
    return printed;
}

static void note_findings(struct input input)
{
    for (size_t i = 0; i < trial_finding_count(&trial); i++) {
        const struct finding *finding = trial_finding(&trial, i);

        ledger_note(ledger, ledger_hash(finding->kind, finding->cause, strlen(finding->cause)),
                    (struct note){.kind = NOTE_ORACLE, .finding = *finding}, input);
    }
}

static void run_watched(struct input input)
{
    if (ledger_is_fatal(ledger, input))
        return;
    deaths_begin_input(input);
    fatal_commands_begin_input(input);
    leaks_begin_input();
    this_fuzzer.run(input, &trial);
    deaths_end_input();
    leaks_end_input(input);
    if (!fatal_commands_were_spared()) {
        note_findings(input);
        return;
    }
    if (trial.features)
        memset(trial.features, 0, TRIAL_FEATURES);
    /* Outside a job, the corpus is about to be merged, and must not get what would crash. */
    if (counts == &private_counts)
        ledger_add_fatal(ledger, input);
}

static void run(struct input input)
{
    trial_begin(&trial);
    if (ledger)
        run_watched(input);
    else
        this_fuzzer.run(input, &trial);
    counts->apdus += trial.apdus;
    if (ledger || !print_findings())
        return;
    if (has_notes)
        _exit(EXIT_FAILED); /* with no report of a signal, which would read as one more finding */
    abort();
}

static void run_first_inputs(void)
{
    struct buffer first = {0};

    for (size_t i = 0; this_fuzzer.first_input(i, &first); i++) {
        run(input_of(&first));
        buffer_truncate(&first, 0);
    }
    buffer_free(&first);
}

/* No fuzzing engine survives a crash this early, so children find out which inputs are fatal. */
static void rehearse_first_inputs(void)
{
    int status = 0;

    for (unsigned i = 0; i < MAX_REHEARSALS; i++) {
        const pid_t child = fork();

        if (child == 0) {
            run_first_inputs();
            _exit(EXIT_PASSED);
        }
        if (child < 0 || waitpid(child, &status, 0) < 0 || !WIFSIGNALED(status))
            return;
    }
}

static void keep_going(const char *notes)
{
    ledger = ledger_open(notes);
    if (!ledger) {
        perror(notes);
        _exit(EXIT_NO_TARGET);
    }
    deaths_watch(ledger);
    fatal_commands_watch(ledger);
    rehearse_first_inputs();
    if (getenv(FUZZ_RESUME_VARIABLE))
        resume_supervise(ledger, this_fuzzer.max_size);
    if (this_fuzzer.allocates)
        leaks_watch(ledger);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    const char *notes = getenv(FUZZ_NOTES_VARIABLE);

    if (add_default_flags)
        add_default_flags(argc, argv);
    has_notes = notes != NULL;
    trial.keep_going = (open_packed_subject && open_packed_subject()) || has_notes;
    if (notes && notes[0])
        keep_going(notes);
    /* Run for one input's sake, the program must not blame it for what these do. One that stands
     * alone gets them from its mutator, since libFuzzer saves no input for a finding this early. */
    if (!open_packed_subject && (!notes || notes[0]))
        run_first_inputs();
    share_counts();
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct input input = {data, size};

    if (ledger && deaths_memory_is_spent())
        resume_afresh();
    resume_begin_input(input, counts);
    counts->execs++;
    trial.features = engine_features();
    run(input);
    resume_end_input();
    return 0;
}
