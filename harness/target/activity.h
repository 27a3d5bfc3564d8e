/* What an engine in this process is doing, for whoever has to say where it hangs or dies. */
#ifndef TARGET_ACTIVITY_H
#define TARGET_ACTIVITY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    ACTIVITY_NO_COMMAND = -1
};

struct activity {
    uint32_t commands;   /* how many it has begun */
    int32_t instruction; /* the INS of the one under way, or ACTIVITY_NO_COMMAND */
    /* Of a card that other processes use too. */
    bool awaits_turn;
    double turn_began; /* by clock_seconds() */
};

/* Never NULL. Point it at shared memory to watch from another process. */
extern volatile struct activity *engine_activity;

/* NULL, or asked before each command. One that it refuses gets 6F00, and the engine never sees it.
 */
extern bool (*engine_gate)(const uint8_t *command, size_t size);

/* The cause of a hang, in a case as in a fuzzer. */
#define CAUSE_HANG "a hang"
#define CAUSE_HANG_IN CAUSE_HANG " in a command with INS %02X"

#endif
