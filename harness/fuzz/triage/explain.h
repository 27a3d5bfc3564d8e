/* A finding as a failed case, with the few exchanges that reproduce it. */
#ifndef FUZZ_TRIAGE_EXPLAIN_H
#define FUZZ_TRIAGE_EXPLAIN_H

#include "fuzz/triage/sandbox.h"
#include "report/result.h"

static inline enum failure_kind failure_kind_of(const struct finding *finding)
{
    return finding->kind == FINDING_CONFORMANCE ? FAILURE_CONFORMANCE : FAILURE_SECURITY;
}

/* Fills in the case's name, and its failure's kind, cause and message. */
void explain_briefly(const struct finding *finding, struct result_case *item);

/* The command that runs the file item->file again, as `task` says. */
void explain_rerun(const struct sandbox_task *task, struct result_case *item);

/* Shrinks task.input, which is the file item->file, for a few seconds, and fills the rest of
 * item->failure from the result. A case with no name yet takes the finding's. False if the input
 * shows no finding, or with task.keep_going, not the one that the case names. */
bool explain_finding(struct sandbox *sandbox, struct sandbox_task task, struct result_case *item);

#endif
