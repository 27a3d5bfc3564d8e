/* Getting a run ready: its files, its target, the cases that are chosen and their plans. */
#include <errno.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/text.h"
#include "policy/cases.h"
#include "policy/policy.h"
#include "runner/batch.h"

enum {
    RUN_WORK_LIMIT = 20000000
};

static const char *spec_of(const struct run_options *options)
{
    return options->target ? options->target : "sim";
}

static enum exit_status open_target(const struct run *run, const char *image,
                                    struct target **target, struct error *error)
{
    const struct target_options options = {.spec = run->options->target,
                                           .image = image,
                                           .seed = run->options->seed,
                                           .card_command = run->options->card_command,
                                           .timeout = run->options->timeout};

    return target_open(&options, target, error);
}

/* It gets a process group of its own, so that Ctrl-C does not leave the card half restored. */
static bool run_shell(const char *command, struct error *error)
{
    char *const words[] = {"sh", "-c", (char *)command, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    pid_t child = 0;
    int status = 0;

    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);

    const int cause = posix_spawn(&child, "/bin/sh", &actions, &attributes, words, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    if (cause || waitpid(child, &status, 0) < 0)
        return FAIL(error, "the restore command could not be run: %s",
                    strerror(cause ? cause : errno));
    return status == 0 || FAIL(error, "the restore command failed with %s %d",
                               WIFEXITED(status) ? "exit status" : "signal",
                               WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status));
}

/* A reader is held exclusively, so it is let go while the command runs. */
static enum target_status restore_by_command(void *context, struct target **target,
                                             struct error *error)
{
    const struct run *run = context;

    if (!(*target)->in_reader)
        return run_shell(run->options->restore_command, error) ? TARGET_OK : TARGET_LOST;

    char *spec = xformat("pcsc:%s", (*target)->name);
    target_close(*target);
    *target = NULL;

    const bool ok =
        run_shell(run->options->restore_command, error) &&
        target_open(&(struct target_options){.spec = spec, .timeout = run->options->timeout},
                    target, error) == EXIT_PASSED;
    free(spec);
    return ok ? TARGET_OK : TARGET_LOST;
}

static bool is_named(const struct suite_case *item, const char *name)
{
    struct buffer line = {0};

    run_add_case_name(&line, item->name);

    const bool same = strcmp(item->name, name) == 0 || strcmp(buffer_text(&line), name) == 0;

    buffer_free(&line);
    return same;
}

static bool is_chosen(const struct run_options *options, const struct suite_case *item)
{
    bool filtered = options->filters.count == 0;
    bool named = options->names.count == 0;

    for (size_t i = 0; i < options->filters.count; i++)
        filtered = filtered || suite_case_matches(item, options->filters.items[i]);
    for (size_t i = 0; i < options->names.count; i++)
        named = named || is_named(item, options->names.items[i]);
    return filtered && named;
}

static enum exit_status open_layout(struct run *run, const struct suite_case *item,
                                    struct error *error)
{
    struct target *target = NULL;

    if (names_get(&run->layouts, item->card))
        return EXIT_PASSED;

    const enum exit_status status = open_target(run, item->card, &target, error);
    if (status == EXIT_PASSED)
        names_set(&run->layouts, &run->arena, item->card, target);
    return status;
}

static enum exit_status plan_cases(struct run *run, const struct run_terms *terms,
                                   struct error *error)
{
    uint64_t work = 0;

    run->cases = xcalloc(run->suites.case_count, sizeof *run->cases);
    for (size_t i = 0; i < run->suites.case_count && !run->options->profile_only; i++) {
        const struct suite_case *item = &run->suites.cases[i];

        if (!is_chosen(run->options, item) ||
            !shard_has(run->options->shard, run->result.planned++))
            continue;

        struct chosen_case *chosen = &run->cases[run->case_count++];
        *chosen = (struct chosen_case){.item = item, .position = run->result.planned - 1};
        if (!runner_plan(run->runner, item, &chosen->plan, NULL, error)) {
            /* A profile that states no rights has not asked for such cases, and may not suit them.
             */
            if (!item->generated || run->profile->policy->right_count > 0)
                return EXIT_BAD_INPUT;
            chosen->plan.skip = xstrdup(error->message);
            error->message[0] = '\0';
        }
        work += chosen->plan.work;
        if (work > RUN_WORK_LIMIT) {
            place_error(item->place, error,
                        "with this case, the run takes more than the limit of %d steps",
                        RUN_WORK_LIMIT);
            return EXIT_BAD_INPUT;
        }
        if (item->card && terms->given_layouts && open_layout(run, item, error) != EXIT_PASSED)
            return EXIT_BAD_INPUT;
    }
    return EXIT_PASSED;
}

static int destructive_last(const void *left, const void *right)
{
    const struct chosen_case *a = left;
    const struct chosen_case *b = right;

    if (a->plan.destructive != b->plan.destructive)
        return a->plan.destructive ? 1 : -1;
    return a->position < b->position ? -1 : 1;
}

static bool load_files(struct run *run, struct error *error)
{
    const struct run_options *options = run->options;
    const struct profile_options profile = {run->profile_name,
                                            options->variables.items,
                                            options->variables.count,
                                            &run->answers,
                                            &run->learned,
                                            false};

    run->profile = run->suites.profile = policy_load(&profile, error);
    if (run->profile && options->profile_only)
        return profile_check_overrides(run->profile, error) ||
               (suites_load(&run->suites, NULL, 0, error) &&
                profile_check_overrides(run->profile, error));
    /* A rerun of one case keeps the profile, with the names that only other files used. */
    return run->profile &&
           suites_load(&run->suites, options->paths.items, options->paths.count, error) &&
           (options->paths.count > 0 || policy_add_cases(&run->suites, error)) &&
           profile_check_overrides(run->profile, error) &&
           (options->names.count > 0 || profile_check_unused(run->profile, error));
}

enum exit_status run_open_target(struct run *run, struct error *error)
{
    return run->target ? EXIT_PASSED : open_target(run, run->options->image, &run->target, error);
}

static enum exit_status load(struct run *run, struct error *error)
{
    const struct run_options *options = run->options;
    const bool external = target_is_external(options->target);
    enum exit_status status = EXIT_PASSED;

    result_init(&run->result, options->kind);
    if (!load_files(run, error))
        return EXIT_BAD_INPUT;
    if (external && options->jobs > 1) {
        error_set(error, "a reader holds one card, so --jobs can't be more than 1");
        return EXIT_BAD_INPUT;
    }
    if (!external)
        status = run_open_target(run, error);
    if (status != EXIT_PASSED)
        return status;

    struct run_terms terms = run_terms_of(external ? NULL : run->target);
    terms.given_layouts = terms.own_memory = strcmp(spec_of(options), "sim") == 0;
    if (options->card_command && !options->restore_command && !run->profile->hooks[HOOK_RESTORE])
        terms.hooks |= 1U << HOOK_RESTORE;
    terms.allow_destructive = options->allow_destructive;
    terms.verbose = options->verbose;
    terms.restore = options->restore_command ? restore_by_command : NULL;
    terms.context = run;
    run->runner = runner_new(run->profile);
    runner_set_terms(run->runner, &terms);
    if (run->stranger)
        runner_distrust_profile(run->runner);
    status = plan_cases(run, &terms, error);
    if (!runner_can_restore(run->runner))
        qsort(run->cases, run->case_count, sizeof *run->cases, destructive_last);
    return status;
}

static void unload(struct run *run)
{
    for (size_t i = 0; i < run->case_count; i++)
        free(run->cases[i].plan.skip);
    for (size_t i = 0; i < run->layouts.count; i++)
        target_close(run->layouts.entries[i].item);
    free(run->cases);
    result_free(&run->result);
    runner_free(run->runner);
    suites_free(&run->suites);
    profile_free(run->profile);
}

enum exit_status run_reload(struct run *run, struct error *error)
{
    struct run old = *run;

    *run = (struct run){.options = old.options,
                        .profile_name = old.profile_name,
                        .target = old.target,
                        .answers = old.answers,
                        .learned = old.learned,
                        .notes = old.notes,
                        .stranger = old.stranger,
                        .arena = old.arena};

    const enum exit_status status = load(run, error);

    if (run->runner)
        runner_inherit(run->runner, old.runner);
    unload(&old);
    return status;
}

/* Asks once for each secret that a chosen case wants. Gives true if the user typed any. */
static bool ask_for_secrets(struct run *run)
{
    bool answered = false;

    for (size_t i = 0; i < run->case_count && !run->options->list_only; i++) {
        const uint32_t secret = run->cases[i].plan.wanted_secret;
        const char *name = secret ? run->profile->secrets.names[secret - 1] : NULL;

        if (!name || names_get(&run->answers, name))
            continue;

        const struct node *form = names_get(&run->profile->forms, name);
        const char *answer = secrets_prompt(&run->arena, name, form ? form->text : NULL);

        names_set(&run->answers, &run->arena, arena_format(&run->arena, "%s", name),
                  (void *)answer);
        answered = answered || *answer;
    }
    return answered;
}

/* Variables are worked out while loading, so a new secret means loading again. */
enum exit_status run_load(struct run *run, const struct run_options *options, struct error *error)
{
    *run = (struct run){.options = options, .profile_name = options->profile};

    enum exit_status status = EXIT_PASSED;

    if (options->profile && strcmp(options->profile, "auto") == 0 && access("auto", F_OK) != 0)
        status = run_pick_profile(run, error);
    if (status != EXIT_PASSED) {
        result_init(&run->result, options->kind);
        return status;
    }
    status = load(run, error);
    while (status == EXIT_PASSED && ask_for_secrets(run))
        status = run_reload(run, error);
    /* One of them may be what has led to the error. */
    if (status != EXIT_PASSED && run->profile)
        run_print_warnings(run);
    return status == EXIT_PASSED && !target_is_external(options->target) ? run_meet_card(run, error)
                                                                         : status;
}

void run_free(struct run *run)
{
    unload(run);
    target_close(run->target);
    arena_free(&run->arena);
}
