/* The guardian of a card that can't be restored. Every command passes it, and it lets none through
 * that could leave a secret blocked. It goes by what was sent: a command that may be a guess costs
 * a try until the card has shown otherwise. docs/using/card-safety.md has the rules. */
#ifndef RUNNER_GUARDIAN_H
#define RUNNER_GUARDIAN_H

#include "policy/state.h"
#include "runner/plan.h"

enum {
    UNTOLD = -1,
    ASSUMED_TRIES = 3,    /* left on a card that has not told its count */
    UNSTATED_LIMIT = 127, /* of a counter whose profile does not say */
};

enum proof {
    PROOF_UNTRIED,
    PROOF_GIVEN,
    PROOF_REFUSED,
};

/* What is known of one try counter, and of its secret. */
struct watch {
    const struct try_counter *counter; /* NULL for one that the profile does not have */
    uint8_t instruction;               /* such a one is known by these two */
    uint8_t reference;

    int64_t limit;
    struct tries tries;
    int64_t found; /* the first count that the card told, before any guess; or UNTOLD */
    bool told;     /* it has told some count */
    bool exact;    /* and nothing that could change it has been sent since */
    bool used;
    bool asked;
    bool seen_blocked;
    bool query_fails; /* the card does not answer it as the profile expects */
    bool counted;     /* it has been asked after an acceptance too */
    bool given_up;    /* no way back has worked */
    bool owed;        /* a try may be gone since the secret was last accepted */

    /* How many tries the right secret gives back, as far as that has been seen. */
    int64_t gain;
    int64_t reckoned;      /* the last count that it told, less the guesses since; or UNTOLD */
    int64_t before_refill; /* the count at an acceptance that has not been measured, or UNTOLD */
    int64_t spent_since;
    bool refill_measured;
    int64_t last_rise;

    uint64_t queries; /* how many empty commands it has been sent */
    enum proof query_is_free;
    int64_t last_query;  /* what it told, if that was the last command here; or UNTOLD */
    enum proof unblock;  /* the profile's `unblock` has worked on this card */
    enum proof old_back; /* the card takes the profile's secret as a new one */

    bool asked_elsewhere; /* the profile's query sends no empty command */
    bool refuses_values;  /* it has refused a new value, which may have cost a try */

    bool accepted;  /* at some time in this run */
    bool logged_in; /* and since the guardian last logged out */
    bool doubted;   /* refused since, where it should have passed */
    bool changed_blindly;
    struct slot secret;  /* as the card now has it; unset while it is the profile's */
    struct slot perhaps; /* what it may be instead, after a command with no answer */
    struct buffer
        proof; /* the last raw command that it accepted, from INS to the end of the data */
};

/* What a command means for the counters. */
enum bearing {
    BEARING_NONE,
    BEARING_QUERY, /* it has no data, and a card may count it all the same */
    BEARING_GUESS, /* it is not meant to pass */
    BEARING_HOPE,  /* it is meant to pass, with something else than the known secret */
    BEARING_RIGHT,
};

struct sighting {
    struct watch *spends;
    enum bearing bearing;
    bool is_right; /* it has the known secret, even if it is not meant to pass */
    bool refills;  /* it is the counter's own way to present that */
    struct watch *sets;
    struct value new_secret; /* unset if it is not known */
    bool hoped;
    const struct rule *rule; /* of an operation, or NULL */
    unsigned commands;       /* sent for an operation so far, that may each be a guess */
    bool delivered;          /* some command of it may have reached the card */
    bool compared;           /* one of them is known to be */
};

/* What came of it. */
struct sequel {
    bool answered;
    bool accepted;
    bool blocked;
    bool wrong;    /* the card says that it compared the secret */
    int64_t count; /* as told, or UNTOLD */
    bool absent;   /* it does not offer the call, which says nothing of the secret */
};

/* The header of a command that spends a counter's tries, or sets its secret. */
struct signature {
    uint8_t header[4];
    const struct call *call; /* NULL if only ISO/IEC 7816-4 suggests it */
    struct watch *spends;
    struct watch *sets;
};

struct guardian {
    struct watch watches[PROFILE_COUNTER_LIMIT];
    struct watch **strays;
    size_t stray_count;
    uint64_t ignored; /* counters that are not this card's, whatever the profile says */

    struct signature *signatures;
    size_t signature_count;
    struct runner *rehearser; /* NULL until the signatures are known */

    struct sighting *call;    /* of the operation that is running, if it bears on a counter */
    struct sighting raw;      /* of the command in hand, unless that covers it */
    bool undelivered;         /* the target says that the last command never reached the card */
    const struct watch *last; /* that the last answer was about, or NULL */
    bool hoped;               /* the step in hand expects success */
    bool cannot_log_out;      /* the card has refused that */

    struct names changes; /* of struct result_left: all else that has changed on the card */
    uint64_t destructive_cases;
    struct arena arena;
};

/* guardian.c */

void guardian_start(struct guardian *guardian, const struct policy *policy);
void guardian_free(struct guardian *guardian);

/* Around each operation, whose frame is ready. The first gives false, having halted the case, if
 * it may not be sent. `sighting` is the caller's, and must last until the second. */
bool guardian_begin_call(struct runner *runner, const struct operation *operation,
                         struct sighting *sighting);
void guardian_end_call(struct runner *runner, struct sighting *sighting, bool answered);

/* Around each command, likewise. */
bool guardian_admit(struct runner *runner, const struct value *command);
void guardian_note_answer(struct runner *runner, const struct value *command, bool answered);

bool watch_may_block(const struct runner *runner, const struct watch *watch);

/* Whether its secret is what unblocks another. */
bool watch_is_way_back(const struct runner *runner, const struct watch *watch);

/* Why the counter must not be guessed at, whatever its count; or NULL. */
const char *watch_forbids_guessing(const struct runner *runner, const struct watch *watch);

/* Halts the case, and says what would let it run. */
bool watch_refuse(struct runner *runner, const struct watch *watch, const char *why);

/* Such as "'pin'", or "the secret behind INS 20, P2 08". */
const char *watch_name(struct runner *runner, const struct watch *watch);

/* watch.c */

struct watch watch_new(int64_t limit);
void watch_free(struct watch *watch);
void watch_note(struct runner *runner, const struct sighting *sighting, struct sequel sequel);

/* The card has told the tries left. */
void watch_tell(struct watch *watch, int64_t count);

/* The secret as the card now has it. */
const struct value *watch_secret(const struct watch *watch);

/* recognise.c */

/* 0 unless it is one of ISO/IEC 7816-4's commands that compare a secret. Those of one family share
 * the counter that P2 names. */
uint8_t instruction_family(uint8_t instruction);

struct sighting recognise_call(struct runner *runner, const struct operation *operation);
struct sighting recognise_command(struct runner *runner, const struct value *command);

/* Adds INS, P1, P2 and the data: all of a command that says what it presents, and to what. */
void command_add_essence(struct buffer *out, const uint8_t *command, size_t size);

/* The call's arguments, with these two in place of its own unless they are NULL. */
size_t call_arguments(const struct call *call, const struct value *value,
                      const struct value *new_secret, struct argument *arguments);

/* way_back.c */

/* Before a case: makes sure of the way back from all that its plan will spend. */
bool guardian_prepare(struct runner *runner, const struct plan *plan);

/* The tries that the counter has when it is full, or UNTOLD. On any card. */
int64_t guardian_read_limit(struct runner *runner, const struct try_counter *counter);

/* settle.c */

/* After a case: gives back the tries and the secrets. False if some are not as they were. */
bool guardian_settle(struct runner *runner);

/* log_out.c */

/* Some tokens keep a PIN verified across a reset, so one case's would open the card for the next.
 * After a reset, this calls `log_out` for each secret that has been accepted. */
bool guardian_log_out(struct runner *runner);

/* Whether that would send anything. */
bool guardian_is_logged_in(const struct runner *runner);

/* errands.c */

/* Whether there is such a routine, and the profile has all that it needs. Only a mistake in it
 * leaves a message. */
bool routine_can_run(struct runner *runner, const struct routine *routine);

/* left.c */

/* `what` and `undo` may be NULL. */
void guardian_note_change(struct runner *runner, const char *by, const char *what,
                          const char *undo);

#endif
