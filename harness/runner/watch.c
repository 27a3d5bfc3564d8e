/* What the guardian knows of a counter and its secret, after each command that bears on them. */
#include "runner/internal.h"

struct watch watch_new(int64_t limit)
{
    return (struct watch){.limit = limit,
                          .tries = {limit < ASSUMED_TRIES ? limit : ASSUMED_TRIES, limit},
                          .found = UNTOLD,
                          .reckoned = UNTOLD,
                          .before_refill = UNTOLD,
                          .last_query = UNTOLD};
}

void watch_free(struct watch *watch)
{
    buffer_free(&watch->secret.memory);
    buffer_free(&watch->perhaps.memory);
    buffer_free(&watch->proof);
}

const struct value *watch_secret(const struct watch *watch)
{
    return watch->secret.value.kind || !watch->counter ? &watch->secret.value
                                                       : &watch->counter->secret;
}

/* A count that follows an acceptance shows how many tries that gave back. */
void watch_tell(struct watch *watch, int64_t count)
{
    if (watch->before_refill != UNTOLD) {
        watch->last_rise = count + watch->spent_since - watch->before_refill;
        watch->gain = watch->last_rise > watch->gain ? watch->last_rise : watch->gain;
        watch->refill_measured |= watch->before_refill < watch->limit;
        watch->before_refill = UNTOLD;
    }
    if (!watch->told && !watch->accepted)
        watch->found = count + watch->spent_since;
    watch->tries.least = count < watch->tries.most ? count : watch->tries.most;
    watch->reckoned = count;
    watch->told = true;
    watch->exact = count <= watch->tries.most;
}

static void charge(struct watch *watch, bool surely)
{
    (surely ? tries_spend : tries_may_spend)(&watch->tries);
    watch->spent_since += surely;
    watch->reckoned -= surely && watch->reckoned > 0;
    watch->owed = true;
    watch->exact = false;
}

/* Two queries in a row show whether they cost anything. */
static void note_query(struct watch *watch, struct sequel sequel)
{
    const int64_t before = watch->last_query;

    watch->queries++;
    if (sequel.accepted)
        return;
    if (sequel.count > 0 && sequel.count == before && watch->query_is_free == PROOF_UNTRIED)
        watch->query_is_free = PROOF_GIVEN;
    if (sequel.count != UNTOLD && sequel.count < before && watch->query_is_free == PROOF_UNTRIED) {
        watch->query_is_free = PROOF_REFUSED;
        watch->gain += watch->refill_measured && watch->last_rise == watch->gain;
        watch->found += watch->found != UNTOLD;
    }
    if (watch->query_is_free == PROOF_GIVEN)
        watch->owed &= watch->tries.most < watch->limit;
    else
        charge(watch, watch->query_is_free == PROOF_REFUSED);
    if (sequel.count != UNTOLD)
        watch_tell(watch, sequel.count);
    watch->last_query = sequel.count;
}

static void note_acceptance(struct watch *watch, bool refills)
{
    const bool was_full = watch->exact && watch->tries.least == watch->limit;

    watch->before_refill = refills ? watch->reckoned : UNTOLD;
    watch->reckoned = UNTOLD;
    watch->spent_since = 0;
    tries_refill(&watch->tries, watch->limit, refills ? watch->gain : 0);
    watch->exact = was_full;
    watch->owed = !refills && !was_full;
    watch->accepted = watch->logged_in = true;
    watch->doubted = false;
}

/* The secret is known to be right, so it is the new value that the card objects to. */
static bool refuses_the_value(const struct runner *runner, const struct sighting *sighting,
                              struct sequel sequel)
{
    const struct watch *watch = sighting->spends;

    return sighting->sets && watch->accepted && !sequel.wrong && !sequel.blocked &&
           (runner->care.probing || !watch->perhaps.value.kind);
}

static void note_guess(struct runner *runner, const struct sighting *sighting, struct sequel sequel)
{
    struct watch *watch = sighting->spends;

    watch->last_query = UNTOLD;
    if (sequel.accepted && (sighting->is_right || sighting->bearing == BEARING_HOPE)) {
        note_acceptance(watch, sighting->refills);
        if (sighting->is_right) {
            watch->perhaps.value.kind = VALUE_UNSET;
            watch->changed_blindly = false;
        }
        return;
    }
    charge(watch, sequel.answered && !sequel.accepted && !sequel.absent &&
                      (!sighting->is_right || (sequel.count != UNTOLD && !sequel.blocked)));
    for (unsigned i = 1; i < sighting->commands && watch->query_is_free != PROOF_GIVEN; i++)
        charge(watch, false);
    if (sequel.count != UNTOLD)
        watch_tell(watch, sequel.count);
    if (sequel.blocked)
        watch->tries.least = 0;
    watch->seen_blocked |= sighting->is_right && watch->tries.most == 0;
    if (sighting->bearing != BEARING_RIGHT || !sequel.answered || sequel.absent)
        return;
    if (refuses_the_value(runner, sighting, sequel))
        watch->refuses_values = true;
    else if (watch->accepted || !sequel.blocked)
        watch->doubted = true;
}

static void note_new_secret(const struct sighting *sighting, struct sequel sequel)
{
    struct watch *watch = sighting->sets;
    const bool is_profiles = values_agree(&sighting->new_secret, &watch->counter->secret);

    watch->used = true;
    if (sequel.answered && !sequel.accepted)
        return;
    watch->last_query = UNTOLD;
    if (!value_is_known(&sighting->new_secret)) {
        watch->changed_blindly = watch->doubted = watch->owed = true;
        return;
    }
    if (!values_agree(&sighting->new_secret, watch_secret(watch))) {
        slot_store(&watch->perhaps, sequel.answered ? watch_secret(watch) : &sighting->new_secret);
        watch->owed = true;
        watch->doubted |= !sequel.answered;
    }
    if (!sequel.answered)
        return;
    slot_store(&watch->secret, is_profiles ? &(struct value){0} : &sighting->new_secret);
    if (watch == sighting->spends)
        return;
    /* An unblock proves nothing until the secret has been accepted, but it may be tried again. */
    tries_refill(&watch->tries, watch->limit, watch->accepted ? 0 : ASSUMED_TRIES);
    watch->before_refill = watch->reckoned = UNTOLD;
    watch->exact = watch->doubted = false;
    watch->owed = true;
}

void watch_note(struct runner *runner, const struct sighting *sighting, struct sequel sequel)
{
    runner->guardian.last = sighting->spends;
    if (sighting->spends && sighting->bearing == BEARING_QUERY)
        note_query(sighting->spends, sequel);
    else if (sighting->spends)
        note_guess(runner, sighting, sequel);
    if (sighting->spends)
        sighting->spends->used = true;
    if (sighting->sets)
        note_new_secret(sighting, sequel);
}
