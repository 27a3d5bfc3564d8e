#include "runner/exchange_log.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/text.h"
#include "target/apdu_form.h"

static size_t kept(const struct logged_bytes *bytes)
{
    return bytes->size < LOG_BYTES ? bytes->size : LOG_BYTES;
}

static void keep(struct logged_bytes *bytes, const uint8_t *data, const uint8_t *hidden,
                 size_t size)
{
    bytes->present = true;
    bytes->size = size;
    if (size == 0)
        return;
    memcpy(bytes->data, data, kept(bytes));
    if (hidden)
        memcpy(bytes->hidden, hidden, kept(bytes));
    else
        memset(bytes->hidden, 0, kept(bytes));
}

void log_begin(struct exchange_log *log, const struct value *command, const char *note)
{
    struct logged_exchange *exchange = &log->exchanges[log->count++ % LOG_LENGTH];

    exchange->command.present = exchange->response.present = false;
    exchange->note[0] = '\0';
    if (note)
        strncat(exchange->note, note, LOG_NOTE_SIZE - 1);
    if (command)
        keep(&exchange->command, command->data, command->hidden, command->size);
}

const struct logged_exchange *log_last(const struct exchange_log *log)
{
    return log->count ? &log->exchanges[(log->count - 1) % LOG_LENGTH] : NULL;
}

void log_answer(struct exchange_log *log, const uint8_t *response, size_t size)
{
    struct logged_exchange *exchange = &log->exchanges[(log->count - 1) % LOG_LENGTH];

    keep(&exchange->response, response, NULL, size);
    if (exchange->command.present && size > LOG_BYTES)
        memcpy(exchange->response.data + LOG_BYTES - APDU_SW_SIZE, response + size - APDU_SW_SIZE,
               APDU_SW_SIZE);
}

/* How many of the response's bytes come before its status word. */
static size_t data_size(const struct logged_exchange *exchange)
{
    const size_t size = exchange->response.present ? kept(&exchange->response) : 0;

    return exchange->command.present && size >= APDU_SW_SIZE ? size - APDU_SW_SIZE : size;
}

static uint64_t oldest(const struct exchange_log *log)
{
    return log->count > LOG_LENGTH ? log->count - LOG_LENGTH : 0;
}

void log_hide_answers(struct exchange_log *log, uint64_t first)
{
    for (uint64_t i = first > oldest(log) ? first : oldest(log); i < log->count; i++) {
        struct logged_exchange *exchange = &log->exchanges[i % LOG_LENGTH];

        memset(exchange->response.hidden, 1, data_size(exchange));
    }
}

/* Secrets are looked for from `from` to `to`, so that none is seen in a header by chance. */
static char *masked_hex(const struct logged_bytes *bytes, size_t from, size_t to,
                        const struct secrets *secrets)
{
    uint8_t hidden[LOG_BYTES];
    struct value value = value_of_bytes(bytes->data, kept(bytes));
    struct buffer text = {0};

    if (!bytes->present)
        return NULL;
    value.hidden = memcpy(hidden, bytes->hidden, value.size);
    if (from < to)
        secrets_find(secrets, bytes->data + from, to - from, hidden + from);
    value_add_text(&text, &value, true);
    return buffer_take(&text);
}

static struct result_exchange describe(const struct logged_exchange *exchange,
                                       const struct secrets *secrets)
{
    const bool shortened = (exchange->command.present && exchange->command.size > LOG_BYTES) ||
                           (exchange->response.present && exchange->response.size > LOG_BYTES);
    struct result_exchange text = {
        masked_hex(&exchange->command, APDU_HEADER_SIZE, kept(&exchange->command), secrets),
        masked_hex(&exchange->response, 0, data_size(exchange), secrets),
        exchange->note[0] || shortened
            ? xformat("%.*s%s", LOG_NOTE_SIZE, exchange->note, shortened ? " (shortened)" : "")
            : NULL,
    };

    secrets_mask(secrets, text.note);
    return text;
}

void log_print_last(const struct exchange_log *log, const struct secrets *secrets)
{
    struct result_exchange text = describe(log_last(log), secrets);

    if (text.command)
        printf("  > %s%s", text.command, text.note ? "  " : "");
    text_print(stdout, text.command ? "" : "  ");
    text_print(stdout, result_text(text.note));
    printf(text.response ? "\n  < %s\n" : "\n%s", result_text(text.response));
    fflush(stdout);
    free(text.command);
    free(text.response);
    free(text.note);
}

void log_copy(const struct exchange_log *log, const struct secrets *secrets,
              struct result_case *result)
{
    struct result_failure *failure = &result->failure;

    failure->exchanges_omitted = oldest(log);
    for (uint64_t i = oldest(log); i < log->count; i++) {
        failure->exchanges =
            xgrow(failure->exchanges, failure->exchange_count, sizeof *failure->exchanges);
        failure->exchanges[failure->exchange_count++] =
            describe(&log->exchanges[i % LOG_LENGTH], secrets);
    }
}
