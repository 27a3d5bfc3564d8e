#include "report/exchange.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "report/status_word.h"

struct instruction {
    const char *code;
    const char *name;
};

static const struct instruction interindustry[] = {
    {"20", "VERIFY"},
    {"24", "CHANGE REFERENCE DATA"},
    {"2A", "PERFORM SECURITY OPERATION"},
    {"2C", "RESET RETRY COUNTER"},
    {"70", "MANAGE CHANNEL"},
    {"82", "EXTERNAL AUTHENTICATE"},
    {"84", "GET CHALLENGE"},
    {"87", "GENERAL AUTHENTICATE"},
    {"88", "INTERNAL AUTHENTICATE"},
    {"A4", "SELECT"},
    {"B0", "READ BINARY"},
    {"B2", "READ RECORD"},
    {"C0", "GET RESPONSE"},
    {"CA", "GET DATA"},
    {"CB", "GET DATA"},
    {"D6", "UPDATE BINARY"},
    {"DA", "PUT DATA"},
    {"DB", "PUT DATA"},
    {"DC", "UPDATE RECORD"},
    {"E2", "APPEND RECORD"},
    {NULL, NULL},
};

/* The simulated card's. Another maker may mean anything by these. */
static const struct instruction proprietary[] = {
    {"04", "INVALIDATE"},       {"2A", "ENCIPHER"},      {"2C", "UNLOCK AREA"},
    {"40", "INSERT OBJECT"},    {"42", "ACCESS OBJECT"}, {"44", "UNBLOCK CAK"},
    {"46", "GET ACCESS RIGHT"}, {"A4", "SELECT CLASS"},  {"AE", "CERTIFY"},
    {"B0", "READ LOG"},         {"B2", "READ RECORD"},   {"CA00", "READ SERIAL"},
    {"CA01", "AREA INFO"},      {"D0", "APPEND LOG"},    {"D2", "DIVERSIFY"},
    {"DC", "UPDATE RECORD"},    {"E2", "APPEND RECORD"}, {NULL, NULL},
};

static const char *instruction_name(const struct result *run, const char *command)
{
    const struct instruction *row = NULL;

    if (strlen(command) < 8)
        return "";
    if (strchr("014567", command[0]))
        row = interindustry;
    else if (strchr("89", command[0]) && strcmp(result_text(run->target), "sim") == 0)
        row = proprietary;
    for (; row && row->code; row++) {
        if (strncmp(command + 2, row->code, strlen(row->code)) == 0)
            return row->name;
    }
    return "";
}

/* Adds up to `bytes` bytes as one word, and gives what is left. */
static const char *add_word(struct buffer *out, const char *hex, size_t bytes)
{
    const size_t size = strnlen(hex, 2 * bytes);

    if (size && out->size)
        buffer_add_byte(out, ' ');
    buffer_add(out, hex, size);
    return hex + size;
}

static void add_command(struct buffer *out, const char *hex)
{
    const size_t size = strlen(hex);

    if (strspn(hex, "0123456789ABCDEF*") < size) {
        buffer_add_text(out, hex);
        return;
    }
    for (int i = 0; i < 4; i++)
        hex = add_word(out, hex, 1);

    const size_t lc_size = strncmp(hex, "00", 2) == 0 ? 3 : 1;
    char lc[7] = "";
    strncat(lc, hex, 2 * lc_size);
    hex = add_word(out, hex, lc_size);
    hex = add_word(out, hex, strtoul(lc, NULL, 16));
    add_word(out, hex, size);
}

struct decoded_exchange exchange_decode(const struct result *run,
                                        const struct result_exchange *exchange)
{
    struct decoded_exchange decoded = {0};
    const char *response = result_text(exchange->response);
    size_t size = strlen(response);

    if (exchange->command) {
        add_command(&decoded.command, exchange->command);
        buffer_add_text(&decoded.name, instruction_name(run, exchange->command));
        if (size >= 4) {
            size -= 4;
            buffer_add_text(&decoded.sw, response + size);
            status_word_add_meaning(&decoded.meaning, response + size);
        } else {
            buffer_add_text(&decoded.meaning, size ? "no status word" : "no answer");
        }
    }
    if (exchange->note && strcasecmp(exchange->note, buffer_text(&decoded.name)) != 0)
        buffer_printf(&decoded.name, "%s%s", decoded.name.size ? ", " : "", exchange->note);
    buffer_add(&decoded.data, response, size);
    return decoded;
}

void exchange_free(struct decoded_exchange *decoded)
{
    buffer_free(&decoded->command);
    buffer_free(&decoded->name);
    buffer_free(&decoded->data);
    buffer_free(&decoded->sw);
    buffer_free(&decoded->meaning);
}

void exchange_add_answer(struct buffer *out, const struct result_answer *answer)
{
    status_word_add_list(out, result_text(answer->sw));
    if (answer->text)
        buffer_printf(out, "%s%s", answer->sw ? ", " : "", answer->text);
}
