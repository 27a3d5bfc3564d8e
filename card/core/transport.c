/* From an APDU to its answer: the order of checks, chaining and long responses (APDU-1, APDU-2). */
#include "container/container.h"
#include "core/commands.h"
#include "core/state.h"
#include "log/log.h"

static card_sw check_card(struct card *card)
{
    if (!geometry_fits_chip(&card->journal.chip))
        return SW_MEMORY_FAILURE;

    const bool settled = !card->journal.unsettled || journal_recover(&card->journal);
    const card_sw sw = log_check_alive(card);
    if (sw != SW_OK)
        return sw;
    return settled && card->sound ? SW_OK : SW_MEMORY_FAILURE;
}

static card_sw find_command(struct card *card, const struct apdu *apdu,
                            const struct card_command **found)
{
    static const struct card_command program = {.run = program_run};
    const bool in_container = card->session.application == APPLICATION_CONTAINER;

    if (!apdu_class_known(apdu->cla))
        return SW_UNKNOWN_CLASS;

    *found = card_command_find(apdu->cla, apdu->ins);
    if (*found)
        return (*found)->place & (in_container ? IN_CONTAINER : IN_BASE) ? SW_OK
                                                                         : SW_UNKNOWN_INSTRUCTION;
    *found = &program;
    return program_load(card, apdu);
}

/* Adds this part to what `earlier` parts brought, and makes `apdu` the whole so far. */
static card_sw gather(struct card *card, const struct chain *earlier, struct apdu *apdu)
{
    const uint8_t header[] = {apdu->cla, apdu->ins, apdu->p1, apdu->p2};
    const bool continues = earlier->open && bytes_equal(earlier->header, header, sizeof header);
    const size_t start = continues ? earlier->size : 0;

    if (!continues && !apdu->chained)
        return SW_OK;
    if (apdu->data.size > CARD_MAX_DATA - start)
        return SW_WRONG_LENGTH;

    bytes_copy(card->command_data + start, apdu->data.data, apdu->data.size);
    apdu->data = (struct span){card->command_data, start + apdu->data.size};
    apdu->extended = apdu->data.size > UINT8_MAX;
    card->chain = (struct chain){.open = apdu->chained, .size = (uint16_t)apdu->data.size};
    bytes_copy(card->chain.header, header, sizeof header);
    return SW_OK;
}

static card_sw run_command(struct card *card, const struct card_command *command,
                           const struct chain *earlier, struct apdu *apdu)
{
    if (command->takes && !command->takes(apdu->p1, apdu->p2))
        return SW_WRONG_P1_P2;

    card_sw sw = gather(card, earlier, apdu);
    if (sw != SW_OK || apdu->chained)
        return sw;
    if ((command->data == NO_DATA && apdu->data.size != 0) ||
        (command->data == ONE_BLOCK && apdu->data.size != CARD_DES_BLOCK))
        return SW_WRONG_LENGTH;

    sw = command->run(card, apdu);
    /* SM-2 */
    if (apdu->cla == CLA_SECURED)
        card->session.challenge.prefix++;
    /* A refusal is committed too: it may have counted an error, or earned a refund. */
    return card_commit(card) == SW_OK ? sw : SW_MEMORY_FAILURE;
}

static card_sw dispatch(struct card *card, const struct chain *earlier, struct apdu *apdu)
{
    const struct card_command *command = NULL;
    card_sw sw = find_command(card, apdu, &command);

    if (sw != SW_OK)
        return sw;
    sw = run_command(card, command, earlier, apdu);
    /* KEY-7: even an AUTHENTICATE that is refused spends the challenge. */
    if (command->run == key_authenticate && !card->chain.open)
        challenge_drop(card);
    return sw;
}

static bool is_get_response(const struct apdu *apdu)
{
    return apdu->cla == CLA_ISO && !apdu->chained && apdu->ins == INS_GET_RESPONSE &&
           apdu->p1 == 0 && apdu->p2 == 0 && apdu->data.size == 0;
}

/* Hands over the next `le` bytes of the reply. */
static size_t send_part(struct card *card, uint32_t le, uint8_t *response)
{
    struct reply *reply = &card->reply;
    const size_t size = min_size((size_t)(reply->size - reply->sent), le);

    bytes_copy(response, card->reply_data + reply->sent, size);
    reply->sent = (uint16_t)(reply->sent + size);

    const uint32_t left = (uint32_t)(reply->size - reply->sent);
    reply->pending = left > 0;
    put16(response + size,
          reply->pending ? SW_MORE_DATA + (left > UINT8_MAX ? 0 : left) : reply->status);
    return size + 2;
}

size_t card_transmit(struct card *card, const uint8_t *command, size_t size,
                     uint8_t response[CARD_MAX_RESPONSE])
{
    const struct chain earlier = card->chain;
    struct apdu apdu = {0};
    card_sw sw = apdu_parse(command, size, &apdu) ? check_card(card) : SW_WRONG_LENGTH;

    if (sw == SW_OK && card->reply.pending && is_get_response(&apdu))
        return send_part(card, apdu.le, response);

    card->chain.open = false;
    card->reply = (struct reply){0};
    if (sw == SW_OK)
        sw = dispatch(card, &earlier, &apdu);
    if (sw != SW_OK && sw != SW_DATA_CORRUPTED)
        card->reply.size = 0;
    card->reply.status = sw;
    return send_part(card, apdu.le, response);
}
