/* The latest exchanges of a case. It holds no memory of its own, so a worker can keep it where its
 * parent will still find it after a crash. */
#ifndef RUNNER_EXCHANGE_LOG_H
#define RUNNER_EXCHANGE_LOG_H

#include <stdatomic.h>

#include "report/result.h"
#include "suite/secrets.h"
#include "suite/steps.h"

enum {
    LOG_LENGTH = 64,
    LOG_BYTES = 2100, /* of a command or a response; the rest is left out */
    LOG_NOTE_SIZE = 96,
};

struct logged_bytes {
    bool present;
    size_t size; /* before any was left out */
    uint8_t data[LOG_BYTES];
    uint8_t hidden[LOG_BYTES];
};

struct logged_exchange {
    char note[LOG_NOTE_SIZE];
    struct logged_bytes command;
    struct logged_bytes response;
};

struct exchange_log {
    atomic_ulong beats;      /* goes up as long as the case makes progress */
    atomic_bool waiting;     /* for the user's restore command, which may take any time */
    const struct step *step; /* the suite's step that is running */
    uint64_t count;
    struct logged_exchange exchanges[LOG_LENGTH];
};

/* Starts an exchange, or with no command an event. `note` may be NULL. */
void log_begin(struct exchange_log *log, const struct value *command, const char *note);
void log_answer(struct exchange_log *log, const uint8_t *response, size_t size);

/* NULL if there is none. */
const struct logged_exchange *log_last(const struct exchange_log *log);

/* Hides the data that the exchanges since number `first` brought. */
void log_hide_answers(struct exchange_log *log, uint64_t first);

/* Prints the latest exchange, and copies all of them to a failure. Both mask the secrets. */
void log_print_last(const struct exchange_log *log, const struct secrets *secrets);
void log_copy(const struct exchange_log *log, const struct secrets *secrets,
              struct result_case *result);

#endif
