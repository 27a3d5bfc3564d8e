/* Judging an answer, and saying what was wrong with it. */
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "expression/functions.h"
#include "runner/internal.h"
#include "suite/vocabulary.h"
#include "target/apdu_form.h"

void check_count(struct runner *runner)
{
    runner->checks += runner->in_profile == 0;
}

static char *text_of(const struct value *value)
{
    struct buffer text = {0};

    value_add_text(&text, value, true);
    return buffer_take(&text);
}

static bool match_choice(struct runner *runner, const struct term *choice,
                         const struct subject *subject, struct match *match)
{
    struct value wanted;

    *match = (struct match){0};
    if (!session_need(runner, choice, 'v', &wanted))
        return false;
    runner->expects_secret |= wanted.hidden != NULL;
    if (wanted.kind == VALUE_UNKNOWN)
        return true;
    if (wanted.kind == VALUE_TEXT)
        return pattern_match(&runner->matcher, value_text(&wanted), subject, match,
                             &runner->error) ||
               session_blame(runner, choice->node);
    if (!value_to_bytes(&wanted, &runner->evaluation.arena, &runner->error))
        return session_blame(runner, choice->node);
    if (subject->is_sw && wanted.size != 2)
        return NODE_FAIL(choice->node, &runner->error, "a status word is 2 bytes, not %zu",
                         wanted.size);
    match->matched = !subject->cut && wanted.size == subject->size &&
                     memcmp(wanted.data, subject->data, wanted.size) == 0;
    return true;
}

bool check_pattern(struct runner *runner, const struct pattern *pattern, bool is_sw,
                   const struct value *actual, struct match *match)
{
    const struct subject subject = {actual->data ? actual->data : (const uint8_t *)"", actual->size,
                                    is_sw, is_sw && actual->size == 0};

    *match = (struct match){pattern->choices.count == 0, pattern->choices.count == 0};
    for (size_t i = 0; i < pattern->choices.count; i++) {
        struct match one;

        if (!match_choice(runner, &pattern->choices.items[i], &subject, &one))
            return false;
        match->matched |= one.matched;
        match->vacuous |= one.vacuous;
    }
    match->matched |= actual->kind == VALUE_UNKNOWN;
    return true;
}

/* "63 c? | 6983" becomes "63C? 6983". Gives false if there is more to it than status words. */
static bool tidy_status_words(struct buffer *out, const char *text)
{
    for (; *text; text++) {
        if (*text == '|')
            buffer_add_byte(out, ' ');
        else if (strchr("0123456789ABCDEFabcdef?*", *text))
            buffer_add_byte(out, (uint8_t)(*text >= 'a' ? *text - 'a' + 'A' : *text));
        else if (*text != ' ')
            return false;
    }
    return true;
}

static void squeeze_spaces(struct buffer *text)
{
    size_t kept = 0;

    for (size_t i = 0; i < text->size; i++) {
        if (text->data[i] != ' ' || (kept > 0 && text->data[i + 1] > ' '))
            text->data[kept++] = text->data[i];
    }
    buffer_truncate(text, kept);
}

struct result_answer check_describe(struct runner *runner, const struct pattern *pattern,
                                    bool is_sw)
{
    struct buffer text = {0};
    struct buffer words = {0};

    for (size_t i = 0; i < pattern->choices.count; i++) {
        struct value wanted = value_of_text("?");

        session_evaluate(runner, &pattern->choices.items[i], &wanted);
        if (wanted.kind == VALUE_NUMBER)
            value_to_bytes(&wanted, &runner->evaluation.arena, &runner->error);
        buffer_add_text(&text, i ? " | " : "");
        value_add_text(&text, &wanted, true);
    }
    if (is_sw && tidy_status_words(&words, buffer_text(&text))) {
        buffer_free(&text);
        return (struct result_answer){.sw = buffer_take(&words)};
    }
    buffer_free(&words);
    squeeze_spaces(&text);
    if (text.size == 0)
        buffer_add_text(&text, "no data");
    return (struct result_answer){.text = buffer_take(&text)};
}

bool check_fail(struct runner *runner, const char *message, struct result_answer expected)
{
    struct result_failure *failure = &runner->report.failure;
    struct value data = runner->evaluation.facts[FACT_DATA];

    if (runner->expects_secret)
        value_hide(&data, &runner->evaluation.arena);
    runner->checked_answer = runner->in_profile == 0;
    failure->expected = expected;
    failure->actual.sw = runner->cut || runner->command.value.size == 0
                             ? NULL
                             : text_of(&runner->evaluation.facts[FACT_SW]);
    failure->actual.text = runner->cut           ? xstrdup("a power cut")
                           : data.size > 0       ? text_of(&data)
                           : expected.sw == NULL ? xstrdup("no data")
                                                 : NULL;
    return HALT(runner, HALT_FAILED, "%s", message);
}

static bool expects_success(struct runner *runner, const struct pattern *pattern)
{
    const struct value value = value_of_bytes((const uint8_t *)"\x90\x00", 2);
    struct match match;

    return check_pattern(runner, pattern, true, &value, &match) && match.matched && !match.vacuous;
}

/* A dry run counts a plain APDU with data that must get 63xx or 6Cxx as a try. */
static void plan_guess(struct runner *runner, const struct pattern *pattern)
{
    struct result_answer expected = check_describe(runner, pattern, true);

    if (expected.sw && (strncmp(expected.sw, "63", 2) == 0 || strncmp(expected.sw, "6C", 2) == 0) &&
        runner->command.value.size > APDU_HEADER_SIZE + 1)
        preview_add_cost(runner->planning->preview, "try", 1);
    free(expected.sw);
    free(expected.text);
}

/* Whether a list of status words has one of a command that was carried out, such as 61xx or 62xx.
 */
static bool admits_completion(const char *list)
{
    for (const char *at = list; at && strncmp(list, "not ", 4) != 0; at = strchr(at + 1, ' ')) {
        at += *at == ' ';
        if (strncmp(at, "61", 2) == 0 || strncmp(at, "62", 2) == 0 || strncmp(at, "90", 2) == 0 ||
            strncmp(at, "91", 2) == 0 || strncmp(at, "9F", 2) == 0)
            return true;
        if (!*at)
            break;
    }
    return false;
}

static bool lists(const struct terms *terms, const char *text)
{
    for (size_t i = 0; i < terms->count; i++) {
        if (strcmp(terms->items[i].node->text, text) == 0)
            return true;
    }
    return false;
}

bool check_hopes(const struct step *step)
{
    const struct terms *expect = &step->checks->expect;
    const struct terms *sw = &step->checks->sw.choices;

    if (expect->count == 0 && sw->count == 0)
        return !step->guesses;
    if (expect->count > 0)
        return lists(expect, "ok") && expect->count == 1U + lists(expect, "absent");
    return sw->count == 1 && (lists(sw, "9000") || lists(sw, "90 00"));
}

static bool check_sw(struct runner *runner, const struct step *step, bool *deviated)
{
    const struct pattern *pattern = &step->checks->sw;
    const bool by_default = pattern->choices.count == 0;
    struct match match = {.matched = runner->planning || session_sw(runner) == SW_OK};

    if (by_default && step->kind != STEP_SEND)
        return true;
    if (!by_default &&
        !check_pattern(runner, pattern, true, &runner->evaluation.facts[FACT_SW], &match))
        return false;
    if (!match.vacuous)
        check_count(runner);
    if (runner->planning && runner->planning->preview && step->kind == STEP_SEND)
        plan_guess(runner, pattern);
    if (match.matched) {
        if (step->kind == STEP_SEND)
            safety_note_answer(runner, NULL);
        return true;
    }

    const bool expected_success = by_default || expects_success(runner, pattern);
    check_fail(runner, runner->cut ? "unexpected power cut" : "wrong status word",
               by_default ? (struct result_answer){.sw = xstrdup("9000")}
                          : check_describe(runner, pattern, true));
    safety_judge_refusal(runner, NULL, NULL, expected_success);

    const struct result_answer *expected = &runner->report.failure.expected;
    const char *wanted = expected->sw ? expected->sw : result_text(expected->text);
    const struct mismatch mismatch = {
        .operation = step->kind == STEP_SEND ? runner->operation : runner->called,
        .wanted = wanted,
        .wanted_refusal = !expected_success && !strstr(wanted, "cut") && !admits_completion(wanted),
    };

    return *deviated = verdict_judge_answer(runner, step, &mismatch);
}

static bool check_data(struct runner *runner, const struct pattern *pattern)
{
    struct match match;

    if (!check_pattern(runner, pattern, false, &runner->evaluation.facts[FACT_DATA], &match))
        return false;
    if (!match.vacuous)
        check_count(runner);
    if (match.matched)
        return true;
    check_fail(runner, "wrong data", check_describe(runner, pattern, false));
    if (runner->data.size > 0 && (session_sw(runner) == 0x6982 || session_sw(runner) == 0x6983))
        verdict_classify(runner, FAILURE_SECURITY, NULL);
    return false;
}

/* For a comparison, the two sides say more than "false" does. */
static bool fail_assert(struct runner *runner, const struct term *term)
{
    const struct expression *test = term->expression;
    struct result_failure *failure = &runner->report.failure;
    struct value sides[2];

    if (test->kind == EXPRESSION_CALL && test->count == 2 &&
        strchr("=!<>", test->function->name[0]) &&
        expression_evaluate(test->operands[0], &runner->evaluation, &sides[0]) &&
        expression_evaluate(test->operands[1], &runner->evaluation, &sides[1])) {
        if (sides[1].hidden)
            value_hide(&sides[0], &runner->evaluation.arena);

        char *right = text_of(&sides[1]);
        failure->expected.text = xformat("%s %s", test->function->name, right);
        failure->actual.text = text_of(&sides[0]);
        free(right);
    }
    runner->checked_answer = runner->in_profile == 0;
    return HALT(runner, HALT_FAILED, "not true: %s", term->node->text);
}

bool check_asserts(struct runner *runner, const struct terms *asserts)
{
    for (size_t i = 0; i < asserts->count; i++) {
        struct value truth;

        if (!session_need(runner, &asserts->items[i], '?', &truth))
            return false;
        check_count(runner);
        if (!runner->planning && !truth.number)
            return fail_assert(runner, &asserts->items[i]);
    }
    return true;
}

bool check_answer(struct runner *runner, const struct step *step, uint64_t first)
{
    const struct checks *checks = step->checks;

    runner->expects_secret = false;

    bool deviated = false;
    const bool matched =
        check_sw(runner, step, &deviated) && (deviated || check_data(runner, &checks->data));
    if (runner->expects_secret && !runner->planning)
        log_hide_answers(runner->log, first);
    runner->expects_secret = false;
    if (deviated)
        return check_after_deviation(runner, step);
    return matched && run_bindings(runner, &checks->save, true) &&
           check_asserts(runner, &step->asserts);
}

static bool result_matches(struct runner *runner, const struct term *term, struct value actual,
                           bool *matches)
{
    struct term choice = *term;
    struct value wanted;
    struct match match = {0};

    if (!session_need(runner, term, 'v', &wanted))
        return false;
    *matches = true;
    if (!value_is_known(&actual) || !value_is_known(&wanted))
        return true;
    if (actual.kind != VALUE_BYTES)
        return value_equal(actual, wanted, &runner->evaluation.arena, matches, &runner->error) ||
               session_blame(runner, term->node);

    const bool ok = check_pattern(runner, &(struct pattern){{&choice, 1}}, false, &actual, &match);
    *matches = match.matched;
    return ok;
}

/* A count that is too high is a try that was not charged. One that is too low hides nothing. */
static bool judge_count(struct runner *runner, const struct step *step, struct value expected,
                        struct value actual)
{
    if (!value_to_number(&expected, &(struct error){""}) ||
        !value_to_number(&actual, &(struct error){""}))
        return false;

    const bool high = actual.number > expected.number;

    verdict_classify(runner, high ? FAILURE_SECURITY : FAILURE_CONFORMANCE,
                     high ? NULL : xformat("%s: too few tries are left", runner->called->name));
    return !high && !step->cause.node && verdict_go_on(runner, step);
}

static bool check_result(struct runner *runner, const struct step *step,
                         const struct binding *wanted, const struct value *actual)
{
    struct value expected;
    bool matches = false;

    if (!session_usable(runner, &wanted->term, actual) ||
        !result_matches(runner, &wanted->term, *actual, &matches))
        return false;
    check_count(runner);
    if (matches || !session_evaluate(runner, &wanted->term, &expected))
        return matches;
    runner->report.failure.expected.text = text_of(&expected);
    runner->report.failure.actual.text = expected.hidden ? xstrdup("**") : text_of(actual);
    runner->checked_answer = runner->in_profile == 0;
    return HALT(runner, HALT_FAILED, "wrong result '%s'", wanted->name) ||
           (strcmp(wanted->name, "tries") == 0 && judge_count(runner, step, expected, *actual));
}

static bool fetch_result(struct runner *runner, const struct step *step, const char *name,
                         struct value *value)
{
    const struct term *result = names_get(&runner->called->results, name);
    const struct word word = {WORD_RESULT, name, runner->called->name};

    if (result) {
        operation_result(runner, result, value);
        return true;
    }
    *value = value_of_text(vocabulary_lack(runner->profile, word, &runner->evaluation.arena));
    value->kind = VALUE_MISSING;
    return !runner->planning ||
           vocabulary_check(runner->profile, step->optional, word, &runner->error) ||
           session_blame(runner, step->node);
}

static bool check_each_result(struct runner *runner, const struct step *step,
                              const struct bindings *results, bool optional)
{
    for (size_t i = 0; i < results->count; i++) {
        struct value actual;

        if (!fetch_result(runner, step, results->items[i].name, &actual) ||
            (!(optional && actual.kind == VALUE_MISSING) &&
             !check_result(runner, step, &results->items[i], &actual)))
            return false;
    }
    return true;
}

bool check_results(struct runner *runner, const struct step *step)
{
    const struct checks *checks = step->checks;

    for (size_t i = 0; i < checks->fetched.count; i++) {
        struct value value;

        if (!fetch_result(runner, step, checks->fetched.items[i].name, &value))
            return false;
        session_assign(runner, checks->fetched.items[i].slot, &value);
    }
    return check_each_result(runner, step, &checks->results, false) &&
           check_each_result(runner, step, &checks->optional_results, true);
}

bool check_after_deviation(struct runner *runner, const struct step *step)
{
    const struct bindings *fetched = &step->checks->fetched;

    /* What follows would rest on a result of an answer that did not come. */
    if (fetched->count > 0)
        return HALT(runner, HALT_SKIPPED, "the answer lacks the result '%s'",
                    fetched->items[0].name);
    return run_bindings(runner, &step->checks->save, true) ||
           HALT(runner, HALT_SKIPPED, "the answer lacks what the step saves");
}
