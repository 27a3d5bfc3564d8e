/* Which commands may go to a card that can't be restored. */
#include <stdlib.h>
#include <string.h>

#include "runner/internal.h"
#include "target/apdu_form.h"

void guardian_start(struct guardian *guardian, const struct policy *policy)
{
    for (size_t i = 0; i < policy->counter_count; i++) {
        const struct try_counter *counter = &policy->counters[i];

        guardian->watches[i] = watch_new(counter->limit_stated ? counter->limit : UNSTATED_LIMIT);
        guardian->watches[i].counter = counter;
    }
}

void guardian_free(struct guardian *guardian)
{
    for (size_t i = 0; i < PROFILE_COUNTER_LIMIT; i++)
        watch_free(&guardian->watches[i]);
    for (size_t i = 0; i < guardian->stray_count; i++)
        watch_free(guardian->strays[i]);
    runner_free(guardian->rehearser);
    arena_free(&guardian->arena);
}

const char *watch_name(struct runner *runner, const struct watch *watch)
{
    struct arena *arena = &runner->evaluation.arena;

    return watch->counter ? arena_format(arena, "'%s'", watch->counter->name)
                          : arena_format(arena, "the secret behind INS %02X, P2 %02X",
                                         watch->instruction, watch->reference);
}

bool watch_refuse(struct runner *runner, const struct watch *watch, const char *why)
{
    return HALT(runner, HALT_SKIPPED,
                "it could leave %s blocked: %s. On a card that you can afford to lose, "
                "--var block_%s=true runs it",
                watch_name(runner, watch), why, watch->counter ? watch->counter->name : "others");
}

bool watch_may_block(const struct runner *runner, const struct watch *watch)
{
    const struct policy *policy = runner->profile->policy;

    if (!watch->counter)
        return policy->may_block_others;
    if (watch->counter->may_block)
        return true;
    for (size_t i = 0; i < policy->counter_count; i++) {
        const struct watch *other = &runner->guardian.watches[i];

        if (watch->counter->unblocked_with & bit_of(i) &&
            (other->doubted || other->tries.least == 0 || other->secret.value.kind))
            return false;
    }
    /* Once the secret has been another, a card with a history may refuse the profile's. */
    return watch->unblock == PROOF_GIVEN && !watch->secret.value.kind && !watch->perhaps.value.kind;
}

bool watch_is_way_back(const struct runner *runner, const struct watch *watch)
{
    const struct policy *policy = runner->profile->policy;

    for (size_t i = 0; i < policy->counter_count; i++) {
        if (policy->counters[i].unblocked_with & bit_of(watch->counter->index))
            return true;
    }
    return false;
}

/* A PUK has nothing behind it, and its count may be lower than it looks from one run to the next.
 */
const char *watch_forbids_guessing(const struct runner *runner, const struct watch *watch)
{
    const struct try_counter *counter = watch->counter;

    if (!counter || counter->may_block)
        return NULL;
    if (counter->refill_optional)
        return "the card need not give a wrong guess's try back";
    if (watch_is_way_back(runner, watch) && !counter->source->query.block.count)
        return "it is the way to unblock another, and the card does not tell its count";
    if (watch->refill_measured && watch->gain == 0 && watch->exact && !watch->owed &&
        watch->tries.least < watch->limit && counter->limit_stated)
        return "the right secret has not brought its count up to the profile's limit";
    return NULL;
}

static bool is_trusted(const struct watch *watch)
{
    return watch->accepted && !watch->doubted;
}

static bool would_set_unproven(const struct sighting *sighting)
{
    const struct watch *watch = sighting->sets;

    return watch && watch != sighting->spends && !watch->accepted && watch->tries.least > 0 &&
           !watch->counter->may_block && (sighting->hoped || sighting->is_right) &&
           values_agree(&sighting->new_secret, &watch->counter->secret);
}

static bool sets_another(const struct sighting *sighting)
{
    return sighting->sets && !values_agree(&sighting->new_secret, &sighting->sets->counter->secret);
}

/* The last try is kept for a secret that the card has accepted, and one more for any other. */
static bool admit(struct runner *runner, const struct sighting *sighting)
{
    const struct watch *watch = sighting->spends;
    const int64_t least = watch ? watch->tries.least : 0;
    const char *forbidden = watch ? watch_forbids_guessing(runner, watch) : NULL;

    if (would_set_unproven(sighting))
        return HALT(
            runner, HALT_SKIPPED,
            "it would give %s a secret that the card has not accepted, and that may be mistyped",
            watch_name(runner, sighting->sets));
    if (watch && watch->refuses_values && least <= 1 && sets_another(sighting) &&
        !watch_may_block(runner, watch))
        return watch_refuse(runner, watch, "the card has refused a new value, perhaps for a try");
    if (!watch || (sighting->bearing == BEARING_RIGHT && is_trusted(watch)) ||
        (sighting->bearing == BEARING_QUERY && watch->query_is_free == PROOF_GIVEN))
        return true;
    if (sighting->bearing == BEARING_GUESS && forbidden &&
        !(sighting->is_right && is_trusted(watch)))
        return watch_refuse(runner, watch, forbidden);
    if (watch->doubted && !watch->accepted)
        return HALT(runner, HALT_SKIPPED, "the card has refused %s, so it is not sent again",
                    watch_name(runner, watch));
    if (watch_may_block(runner, watch) && (watch->accepted || sighting->bearing < BEARING_HOPE))
        return true;
    if (sighting->bearing >= BEARING_HOPE)
        return least > 1 || least == watch->limit ||
               HALT(runner, HALT_SKIPPED, "%s",
                    least ? "one try is left, and it won't be risked on a secret that the card has "
                            "not "
                            "accepted in this run"
                          : "a secret that it needs was already blocked");
    if (sighting->bearing == BEARING_QUERY)
        return least > (is_trusted(watch) || !watch->used ? 1 : 2) ||
               watch_refuse(runner, watch, "the card may count a command with no data as a guess");
    return least > (is_trusted(watch) ? 1 : 2) ||
           watch_refuse(runner, watch,
                        watch->told ? "too few tries are left"
                                    : "the card does not tell its count");
}

static bool begin(struct runner *runner, const struct sighting *sighting)
{
    if (!runner->planning)
        return admit(runner, sighting);
    safety_plan_sighting(runner, sighting);
    return true;
}

bool guardian_begin_call(struct runner *runner, const struct operation *operation,
                         struct sighting *sighting)
{
    *sighting = (struct sighting){0};
    if (!runner->planning && !runner->care.guarding)
        return true;
    *sighting = recognise_call(runner, operation);
    if (operation->changes && (!sighting->rule || sighting->rule->changes))
        safety_note_change(runner, sighting->rule ? sighting->rule->changes : operation->changes);
    if (!begin(runner, sighting))
        return false;
    if (sighting->spends || sighting->sets)
        runner->guardian.call = sighting;
    return true;
}

static struct sequel sequel_of_status(const struct runner *runner, bool answered)
{
    const uint16_t sw = answered ? session_sw(runner) : 0;

    return (struct sequel){.answered = answered,
                           .accepted = sw_is_success(sw),
                           .blocked = sw == 0x6983,
                           .wrong = sw >> 8 == 0x63,
                           .count = sw >> 4 == 0x63C ? sw & 0xF
                                    : sw == 0x6983   ? 0
                                                     : UNTOLD};
}

/* The profile's outcomes and results come before what ISO/IEC 7816-4 makes of the status word. */
static struct sequel sequel_of_call(struct runner *runner)
{
    const char *outcome = result_text(operation_outcome(runner));
    struct sequel sequel = sequel_of_status(runner, true);
    struct value count;

    if (*outcome)
        sequel.accepted = strcmp(outcome, "ok") == 0;
    sequel.wrong |= strcmp(outcome, "wrong") == 0;
    sequel.absent = strcmp(outcome, "absent") == 0;
    sequel.blocked |= strcmp(outcome, "blocked") == 0;
    if (strcmp(outcome, "wrong") == 0 && runner_result(runner, "tries", &count) &&
        value_to_number(&count, &(struct error){""}) && count.number >= 0 &&
        (runner->sw[0] == 0x63 || runner->sw[0] == 0x6C || runner->data.size > 0))
        sequel.count = count.number;
    return sequel;
}

void guardian_end_call(struct runner *runner, struct sighting *sighting, bool answered)
{
    const struct rule *rule = sighting->rule;

    if (runner->planning || !runner->care.guarding)
        return;
    if (sighting->spends || sighting->sets) {
        if (sighting->delivered)
            watch_note(runner, sighting,
                       answered ? sequel_of_call(runner) : sequel_of_status(runner, false));
    } else if (answered && (rule ? rule->changes : runner->called->changes) &&
               sequel_of_call(runner).accepted) {
        const struct operation *called = runner->called;

        guardian_note_change(runner, rule ? rule->label : called->name,
                             rule && called->changes ? rule->changes : called->changes,
                             called->undo);
    }
}

bool guardian_admit(struct runner *runner, const struct value *command)
{
    struct guardian *guardian = &runner->guardian;
    struct sighting *call = guardian->call;

    guardian->raw = (struct sighting){0};
    if (runner->planning ? runner_can_restore(runner) : !runner->care.guarding)
        return true;

    const struct sighting raw = recognise_command(runner, command);
    const bool is_the_calls =
        call && (!raw.spends || !raw.spends->counter || raw.spends == call->spends);

    if (is_the_calls) {
        call->commands += call->commands == 0 || (raw.spends && call->compared);
        call->compared |= raw.spends != NULL;
        return true;
    }
    if (!begin(runner, &raw))
        return false;
    guardian->raw = raw;
    return true;
}

/* Nothing is counted behind an instruction or a reference that the card does not have, nor for an
 * empty command that it turns down as ill-formed. */
static bool is_unknown_to_card(uint16_t sw, enum bearing bearing)
{
    return sw == 0x6D00 || sw == 0x6E00 || sw == 0x6A88 || sw == 0x6A86 || sw == 0x6B00 ||
           (bearing == BEARING_QUERY && (sw == 0x6A80 || sw == 0x6A81 || sw == 0x6700));
}

void guardian_note_answer(struct runner *runner, const struct value *command, bool answered)
{
    const struct sighting *raw = &runner->guardian.raw;
    const struct sequel sequel = sequel_of_status(runner, answered);
    struct watch *watch = raw->spends;

    if (runner->planning || (!answered && runner->guardian.undelivered))
        return;
    if (runner->guardian.call)
        runner->guardian.call->delivered = true;
    if (watch && !watch->counter && answered &&
        is_unknown_to_card(session_sw(runner), raw->bearing))
        return;
    watch_note(runner, raw, sequel);
    if (watch && sequel.accepted && raw->bearing == BEARING_HOPE && !raw->sets) {
        buffer_truncate(&watch->proof, 0);
        command_add_essence(&watch->proof, command->data, command->size);
    }
}
