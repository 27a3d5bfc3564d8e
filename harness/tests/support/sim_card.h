/* The simulated card, for tests that talk to it in hex. */
#ifndef SUPPORT_SIM_CARD_H
#define SUPPORT_SIM_CARD_H

#include "support/unit.h"
#include "target/in_process.h"

#define SELECT_CONTAINER "00A4040010 43555020434F4E5441494E4552303031"
#define CONTAINER_PIN "57 08 26123456FFFFFFFF"

/* The reference card, powered. */
struct in_process *sim_open(void);
void sim_close(struct in_process *card);

/* False if a power cut struck during the reset. */
bool sim_reset(struct in_process *card);

/* Gives the status word, or 0 if a power cut struck. `data` may be NULL. */
uint16_t sim_send_bytes(struct in_process *card, const struct buffer *command, struct buffer *data);
uint16_t sim_send(struct in_process *card, const char *hex, struct buffer *data);

#define assert_status(card, hex, status) assert_int_equal(sim_send((card), (hex), NULL), (status))

#endif
