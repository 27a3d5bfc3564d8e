#include "fuzz/any_card/subject.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "fuzz/any_card/mutate.h"
#include "fuzz/any_card/player.h"
#include "fuzz/any_card/shared_card.h"
#include "fuzz/any_card/suite_seeds.h"
#include "suite/scope.h"

/* Beside the two in fuzzer.h, these pass the subject on to a fuzzer program. */
#define IMAGE_VARIABLE "CARDPROOF_FUZZ_IMAGE"
#define VARS_VARIABLE "CARDPROOF_FUZZ_VARS"
#define LEARNED_VARIABLE "CARDPROOF_FUZZ_LEARNED"
#define DAMAGE_VARIABLE "CARDPROOF_FUZZ_DAMAGE"
#define SOCKET_VARIABLE "CARDPROOF_FUZZ_SOCKET"

#define MAX_VARIABLES 120U
#define WAYS_TO_GUESS 3U
#define WRONG_GUESSES 16U /* as many as spend any usual counter */

/* The fuzzing engines call functions that take no context. */
static struct {
    struct subject_options options;
    struct run_options run_options;
    struct run run;
    struct survey survey;
    struct profile *profile;
    struct target *card;
    struct grammar grammar;
    struct suites own_suites;
    struct player *player;
} subject;

static const char *run_words[2 * MAX_VARIABLES + 16];

static void add_words(const char *option, const char *value)
{
    size_t count = 0;

    while (run_words[count])
        count++;
    run_words[count] = value ? option : NULL;
    run_words[count + 1] = value && value[0] ? value : NULL;
}

/* A secret stays out of the commands that are printed, and goes where `run` looks for it. */
static void add_variable(const char *assignment, struct buffer *all)
{
    const size_t size = strcspn(assignment, "=");
    const char *name = arena_copy(&subject.survey.arena, assignment, size);
    const struct variable *variable = names_get(&subject.profile->variables, name);

    buffer_printf(all, "%s" SURVEY_SEPARATOR, assignment);
    if (variable && variable->secret)
        setenv(secrets_variable_name(&subject.survey.arena, name), assignment + size + 1, 1);
    else
        add_words("--var", assignment);
}

static void set_variable(const char *name, const char *value)
{
    if (value)
        setenv(name, value, 1);
    else
        unsetenv(name);
}

static void pass_on(void)
{
    const struct subject_options *options = &subject.options;
    struct buffer text = {0};

    add_words("--target", options->target);
    add_words("--profile", subject.survey.profile);
    add_words("--image", options->image);
    add_words("--card-command", options->card_command);
    add_words("--restore-command", options->restore_command);
    for (size_t i = 0; i < options->variables.count; i++)
        add_variable(options->variables.items[i], &text);
    add_words("--allow-destructive", options->allow_destructive ? "" : NULL);
    set_variable(VARS_VARIABLE, buffer_text(&text));
    buffer_truncate(&text, 0);
    survey_write(&subject.survey.learned, &text);
    set_variable(LEARNED_VARIABLE, buffer_text(&text));
    set_variable(TARGET_VARIABLE, options->target);
    set_variable(PROFILE_VARIABLE, subject.survey.profile);
    set_variable(IMAGE_VARIABLE, options->image);
    set_variable(DAMAGE_VARIABLE, options->damages ? "1" : NULL);
    set_variable(SOCKET_VARIABLE, subject.survey.socket);
    buffer_free(&text);
}

static bool load_profile(struct error *error)
{
    const struct texts *variables = &subject.options.variables;

    subject.profile = policy_load(&(struct profile_options){.name = subject.survey.profile,
                                                            .variables = variables->items,
                                                            .variable_count = variables->count,
                                                            .learned = &subject.survey.learned},
                                  error);
    return subject.profile;
}

/* Loads the profile and opens the card as `run` does, and asks the card what the profile wants. */
static enum exit_status meet_card(struct error *error)
{
    const struct subject_options *options = &subject.options;

    subject.run_options = (struct run_options){
        .kind = "fuzz",
        .variables = options->variables,
        .profile = options->profile,
        .target = options->target,
        .card_command = options->card_command,
        .image = options->image,
        .restore_command = options->restore_command,
        .jobs = 1,
        .timeout = run_default_timeout(options->target),
        .allow_destructive = options->allow_destructive,
        .profile_only = true,
    };
    if (target_is_external(options->target)) {
        const enum exit_status status =
            shared_card_start(&subject.run_options, &subject.survey, error);

        return status != EXIT_PASSED || load_profile(error) ? status : EXIT_BAD_INPUT;
    }

    const enum exit_status status = run_load(&subject.run, &subject.run_options, error);

    subject.profile = subject.run.profile;
    subject.card = subject.run.target;
    subject.survey.profile = subject.run.profile_name;
    subject.survey.learned = subject.run.learned;
    return status;
}

static enum exit_status make_player(struct error *error)
{
    const struct target_options target = {
        .spec = subject.options.target, .image = subject.options.image, .known_to_start = true};
    enum exit_status status = EXIT_PASSED;

    if (!grammar_read(&subject.grammar, subject.profile, error))
        return EXIT_BAD_INPUT;
    if (subject.survey.socket)
        status = shared_card_open(subject.survey.socket, &subject.card, error);
    else if (!subject.card)
        status = target_open(&target, &subject.card, error);
    if (status != EXIT_PASSED)
        return status;
    if (!subject.card->ops->restore) {
        error_set(error, "%s can't give a fresh card: add `format` to the engine", target.spec);
        return EXIT_BAD_INPUT;
    }
    if (subject.options.damages && !subject.card->ops->poke) {
        error_set(error, "%s has no memory to damage: that needs an engine with eeprom_size",
                  target.spec);
        return EXIT_BAD_INPUT;
    }
    subject.player = player_new(&subject.grammar, subject.card);
    return EXIT_PASSED;
}

static bool check_options(const struct subject_options *options, struct error *error)
{
    const bool external = target_is_external(options->target);

    if (options->variables.count > MAX_VARIABLES)
        return FAIL(error, "the fuzzer takes up to %u of --var", MAX_VARIABLES);
    if (external && !options->profile)
        return FAIL(error, "to fuzz a card outside this process, give its --profile");
    return external || !options->restore_command ||
           FAIL(error, "--restore-command is for a card in a reader, or a simulator");
}

enum exit_status subject_open(const struct subject_options *options, struct error *error)
{
    if (!check_options(options, error))
        return EXIT_BAD_INPUT;
    subject.options = *options;
    subject.options.profile = options->profile ? options->profile : "reference";

    enum exit_status status = meet_card(error);

    subject.own_suites.profile = subject.profile;
    if (status == EXIT_PASSED)
        status = make_player(error);
    for (size_t i = 0; i < options->seed_paths.count && status == EXIT_PASSED; i++) {
        if (!suite_seeds_load(&subject.own_suites, options->seed_paths.items[i], error))
            status = EXIT_BAD_INPUT;
    }
    if (status == EXIT_PASSED)
        pass_on();
    return status;
}

void subject_add_seeds(struct seeds *seeds)
{
    suite_seeds_add(seeds, &subject.grammar, subject.card, &subject.own_suites,
                    subject.options.damages);
}

static void mask_failure(struct result_failure *failure)
{
    for (size_t i = 0; i < failure->exchange_count; i++) {
        secrets_mask(&subject.profile->secrets, failure->exchanges[i].command);
        secrets_mask(&subject.profile->secrets, failure->exchanges[i].response);
    }
}

/* Nothing behind a secret that was misread, or not given, has been reached. */
static void warn_of_secrets(struct result *result)
{
    for (size_t i = 0; i < subject.profile->warnings.count; i++)
        result_add_warning(result, subject.profile->warnings.entries[i].name);
    for (size_t i = 0; i < subject.grammar.secret_count; i++) {
        if (subject.grammar.secrets[i].value)
            continue;

        char *warning = xformat("the secret '%s' was not given, so what it opens was not fuzzed",
                                subject.grammar.secrets[i].name);

        result_add_warning(result, warning);
        free(warning);
    }
}

void subject_describe(struct result *result)
{
    result->target = xstrdup(subject.player ? subject.options.target : "sim");
    if (!subject.player)
        return;
    result->profile = xstrdup(subject.profile->name);
    warn_of_secrets(result);
    for (size_t i = 0; i < result->case_count; i++)
        mask_failure(&result->cases[i].failure);
}

/* A program that `fuzz` did not start reads the profile's `discover` by itself. */
static enum exit_status open_as_told(struct error *error)
{
    const char *learned = getenv(LEARNED_VARIABLE);
    struct survey *survey = &subject.survey;

    subject.options =
        (struct subject_options){.target = getenv(TARGET_VARIABLE),
                                 .profile = getenv(PROFILE_VARIABLE),
                                 .image = getenv(IMAGE_VARIABLE),
                                 .variables = survey_split(getenv(VARS_VARIABLE), &survey->arena),
                                 .damages = getenv(DAMAGE_VARIABLE)};
    survey->profile = subject.options.profile;
    survey->socket = getenv(SOCKET_VARIABLE);
    survey_read(learned, survey);
    if (!subject.options.target || !subject.options.profile ||
        (!survey->socket && target_is_external(subject.options.target))) {
        error_set(error, "set " TARGET_VARIABLE " to sim or lib:FILE, and " PROFILE_VARIABLE
                         " to the value of --profile");
        return EXIT_BAD_INPUT;
    }
    if (!load_profile(error))
        return EXIT_BAD_INPUT;
    if (learned || subject.profile->discovery_count == 0)
        return make_player(error);
    profile_free(subject.profile);

    const enum exit_status status = meet_card(error);

    return status == EXIT_PASSED ? make_player(error) : status;
}

/* In a fuzzer program, nothing has opened it yet. */
static void open_from_environment(void)
{
    struct error error;
    const enum exit_status status = open_as_told(&error);

    if (status == EXIT_PASSED)
        return;
    error_print(&error);
    _Exit((int)status);
}

static void run(struct input input, struct trial *trial)
{
    if (!subject.player)
        open_from_environment();
    player_play(subject.player, input, trial);
    if (subject.survey.socket)
        shared_card_hand_back(subject.card);
}

static bool accepts(struct input input, struct error *error)
{
    return moves_accept(input, error) &&
           (subject.player ||
            FAIL(error, "this input needs the --target and --profile that it was found with"));
}

/* Each secret is presented right, once wrong, and wrong until it is blocked. */
static void add_guesses(size_t secret, size_t way, struct buffer *out)
{
    const size_t rights = subject.grammar.policy->right_count;

    moves_add(out, &(struct move){.kind = MOVE_GRANT,
                                  .a = (uint8_t)(way ? secret : rights + secret),
                                  .b = way ? GRANT_WRONG : 0});
    if (way == WAYS_TO_GUESS - 1)
        moves_add(out, &(struct move){.kind = MOVE_REPEAT, .a = WRONG_GUESSES - 1});
}

/* Nothing; then the guesses; then each operation, with no right; then each invariant. */
static bool first_input(size_t index, struct buffer *out)
{
    if (!subject.player)
        open_from_environment();

    const size_t guesses = subject.grammar.secret_count * WAYS_TO_GUESS;
    const size_t calls = guesses + subject.grammar.group_count;

    moves_add_preamble(
        out, (struct preamble){.damages = subject.options.damages,
                               .ending = index > guesses ? ENDING_BRIEF : ENDING_THOROUGH});
    if (index > calls)
        moves_add(out, &(struct move){.kind = MOVE_CHECK, .a = (uint8_t)(index - calls - 1)});
    else if (index > guesses)
        moves_add(out, &(struct move){.kind = MOVE_DO, .a = (uint8_t)(index - guesses - 1)});
    else if (index > 0)
        add_guesses((index - 1) / WAYS_TO_GUESS, (index - 1) % WAYS_TO_GUESS, out);
    return index <= calls + subject.grammar.policy->invariant_count;
}

const struct fuzzer profile_fuzzer = {
    .name = "profile",
    .max_size = MOVES_MAX_SIZE,
    .allocates = true,
    .run = run,
    .first_input = first_input,
    .mutate = profile_mutate,
    .accepts = accepts,
    .next_operation = moves_next,
    .simplify = moves_simplify,
    .let_go = shared_card_stop,
    .run_options = run_words,
};
