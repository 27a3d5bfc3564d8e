/* Forked workers that each run many cases. One that crashes or hangs is replaced, and what it left
 * in shared memory and on its standard error becomes that case's failure. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/clock.h"
#include "base/interrupt.h"
#include "base/text.h"
#include "report/json.h"
#include "runner/batch.h"
#include "runner/exchange_log.h"
#include "target/activity.h"
#include "target/sanitizer_report.h"

enum {
    POLL_MILLISECONDS = 100,
    SECONDS_TO_REPORT_A_HANG = 5,
    STDERR_LIMIT = 64 * 1024,
    NO_CASE = -1,
};

/* In the sanitizers' runtime, if there is one. */
void __sanitizer_print_stack_trace(void) __attribute__((weak)); /* NOLINT(bugprone-reserved-*) */

/* Shared with one worker. */
struct desk {
    atomic_long current; /* the case that it is running */
    off_t stderr_start;  /* where that case's standard error begins */
    struct exchange_log log;
};

/* Shared with all. */
struct board {
    atomic_size_t next;
    atomic_bool stop;
    atomic_bool has_reason;
    enum exit_status stop_status;
    struct error stop_reason;
    struct desk desks[];
};

struct worker {
    pid_t pid; /* 0 once it has ended */
    int results;
    int errors; /* its standard error, as a file */
    struct buffer pending;
    struct desk *desk;
    unsigned long beats;
    double quiet; /* seconds with no beat */
    bool hung;
};

struct pool {
    struct run *run;
    struct board *board;
    struct worker *workers;
    size_t count;
};

static void show_where_it_hangs(int signal_number)
{
    (void)signal_number;
    if (__sanitizer_print_stack_trace)
        __sanitizer_print_stack_trace(); /* NOLINT(bugprone-signal-handler): it is ending anyway */
    _exit(EXIT_FAILED);
}

static void read_errors(int file, off_t from, struct buffer *out)
{
    const ssize_t got = pread(file, buffer_extend(out, STDERR_LIMIT), STDERR_LIMIT, from);

    buffer_truncate(out, got > 0 ? (size_t)got : 0);
    for (size_t i = 0; i < out->size; i++)
        out->data[i] = out->data[i] ? out->data[i] : ' ';
}

static bool is_sanitizer_report(const char *text)
{
    return strstr(text, ": runtime error: ") || strstr(text, "Sanitizer: ");
}

/* A user's engine may be built to go on after a report, which must fail the case all the same. */
static bool has_sanitizer_report(off_t from)
{
    struct buffer text = {0};

    if (lseek(STDERR_FILENO, 0, SEEK_CUR) == from)
        return false;
    read_errors(STDERR_FILENO, from, &text);

    const bool found = is_sanitizer_report(buffer_text(&text));
    buffer_free(&text);
    return found;
}

static void __attribute__((noreturn)) work(const struct pool *pool, struct desk *desk, int pipe_end)
{
    struct run *run = pool->run;
    struct board *board = pool->board;
    FILE *results = fdopen(pipe_end, "w");
    struct buffer line = {0};
    size_t index = 0;

    runner_use_log(run->runner, &desk->log);
    while (results && !board->stop && !interrupt_seen() &&
           (index = board->next++) < run->case_count) {
        struct result_case result;

        desk->log.count = 0;
        desk->log.step = NULL;
        desk->stderr_start = lseek(STDERR_FILENO, 0, SEEK_CUR);
        desk->current = (long)index;
        runner_heartbeat(run->runner);
        run_one(run, index, &result);
        if (has_sanitizer_report(desk->stderr_start))
            _exit(EXIT_FAILED);
        if (run_ends_at(run, &result))
            board->stop = true;
        result.position = index;
        buffer_truncate(&line, 0);
        json_write_case(&line, &result);
        result_case_free(&result);
        fflush(stdout);
        desk->current = NO_CASE;
        fwrite(line.data, 1, line.size, results);
        fflush(results);

        enum exit_status status = EXIT_PASSED;
        const char *reason = runner_stopped(run->runner, &status);
        if (reason && !atomic_exchange(&board->has_reason, true)) {
            board->stop = true;
            board->stop_status = status;
            error_set(&board->stop_reason, "%s", reason);
        }
    }
    _exit(EXIT_PASSED);
}

static void give_up(const struct pool *pool, const char *what)
{
    char *reason = xformat("%s: %s", what, strerror(errno));

    pool->board->stop = true;
    result_stop(&pool->run->result, EXIT_NO_TARGET, reason);
    free(reason);
}

static void start(const struct pool *pool, struct worker *worker)
{
    const pid_t parent = getpid();
    int ends[2] = {-1, -1};

    *worker = (struct worker){.desk = worker->desk};
    worker->desk->current = NO_CASE;
    worker->desk->log.waiting = false;
    worker->errors = memfd_create("stderr", MFD_CLOEXEC);
    fflush(NULL);

    const pid_t pid = worker->errors >= 0 && pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
    if (pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (getppid() != parent)
            _exit(EXIT_FAILED);
        signal(SIGUSR1, show_where_it_hangs);
        dup2(worker->errors, STDERR_FILENO);
        work(pool, worker->desk, ends[1]);
    }
    if (pid < 0) {
        give_up(pool, "a worker could not be started");
        close(ends[0]);
        close(worker->errors);
    }
    close(ends[1]);
    worker->results = ends[0];
    worker->pid = pid < 0 ? 0 : pid;
}

/* The line that sums a sanitizer's report up, or else how the process ended. */
static char *describe_death(const struct pool *pool, const struct worker *worker, int status,
                            const char *report)
{
    const char *summary = strstr(report, ": runtime error: ");

    if (worker->hung && !is_sanitizer_report(report))
        return xformat("the card hung: no answer in %" PRIu64 " s", pool->run->options->timeout);
    if (!summary && (summary = strstr(report, "SUMMARY: ")))
        summary = strchr(summary, ':');
    if (summary)
        return xformat("sanitizer report%.*s", (int)strcspn(summary, "\n"), summary);
    if (WIFSIGNALED(status))
        return xformat("the card crashed: %s", strsignal(WTERMSIG(status)));
    return xformat("the card ended the process, with exit status %d", WEXITSTATUS(status));
}

/* Without functions, only the summary tells two faults apart. */
static char *cause_of_crash(const char *log, const char *otherwise)
{
    const char *report = is_sanitizer_report(log) ? sanitizer_report_start(log) : NULL;
    struct buffer cause = {0};

    if (report && sanitizer_add_cause(&cause, report, report))
        return buffer_take(&cause);
    buffer_free(&cause);
    return xstrdup(otherwise);
}

/* NULL unless a command is still waiting for its answer. */
static char *cause_of_hang(const struct exchange_log *log)
{
    const struct logged_exchange *last = log_last(log);

    return last && last->command.present && last->command.size > 1 && !last->response.present
               ? xformat(CAUSE_HANG_IN, last->command.data[1])
               : NULL;
}

static void record_death(const struct pool *pool, const struct worker *worker, int status)
{
    struct run *run = pool->run;
    const struct desk *desk = worker->desk;
    const size_t index = (size_t)desk->current;
    struct buffer report = {0};
    struct result_case result;

    case_describe(run->cases[index].item, &result);
    read_errors(worker->errors, desk->stderr_start, &report);
    result.verdict = VERDICT_FAILED;
    result.failure.message = describe_death(pool, worker, status, buffer_text(&report));
    result.failure.kind = FAILURE_SECURITY;
    result.failure.cause = worker->hung
                               ? cause_of_hang(&desk->log)
                               : cause_of_crash(buffer_text(&report), result.failure.message);
    result.failure.sanitizer = report.size > 0 ? buffer_take(&report) : NULL;
    buffer_free(&report);
    if (desk->log.step)
        step_describe(desk->log.step, &result.failure);
    log_copy(&desk->log, &run->profile->secrets, &result);
    case_mask(&run->profile->secrets, &result);
    run_record(run, index, &result);
}

/* What an engine or a restore command printed in the cases that ended well. */
static void pass_errors_on(const struct pool *pool, const struct worker *worker)
{
    struct buffer text = {0};

    read_errors(worker->errors, 0, &text);
    if (worker->desk->current != NO_CASE)
        buffer_truncate(&text, (size_t)worker->desk->stderr_start);
    secrets_mask(&pool->run->profile->secrets, (char *)text.data);
    text_print(stderr, buffer_text(&text));
    buffer_free(&text);
}

static void reap(const struct pool *pool, struct worker *worker)
{
    const bool in_case = worker->desk->current != NO_CASE;
    int status = 0;

    kill(worker->pid, SIGKILL); /* in case it only closed its pipe; a zombie keeps its status */
    waitpid(worker->pid, &status, 0);
    pass_errors_on(pool, worker);
    if (in_case)
        record_death(pool, worker, status);
    close(worker->results);
    close(worker->errors);
    buffer_free(&worker->pending);
    worker->pid = 0;
    if (in_case && pool->run->options->fail_fast && pool->run->result.stopped)
        pool->board->stop = true;
    if (in_case && !pool->board->stop && pool->board->next < pool->run->case_count)
        start(pool, worker);
}

static void collect(const struct pool *pool, struct worker *worker)
{
    struct buffer *pending = &worker->pending;
    uint8_t chunk[65536];
    const ssize_t got = read(worker->results, chunk, sizeof chunk);
    size_t done = 0;

    if (got <= 0) {
        reap(pool, worker);
        return;
    }
    buffer_add(pending, chunk, (size_t)got);
    for (const uint8_t *end; (end = memchr(pending->data + done, '\n', pending->size - done));) {
        const size_t size = (size_t)(end - pending->data) + 1 - done;
        struct result_case result = {0};
        struct error error;

        if (json_read_case(buffer_text(pending) + done, size, &result, &error) &&
            result.position < pool->run->case_count)
            run_record(pool->run, result.position, &result);
        else
            result_stop(&pool->run->result, EXIT_FAILED, "a worker sent a damaged result");
        result_case_free(&result);
        done += size;
    }
    memmove(pending->data, pending->data + done, pending->size - done);
    buffer_truncate(pending, pending->size - done);
}

/* Quiet time is added up by short steps, so that a run that was suspended has not hung. */
static void watch(const struct pool *pool, struct worker *worker, double elapsed)
{
    const struct desk *desk = worker->desk;
    const unsigned long beats = desk->log.beats;

    if (!worker->hung && (beats != worker->beats || desk->log.waiting || desk->current == NO_CASE))
        worker->quiet = 0;
    else
        worker->quiet += elapsed < 1 ? elapsed : 1;
    worker->beats = beats;
    if (worker->quiet <
        (worker->hung ? (double)SECONDS_TO_REPORT_A_HANG : (double)pool->run->options->timeout))
        return;
    kill(worker->pid, worker->hung ? SIGKILL : SIGUSR1);
    worker->hung = true;
    worker->quiet = 0;
}

/* Gives false once no worker is left. */
static bool wait_for_news(const struct pool *pool, double *last)
{
    struct pollfd waits[RUN_JOB_LIMIT];
    bool any = false;

    for (size_t i = 0; i < pool->count; i++) {
        waits[i] = (struct pollfd){pool->workers[i].pid ? pool->workers[i].results : -1, POLLIN, 0};
        any = any || pool->workers[i].pid;
    }
    if (!any)
        return false;
    poll(waits, pool->count, POLL_MILLISECONDS);
    if (interrupt_seen() && !pool->board->stop) {
        pool->board->stop = true;
        for (size_t i = 0; i < pool->count; i++) {
            if (pool->workers[i].pid)
                kill(pool->workers[i].pid, SIGINT);
        }
    }

    const double now = clock_seconds();
    for (size_t i = 0; i < pool->count; i++) {
        if (waits[i].revents)
            collect(pool, &pool->workers[i]);
        else if (pool->workers[i].pid)
            watch(pool, &pool->workers[i], now - *last);
    }
    *last = now;
    return true;
}

void run_in_workers(struct run *run)
{
    const struct run_options *options = run->options;
    const bool alone = options->verbose || options->restore_command || options->jobs == 0 ||
                       !runner_can_restore(run->runner);
    struct pool pool = {.run = run, .count = alone ? 1 : options->jobs};
    const size_t size = sizeof *pool.board + pool.count * sizeof(struct desk);
    double last = clock_seconds();

    pool.board = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (pool.board == MAP_FAILED) {
        result_stop(&run->result, EXIT_NO_TARGET, "there is no memory for the workers");
        return;
    }
    pool.workers = xcalloc(pool.count, sizeof *pool.workers);
    for (size_t i = 0; i < pool.count && i < run->case_count; i++) {
        pool.workers[i].desk = &pool.board->desks[i];
        start(&pool, &pool.workers[i]);
    }
    while (wait_for_news(&pool, &last))
        continue;
    if (pool.board->stop_reason.message[0])
        result_stop(&run->result, pool.board->stop_status, pool.board->stop_reason.message);
    if (run->recorded < run->case_count && !interrupt_seen())
        result_stop(&run->result, EXIT_FAILED, "a worker ended between two cases");
    free(pool.workers);
    munmap(pool.board, size);
}
