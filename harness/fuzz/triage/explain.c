#include "fuzz/triage/explain.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "base/hex.h"
#include "base/text.h"
#include "fuzz/triage/shrink.h"

#define SECONDS_TO_SHRINK 3.0
#define SECONDS_OF_A_KNOWN_HANG 1.0
#define STEPS_SHOWN 40U

static char *hex_of(const struct trail *trail, struct trail_span span)
{
    return hex_text(trail_bytes(trail, span), span.size);
}

static struct result_answer answer_of(const struct trail *trail, struct trail_span span,
                                      bool or_damaged)
{
    if (span.size < 2)
        return (struct result_answer){0};

    char *text = hex_of(trail, span);
    char *status = text + 2 * (span.size - (size_t)2);
    char *sw = xformat("%s%s", status, or_damaged ? " 6581" : "");

    *status = '\0';
    return (struct result_answer){sw, text};
}

static char *describe_fault(const struct fault *fault)
{
    if (fault->kind == FAULT_POWER_CUT)
        return xformat("the power will fail at page write %u (tear: %s)", fault->write,
                       tear_style_name(fault->style));
    if (fault->kind == FAULT_FAILED_WRITE)
        return xformat("page write %u will have no effect", fault->write);
    return xformat("bit %02X of the byte at %04X sticks at %d", fault->bits, fault->address,
                   fault->kind == FAULT_STUCK_AT_1);
}

static void add_step(struct result_case *item, const struct trail *trail,
                     const struct trail_step *step)
{
    const char *part = step->text.size ? trail_text(trail, step->text) : "unused memory";
    char *bytes = hex_of(trail, step->bytes);
    char *answer = hex_of(trail, step->answer);
    char *expected = hex_of(trail, step->expected);
    char *note = NULL;

    if (step->kind == TRAIL_SEND)
        result_case_add_exchange(item, bytes, answer, step->cut ? "power cut" : NULL);
    else if (step->kind == TRAIL_RESET)
        note = xstrdup(step->cut ? "cold reset, during which the power fails" : "cold reset");
    else if (step->kind == TRAIL_FAULT)
        note = describe_fault(&step->fault);
    else if (step->kind == TRAIL_POKE)
        note = xformat("damage writes %s at %04X, in %s", bytes, step->fault.address, part);
    else if (step->kind == TRAIL_HOLDS)
        note = xformat("%s has %s at %04X, not %s", part, answer, step->fault.address, expected);
    if (note)
        result_case_add_exchange(item, NULL, NULL, note);
    free(bytes);
    free(answer);
    free(expected);
    free(note);
}

static void add_trail(struct result_case *item, const struct trail *trail)
{
    const size_t first = trail->step_count > STEPS_SHOWN ? trail->step_count - STEPS_SHOWN : 0;
    const struct trail_step *last = trail_last(trail);

    if (trail->card[0])
        item->failure.step = xformat("the last below, on %s", trail->card);
    item->failure.exchanges_omitted = first;
    for (size_t i = first; i < trail->step_count; i++) {
        if (!trail_is_idle_fault(trail, i))
            add_step(item, trail, &trail->steps[i]);
    }
    if (trail_ends_in_wrong_answer(trail)) {
        item->failure.expected = answer_of(trail, last->expected, last->or_damaged);
        item->failure.actual = answer_of(trail, last->answer, false);
    }
}

void explain_briefly(const struct finding *finding, struct result_case *item)
{
    struct result_failure *failure = &item->failure;

    if (!item->name)
        item->name = xstrdup(finding->cause);
    if (!failure->cause) {
        failure->cause = xstrdup(item->name);
        failure->kind = failure_kind_of(finding);
    }
    free(failure->message);
    failure->message = xstrdup(finding->detail);
}

void explain_rerun(const struct sandbox_task *task, struct result_case *item)
{
    struct buffer command = {0};

    buffer_printf(&command, "cardproof replay --fuzzer %s %s%s", task->fuzzer->name,
                  task->program ? "--sanitizer memory " : "",
                  task->keep_going ? "--keep-going " : "");
    for (const char *const *word = task->fuzzer->run_options; word && *word; word++) {
        text_add_shell_word(&command, *word);
        buffer_add_byte(&command, ' ');
    }
    text_add_shell_word(&command, item->file);
    free(item->failure.rerun);
    item->failure.rerun = buffer_take(&command);
}

bool explain_finding(struct sandbox *sandbox, struct sandbox_task task, struct result_case *item)
{
    struct buffer smallest = {0};

    task.sought = task.keep_going ? item->name : NULL;
    if (item->name && cause_is_hang(item->name))
        task.timeout = SECONDS_OF_A_KNOWN_HANG;
    if (!shrink(sandbox, task, SECONDS_TO_SHRINK, &smallest))
        return false;
    task.input = input_of(&smallest);
    task.with_trail = true;

    struct sandbox_outcome outcome = sandbox_run(sandbox, &task);

    if (!trial_failed(outcome.trial) ||
        (task.sought && strcmp(task.sought, outcome.trial->finding.cause) != 0)) {
        buffer_free(&smallest);
        return false;
    }
    explain_briefly(&outcome.trial->finding, item);
    item->failure.sanitizer = outcome.report ? xstrdup(outcome.report) : NULL;
    explain_rerun(&task, item);
    if (task.program) {
        task.program = NULL;
        outcome = sandbox_run(sandbox, &task);
    }
    if (task.fuzzer->next_operation)
        add_trail(item, outcome.trial->trail);
    else
        item->failure.step = xformat("the input, shrunk: %s", buffer_text(&smallest));
    buffer_free(&smallest);
    return true;
}
