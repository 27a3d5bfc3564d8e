/* Key 9B: external authentication (appendix A.1) and mutual authentication (A.2). */
#include "piv/piv.h"

#include <nettle/aes.h>
#include <nettle/des.h>
#include <nettle/memops.h>
#include <nettle/nettle-meta.h>

enum {
    ALGORITHM_DEFAULT = 0x00, /* also 3DES, in SP 800-78 */
    ALGORITHM_3DES = 0x03,
    ALGORITHM_AES_128 = 0x08,
    ALGORITHM_AES_192 = 0x0A,
    ALGORITHM_AES_256 = 0x0C,
};

static const uint8_t admin_key[32] = {1, 2, 3, 4, 5, 6, 7, 8, 1, 2, 3, 4, 5, 6, 7, 8,
                                      1, 2, 3, 4, 5, 6, 7, 8, 1, 2, 3, 4, 5, 6, 7, 8};

/* NULL for 3DES. */
static const struct nettle_cipher *admin_aes(void)
{
    if (OPTION(AES_128))
        return &nettle_aes128;
    if (OPTION(AES_192))
        return &nettle_aes192;
    return OPTION(AES_256) ? &nettle_aes256 : NULL;
}

static bool is_admin_algorithm(uint8_t algorithm)
{
    const struct nettle_cipher *aes = admin_aes();

    if (!aes)
        return algorithm == ALGORITHM_3DES || algorithm == ALGORITHM_DEFAULT;
    if (aes == &nettle_aes128)
        return algorithm == ALGORITHM_AES_128;
    return algorithm == (aes == &nettle_aes192 ? ALGORITHM_AES_192 : ALGORITHM_AES_256);
}

static size_t block_size(void)
{
    return admin_aes() ? AES_BLOCK_SIZE : DES3_BLOCK_SIZE;
}

static struct bytes encipher(const uint8_t *block, uint8_t out[LARGEST_BLOCK])
{
    const struct nettle_cipher *aes = admin_aes();
    union {
        struct des3_ctx des3;
        struct aes256_ctx aes;
    } schedule;

    if (aes) {
        aes->set_encrypt_key(&schedule, admin_key);
        aes->encrypt(&schedule, AES_BLOCK_SIZE, out, block);
    } else {
        des3_set_key(&schedule.des3, admin_key);
        des3_encrypt(&schedule.des3, DES3_BLOCK_SIZE, out, block);
    }
    return (struct bytes){out, block_size()};
}

void piv_set_admin(struct piv *card, bool authenticated)
{
    card->admin = authenticated;
    if (FAULT(ADMIN_SURVIVES_RESET)) {
        card->state.admin_remembered = authenticated;
        card->store.changed = true;
    }
}

static status answer(struct buffer *reply, uint32_t tag, struct bytes value)
{
    put_tlv(reply, tag, value);
    wrap_tlv(reply, 0, 0x7C);
    return SW_OK;
}

static status start(struct piv *card, enum piv_step step, struct buffer *reply)
{
    const struct cardproof_host *host = card->store.host;
    uint8_t block[LARGEST_BLOCK];

    host->random(host->context, card->nonce, block_size());
    card->step = step;
    if (step == STEP_WITNESS_SENT)
        return answer(reply, 0x80, encipher(card->nonce, block));
    return answer(reply, 0x81, (struct bytes){card->nonce, block_size()});
}

static status wrong_proof(void)
{
    return OPTION(WRONG_PROOF_6984) ? SW_INVALIDATED : SW_DENIED;
}

static status finish_external(struct piv *card, struct bytes response)
{
    uint8_t block[LARGEST_BLOCK];
    struct bytes expected = encipher(card->nonce, block);

    if (FAULT(EMPTY_RESPONSE))
        expected = bytes_head(expected, response.size);
    if (card->last_step != STEP_CHALLENGE_SENT || response.size != expected.size ||
        !memeql_sec(response.data, expected.data, expected.size))
        return wrong_proof();
    piv_set_admin(card, true);
    return SW_OK;
}

static status finish_mutual(struct piv *card, const struct template *template, struct buffer *reply)
{
    uint8_t block[LARGEST_BLOCK];

    if (template->challenge.size != block_size() || template->response.size)
        return SW_WRONG_DATA;
    if (card->last_step != STEP_WITNESS_SENT || template->witness.size != block_size() ||
        !memeql_sec(template->witness.data, card->nonce, block_size()))
        return wrong_proof();
    piv_set_admin(card, true);
    return answer(reply, 0x82, encipher(template->challenge.data, block));
}

status piv_authenticate_admin(struct piv *card, uint8_t algorithm, const struct template *template,
                              struct buffer *reply)
{
    /* 2.4.2: an authentication that fails or is abandoned leaves the key unauthenticated. */
    piv_set_admin(card, false);
    if (!is_admin_algorithm(algorithm))
        return SW_WRONG_P1_P2;
    if (template->point.data || template->challenge.size > LARGEST_BLOCK)
        return SW_WRONG_DATA;
    if (template->witness.size)
        return finish_mutual(card, template, reply);
    /* Enciphering the client's own challenge would hand it the answer to ours. */
    if (template->challenge.size)
        return SW_WRONG_DATA;
    if (template->witness.data)
        return start(card, STEP_WITNESS_SENT, reply);
    if (template->challenge.data)
        return start(card, STEP_CHALLENGE_SENT, reply);
    return template->response.data ? finish_external(card, template->response) : SW_WRONG_DATA;
}
