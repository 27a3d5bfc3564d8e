/* A key object's attribute and value (CON-10). */
#ifndef CARD_CONTAINER_KEY_OBJECT_H
#define CARD_CONTAINER_KEY_OBJECT_H

#include "container/store.h"

#define KEY_ATTRIBUTE_SIZE 3U
#define KEY_FREE_BYTES 2U /* before the key, in item 55 */
#define RSA_MAX_MODULUS 256U

enum key_use {
    USE_LINE = 0x00,
    USE_PIN = 0x01,
    USE_PUK = 0x02,
    USE_EXTERNAL = 0x04,
    USE_INTERNAL = 0x08,
    USE_SIGN = 0x10,
    USE_VERIFY = 0x20,
};

enum key_mode {
    MODE_NONE = 0x00,
    MODE_MAC = 0x60,
    MODE_ENCRYPT = 0x80,
};

/* The most that such a key can take; 0 if the attribute is not a valid one. */
size_t key_room(const uint8_t attribute[KEY_ATTRIBUTE_SIZE]);

/* For a valid attribute, 0 is a valid size: the key is empty. */
bool key_size_is_valid(const uint8_t attribute[KEY_ATTRIBUTE_SIZE], size_t size);

/* Whether a host's guess is ever compared with it, so that it needs a try counter. */
bool key_is_guessed(const uint8_t attribute[KEY_ATTRIBUTE_SIZE]);

bool object_is_key_for(const struct object *object, enum key_use use);
bool key_object_is_empty(const struct object *key);
enum key_mode key_object_mode(const struct object *key);
size_t key_object_modulus_size(const struct object *key);

/* The value of a key that is not an RSA key, and so lies in its first page. */
struct span key_object_value(const struct object *key);

#endif
