/* Runs inputs in another process, one after another, and turns a crash, a leak or a hang into a
 * finding. A process that dies is replaced for the next input. */
#ifndef FUZZ_TRIAGE_SANDBOX_H
#define FUZZ_TRIAGE_SANDBOX_H

#include <string.h>

#include "fuzz/core/fuzzer.h"
#include "target/activity.h"

#define SANDBOX_TIMEOUT FUZZ_TIMEOUT

static inline bool cause_is_hang(const char *cause)
{
    return strncmp(cause, CAUSE_HANG, strlen(CAUSE_HANG)) == 0;
}

struct sandbox_task {
    const struct fuzzer *fuzzer;
    struct input input;
    const char *program; /* a libFuzzer program to run it in; NULL is this one */
    double timeout;      /* in seconds */
    bool with_trail;     /* which only this program can give */
    bool answers_only;
    bool keep_going;    /* the trial gets every finding that the input shows */
    const char *sought; /* with that, NULL or the cause to end at, which is then trial.finding */
};

/* Valid until the sandbox's next input. */
struct sandbox_outcome {
    const struct trial *trial;
    const char *report; /* a sanitizer's, or NULL */
    bool died;          /* or hung */
};

struct sandbox *sandbox_new(void);
void sandbox_free(struct sandbox *sandbox);

/* The input is copied. Each start is followed by one finish, which waits for the outcome. */
void sandbox_start(struct sandbox *sandbox, const struct sandbox_task *task);
struct sandbox_outcome sandbox_finish(struct sandbox *sandbox);

static inline struct sandbox_outcome sandbox_run(struct sandbox *sandbox,
                                                 const struct sandbox_task *task)
{
    sandbox_start(sandbox, task);
    return sandbox_finish(sandbox);
}

/* Waits until one of several started sandboxes can be finished, and returns its index. */
size_t sandbox_wait(struct sandbox *const *sandboxes, size_t count);

#endif
