/* A case from start to end: its plan, a fresh card, its steps, and tidying up. */
#include "runner/runner.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/clock.h"
#include "base/random.h"
#include "runner/internal.h"

struct run_terms run_terms_of(const struct target *target)
{
    const struct target_ops *ops = target ? target->ops : &(struct target_ops){0};

    return (struct run_terms){
        .hooks = (ops->restore ? 1U << HOOK_RESTORE : 0) | (ops->peek ? 1U << HOOK_PEEK : 0) |
                 (ops->poke ? 1U << HOOK_POKE : 0) |
                 (ops->inject ? 1U << HOOK_FLIP | 1U << HOOK_STICK : 0),
        .write_faults = ops->inject && ops->fault_pending,
    };
}

void runner_set_terms(struct runner *runner, const struct run_terms *terms)
{
    unsigned hooks = terms->hooks | (terms->restore ? 1U << HOOK_RESTORE : 0) |
                     (terms->given_layouts ? 1U << HOOK_LOAD_CARD : 0);

    for (unsigned hook = 0; hook < HOOK_COUNT; hook++)
        hooks |= runner->profile->hooks[hook] ? 1U << hook : 0;
    runner->terms = *terms;
    runner->evaluation.hooks = hooks;
}

bool runner_can_restore(const struct runner *runner)
{
    return runner->evaluation.hooks >> HOOK_RESTORE & 1;
}

void case_describe(const struct suite_case *item, struct result_case *result)
{
    *result = (struct result_case){.suite = xstrdup(item->suite),
                                   .name = xstrdup(item->name),
                                   .file = xstrdup(item->place.file),
                                   .line = item->place.line};
    for (size_t i = 0; i < item->cover_count; i++)
        result_case_add_rule(result, item->covers[i]);
    for (size_t i = 0; i < item->body->steps.count; i++) {
        const struct access_cell *cell = item->body->steps.steps[i].cell;

        if (cell && !result->access.operation)
            result->access = (struct result_access){
                xstrdup(cell->operation), xstrdup(cell->situation), xstrdup(cell->expected), NULL};
    }
}

static void mask_failure(const struct secrets *secrets, const struct result_failure *failure)
{
    char *const texts[] = {failure->message,       failure->cause,       failure->step,
                           failure->expected.text, failure->actual.text, failure->sanitizer};

    for (size_t i = 0; i < COUNT_OF(texts); i++)
        secrets_mask(secrets, texts[i]);
}

void case_mask(const struct secrets *secrets, struct result_case *result)
{
    secrets_mask(secrets, result->reason);
    mask_failure(secrets, &result->failure);
    for (size_t i = 0; i < result->other_count; i++)
        mask_failure(secrets, &result->others[i]);
}

static bool meets_requirements(struct runner *runner, const struct case_body *body)
{
    for (size_t i = 0; i < body->requirement_count; i++) {
        const struct requirement *requirement = &body->requirements[i];
        struct value met;

        if (!session_need(runner, &requirement->condition, '?', &met))
            return false;
        if (met.kind == VALUE_NUMBER && !met.number)
            return requirement->reason ? HALT(runner, HALT_SKIPPED, "%s", requirement->reason)
                                       : HALT(runner, HALT_SKIPPED, "it requires %s",
                                              requirement->condition.node->text);
    }
    return true;
}

static bool run_blocks(struct runner *runner, const struct block blocks[2])
{
    return run_block(runner, &blocks[0]) && run_block(runner, &blocks[1]);
}

/* A real card may be in any state, so it is reset before its own `restore` is sent. */
static bool renew_card(struct runner *runner)
{
    const bool by_apdu =
        !(runner->terms.hooks >> HOOK_RESTORE & 1) && runner->profile->hooks[HOOK_RESTORE];

    if (by_apdu && runner->care.unsettled && !exchange_reset(runner, TARGET_RESET_COLD))
        return false;
    if ((runner_can_restore(runner) || (runner->item && runner->item->card)) &&
        !run_restore(runner)) {
        if (runner->halt == HALT_FAILED && !runner->planning && !runner->target->in_process) {
            error_prefix(&runner->error, "the card could not be restored: ");
            session_stop(runner, EXIT_FAILED, runner->error.message);
            runner->halt = HALT_INCONCLUSIVE;
        }
        return false;
    }
    return run_reset(runner, TARGET_RESET_COLD) &&
           (!runner->cut || HALT(runner, HALT_FAILED, "unexpected power cut"));
}

bool case_start_card(struct runner *runner)
{
    const struct routine *prepare = &runner->profile->prepare;

    if (!renew_card(runner))
        return false;
    if (!runner_can_restore(runner) || prepare->block.count == 0)
        return true;

    /* What it changes is no part of the case. */
    const char *danger = runner->planning ? runner->planning->danger : NULL;
    const bool ok = run_profile_routine(runner, prepare) && run_reset(runner, TARGET_RESET_COLD);

    if (runner->planning)
        runner->planning->danger = danger;
    return ok;
}

static bool check_something(struct runner *runner, const struct case_body *body)
{
    runner->checks = 0;
    runner->left_out = false;
    if (!run_block(runner, &body->steps))
        return false;
    if (runner->checks > 0)
        return true;
    if (runner->left_out || !runner->planning)
        return HALT(runner, HALT_SKIPPED, "its conditions left out every check");
    place_error(runner->item->place, &runner->error,
                "no step of this case checks anything, so it could never fail");
    return false;
}

/* A counter's own mistakes show here too, before any APDU. */
static bool plan_care(struct runner *runner, struct plan *plan)
{
    for (size_t i = 0; i < runner->profile->counter_count; i++) {
        const struct counter *counter = &runner->profile->counters[i];
        const struct routine *routines[] = {&counter->query, &counter->unblock, &counter->refill};

        for (size_t j = 0; j < COUNT_OF(routines) && plan->presents >> i & 1; j++) {
            runner->lacking_secret = 0;
            if (routine_can_run(runner, routines[j]))
                continue;
            if (runner->error.message[0])
                return false;
            if (routines[j] == &counter->refill && plan->spends >> i & 1) {
                safety_note_danger(runner, "it spends tries that the profile can't refill");
                plan->wanted_secret = runner->lacking_secret;
            }
        }
    }
    return true;
}

/* What the guardian is sure to refuse is skipped now, so that a dry run shows it. */
static bool plan_way_back(struct runner *runner, struct plan *plan)
{
    for (size_t i = 0; i < runner->profile->counter_count; i++) {
        const struct watch *watch = &runner->guardian.watches[i];
        const struct try_counter *counter = watch->counter;
        const struct spending *spending = &plan->spending[i];
        const char *why = spending->wrong > 0 ? watch_forbids_guessing(runner, watch) : NULL;

        if (spending->in_a_row >= watch->limit && spending->in_a_row != SPENDING_UNBOUNDED) {
            runner->care.limits_wanted |= bit_of(i);
            runner->lacking_secret = 0;
            if (!why && !counter->may_block && !routine_can_run(runner, &counter->source->unblock))
                why = "the profile has no way to unblock it, or no secret for that";
        }
        if (why && (!runner->planning->danger || runner->terms.allow_destructive))
            return watch_refuse(runner, watch, why);
    }
    return true;
}

/* For a preview: the guardian presents each secret whose tries the case spends. */
static bool show_refills(struct runner *runner, const struct plan *plan)
{
    if (plan->spends && !run_reset(runner, TARGET_RESET_COLD))
        return false;
    for (size_t i = 0; i < runner->profile->counter_count; i++) {
        const struct routine *refill = &runner->profile->counters[i].refill;

        if (plan->spends & bit_of(i) && routine_can_run(runner, refill) &&
            !run_profile_routine(runner, refill))
            return false;
    }
    return true;
}

/* `known` is the plan from an earlier walk, so that a preview can show the care around a case. */
static bool walk(struct runner *runner, const struct suite_case *item, const struct plan *known)
{
    const struct case_body *body = item->body;

    session_begin(runner, item, NULL);
    return (!item->skip || HALT(runner, HALT_SKIPPED, "%s", item->skip)) &&
           run_bindings(runner, &body->variables, false) && meets_requirements(runner, body) &&
           case_start_card(runner) && run_blocks(runner, body->setup) &&
           check_something(runner, body) && run_blocks(runner, body->cleanup) &&
           (!known || show_refills(runner, known));
}

bool runner_plan(struct runner *runner, const struct suite_case *item, struct plan *plan,
                 struct preview *preview, struct error *error)
{
    struct planning planning = {
        .plan = plan,
        .danger = item->destructive && !item->changes ? "it is marked destructive" : NULL};
    const bool restorable = runner_can_restore(runner);

    *plan = (struct plan){0};
    runner->planning = &planning;
    runner->lacking_secret = 0;

    if (item->changes)
        safety_note_change(runner, item->changes);

    const bool walked = walk(runner, item, NULL) &&
                        (restorable || (plan_care(runner, plan) && plan_way_back(runner, plan)));
    const bool ok = walked || runner->halt == HALT_SKIPPED;
    plan->work = runner->evaluation.work;
    plan->destructive = planning.danger;
    if (!walked)
        plan->wanted_secret = runner->lacking_secret;
    if ((item->destructive || item->changes) && !restorable && !runner->terms.allow_destructive)
        plan->wanted_secret = 0;
    if (!ok)
        *error = runner->error;
    else if (!walked)
        plan->skip = xstrdup(runner->error.message);
    else if (plan->destructive && !restorable && !runner->terms.allow_destructive)
        plan->skip = xformat("%s, and the card can't be restored: --allow-destructive runs it",
                             planning.danger);
    if (walked && preview) {
        planning = (struct planning){.plan = &(struct plan){0}, .preview = preview};
        walk(runner, item, restorable ? NULL : plan);
    }
    runner->planning = NULL;
    secrets_mask(&runner->profile->secrets, ok ? plan->skip : error->message);
    return ok;
}

/* On a fresh card, a starting state that can't be had is the card's fault. */
static bool reach_start(struct runner *runner, const struct plan *plan)
{
    const struct case_body *body = runner->item->body;
    const bool restorable = runner_can_restore(runner);

    if (run_bindings(runner, &body->variables, false) && case_start_card(runner) &&
        (restorable || (guardian_prepare(runner, plan) && guardian_log_out(runner))) &&
        run_blocks(runner, body->setup))
        return true;
    if (!restorable && runner->halt == HALT_FAILED) {
        const struct result_failure *failure = &runner->report.failure;

        runner->halt = HALT_SKIPPED;
        error_prefix(&runner->error, "its starting state can't be had: %s gave %s %s: ",
                     failure->step ? failure->step : "the card", result_text(failure->actual.sw),
                     result_text(failure->actual.text));
    }
    return false;
}

static void clean_up(struct runner *runner, struct result_case *result)
{
    const struct block *cleanup = runner->item->body->cleanup;
    const bool failed = result->verdict != VERDICT_PASSED || runner->deviations.other_count > 0;

    if (runner->stop || (runner_can_restore(runner) && failed) ||
        (!cleanup[0].count && !cleanup[1].count))
        return;
    /* Someone else may have reset the card, and the target then wants a reset of ours. */
    if ((result->verdict != VERDICT_INCONCLUSIVE || run_reset(runner, TARGET_RESET_COLD)) &&
        run_blocks(runner, cleanup))
        return;
    /* What the guardian has held back here, it sees to itself. */
    if (runner->halt == HALT_SKIPPED)
        session_resume(runner);
    else
        verdict_conclude(runner, result);
}

static void tidy_up(struct runner *runner, bool started, struct result_case *result)
{
    runner->care.shielded = true;
    runner->evaluation.work = 0;
    if (started)
        clean_up(runner, result);
    if (runner->care.guarding && !guardian_settle(runner)) {
        session_stop(runner, EXIT_FAILED, runner->error.message);
        if (result->verdict == VERDICT_SKIPPED) {
            free(result->reason);
            result->reason = NULL;
            result->verdict = VERDICT_PASSED;
        }
        verdict_conclude(runner, result);
    }
    runner->care.shielded = false;
}

void runner_follow_plan(struct runner *runner, const struct suite_case *item,
                        const struct plan *plan, struct target **target, uint64_t seed,
                        struct result_case *result)
{
    const double start = clock_seconds();
    struct random random = {seed ^ names_hash(item->suite) * 31 ^ names_hash(item->name)};

    case_describe(item, result);
    result->verdict = plan->skip ? VERDICT_SKIPPED : VERDICT_PASSED;
    if (plan->skip) {
        result->reason = xstrdup(plan->skip);
        return;
    }
    session_begin(runner, item, *target);
    runner->seed = random_next(&random);
    runner->care.guarding = !runner_can_restore(runner);

    const bool started = reach_start(runner, plan);
    runner->care.unsettled = false;
    if (!started || !check_something(runner, item->body) || !run_check_fault_struck(runner))
        verdict_conclude(runner, result);
    runner->guardian.destructive_cases += started && plan->destructive;
    tidy_up(runner, started, result);
    verdict_finish(runner, result);
    *target = runner->target;
    result->seconds = clock_seconds() - start;
    case_mask(&runner->profile->secrets, result);
}

void runner_leave_fresh(struct runner *runner, struct target **target)
{
    if (!*target || (*target)->in_process || runner->stop_status == EXIT_NO_TARGET ||
        !runner->target)
        return;
    session_begin(runner, NULL, *target);
    runner->care.shielded = true;
    if (runner_can_restore(runner))
        runner->care.fresh = renew_card(runner);
    else if (guardian_is_logged_in(runner) && run_reset(runner, TARGET_RESET_COLD))
        guardian_log_out(runner);
    runner->care.shielded = false;
    *target = runner->target;
}

void runner_run_case(struct runner *runner, const struct suite_case *item, struct target *target,
                     uint64_t seed, struct result_case *result)
{
    struct run_terms terms = run_terms_of(target);
    struct plan plan;
    struct error error;

    terms.given_layouts = true;
    runner_set_terms(runner, &terms);
    if (runner_plan(runner, item, &plan, NULL, &error)) {
        runner_follow_plan(runner, item, &plan, &target, seed, result);
    } else {
        case_describe(item, result);
        result->verdict = VERDICT_FAILED;
        result->failure.message = xstrdup(error.message);
    }
    free(plan.skip);
}
