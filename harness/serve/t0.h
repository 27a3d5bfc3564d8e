/* A card as it looks through T=0 (ISO/IEC 7816-3), where P3 is the only length and data goes one
 * way in an exchange. */
#ifndef SERVE_T0_H
#define SERVE_T0_H

#include "target/target.h"

/* The result owns `card`, and can only transmit, reset and close. */
struct target *t0_around(struct target *card);

#endif
