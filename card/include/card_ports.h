/* What the engine needs from the chip that it runs on. */
#ifndef CARD_PORTS_H
#define CARD_PORTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CARD_PAGE_SIZE 64U
#define CARD_DES_BLOCK 8U
#define CARD_HASH_SIZE 32U

/* Lasting memory and randomness. PROM follows EEPROM in one address space. */
struct card_chip {
    void *context;        /* the first argument of each function */
    uint32_t eeprom_size; /* whole pages, at most 64 KiB */
    uint32_t prom_size;   /* whole pages, at most 64 KiB */
    /* The engine never reads outside the memory. */
    void (*read)(void *context, uint32_t address, uint8_t *out, size_t size);
    /* Replaces an EEPROM page, or clears bits in a PROM page. It need not report a failure,
     * because the engine reads every write back. */
    void (*write_page)(void *context, uint32_t page, const uint8_t data[CARD_PAGE_SIZE]);
    void (*random)(void *context, uint8_t *out, size_t size);
};

/* The cipher primitives. An output may be the same buffer as an input. */
struct card_ciphers {
    /* One block of single DES. Parity bits are ignored, and weak keys are used as they are. */
    void (*des_encipher)(const uint8_t key[CARD_DES_BLOCK], const uint8_t in[CARD_DES_BLOCK],
                         uint8_t out[CARD_DES_BLOCK]);
    void (*des_decipher)(const uint8_t key[CARD_DES_BLOCK], const uint8_t in[CARD_DES_BLOCK],
                         uint8_t out[CARD_DES_BLOCK]);
    void (*sha256)(const uint8_t *data, size_t size, uint8_t hash[CARD_HASH_SIZE]);
    /* PKCS#1 v1.5 over a SHA-256 hash, with a modulus and a signature of `size` bytes. The private
     * key is p, q, dp, dq and qinv, of size / 2 bytes each. False if they do not make a key. */
    bool (*rsa_sign)(const uint8_t *key, size_t size, const uint8_t hash[CARD_HASH_SIZE],
                     uint8_t *signature);
    /* The public key is the modulus, then 4 bytes of exponent. */
    bool (*rsa_verify)(const uint8_t *key, size_t size, const uint8_t hash[CARD_HASH_SIZE],
                       const uint8_t *signature);
};

#endif
