#include "core/cipher.h"

enum {
    PADDING_START = 0x80,
};

struct cipher cipher_with(const struct card_ciphers *port, struct span key)
{
    struct cipher cipher = {.port = port};

    bytes_copy(cipher.key, key.data, CARD_DES_BLOCK);
    bytes_copy(cipher.key + CARD_DES_BLOCK, key.data + key.size - CARD_DES_BLOCK, CARD_DES_BLOCK);
    return cipher;
}

void cipher_block(const struct cipher *cipher, const uint8_t *in, uint8_t *out)
{
    cipher->port->des_encipher(cipher->key, in, out);
    cipher->port->des_decipher(cipher->key + CARD_DES_BLOCK, out, out);
    cipher->port->des_encipher(cipher->key, out, out);
}

static void decipher_block(const struct cipher *cipher, const uint8_t *in, uint8_t *out)
{
    cipher->port->des_decipher(cipher->key, in, out);
    cipher->port->des_encipher(cipher->key + CARD_DES_BLOCK, out, out);
    cipher->port->des_decipher(cipher->key, out, out);
}

struct cipher cipher_diversify(const struct cipher *cipher, const uint8_t factor[CARD_DES_BLOCK])
{
    struct cipher derived = {.port = cipher->port};
    uint8_t inverse[CARD_DES_BLOCK];

    for (size_t i = 0; i < CARD_DES_BLOCK; i++)
        inverse[i] = (uint8_t)~factor[i];
    cipher_block(cipher, factor, derived.key);
    cipher_block(cipher, inverse, derived.key + CARD_DES_BLOCK);
    return derived;
}

static size_t cryptogram_size(size_t value_size)
{
    return (value_size / CARD_DES_BLOCK + 1) * CARD_DES_BLOCK;
}

size_t cipher_encrypt(const struct cipher *cipher, struct span value,
                      uint8_t out[CIPHER_MAX_CRYPTOGRAM])
{
    const size_t size = cryptogram_size(value.size);

    bytes_fill(out, 0, size);
    out[0] = (uint8_t)value.size;
    bytes_copy(out + 1, value.data, value.size);
    if (1 + value.size < size)
        out[1 + value.size] = PADDING_START;
    for (size_t at = 0; at < size; at += CARD_DES_BLOCK)
        cipher_block(cipher, out + at, out + at);
    return size;
}

/* Takes one Encrypt() result off the front of `rest`, and adds its value to `out`. */
static bool decrypt_one(const struct cipher *cipher, struct span *rest, uint8_t *out, size_t *size)
{
    uint8_t block[CARD_DES_BLOCK];

    decipher_block(cipher, rest->data, block);
    const size_t length = block[0];
    const size_t whole = cryptogram_size(length);
    if (whole > rest->size)
        return false;

    for (size_t at = 1; at < whole; at++) {
        if (at % CARD_DES_BLOCK == 0)
            decipher_block(cipher, rest->data + at, block);

        const uint8_t byte = block[at % CARD_DES_BLOCK];
        if (at <= length)
            out[(*size)++] = byte;
        else if (byte != (at == length + 1 ? PADDING_START : 0))
            return false;
    }
    *rest = span_after(*rest, whole);
    return true;
}

bool cipher_decrypt(const struct cipher *cipher, struct span cryptogram, uint8_t *out, size_t *size)
{
    if (cryptogram.size == 0 || cryptogram.size % CARD_DES_BLOCK != 0)
        return false;
    for (*size = 0; cryptogram.size > 0;) {
        if (!decrypt_one(cipher, &cryptogram, out, size))
            return false;
    }
    return true;
}

void mac_add(struct mac *mac, struct span message)
{
    for (size_t i = 0; i < message.size; i++) {
        mac->chain[mac->filled++] ^= message.data[i];
        if (mac->filled == CARD_DES_BLOCK) {
            mac->cipher->port->des_encipher(mac->cipher->key, mac->chain, mac->chain);
            mac->filled = 0;
        }
    }
}

void mac_finish(struct mac *mac)
{
    mac->chain[mac->filled] ^= PADDING_START;
    cipher_block(mac->cipher, mac->chain, mac->chain);
}
