#include "fuzz/triage/sandbox.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/clock.h"
#include "base/exit_status.h"
#include "fuzz/core/folder.h"
#include "fuzz/core/ledger.h"
#include "fuzz/triage/crash.h"
#include "target/activity.h"

#define INPUTS_PER_PURGE 500U
#define REPORT_LIMIT 65536U
#define SECONDS_FOR_A_TURN 600.0
#define SECONDS_TO_REPORT 20.0 /* for a sanitizer to turn a stack into source lines */

/* NOLINTBEGIN(bugprone-reserved-identifier): there only under AddressSanitizer. */
__attribute__((weak)) size_t __sanitizer_get_current_allocated_bytes(void);
__attribute__((weak)) int __lsan_do_recoverable_leak_check(void);
__attribute__((weak)) void __sanitizer_purge_allocator(void);
/* NOLINTEND(bugprone-reserved-identifier) */

/* Only the pages that are used take memory. */
struct shared {
    struct sandbox_task task;
    struct trial trial;
    bool answered; /* the input has run, so time that passes now is no hang */
    struct activity activity;
    struct trail trail;
    uint8_t input[INPUT_MAX_SIZE];
};

struct sandbox {
    struct shared *shared;
    pid_t worker; /* 0 for none */
    bool external;
    int socket;
    int log;
    double deadline;
    struct buffer report;
};

/* Without processes or memory no verdict can be had, and none may be made up. */
static void require(bool done, const char *what)
{
    if (done)
        return;
    fprintf(stderr, "cardproof: can't %s: %s\n", what, strerror(errno));
    _exit(EXIT_NO_TARGET);
}

struct sandbox *sandbox_new(void)
{
    struct sandbox *sandbox = xcalloc(1, sizeof *sandbox);

    sandbox->shared = mmap(NULL, sizeof *sandbox->shared, PROT_READ | PROT_WRITE,
                           MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    sandbox->log = memfd_create("log", MFD_CLOEXEC);
    require(sandbox->shared != MAP_FAILED && sandbox->log >= 0 &&
                fcntl(sandbox->log, F_SETFL, O_APPEND) == 0,
            "share memory with a worker");
    return sandbox;
}

/* Returns its wait status. */
static int end_worker(struct sandbox *sandbox, bool kill_it)
{
    int status = 0;

    if (!sandbox->worker)
        return 0;
    if (kill_it)
        kill(sandbox->worker, SIGKILL);
    while (waitpid(sandbox->worker, &status, 0) < 0 && errno == EINTR)
        continue;
    close(sandbox->socket);
    sandbox->worker = 0;
    return status;
}

void sandbox_free(struct sandbox *sandbox)
{
    end_worker(sandbox, true);
    munmap(sandbox->shared, sizeof *sandbox->shared);
    close(sandbox->log);
    buffer_free(&sandbox->report);
    free(sandbox);
}

static size_t allocated(void)
{
    return __sanitizer_get_current_allocated_bytes ? __sanitizer_get_current_allocated_bytes() : 0;
}

/* AddressSanitizer holds freed memory back, which over many inputs would add up to its limit. */
static void release_freed_memory(void)
{
    static unsigned inputs;

    if (++inputs % INPUTS_PER_PURGE == 0 && __sanitizer_purge_allocator)
        __sanitizer_purge_allocator();
}

static void run_input(struct shared *shared)
{
    const size_t before = allocated();
    /* A copy of the exact size, so that reading past it is seen. */
    uint8_t *copy = xmemdup(shared->input, shared->task.input.size);

    shared->task.fuzzer->run((struct input){copy, shared->task.input.size}, &shared->trial);
    free(copy);
    release_freed_memory();
    shared->answered = true;
    if (shared->task.fuzzer->allocates && allocated() > before &&
        __lsan_do_recoverable_leak_check && __lsan_do_recoverable_leak_check())
        _exit(EXIT_FAILED);
}

static void become_program(const struct shared *shared, int socket)
{
    const int file = memfd_create("input", 0);
    char *path = xformat("/proc/self/fd/%d", file);

    setenv(FUZZ_NOTES_VARIABLE, "", 1); /* it then runs this input and no other */
    fcntl(socket, F_SETFD, 0);          /* it closes when the program ends */
    if (write(file, shared->input, shared->task.input.size) == (ssize_t)shared->task.input.size)
        execl(shared->task.program, shared->task.program, path, (char *)NULL);
    fprintf(stderr, "ERROR: can't run %s: %s\n", shared->task.program, strerror(errno));
    _exit(EXIT_NO_TARGET);
}

static void work(const struct sandbox *sandbox, int socket)
{
    char token = 0;

    /* A Ctrl-C is for the parent, and must not pass for a crash. */
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(sandbox->log, STDOUT_FILENO);
    dup2(sandbox->log, STDERR_FILENO);
    engine_activity = &sandbox->shared->activity;
    while (read(socket, &token, 1) == 1) {
        if (sandbox->external)
            become_program(sandbox->shared, socket);
        run_input(sandbox->shared);
        if (write(socket, &token, 1) != 1)
            break;
    }
    _exit(EXIT_PASSED);
}

static void start_worker(struct sandbox *sandbox)
{
    int ends[2] = {-1, -1};

    require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0 &&
                ftruncate(sandbox->log, 0) == 0,
            "connect to a worker");
    fflush(NULL);
    sandbox->worker = fork();
    require(sandbox->worker >= 0, "start a worker");
    if (sandbox->worker == 0) {
        close(ends[0]);
        work(sandbox, ends[1]);
    }
    close(ends[1]);
    sandbox->socket = ends[0];
}

void sandbox_start(struct sandbox *sandbox, const struct sandbox_task *task)
{
    struct shared *shared = sandbox->shared;

    release_freed_memory();
    shared->task = *task;
    shared->answered = false;
    memcpy(shared->input, task->input.data, task->input.size);
    shared->trial.answers_only = task->answers_only;
    shared->activity.instruction = ACTIVITY_NO_COMMAND;
    shared->activity.awaits_turn = false;
    shared->trial.keep_going = task->keep_going;
    snprintf(shared->trial.sought, sizeof shared->trial.sought, "%s",
             task->sought ? task->sought : "");
    shared->trial.trail = task->with_trail ? &shared->trail : NULL;
    trial_begin(&shared->trial);
    sandbox->external = task->program != NULL;
    if (sandbox->external)
        end_worker(sandbox, true);
    if (!sandbox->worker)
        start_worker(sandbox);
    send(sandbox->socket, "", 1, MSG_NOSIGNAL);
    sandbox->deadline = clock_seconds() + task->timeout;
}

static int milliseconds_until(double deadline)
{
    const double left = deadline - clock_seconds();

    return left > 0 ? (int)(left * 1000) + 1 : 0;
}

static bool becomes_readable(int socket, double deadline)
{
    struct pollfd wanted = {.fd = socket, .events = POLLIN};
    int ready = 0;

    while ((ready = poll(&wanted, 1, milliseconds_until(deadline))) < 0 && errno == EINTR)
        continue;
    return ready > 0;
}

size_t sandbox_wait(struct sandbox *const *sandboxes, size_t count)
{
    size_t chosen = 0;
    int ready = 0;

    if (count == 1)
        return 0;

    struct pollfd *wanted = xcalloc(count, sizeof *wanted);

    for (size_t i = 0; i < count; i++) {
        wanted[i] = (struct pollfd){.fd = sandboxes[i]->socket, .events = POLLIN};
        chosen = sandboxes[i]->deadline < sandboxes[chosen]->deadline ? i : chosen;
    }

    const int wait = milliseconds_until(sandboxes[chosen]->deadline);

    if (wait > 0)
        ready = poll(wanted, count, wait);
    for (size_t i = 0; i < count && ready > 0; i++)
        chosen = wanted[i].revents ? i : chosen;
    free(wanted);
    return chosen;
}

static const char *read_report(struct sandbox *sandbox)
{
    const off_t end = lseek(sandbox->log, 0, SEEK_END);
    const size_t size = end > REPORT_LIMIT ? REPORT_LIMIT : (size_t)end;

    buffer_truncate(&sandbox->report, 0);

    const ssize_t got =
        pread(sandbox->log, buffer_extend(&sandbox->report, size), size, end - (off_t)size);

    buffer_truncate(&sandbox->report, got > 0 ? (size_t)got : 0);
    return buffer_text(&sandbox->report);
}

/* The time that another process has a shared card is not this input's. */
static bool ends_in_time(struct sandbox *sandbox)
{
    const volatile struct activity *activity = &sandbox->shared->activity;
    const double latest = sandbox->deadline + SECONDS_FOR_A_TURN;

    while (!becomes_readable(sandbox->socket, sandbox->deadline)) {
        const double began = activity->awaits_turn ? clock_seconds() : activity->turn_began;

        sandbox->deadline = began + sandbox->shared->task.timeout;
        if (sandbox->deadline <= clock_seconds() || clock_seconds() > latest)
            return false;
    }
    return true;
}

/* A worker that is late because it is reporting a crash, or looking for leaks, has not hung. */
static bool has_hung(struct sandbox *sandbox)
{
    if (ends_in_time(sandbox))
        return false;
    return !(sandbox->shared->answered || sanitizer_report_start(read_report(sandbox))) ||
           !becomes_readable(sandbox->socket, clock_seconds() + SECONDS_TO_REPORT);
}

static void describe_hang(const struct activity *activity, struct trial *trial)
{
    char cause[sizeof trial->finding.cause] = CAUSE_HANG;

    if (activity->instruction != ACTIVITY_NO_COMMAND)
        snprintf(cause, sizeof cause, CAUSE_HANG_IN, (unsigned)activity->instruction);
    trial_fail(trial, cause, "the input did not end in time");
}

/* Gives false if the sought cause is one that an oracle found before the process died. */
static bool put_sought_last(struct trial *trial)
{
    for (size_t i = 0; i < trial->passed_count; i++) {
        const struct finding last = trial->finding;

        if (strcmp(trial->passed[i].cause, trial->sought) != 0)
            continue;
        trial->finding = trial->passed[i];
        trial->passed[i] = last;
        return cause_is_leak(trial->finding.cause);
    }
    return true;
}

struct sandbox_outcome sandbox_finish(struct sandbox *sandbox)
{
    struct trial *trial = &sandbox->shared->trial;
    const bool hung = has_hung(sandbox);
    char token = 0;

    if (!hung && read(sandbox->socket, &token, 1) == 1)
        return (struct sandbox_outcome){.trial = trial};
    if (hung) {
        kill(sandbox->worker, SIGABRT); /* a sanitizer answers with the stack */
        becomes_readable(sandbox->socket, clock_seconds() + SECONDS_TO_REPORT);
    }

    const int status = end_worker(sandbox, hung);
    const char *log = read_report(sandbox);

    if (!hung && status == 0 && sandbox->external)
        return (struct sandbox_outcome){.trial = trial};
    if (trial->keep_going && trial_failed(trial))
        trial_pass(trial, &trial->finding);
    trial->finding = (struct finding){0};
    if (hung)
        describe_hang(&sandbox->shared->activity, trial);
    else if (trial->keep_going)
        crash_describe_all(log, status, trial);
    else
        crash_describe(log, status, &trial->finding);

    const bool has_report = put_sought_last(trial) && !strstr(log, FUZZ_FINDING_MARK);

    return (struct sandbox_outcome){trial, has_report ? sanitizer_report_start(log) : NULL, true};
}
