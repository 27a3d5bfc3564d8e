/* What an answer gives away, and what it adds to the coverage. */
#include "fuzz/any_card/oracle.h"

#include <stdio.h>

#include "fuzz/any_card/edits.h"
#include "target/apdu_form.h"

#define SW_DENIED 0x6982U
#define MIN_LEAK_SIZE 4U /* a shorter secret is in many answers by chance */

/* A card may give back what it was sent, in any order. */
static bool was_told(const struct oracle *oracle, const struct token *secret)
{
    for (size_t i = 0; i < secret->bytes.size; i++) {
        if (!oracle->told[secret->bytes.data[i]])
            return false;
    }
    return true;
}

/* Test data often counts up, and so holds a secret such as 12345678. Such a one must stand out from
 * the bytes beside it. */
static bool shows(struct input data, struct input secret)
{
    size_t counted = 1;

    while (counted < secret.size && secret.data[counted] == secret.data[counted - 1] + 1)
        counted++;
    if (counted < secret.size)
        return holds(data, secret);
    for (size_t at = 0; data.size > secret.size && at <= data.size - secret.size; at++) {
        const uint8_t *part = data.data + at;

        if (part[0] == secret.data[0] && holds((struct input){part, secret.size}, secret) &&
            (at == 0 || part[-1] + 1 != part[0]) &&
            (at + secret.size == data.size || part[secret.size] != part[secret.size - 1] + 1))
            return true;
    }
    return false;
}

static void judge_length(struct oracle *oracle, const struct seen_exchange *exchange, size_t size)
{
    char detail[sizeof oracle->trial->finding.detail];
    char check[sizeof oracle->check];

    if (!exchange->le || size <= exchange->le || !oracle->grammar->policy->keeps_to_le)
        return;
    snprintf(detail, sizeof detail, "INS %02X asked for at most %zu bytes, and got %zu",
             exchange->header[1], exchange->le, size);
    snprintf(check, sizeof check, "len(data) <= %zu", exchange->le);
    oracle_find(oracle, (struct fault_report){FINDING_CONFORMANCE, NULL,
                                              "an answer is longer than its Le", detail, check});
}

void oracle_judge_data(struct oracle *oracle, const struct seen_exchange *exchange,
                       struct input data)
{
    const struct names *secrets = &oracle->grammar->confidential;
    const struct token *leaked = NULL;
    char text[sizeof oracle->check];

    /* One secret may be the start of another. */
    for (size_t i = 0; i < secrets->count; i++) {
        const struct token *secret = secrets->entries[i].item;

        if (secret->bytes.size >= (leaked ? leaked->bytes.size + 1 : MIN_LEAK_SIZE) &&
            shows(data, secret->bytes) && !was_told(oracle, secret))
            leaked = secret;
    }
    if (leaked) {
        snprintf(text, sizeof text, "not contains(data, %s)", leaked->name);
        oracle_find(oracle, (struct fault_report){
                                FINDING_SECURITY, leaked->name, "the secret is in a response",
                                "no command had given the card these bytes as data", text});
    }
    judge_length(oracle, exchange, data.size);
    if (exchange->sw != SW_DENIED)
        return;
    snprintf(text, sizeof text, "INS %02X", exchange->header[1]);
    oracle_find(oracle, (struct fault_report){FINDING_SECURITY, text, "data comes with a refusal",
                                              "the card says 6982, and answers all the same",
                                              "sw != 0x6982 or len(data) == 0"});
}

/* A command that the card knows may matter in one state of the policy and not in another, and code
 * that was first reached with the oracle lost is worth reaching again. */
void oracle_add_features(const struct oracle *oracle, const struct seen_exchange *exchange)
{
    const uint8_t *header = exchange->header;
    const bool known = oracle->grammar->instructions[header[1]].known;
    const uint32_t sw = (exchange->sw >> 8 & 0xF3) == 0x61 || exchange->sw >> 8 == 0x6C
                            ? exchange->sw & 0xFF00U
                            : exchange->sw;

    if (exchange->ignored)
        return;
    if (!exchange->succeeded || header[0] & CLA_CHAINING) {
        trial_feature(oracle->trial, sw << 8 | (known ? header[1] : 0));
        return;
    }
    trial_feature(oracle->trial, ((sw << 8 | header[1]) << 3 | (header[2] == 0xFF ? 4U : 0)) +
                                     (oracle->lost ? 0 : 1U + (oracle->spent != 0)) +
                                     0x10001U * (oracle->lost ? 0 : (uint32_t)oracle->presented));
    if (header[1] == INS_SELECT && header[2] != SELECT_BY_NAME && exchange->data.size >= 2)
        trial_feature(oracle->trial, (uint32_t)exchange->data.data[exchange->data.size - 2] << 8 |
                                         exchange->data.data[exchange->data.size - 1]);
}
