/* Which counter a call or a raw command bears on. The profile's operations are rehearsed on a
 * stand-in for the card, to learn what their commands look like. */
#include <string.h>

#include "base/alloc.h"
#include "runner/internal.h"
#include "target/apdu_form.h"

enum {
    LONGEST_SECRET = 64,
    REHEARSAL_LIMIT = 8,
};

/* The commands of one rehearsal. */
struct stand_in {
    struct target target;
    uint8_t classes[REHEARSAL_LIMIT];
    struct buffer essences[REHEARSAL_LIMIT];
    size_t count;
};

uint8_t instruction_family(uint8_t instruction)
{
    static const uint8_t verifying[] = {INS_VERIFY, 0x21, INS_CHANGE_REFERENCE_DATA, 0x26, 0x28};

    if (memchr(verifying, instruction, sizeof verifying))
        return INS_VERIFY;
    return instruction == INS_RESET_RETRY_COUNTER || instruction == INS_EXTERNAL_AUTHENTICATE
               ? instruction
               : 0;
}

void command_add_essence(struct buffer *out, const uint8_t *command, size_t size)
{
    struct apdu_form form;

    if (!apdu_form_of(command, size, &form)) {
        buffer_add(out, command + 1, size - 1);
        return;
    }
    buffer_add(out, command + 1, APDU_HEADER_SIZE - 1);
    buffer_add(out, form.data, form.data_size);
}

static enum target_status accept_all(struct target *target, const uint8_t *command, size_t size,
                                     struct buffer *response, struct error *error)
{
    static const uint8_t answer[] = {0, 0, 0, 0, 0, 0, 0, 0, 0x90, 0x00};
    struct stand_in *card = (struct stand_in *)target;

    (void)error;
    if (size >= APDU_HEADER_SIZE && card->count < REHEARSAL_LIMIT) {
        card->classes[card->count] = command[0];
        command_add_essence(&card->essences[card->count++], command, size);
    }
    buffer_truncate(response, 0);
    buffer_add(response, answer, sizeof answer);
    return TARGET_OK;
}

size_t call_arguments(const struct call *call, const struct value *value,
                      const struct value *new_secret, struct argument *arguments)
{
    const struct routine *routine = &call->operation->routine;
    size_t count = 0;

    for (size_t i = 0; i < routine->parameter_count; i++) {
        const struct parameter *parameter = &routine->parameters[i];
        const struct value *given = strcmp(parameter->name, "value") == 0 ? value
                                    : strcmp(parameter->name, "new") == 0 ? new_secret
                                                                          : NULL;

        if (!given && call->given[parameter->slot])
            given = &call->slots[parameter->slot].value;
        if (given && parameter->used)
            arguments[count++] = (struct argument){parameter->name, *given};
    }
    return count;
}

/* False if it broke off, in which case the last command is not the operation's last. */
static bool rehearse(const struct guardian *guardian, const struct call *call,
                     const struct value *value, const struct value *new_secret,
                     struct stand_in *card)
{
    static const struct target_ops ops = {.transmit = accept_all};
    struct argument arguments[PARAMETER_LIMIT];
    struct answer answer;
    struct error ignored;

    *card = (struct stand_in){.target.ops = &ops};
    return runner_call(guardian->rehearser, call->operation, arguments,
                       call_arguments(call, value, new_secret, arguments), &card->target, &answer,
                       &ignored);
}

static void stand_in_free(struct stand_in *card)
{
    for (size_t i = 0; i < card->count; i++)
        buffer_free(&card->essences[i]);
}

static struct watch *watch_of(struct guardian *guardian, const struct try_counter *counter)
{
    return counter && !(guardian->ignored & bit_of(counter->index))
               ? &guardian->watches[counter->index]
               : NULL;
}

/* Any value will do for one that is not known, since only the header is wanted. */
static const struct value *secret_or_any(const struct watch *watch, const struct value *any)
{
    return watch && value_is_known(watch_secret(watch)) ? watch_secret(watch) : any;
}

static void add_signature(struct guardian *guardian, struct signature signature)
{
    guardian->signatures = arena_grow(&guardian->arena, guardian->signatures,
                                      guardian->signature_count, sizeof signature);
    guardian->signatures[guardian->signature_count++] = signature;
}

static void learn_calls(struct guardian *guardian, const struct policy *policy,
                        const struct calls *calls)
{
    const struct value any = value_of_text("31323334");

    for (size_t i = 0; i < calls->count; i++) {
        const struct call *call = &calls->items[i];
        const struct meaning meaning = policy_meaning(policy, call->operation, call->slots);
        struct watch *spends = watch_of(guardian, meaning.spends);
        struct watch *sets = watch_of(guardian, meaning.sets);
        struct stand_in card;
        const bool whole =
            rehearse(guardian, call, secret_or_any(spends, &any), secret_or_any(sets, &any), &card);

        for (size_t j = 0; j < card.count && (spends || sets); j++) {
            const uint8_t *bytes = card.essences[j].data;
            const bool is_last = whole && j + 1 == card.count;

            if (is_last || (instruction_family(bytes[0]) && spends))
                add_signature(guardian,
                              (struct signature){{card.classes[j], bytes[0], bytes[1], bytes[2]},
                                                 call,
                                                 spends,
                                                 is_last ? sets : NULL});
        }
        stand_in_free(&card);
    }
}

static void learn_signatures(struct runner *runner)
{
    const struct policy *policy = runner->profile->policy;
    struct guardian *guardian = &runner->guardian;

    guardian->rehearser = runner_new(runner->profile);
    for (size_t i = 0; i < policy->counter_count; i++)
        learn_calls(guardian, policy, &policy->counters[i].takers);
    for (size_t i = 0; i < policy->counter_count; i++)
        learn_calls(guardian, policy, &policy->counters[i].setters);
}

/* The class says only which channel an ISO command is on, and P1 only how it is done. */
static bool has_header(const struct signature *signature, const uint8_t *command)
{
    const uint8_t *header = signature->header;
    const uint8_t family = instruction_family(header[1]);

    return header[1] == command[1] && header[3] == command[3] &&
           (header[2] == command[2] || (family && family != INS_RESET_RETRY_COUNTER)) &&
           (family || (header[0] & 0x80) == (command[0] & 0x80));
}

static struct watch *stray_for(struct guardian *guardian, uint8_t family, uint8_t reference)
{
    for (size_t i = 0; i < guardian->stray_count; i++) {
        if (guardian->strays[i]->instruction == family &&
            guardian->strays[i]->reference == reference)
            return guardian->strays[i];
    }

    struct watch *watch = arena_alloc(&guardian->arena, sizeof *watch);

    *watch = watch_new(UNSTATED_LIMIT);
    watch->instruction = family;
    watch->reference = reference;
    guardian->strays = arena_grow(&guardian->arena, guardian->strays, guardian->stray_count,
                                  sizeof(struct watch *));
    return guardian->strays[guardian->stray_count++] = watch;
}

static struct signature signature_of(struct guardian *guardian, const uint8_t *command)
{
    const uint8_t family = instruction_family(command[1]);

    for (size_t i = 0; i < guardian->signature_count; i++) {
        if (has_header(&guardian->signatures[i], command))
            return guardian->signatures[i];
    }
    for (size_t i = 0; family && i < guardian->signature_count; i++) {
        const struct signature *kin = &guardian->signatures[i];

        if (kin->spends && instruction_family(kin->header[1]) == family &&
            kin->header[3] == command[3])
            return (struct signature){.spends = kin->spends,
                                      .sets = command[1] == INS_CHANGE_REFERENCE_DATA ? kin->spends
                                                                                      : kin->sets};
    }
    return (struct signature){.spends = family ? stray_for(guardian, family, command[3]) : NULL};
}

static bool same_bytes(const struct buffer *a, const struct buffer *b)
{
    return a->size > 0 && a->size == b->size && memcmp(a->data, b->data, a->size) == 0;
}

static bool would_send(const struct guardian *guardian, const struct signature *signature,
                       const struct value *new_secret, const struct buffer *essence)
{
    struct stand_in card;
    bool found = false;

    rehearse(guardian, signature->call, signature->spends ? watch_secret(signature->spends) : NULL,
             new_secret, &card);
    for (size_t i = 0; i < card.count; i++)
        found = found || same_bytes(&card.essences[i], essence);
    stand_in_free(&card);
    return found;
}

/* A new secret is at the end of the command, less any filling. */
static bool find_new_secret(struct runner *runner, const struct signature *signature,
                            const struct buffer *essence, struct value *found)
{
    size_t end = essence->size;

    *found = signature->sets->counter->secret;
    if (would_send(&runner->guardian, signature, found, essence))
        return true;
    while (end > APDU_HEADER_SIZE && essence->data[end - 1] == 0xFF)
        end--;
    for (size_t size = 1; size <= LONGEST_SECRET && size + APDU_HEADER_SIZE - 1 <= end; size++) {
        *found = value_of_bytes(
            arena_copy(&runner->evaluation.arena, essence->data + end - size, size), size);
        value_hide(found, &runner->evaluation.arena);
        if (would_send(&runner->guardian, signature, found, essence))
            return true;
    }
    *found = (struct value){0};
    return false;
}

static void find_secrets(struct runner *runner, const struct signature *signature,
                         const struct value *command, struct sighting *sighting)
{
    struct buffer essence = {0};

    command_add_essence(&essence, command->data, command->size);
    if (signature->call && signature->sets)
        sighting->is_right = find_new_secret(runner, signature, &essence, &sighting->new_secret);
    else if (signature->call)
        sighting->is_right =
            would_send(&runner->guardian, signature, watch_secret(signature->spends), &essence);
    sighting->is_right |= signature->spends && same_bytes(&signature->spends->proof, &essence);
    buffer_free(&essence);
}

static enum bearing bearing_of(const struct sighting *sighting)
{
    return !sighting->hoped ? BEARING_GUESS : sighting->is_right ? BEARING_RIGHT : BEARING_HOPE;
}

static bool is_refill(const struct watch *watch, const struct operation *operation)
{
    return watch && watch->counter && watch->counter->takers.items[0].operation == operation;
}

struct sighting recognise_command(struct runner *runner, const struct value *command)
{
    struct guardian *guardian = &runner->guardian;
    struct apdu_form form = {0};

    if (command->kind != VALUE_BYTES || command->size < APDU_HEADER_SIZE)
        return (struct sighting){0};
    if (!guardian->rehearser)
        learn_signatures(runner);

    const struct signature signature = signature_of(guardian, command->data);
    struct sighting sighting = {
        .spends = signature.spends, .sets = signature.sets, .hoped = guardian->hoped};

    if (apdu_form_of(command->data, command->size, &form) && form.data_size == 0)
        return (struct sighting){.spends = signature.spends, .bearing = BEARING_QUERY};
    if (!runner->planning && (signature.spends || signature.sets) &&
        !(guardian->call && guardian->call->spends == signature.spends))
        find_secrets(runner, &signature, command, &sighting);
    sighting.bearing = bearing_of(&sighting);
    sighting.refills = signature.call ? is_refill(signature.spends, signature.call->operation)
                                      : signature.spends && !signature.spends->counter;
    return sighting;
}

static const struct value *argument_of(const struct runner *runner,
                                       const struct operation *operation, const char *name)
{
    const struct parameter *parameter = operation_argument(operation, name);

    return parameter ? &runner->frames[runner->depth + 1].slots[parameter->slot].value : NULL;
}

struct sighting recognise_call(struct runner *runner, const struct operation *operation)
{
    struct guardian *guardian = &runner->guardian;
    const struct meaning meaning =
        policy_meaning(runner->profile->policy, operation, runner->frames[runner->depth + 1].slots);
    const struct value *value = argument_of(runner, operation, "value");
    const struct value *new_secret = argument_of(runner, operation, "new");
    struct sighting sighting = {.spends = watch_of(guardian, meaning.spends),
                                .sets = watch_of(guardian, meaning.sets),
                                .rule = meaning.rule,
                                .hoped = guardian->hoped};

    if (sighting.spends)
        sighting.is_right = value ? values_agree(value, watch_secret(sighting.spends))
                                  : !runner->evaluation.swapped;
    if (sighting.sets)
        sighting.new_secret = new_secret ? *new_secret : meaning.sets->secret;
    sighting.bearing = bearing_of(&sighting);
    sighting.refills = is_refill(sighting.spends, operation);
    return sighting;
}
