#include "fuzz/any_card/suite_seeds.h"

#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/path.h"
#include "fuzz/any_card/recorder.h"
#include "fuzz/core/folder.h"
#include "import/import.h"
#include "policy/cases.h"
#include "runner/internal.h"
#include "target/apdu_form.h"

/* Each seed is run a few times more before the fuzzing starts, so they must not take long. The
 * user's own are all taken. */
#define SECONDS_FOR_SEEDS 4.0
#define SECONDS_OUTSIDE 15.0
#define MAX_DEATHS 3U
#define VERBS_OF_A_GROUP 40U
#define STRIDE 7919U /* a prime: the cases are taken in an order that samples all of them */

static bool load_one(void *context, const char *path, struct error *error)
{
    return suite_seeds_load(context, path, error);
}

bool suite_seeds_load(struct suites *suites, const char *path, struct error *error)
{
    const char *ending = strrchr(path_name(path), '.');
    const char *kept = arena_format(&suites->profile->arena, "%s", path);
    struct imported imported = {0};
    struct buffer trace = {0};

    if (path_is_folder(path))
        return folder_each(path, load_one, suites, error);
    if (ending && (strcmp(ending, ".yaml") == 0 || strcmp(ending, ".yml") == 0))
        return suites_load(suites, &kept, 1, error);

    const bool loaded = file_read(path, IMPORT_MAX_TRACE, &trace, error) &&
                        import_trace(path, trace.data, trace.size, &imported, error) &&
                        suites_parse(suites, kept, imported.suite.data, imported.suite.size, error);

    imported_free(&imported);
    buffer_free(&trace);
    return loaded;
}

/* Shared with the workers, since the card may crash one. */
struct progress_of_seeds {
    struct recordings recordings;
    size_t next; /* errand */
};

struct seeder {
    struct seeds *seeds;
    const struct grammar *grammar;
    struct target *card;
    const struct suites *suites;
    size_t own_count;
    bool damages;
    struct progress_of_seeds *progress;
    struct recorder recorder;
    struct buffer input;
};

static void save(struct seeder *seeder, struct recording *recording)
{
    if (recording->moves == 0)
        return;
    buffer_truncate(&seeder->input, 0);
    moves_add_preamble(&seeder->input, (struct preamble){.damages = seeder->damages});
    buffer_add(&seeder->input, recording->bytes, recording->size);
    seeds_add_input(seeder->seeds, input_of(&seeder->input));
    recording->size = recording->moves = 0;
}

static void save_both(struct seeder *seeder, bool always)
{
    struct recordings *recordings = &seeder->progress->recordings;
    char shape[24];

    snprintf(shape, sizeof shape, "%" PRIx64, recordings->shape);
    save(seeder, &recordings->calls);
    if (seeds_is_new(seeder->seeds, shape) || always)
        save(seeder, &recordings->bytes);
}

static void add_written(struct seeder *seeder, const struct move *move)
{
    struct recording *recording = &seeder->progress->recordings.calls;

    if (recording_add(recording, move, &seeder->input))
        return;
    save(seeder, recording);
    recording_add(recording, move, &seeder->input);
}

/* `command` is NULL if it has a secret in it. */
static bool may_authenticate(const struct value *command)
{
    return !command ||
           (command->size >= APDU_HEADER_SIZE && !(command->data[0] & CLA_CHAINING) &&
            (instruction_family(command->data[1]) || command->data[1] == INS_GENERAL_AUTHENTICATE));
}

/* A trace is of another card, so its case may have stopped at the first answer. Its secrets and
 * proofs are that card's too, so `with_rights` gets every right wherever it got one. */
static void save_as_written(struct seeder *seeder, const struct block *steps, bool with_rights)
{
    const size_t rights = with_rights ? seeder->grammar->policy->right_count : 0;

    for (const struct step *step = steps->steps; step < steps->steps + steps->count; step++) {
        if (step->kind == STEP_RESET)
            add_written(seeder, &(struct move){.kind = MOVE_RESET});
        if (step->kind != STEP_SEND)
            continue;

        const struct expression *bytes = step->subject.expression;
        const struct value *command = bytes->kind == EXPRESSION_CONSTANT ? &bytes->constant : NULL;

        if (command)
            add_written(seeder,
                        &(struct move){.kind = MOVE_RAW, .tail = {command->data, command->size}});
        for (size_t i = 0; i < rights && may_authenticate(command); i++)
            add_written(seeder, &(struct move){.kind = MOVE_GRANT, .a = (uint8_t)i});
    }
    save(seeder, &seeder->progress->recordings.calls);
}

static void record_case(struct seeder *seeder, const struct suite_case *item, bool is_own)
{
    struct result_case result = {0};

    if (item->card)
        return;
    runner_run_case(seeder->recorder.runner, item, &seeder->recorder.target, 0, &result);
    result_case_free(&result);
    save_both(seeder, is_own);
    if (!is_own)
        return;
    save_as_written(seeder, &item->body->steps, false);
    save_as_written(seeder, &item->body->steps, true);
}

/* The last call again and again, with its data and then its first fields too long or empty. Copies
 * of a wrong length are the commonest crash, and no coverage leads up to them. */
static void add_stretched_calls(struct seeder *seeder)
{
    static const struct {
        enum edit_kind kind;
        uint8_t field;
        uint16_t size;
    } stretches[] = {{EDIT_SIZE, 0, 255},       {EDIT_FIELD_SIZE, 0, 240},
                     {EDIT_FIELD_SIZE, 1, 240}, {EDIT_FIELD_SIZE, 2, 240},
                     {EDIT_SIZE, 0, 1200},      {EDIT_FIELD_SIZE, 1, 1200},
                     {EDIT_FIELD_SIZE, 1, 0},   {EDIT_FIELD_LENGTH, 1, 127}};
    const struct recorder *recorder = &seeder->recorder;
    struct recording stretched = seeder->progress->recordings.calls;
    const size_t command = (recorder->last_with_data - 1) << EDIT_KIND_BITS;
    const struct move chain = {MOVE_EDIT, (uint8_t)(command | EDIT_CHAIN), UINT8_MAX - 1, 0, {0}};

    for (size_t i = 0; command <= UINT8_MAX && i < COUNT_OF(stretches); i++) {
        const uint8_t size[] = {(uint8_t)(stretches[i].size >> 8), (uint8_t)stretches[i].size};

        recording_add(&stretched,
                      &(struct move){MOVE_EDIT,
                                     (uint8_t)(command | stretches[i].kind),
                                     stretches[i].field,
                                     'A',
                                     {size, sizeof size}},
                      &seeder->input);
        if (stretches[i].size > UINT8_MAX)
            recording_add(&stretched, &chain, &seeder->input);
        recording_add(&stretched, &recorder->last_call, &seeder->input);
    }
    save(seeder, &stretched);
}

/* One that has no condition may need any of the rights. */
static void record_verb(struct seeder *seeder, const struct verb *verb, bool with_rights)
{
    const struct policy *policy = seeder->grammar->policy;
    const struct rule *rule = verb->meaning.rule;
    struct recorder *recorder = &seeder->recorder;
    const struct run_terms terms = run_terms_of(&recorder->target);
    struct route route = {0};
    struct answer answer;
    struct error ignored;

    if (verb->kind != VERB_CALL || (!with_rights && rule) || (with_rights && verb->secret))
        return;
    if (with_rights && policy->right_count)
        rights_route(&(struct rights){0}, policy,
                     rule && rule->needs.count ? rule->needs.sets[0]
                                               : UINT64_MAX >> (64 - policy->right_count),
                     &route);
    runner_set_terms(recorder->runner, &terms);
    session_begin(recorder->runner, NULL, &recorder->target);
    if (!case_start_card(recorder->runner))
        return;
    for (size_t i = 0; i < route.count; i++) {
        recorder->granting = route.rights[i];
        runner_grant(recorder->runner, route.rights[i], false, &recorder->target, &answer,
                     &ignored);
    }
    recorder->granting = NULL;
    verb_run(verb, recorder->runner, &recorder->target, &answer, NULL);
    if (recorder->last_with_data && (with_rights || verb->secret))
        add_stretched_calls(seeder);
    save_both(seeder, false);
}

static double seconds_spent(const struct seeder *seeder)
{
    return seeder->card->in_process ? (double)clock() / CLOCKS_PER_SEC / SECONDS_FOR_SEEDS
                                    : clock_seconds() / SECONDS_OUTSIDE;
}

/* First the user's cases, then the verbs, and then the other cases. False past the last. */
static bool run_errand(struct seeder *seeder, size_t index, bool has_time)
{
    const struct grammar *grammar = seeder->grammar;
    const size_t verbs = grammar->group_count * 2 * VERBS_OF_A_GROUP;
    const size_t others = seeder->suites->case_count - seeder->own_count;

    if (index < seeder->own_count) {
        record_case(seeder, &seeder->suites->cases[index], true);
        return true;
    }
    index -= seeder->own_count;
    if (!has_time || index >= verbs + others)
        return false;
    if (index >= verbs) {
        const size_t place = (index - verbs) * (others % STRIDE ? STRIDE : 1) % others;

        record_case(seeder, &seeder->suites->cases[seeder->own_count + place], false);
        return true;
    }

    const struct verb_group *group = grammar->groups[index / 2 % grammar->group_count];
    const size_t which = index / 2 / grammar->group_count;

    if (which < group->count)
        record_verb(seeder, group->verbs[which], index % 2);
    return true;
}

/* What kills it is reported when the seed is run. */
static void work(struct seeder *seeder)
{
    const double end = seconds_spent(seeder) + 1;

    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    recorder_init(&seeder->recorder, seeder->grammar, seeder->card, &seeder->progress->recordings);
    do
        alarm((unsigned)FUZZ_TIMEOUT);
    while (run_errand(seeder, seeder->progress->next++, seconds_spent(seeder) < end));
    _exit(EXIT_PASSED);
}

void suite_seeds_add(struct seeds *seeds, const struct grammar *grammar, struct target *card,
                     struct suites *own, bool damages)
{
    struct seeder seeder = {.seeds = seeds,
                            .grammar = grammar,
                            .card = card,
                            .suites = own,
                            .own_count = own->case_count,
                            .damages = damages,
                            .progress = mmap(NULL, sizeof *seeder.progress, PROT_READ | PROT_WRITE,
                                             MAP_SHARED | MAP_ANONYMOUS, -1, 0)};
    struct error error;
    int status = 1;

    if (!policy_add_cases(own, &error) || !suites_load(own, NULL, 0, &error))
        error_print(&error);
    for (unsigned deaths = 0; seeder.progress != MAP_FAILED && status && deaths < MAX_DEATHS;
         deaths++) {
        const pid_t worker = fork();

        if (worker == 0)
            work(&seeder);
        if (worker < 0 || waitpid(worker, &status, 0) < 0)
            return;
        if (status)
            save_both(&seeder, true);
    }
}
