#include "tear/walk.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/interrupt.h"
#include "target/apdu_form.h"
#include "tear/snapshot.h"

enum {
    EVERY_BYTE_LIMIT = 64,
    SHORTEST_SECRET = 4,
};

struct repeat {
    uint64_t counts[TEAR_COUNTS];
    size_t first_violation; /* in repeats->violations */
    size_t violation_count;
};

struct walk {
    const struct walk_card *card;
    struct judge *judge;
    struct repeats *repeats;
    const struct schedule *only;
    struct tear_progress *progress;
    struct violations *violations;
    struct subject subject;

    struct buffer ram; /* these two from before subject.first */
    struct random random;
    size_t checkpoint; /* an event that starts a session, or the case */
    struct snapshot checkpoint_memory;
};

static bool has_fault(const struct chip *chip)
{
    return chip->cut.write || chip->failing || chip->stuck_count;
}

static bool play(struct walk *walk, size_t index)
{
    struct subject *subject = &walk->subject;
    const struct event *event = &subject->recording->events[index];

    return subject_play(subject, event) == event->answer;
}

/* Back to the memory and the session from before subject.first. */
static void rewind_card(struct walk *walk)
{
    const struct walk_card *card = walk->card;

    if (card->ram) {
        write_log_undo_to(&walk->subject.write_log, 0);
        memcpy(card->ram, walk->ram.data, card->ram_size);
        card->chip->random = walk->random;
        return;
    }
    snapshot_restore(&walk->checkpoint_memory, card->chip);
    for (size_t i = walk->checkpoint; i < walk->subject.first; i++)
        play(walk, i);
    write_log_begin(&walk->subject.write_log);
}

static void read_attempt(const struct subject *subject, struct attempt *attempt)
{
    attempt->status = response_status(&subject->response);
    write_log_copy_since(&subject->write_log, 0, &attempt->writes);
}

static uint64_t hash_attempt(uint64_t hash, const struct attempt *attempt)
{
    return memo_hash(hash + attempt->status, attempt->writes.bytes.data,
                     attempt->writes.bytes.size);
}

static bool is_new_twin(const struct subject *subject, const struct attempt *twin)
{
    for (size_t i = 0; i < subject->twin_count; i++)
        if (hash_attempt(0, &subject->twins[i]) == hash_attempt(0, twin))
            return false;
    return twin->status != subject->attempt.status && !attempt_succeeded(twin);
}

static void try_twin(struct walk *walk, size_t part, size_t offset)
{
    struct subject *subject = &walk->subject;
    struct event changed = subject->recording->events[part];
    uint8_t *data = xmemdup(changed.data, changed.size);
    struct attempt twin = {0};

    data[offset] ^= 1;
    changed.data = data;
    rewind_card(walk);
    for (size_t i = subject->first; i <= subject->last; i++)
        subject_play(subject, i == part ? &changed : &subject->recording->events[i]);
    free(data);
    read_attempt(subject, &twin);
    if (!is_new_twin(subject, &twin)) {
        buffer_free(&twin.writes.bytes);
        return;
    }
    subject->twins = xgrow(subject->twins, subject->twin_count, sizeof twin);
    subject->twins[subject->twin_count++] = twin;
}

static void find_twins(struct walk *walk)
{
    for (size_t part = walk->subject.first; part <= walk->subject.last; part++) {
        const struct event *event = &walk->subject.recording->events[part];
        struct apdu_form form;

        if (!apdu_form_of(event->data, event->size, &form))
            continue;

        const size_t stride = form.data_size > EVERY_BYTE_LIMIT ? SHORTEST_SECRET : 1;

        for (size_t back = 1; back <= form.data_size; back += stride)
            try_twin(walk, part, (size_t)(form.data - event->data) + form.data_size - back);
    }
}

static void forget_twins(struct subject *subject)
{
    while (subject->twin_count > 0)
        buffer_free(&subject->twins[--subject->twin_count].writes.bytes);
}

static uint64_t repeat_key(const struct walk *walk)
{
    const struct subject *subject = &walk->subject;
    const struct chip *chip = walk->card->chip;
    const struct event *command = subject_command(subject);
    uint64_t hash = memo_hash((uintptr_t)chip->fresh, command->data, command->size);

    if (walk->judge->context)
        hash ^= walk->judge->context(walk->judge, subject);
    for (uint32_t i = 0; i < chip->changed_count; i++) {
        const size_t at = (size_t)chip->changed[i] * CARDPROOF_PAGE_SIZE;

        if (memcmp(chip->image.memory + at, chip->fresh + at, CARDPROOF_PAGE_SIZE) != 0)
            hash ^= memo_hash(at << 32, chip->image.memory + at, CARDPROOF_PAGE_SIZE);
    }
    for (size_t i = 0; i < subject->twin_count; i++)
        hash = hash_attempt(hash, &subject->twins[i]);
    return hash_attempt(hash, &subject->attempt);
}

/* A repeat counts and fails as it did the first time, so that the results do not depend on how the
 * cases are shared out. */
static bool recall(struct walk *walk, uint64_t key)
{
    const struct repeats *repeats = walk->repeats;
    uint64_t index;

    if (!memo_get(&repeats->index, key, &index))
        return false;

    const struct repeat *repeat = &repeats->items[index];

    for (size_t i = 0; i < TEAR_COUNTS; i++)
        walk->progress->counts[i] += repeat->counts[i];
    for (size_t i = 0; i < repeat->violation_count; i++) {
        struct violation violation = repeats->violations.items[repeat->first_violation + i];

        violation.schedule.case_id = walk->progress->schedule.case_id;
        violation.schedule.command = walk->progress->schedule.command;
        violations_add(walk->violations, &violation);
    }
    return true;
}

static void judge_anew(struct walk *walk, uint64_t key)
{
    struct repeats *repeats = walk->repeats;
    const uint64_t *counts = walk->progress->counts;
    const size_t earlier = walk->violations->count;
    struct repeat repeat = {.first_violation = repeats->violations.count};

    memcpy(repeat.counts, counts, sizeof repeat.counts);
    cuts_judge(walk->judge, &walk->subject, walk->only, walk->progress, walk->violations);
    for (size_t i = 0; i < TEAR_COUNTS; i++)
        repeat.counts[i] = counts[i] - repeat.counts[i];
    for (size_t i = earlier; i < walk->violations->count; i++, repeat.violation_count++)
        violations_add(&repeats->violations, &walk->violations->items[i]);
    memo_add(&repeats->index, key, repeats->count);
    repeats->items = xgrow(repeats->items, repeats->count, sizeof repeat);
    repeats->items[repeats->count++] = repeat;
}

static void name_command(const struct walk *walk)
{
    const struct judge *judge = walk->judge;
    const struct event *command = subject_command(&walk->subject);
    struct buffer name = {0};

    if (!judge->add_guess_name || !judge->add_guess_name(judge, &walk->subject, &name))
        buffer_printf(&name, "INS %02X", command->size > 1 ? command->data[1] : 0);
    snprintf(walk->progress->command, sizeof walk->progress->command, "%s", buffer_text(&name));
    buffer_free(&name);
}

/* The command has just run, and the card ends as if nothing else had. */
static enum walk_end examine(struct walk *walk)
{
    struct subject *subject = &walk->subject;

    read_attempt(subject, &subject->attempt);

    const bool may_hold_secret = walk->judge->may_hold_secret(walk->judge, subject);

    if (writes_count(&subject->attempt.writes) == 0 && !may_hold_secret)
        return WALK_DONE;

    uint64_t key = walk->judge->context ? repeat_key(walk) : 0;

    if (walk->judge->context && recall(walk, key))
        return WALK_DONE;
    name_command(walk);
    if (may_hold_secret)
        find_twins(walk);
    write_log_undo_to(&subject->write_log, 0);
    key = walk->judge->context ? key : repeat_key(walk);
    if (!recall(walk, key))
        judge_anew(walk, key);
    forget_twins(subject);
    rewind_card(walk);
    for (size_t i = subject->first; i <= subject->last; i++)
        if (!play(walk, i))
            return WALK_UNREPEATABLE;
    return WALK_DONE;
}

/* The write log still holds the writes of the event before. */
static bool continues_chain(const struct subject *subject, size_t index)
{
    const struct event *event = &subject->recording->events[index];
    const struct event *previous = event - 1;

    return index > 0 && previous->kind == EVENT_SEND && write_log_mark(&subject->write_log) == 0 &&
           previous->size >= APDU_HEADER_SIZE && event->size >= APDU_HEADER_SIZE &&
           previous->data[0] == (event->data[0] | CLA_CHAINING) &&
           memcmp(previous->data + 1, event->data + 1, APDU_HEADER_SIZE - 1) == 0;
}

static enum walk_end send_command(struct walk *walk, size_t index)
{
    const struct walk_card *card = walk->card;
    struct subject *subject = &walk->subject;
    const uint32_t number = subject->recording->events[index].number;
    const bool under_fault = has_fault(card->chip) || !card->chip->powered;

    walk->progress->schedule.command = number;
    if (!continues_chain(subject, index)) {
        subject->first = index;
        write_log_begin(&subject->write_log);
        buffer_truncate(&walk->ram, 0);
        buffer_add(&walk->ram, card->ram, card->ram_size);
        walk->random = card->chip->random;
    }
    subject->last = index;
    if (!play(walk, index))
        return WALK_UNREPEATABLE;
    if (walk->only && walk->only->command != number)
        return WALK_DONE;
    if (!under_fault)
        return examine(walk);
    walk->progress->counts[COUNT_UNDER_FAULT] += write_log_mark(&subject->write_log) > 0;
    return WALK_DONE;
}

static enum walk_end take_step(struct walk *walk, size_t index)
{
    struct subject *subject = &walk->subject;
    const struct chip *chip = walk->card->chip;
    const enum event_kind kind = subject->recording->events[index].kind;

    if (kind == EVENT_SEND)
        return send_command(walk, index);
    if (kind == EVENT_RESET) {
        subject->session = index;
        subject->session_random = chip->random;
    }
    if (kind == EVENT_RESET && !has_fault(chip) && !walk->card->ram) {
        walk->checkpoint = index;
        snapshot_take(&walk->checkpoint_memory, chip);
    }
    return play(walk, index) ? WALK_DONE : WALK_UNREPEATABLE;
}

enum walk_end walk_case(const struct walk_card *card, const struct recording *recording,
                        struct judge *judge, struct repeats *repeats, const struct schedule *only,
                        struct tear_progress *progress, struct violations *violations)
{
    struct walk walk = {
        .card = card,
        .judge = judge,
        .repeats = repeats,
        .only = only,
        .progress = progress,
        .violations = violations,
        .subject = {.target = card->target, .runner = card->runner, .recording = recording}};
    enum walk_end end = WALK_DONE;

    write_log_attach(&walk.subject.write_log, card->chip);
    for (size_t i = 0; i < recording->count && end == WALK_DONE; i++)
        end = interrupt_seen() ? WALK_INTERRUPTED : take_step(&walk, i);

    write_log_detach(&walk.subject.write_log);
    buffer_free(&walk.subject.attempt.writes.bytes);
    buffer_free(&walk.subject.response);
    free(walk.subject.twins);
    buffer_free(&walk.ram);
    snapshot_free(&walk.checkpoint_memory);
    return end;
}

void repeats_free(struct repeats *repeats)
{
    memo_free(&repeats->index);
    free(repeats->items);
    free(repeats->violations.items);
}
