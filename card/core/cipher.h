/* The PBOC constructions on two-key 3DES (CRY-1 to CRY-3). */
#ifndef CARD_CORE_CIPHER_H
#define CARD_CORE_CIPHER_H

#include "card_ports.h"
#include "core/bytes.h"

#define CIPHER_KEY_SIZE 16U
#define CIPHER_MAX_VALUE 255U
#define CIPHER_MAX_CRYPTOGRAM 256U

struct cipher {
    const struct card_ciphers *port;
    uint8_t key[CIPHER_KEY_SIZE];
};

/* The key has 16 bytes, or 8 that serve as both halves. */
struct cipher cipher_with(const struct card_ciphers *port, struct span key);

void cipher_block(const struct cipher *cipher, const uint8_t *in, uint8_t *out);

/* CRY-1 */
struct cipher cipher_diversify(const struct cipher *cipher, const uint8_t factor[CARD_DES_BLOCK]);

/* CRY-2, for at most CIPHER_MAX_VALUE bytes. Returns the size of the cryptogram. */
size_t cipher_encrypt(const struct cipher *cipher, struct span value,
                      uint8_t out[CIPHER_MAX_CRYPTOGRAM]);

/* Undoes one or more cipher_encrypt() results and joins their values. `out` may be the
 * cryptogram's own place. False for a wrong length or padding. */
bool cipher_decrypt(const struct cipher *cipher, struct span cryptogram, uint8_t *out,
                    size_t *size);

/* CRY-3, in parts. `chain` starts as the ICV and ends as the MAC. */
struct mac {
    const struct cipher *cipher;
    uint8_t chain[CARD_DES_BLOCK];
    uint8_t filled;
};

void mac_add(struct mac *mac, struct span message);
void mac_finish(struct mac *mac);

#endif
