/* The program's exit codes. Users' scripts depend on them. */
#ifndef BASE_EXIT_STATUS_H
#define BASE_EXIT_STATUS_H

enum exit_status {
    EXIT_PASSED = 0,
    EXIT_FAILED = 1,    /* a failure or a finding, or no case ran */
    EXIT_BAD_INPUT = 2, /* bad usage, or a file that can't be read or written */
    EXIT_NO_TARGET = 3, /* the target could not be reached, or was lost */
};

#endif
