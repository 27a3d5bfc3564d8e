/* A card in a PC/SC reader, held exclusively. */
#ifndef TARGET_PCSC_H
#define TARGET_PCSC_H

#include "target/target.h"

/* Opens the card in the one reader whose name holds `reader_part`, in any case, or with NULL in
 * the only reader that has a card. The card is reset now, and again when the target is closed. */
enum exit_status pcsc_open(const char *reader_part, struct target **target, struct error *error);

#endif
