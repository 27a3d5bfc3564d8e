/* AFL++ has no extra counters, so the features take a run of places in its map of edges. */
#include "fuzz/entry/entry.h"

#include <signal.h>
#include <sys/prctl.h>

/* NOLINTBEGIN(bugprone-reserved-identifier): the names in AFL++'s runtime. */
extern uint8_t *__afl_area_ptr;
void __sanitizer_cov_trace_pc_guard_init(uint32_t *start, uint32_t *stop);
/* NOLINTEND(bugprone-reserved-identifier) */

static uint32_t places[TRIAL_FEATURES];

/* Before the runtime sizes the map, as the compiler's own calls are. */
__attribute__((constructor(101))) static void reserve_places(void)
{
    __sanitizer_cov_trace_pc_guard_init(places, places + TRIAL_FEATURES);
}

/* Between inputs a persistent process is stopped, and afl-fuzz leaves cmplog's so when it exits.
 * This first runs after the fork, so it ties the process to its fork server. */
static void end_with_fork_server(void)
{
    static bool tied;

    if (!tied)
        prctl(PR_SET_PDEATHSIG, SIGKILL);
    tied = true;
}

uint8_t *engine_features(void)
{
    end_with_fork_server();
    return __afl_area_ptr + places[0];
}
