#include "fuzz/engine.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/alloc.h"
#include "triage/sandbox.h"

static void add_common(struct process *process, const struct fuzzer *fuzzer, const char *program,
                       const char *artifacts)
{
    process_add(process, "%s", program);
    process_add(process, "-max_len=%zu", fuzzer->max_size);
    process_add(process, "-timeout=%d", (int)SANDBOX_TIMEOUT);
    process_add(process, "-report_slow_units=%d", 10 * (int)SANDBOX_TIMEOUT);
    process_add(process, "-artifact_prefix=%s/", artifacts);
    process_add(process, "-print_funcs=0");
}

/* A folder whose name starts with a dash must not pass for a flag. */
static void add_folder(struct process *process, const char *path)
{
    process_add(process, "%s%s", path[0] == '-' ? "./" : "", path);
}

static void command(const struct campaign *campaign, struct job *job)
{
    struct process *process = &job->process;

    add_common(process, campaign->fuzzer, campaign->program, job->folder);
    process_add(process, "-seed=%u", campaign->options->seed + (uint32_t)job->number);
    process_add(process, "-reload=%d", campaign->options->jobs > 1 ? 20 : 0);
    if (access(campaign->space.dictionary, R_OK) == 0)
        process_add(process, "-dict=%s", campaign->space.dictionary);
    add_folder(process, campaign->space.fresh);
    add_folder(process, campaign->space.start);
}

/* Its lines are like "#4096 pulse cov: 1093 ft: ...", and the first has INITED for "pulse". */
static bool poll_log(struct job *job)
{
    FILE *log = fopen(job->log, "r");
    char *line = NULL;
    size_t capacity = 0;
    ssize_t size = 0;

    if (log && fseek(log, (long)job->log_read, SEEK_SET) == 0) {
        while ((size = getline(&line, &capacity, log)) > 0 && line[size - 1] == '\n') {
            const char *edges = line[0] == '#' ? strstr(line, " cov: ") : NULL;

            job->log_read += (size_t)size;
            job->fuzzing |= line[0] == '#' && strstr(line, "INITED");
            if (edges)
                job->edges = strtoull(edges + strlen(" cov: "), NULL, 10);
        }
    }
    if (log)
        fclose(log);
    free(line);
    return true;
}

static bool gather(const struct campaign *campaign, const struct job *job, folder_visitor *failed,
                   void *context, struct error *error)
{
    (void)campaign;
    return folder_each(job->folder, failed, context, error);
}

const struct engine libfuzzer_engine = {"libfuzzer", SIGUSR1, command, poll_log, gather};

/* Runs the fuzzer's plain libFuzzer program over two folders, whichever engine has fuzzed. */
static bool run_over(const struct campaign *campaign, const char *const flags[2], const char *first,
                     const char *second, const char *log)
{
    char *program = catalogue_program(campaign->fuzzer, "libfuzzer");
    struct process process = {0};
    struct error error;
    bool done = false;

    if (program) {
        add_common(&process, campaign->fuzzer, program, campaign->space.work);
        process_add(&process, "%s", flags[0]);
        process_add(&process, "%s", flags[1]);
        add_folder(&process, first);
        add_folder(&process, second);
        done = process_start(&process, log, &error) && process_wait(&process) == 0;
    }
    process_free(&process);
    free(program);
    return done;
}

bool libfuzzer_merge(const struct campaign *campaign, const char *to, const char *from)
{
    char *log = xformat("%s/merge.log", campaign->space.work);
    char *control = xformat("-merge_control_file=%s/merge.state", campaign->space.work);
    const bool merged =
        run_over(campaign, (const char *const[]){"-merge=1", control}, to, from, log);

    free(control);
    free(log);
    return merged;
}

static struct result_module *module_named(struct result_fuzz *fuzz, const char *name)
{
    size_t place = 0;

    while (place < fuzz->module_count && strcmp(fuzz->modules[place].name, name) < 0)
        place++;
    if (place == fuzz->module_count || strcmp(fuzz->modules[place].name, name) != 0) {
        fuzz->modules = xgrow(fuzz->modules, fuzz->module_count, sizeof *fuzz->modules);
        memmove(&fuzz->modules[place + 1], &fuzz->modules[place],
                (fuzz->module_count++ - place) * sizeof *fuzz->modules);
        fuzz->modules[place] = (struct result_module){.name = xstrdup(name)};
    }
    return &fuzz->modules[place];
}

/* The line is "COVERED_FUNC: hits: 5 edges: 3/4 NAME /PATH/card/core/tlv.c:12". */
static void add_function(struct result_fuzz *fuzz, char *line)
{
    char *edges = strstr(line, "COVERED_FUNC: ") ? strstr(line, " edges: ") : NULL;
    char *file = strrchr(line, '/');
    char *end = NULL;

    if (!edges)
        return;

    const uint64_t covered = strtoull(edges + strlen(" edges: "), &end, 10);

    if (*end != '/' || file <= end)
        return;

    const uint64_t total = strtoull(end + 1, NULL, 10);

    *file = '\0';

    struct result_module *module = module_named(fuzz, strrchr(line, '/') + 1);

    module->covered += covered;
    module->total += total;
}

void libfuzzer_measure_modules(const struct campaign *campaign)
{
    static const char *const flags[] = {"-runs=0", "-print_coverage=1"};
    char *path = xformat("%s/coverage.log", campaign->space.work);
    const bool ran = run_over(campaign, flags, campaign->space.fresh, campaign->space.start, path);
    FILE *log = ran ? fopen(path, "r") : NULL;
    char *line = NULL;
    size_t capacity = 0;

    while (log && getline(&line, &capacity, log) > 0)
        add_function(&campaign->result->fuzz, line);
    if (log) {
        campaign->result->fuzz.module_unit = xstrdup("edges");
        fclose(log);
    }
    free(line);
    free(path);
}
