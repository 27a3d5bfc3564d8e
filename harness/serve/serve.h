/* The simulated card, in a vpcd reader. */
#ifndef SERVE_SERVE_H
#define SERVE_SERVE_H

#include "target/target.h"

struct serve_options {
    struct target_options card;
    uint16_t port;
    bool t0;
    bool test_port;
};

/* Answers the reader until SIGINT or SIGTERM (EXIT_PASSED), or until vpcd goes away. */
enum exit_status serve(const struct serve_options *options, struct error *error);

#endif
