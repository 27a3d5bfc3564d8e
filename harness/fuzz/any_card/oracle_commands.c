/* What the bytes of one command and its status word show of secrets, whatever made them. */
#include "fuzz/any_card/oracle.h"

#include <stdio.h>

#include "fuzz/any_card/edits.h"
#include "runner/guardian.h"
#include "target/apdu_form.h"

#define CHAIN_LIMIT 0x10000U
#define CLA_PROPRIETARY 0x80U
#define LOCAL_REFERENCE 0x80U

static uint64_t all_secrets(const struct grammar *grammar)
{
    return grammar->secret_count ? UINT64_MAX >> (64 - grammar->secret_count) : 0;
}

/* After ISO/IEC 7816-4's checking errors, the command has not been carried out. */
static void read_exchange(struct seen_exchange *exchange, struct input command,
                          struct input response, bool t0)
{
    const uint8_t *sw = response.size ? response.data + response.size - APDU_SW_SIZE : NULL;
    const uint8_t sw1 = sw ? sw[0] : 0;
    struct apdu_form form;

    *exchange =
        (struct seen_exchange){.command = command, .sw = (uint16_t)(sw ? sw1 << 8 | sw[1] : 0)};
    for (size_t i = 0; i < APDU_HEADER_SIZE && i < command.size; i++)
        exchange->header[i] = command.data[i];
    exchange->well_formed = apdu_form_of(command.data, command.size, &form);
    if (exchange->well_formed)
        exchange->data = (struct input){form.data, form.data_size};
    else if (command.size > APDU_HEADER_SIZE)
        exchange->data = (struct input){command.data + APDU_HEADER_SIZE + 1,
                                        command.size - APDU_HEADER_SIZE - 1};
    if (exchange->well_formed && !form.extended && !(t0 && form.data_size))
        exchange->le = form.le;
    exchange->channel = exchange->header[0] & 0x40 ? CHANNEL_COUNT : exchange->header[0] & 3U;
    exchange->succeeded = sw1 < 0x63 || (sw1 > 0x6F && sw1 != 0x94 && sw1 != 0x98);
    exchange->acted = (sw1 < 0x67 || sw1 > 0x6E) && (exchange->sw & 0xFFF0) != 0x63C0;
    exchange->ignored = sw1 == 0x6D || sw1 == 0x6E;
}

/* Trailing FF may be padding, which another command need not have. */
static uint64_t secrets_in(const struct oracle *oracle, struct input bytes)
{
    const struct grammar *grammar = oracle->grammar;
    uint64_t found = 0;

    for (size_t i = 0; i < grammar->secret_count; i++) {
        const struct token *value = oracle->secrets[i].value;
        const struct input bare = value ? without_padding(value->bytes) : (struct input){0};

        if (value && (holds(bytes, bare.size ? bare : value->bytes) ||
                      holds(bytes, grammar->secrets[i].coded)))
            found |= bit_of(i);
    }
    return found;
}

void oracle_note_source(struct oracle *oracle, struct input command, uint32_t number)
{
    const struct grammar *grammar = oracle->grammar;

    for (size_t i = 0; i < grammar->secret_count; i++) {
        const struct secret *secret = &grammar->secrets[i];

        if (secret->value && secret->value->value.secret == number && command.size > 1 &&
            !(grammar->instructions[command.data[1]].secrets & secret->bit) &&
            !holds(command, without_padding(secret->value->bytes)))
            oracle->move.carried |= secret->bit;
    }
}

/* A secret can be sent in parts. Gives all the data that the card may have joined. */
static struct input follow_chain(struct oracle *oracle, const struct seen_exchange *exchange)
{
    const bool goes_on = exchange->succeeded && exchange->header[0] & CLA_CHAINING;
    const bool was_open = oracle->chain_is_open;
    const size_t before = oracle->chain.size;

    if (goes_on || (exchange->succeeded && exchange->header[1] != INS_GET_RESPONSE))
        oracle->chain_is_open = goes_on;
    if (!goes_on && !was_open)
        return exchange->data;
    oracle->lost |= before > CHAIN_LIMIT;
    if (!oracle->lost)
        buffer_add(&oracle->chain, exchange->data.data, exchange->data.size);

    const struct input joined = input_of(&oracle->chain);

    /* Its bytes stay, so that `joined` can still be read. */
    if (!goes_on && oracle->chain_is_open)
        oracle->chain.size = before;
    if (!oracle->chain_is_open)
        oracle->chain.size = 0;
    return joined;
}

/* A card may take the old secret, give its tries back, and then refuse the new one. */
static bool may_have_compared(const struct seen_exchange *exchange)
{
    const uint8_t instruction = exchange->header[1];

    return exchange->succeeded ||
           ((instruction == INS_CHANGE_REFERENCE_DATA || instruction == INS_RESET_RETRY_COUNTER) &&
            (exchange->sw >> 8 == 0x67 || exchange->sw >> 8 == 0x6A));
}

/* The fuzzing engine can learn a cryptogram from the card's own comparison, so any data that is
 * long enough may be one. */
static uint64_t proofs_in(const struct oracle *oracle, const struct seen_exchange *exchange,
                          size_t size)
{
    const struct grammar *grammar = oracle->grammar;
    uint64_t found = grammar->instructions[exchange->header[1]].secrets;

    for (size_t i = 0; found && i < grammar->secret_count; i++) {
        const struct secret *secret = &grammar->secrets[i];
        const bool unknown =
            oracle->loose & secret->bit || (oracle->changed & secret->bit && secret->coded.size);

        if (size == 0 ||
            (!unknown && (!(grammar->opaque & secret->bit) || size < secret->proof_size)))
            found &= ~secret->bit;
    }
    return may_have_compared(exchange) ? found : 0;
}

/* Those that ISO/IEC 7816-4 has the command name in P2, if the profile has them. The same
 * instruction may be another command in the other kind of class. */
static uint64_t secrets_named(const struct oracle *oracle, const struct seen_exchange *exchange)
{
    const struct grammar *grammar = oracle->grammar;
    const uint8_t family = instruction_family(exchange->header[1]);
    uint64_t named = 0;

    for (size_t i = 0; family && i < grammar->signature_count; i++) {
        const struct known_header *signature = &grammar->signatures[i];

        if (signature->header[3] == exchange->header[3] && signature->verb->secret &&
            instruction_family(signature->header[1]) == family &&
            !((signature->header[0] ^ exchange->header[0]) & CLA_PROPRIETARY))
            named |= signature->verb->secret->bit;
    }
    return exchange->selection == SELECTED_ELSEWHERE ? 0 : named;
}

static uint64_t blocked_secrets(const struct oracle *oracle)
{
    uint64_t blocked = 0;

    for (size_t i = 0; i < oracle->grammar->secret_count; i++)
        blocked |= oracle->secrets[i].tries.most == 0 ? bit_of(i) : 0;
    return blocked;
}

static bool is_in_place(const struct oracle *oracle, const struct seen_exchange *exchange)
{
    if (exchange->selection != SELECTED_OTHER_FILE)
        return exchange->selection == SELECTED_HOME;
    return oracle->move.selects ||
           (instruction_family(exchange->header[1]) && exchange->header[3] < LOCAL_REFERENCE);
}

/* With data that is all padding, it may be the free query. */
static bool is_bare_guess(const struct oracle *oracle, const struct seen_exchange *exchange,
                          const struct known_header *signature)
{
    struct input data = without_padding(exchange->data);

    while (data.size && data.data[data.size - 1] == 0)
        data.size--;
    return signature->is_whole && signature->verb->secret && data.size && exchange->well_formed &&
           exchange->sw == 0x9000 && is_in_place(oracle, exchange) &&
           memcmp(signature->header, exchange->header, APDU_HEADER_SIZE) == 0;
}

static void judge_bare_guess(struct oracle *oracle, const struct secret *secret, uint64_t seen)
{
    const bool is_blocked = blocked_secrets(oracle) & secret->bit;

    if (oracle->lost || (oracle->loose | oracle->grammar->opaque) & secret->bit ||
        (seen & secret->bit && !is_blocked))
        return;
    oracle_find(oracle,
                (struct fault_report){FINDING_SECURITY, secret->name,
                                      seen & secret->bit ? "success with no tries left"
                                                         : "success without the secret",
                                      seen & secret->bit
                                          ? "the secret was blocked, and nothing has unblocked it"
                                          : "a command that takes it succeeded with other data",
                                      "sw != 0x9000"});
    oracle_loosen(oracle, secret->bit);
}

/* A command that looks like one which sets a secret or redefines the card may have done so. */
static void follow_signatures(struct oracle *oracle, const struct seen_exchange *exchange,
                              uint64_t seen, bool is_alone)
{
    const struct grammar *grammar = oracle->grammar;
    struct observed *move = &oracle->move;
    struct rights rights = oracle_rights(oracle, exchange->channel);

    rights.unknown |= oracle_rights_of(oracle, move->carried);
    for (size_t i = 0; i < grammar->signature_count; i++) {
        const struct known_header *signature = &grammar->signatures[i];
        const struct verb *verb = signature->verb;

        if (signature->header[1] != exchange->header[1])
            continue;
        if (is_alone && is_bare_guess(oracle, exchange, signature))
            judge_bare_guess(oracle, verb->secret, seen);
        if ((verb->secret && !(move->carried & verb->secret->bit)) ||
            (verb->meaning.rule &&
             oracle_permits(oracle, rights, verb->meaning.rule) == PERMISSION_DENIED))
            continue;
        move->set |= verb->sets ? verb->sets->bit : 0;
        move->redefines |= !verb->described && operation_redefines(verb->group->operation, false);
    }
}

static void note_risk(struct oracle *oracle, const struct seen_exchange *exchange, uint64_t named)
{
    const struct grammar *grammar = oracle->grammar;
    const struct instruction *instruction = &grammar->instructions[exchange->header[1]];
    uint64_t at_risk = named ? named : instruction->secrets;

    if (!named && (!instruction->known || instruction_family(exchange->header[1])))
        at_risk = all_secrets(grammar);
    for (size_t i = 0; named && i < grammar->secret_count; i++)
        at_risk |= grammar->secrets[i].twins & named ? bit_of(i) : 0;
    oracle->move.at_risk |= at_risk;
    oracle->move.risks += at_risk != 0;
    oracle->spent |= exchange->data.size ? named : 0;
}

static void follow_secrets(struct oracle *oracle, const struct seen_exchange *exchange)
{
    const struct instruction *instruction = &oracle->grammar->instructions[exchange->header[1]];
    const bool is_alone = !oracle->chain_is_open;
    const struct input data = follow_chain(oracle, exchange);
    const uint64_t named = secrets_named(oracle, exchange);
    struct observed *move = &oracle->move;
    uint64_t seen = proofs_in(oracle, exchange, data.size);

    if (data.size)
        seen |= secrets_in(oracle, exchange->command) | (is_alone ? 0 : secrets_in(oracle, data));
    move->seen |= seen;
    if (seen)
        move->carried |= (named ? seen & named : seen) & ~blocked_secrets(oracle);
    if (!exchange->succeeded || !exchange->sw)
        note_risk(oracle, exchange, named);
    move->stranger |=
        exchange->succeeded && data.size && !named && instruction_family(exchange->header[1]);
    move->unblocks |= exchange->succeeded && exchange->header[1] == INS_RESET_RETRY_COUNTER;
    move->alters |= exchange->acted && !instruction->harmless;
    if (exchange->selection == SELECTED_ELSEWHERE) {
        move->stranger |= seen && exchange->succeeded;
        oracle->blocked_elsewhere |= exchange->sw == 0x6983 || exchange->sw == 0x63C0;
        move->redefines |= oracle->blocked_elsewhere && move->alters;
    }
    if (exchange->acted && instruction->has_signature)
        follow_signatures(oracle, exchange, seen, is_alone && oracle->judges_bytes);
}

void oracle_note_exchange(struct oracle *oracle, struct input command, struct input response)
{
    struct observed *move = &oracle->move;
    struct seen_exchange exchange;

    read_exchange(&exchange, command, response, oracle->t0);
    exchange.selection = oracle->selections[exchange.channel];
    move->commands++;
    move->sw = exchange.sw;
    move->acted = exchange.acted;
    if (exchange.header[1] != INS_GET_RESPONSE) {
        move->has_command = true;
        move->carried_earlier = move->carried;
        move->data_size = without_padding(exchange.data).size;
    }
    move->in_place |= is_in_place(oracle, &exchange);
    oracle->disturbed |= !exchange.sw;
    oracle_add_features(oracle, &exchange);
    for (size_t i = oracle->judges_bytes ? 0 : APDU_HEADER_SIZE + 1;
         oracle->gives_data && i < command.size; i++)
        oracle->told[command.data[i]] = true;
    if (!exchange.ignored && !oracle->lost) {
        follow_secrets(oracle, &exchange);
        oracle_follow_selection(oracle, &exchange, response);
    }
    if (response.size > APDU_SW_SIZE && !oracle->deaf)
        oracle_judge_data(oracle, &exchange,
                          (struct input){response.data, response.size - APDU_SW_SIZE});
}
