/* The oracle for any card. From commands and answers alone, it follows the profile's policy: which
 * rights the card may hold, and each secret's value and tries.
 *
 * A call that the policy describes is judged by it. Any other command is foreign, and is known only
 * by its bytes. One that carries no secret earns nothing and gives no try back. One that the card
 * carries out once a secret has been presented may have changed that secret, and an administrator's
 * may have changed anything. */
#ifndef FUZZ_ANY_CARD_ORACLE_H
#define FUZZ_ANY_CARD_ORACLE_H

#include "fuzz/any_card/call_cache.h"
#include "fuzz/any_card/input_format.h"
#include "target/apdu_form.h"

#define SELECT_BY_NAME 0x04U

/* What a logical channel has selected. */
enum selection {
    SELECTED_HOME,       /* what the profile's operations expect */
    SELECTED_OTHER_FILE, /* in the same application */
    SELECTED_ELSEWHERE,
};

struct followed {
    struct tries tries;
    const struct token *value; /* as the card now has it */
};

/* One command and its status word. */
struct seen_exchange {
    struct input command;
    uint8_t header[APDU_HEADER_SIZE];
    struct input data; /* all after P3, if the lengths fit no case */
    bool well_formed;
    size_t le; /* of a short command, unless it has none or T=0 drops it; otherwise 0 */
    unsigned channel;
    enum selection selection; /* before it */
    uint16_t sw;              /* 0 if the power was cut */
    bool succeeded;           /* or may have, before a cut */
    bool acted;               /* it may have had some of its effect */
    bool ignored;             /* the card does not know the instruction or the class */
};

/* What the commands of one move have shown. Each set is of secrets. */
struct observed {
    uint64_t seen;            /* in their bytes */
    uint64_t carried;         /* of those, the ones that the card may have taken */
    uint64_t carried_earlier; /* before the last command */
    uint64_t at_risk;         /* each of `risks` commands may have cost these a try */
    unsigned risks;
    uint64_t set;
    bool alters; /* the card may have carried out a command that is not harmless */
    bool redefines;
    bool unblocks; /* a RESET RETRY COUNTER succeeded */
    bool stranger;
    bool in_place;    /* a command met the selection that its operation expects */
    bool selects;     /* a SELECT succeeded */
    bool in_chain;    /* it began while a chain was open */
    bool has_command; /* other than GET RESPONSE */
    bool acted;       /* on the last command */
    uint16_t sw;      /* of that one; 0 if the power was cut */
    size_t data_size; /* of that one, without padding */
    unsigned commands;
};

struct oracle {
    const struct grammar *grammar;
    bool t0; /* the card speaks it */
    struct trial *trial;

    /* Of the input. */
    struct followed secrets[GRAMMAR_SECRET_LIMIT];
    uint64_t changed;       /* the secrets that are no longer the profile's */
    uint64_t loose;         /* those whose value, tries and rights are no longer known */
    uint64_t loose_rights;  /* so a reset does not end these */
    uint64_t spent;         /* those that a try may have gone of */
    bool lost;              /* the card may have been redefined: only leaks and Le are judged */
    bool deaf;              /* not even those */
    bool disturbed;         /* a refusal may have a reason that the policy does not know */
    bool damaged;           /* so it may refuse anything */
    bool blocked_elsewhere; /* another application may now offer a factory reset */
    bool told[256];         /* byte values that commands have given the card as data */

    /* Since the last reset. */
    struct rights rights;
    uint64_t presented; /* secrets */
    bool stranger;      /* the card took a secret that the profile does not know as such */
    enum selection selections[CHANNEL_COUNT + 1]; /* the last is for all further channels */
    unsigned open_channels;                       /* a bit for each */
    bool chain_is_open;
    struct buffer chain; /* the data of the chained commands so far */

    /* Of the move. */
    bool judges_bytes; /* its commands are foreign from the start */
    bool is_listed;    /* they are the profile's own */
    bool gives_data;   /* they are more than guesses at secrets */
    struct observed move;
    /* For a suite, and only if the trial has a trail: what the oracle took from this move's answer,
     * and after a finding, a condition that a sound card meets. Each may be empty. */
    char premise[96];
    char check[160];
};

/* Whether `part`, which is not empty, is in `whole`. */
static inline bool holds(struct input whole, struct input part)
{
    for (size_t at = 0; part.size && at + part.size <= whole.size; at++) {
        size_t same = 0;

        while (same < part.size && whole.data[at + same] == part.data[same])
            same++;
        if (same == part.size)
            return true;
    }
    return false;
}

/* oracle.c */

void oracle_begin(struct oracle *oracle, struct trial *trial);
void oracle_note_reset(struct oracle *oracle);
void oracle_note_damage(struct oracle *oracle);

/* The rights that the card may hold on that channel. */
struct rights oracle_rights(const struct oracle *oracle, unsigned channel);
enum permission oracle_permits(const struct oracle *oracle, struct rights rights,
                               const struct rule *rule);

/* A move is a start, its exchanges, and then one of the ends. `verb` is NULL for commands that
 * are raw or edited. */
void oracle_begin_move(struct oracle *oracle, const struct verb *verb);
void oracle_end_foreign(struct oracle *oracle);

/* For the other parts. */
uint64_t oracle_rights_of(const struct oracle *oracle, uint64_t secrets);
void oracle_present(struct oracle *oracle, uint64_t secrets);
void oracle_risk(struct oracle *oracle, uint64_t secrets);
void oracle_loosen(struct oracle *oracle, uint64_t secrets);
void oracle_allow_effects(struct oracle *oracle);

struct fault_report {
    enum finding_kind kind;
    const char *subject; /* or NULL */
    const char *fault;
    const char *detail;
    const char *check;
};
void oracle_find(struct oracle *oracle, struct fault_report report);

/* oracle_commands.c */

/* The response is empty if the power was cut. */
void oracle_note_exchange(struct oracle *oracle, struct input command, struct input response);

/* An operation has made this command from the profile's secret of that number. */
void oracle_note_source(struct oracle *oracle, struct input command, uint32_t number);

/* oracle_selection.c and oracle_answers.c, for that */

void oracle_follow_selection(struct oracle *oracle, const struct seen_exchange *exchange,
                             struct input response);
void oracle_judge_data(struct oracle *oracle, const struct seen_exchange *exchange,
                       struct input data);
void oracle_add_features(const struct oracle *oracle, const struct seen_exchange *exchange);

/* oracle_access.c: for a verb that has a rule */

void oracle_judge_access(struct oracle *oracle, const struct verb *verb, struct call_result result,
                         unsigned channel);

/* oracle_calls.c */

/* Ends a move that sent the verb's commands as they are, but for their channel. */
void oracle_end_call(struct oracle *oracle, const struct verb *verb, struct call_result result,
                     unsigned channel);

/* Ends one that changed them. */
void oracle_end_edited(struct oracle *oracle, const struct verb *verb);

#endif
