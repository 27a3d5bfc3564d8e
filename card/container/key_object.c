#include "container/key_object.h"

#include "core/cipher.h"

enum key_algorithm {
    ALGORITHM_PLAIN = 0x0,
    ALGORITHM_DES = 0x1,
    ALGORITHM_3DES = 0x9,
    ALGORITHM_RSA_PUBLIC = 0xA,
    ALGORITHM_RSA_PRIVATE = 0xB,
};

enum {
    RSA_MIN_MODULUS = 128,
    RSA_EXPONENT_SIZE = 4,
    RSA_PRIVATE_NUMBERS = 5,
};

static enum key_use use_of(const uint8_t *attribute)
{
    return (enum key_use)(attribute[0] & ~TYPE_MASK);
}

static enum key_mode mode_of(const uint8_t *attribute)
{
    return (enum key_mode)(attribute[1] & 0xF0);
}

static enum key_algorithm algorithm_of(const uint8_t *attribute)
{
    return (enum key_algorithm)(attribute[1] & 0x0F);
}

static size_t modulus_size_of(const uint8_t *attribute)
{
    return (size_t)attribute[2] * 8;
}

static size_t rsa_room(enum key_use use, enum key_algorithm algorithm, size_t modulus)
{
    if (modulus < RSA_MIN_MODULUS || modulus > RSA_MAX_MODULUS)
        return 0;
    if (use == USE_SIGN && algorithm == ALGORITHM_RSA_PRIVATE)
        return modulus / 2 * RSA_PRIVATE_NUMBERS;
    if (use == USE_VERIFY && algorithm == ALGORITHM_RSA_PUBLIC)
        return modulus + RSA_EXPONENT_SIZE;
    return 0;
}

size_t key_room(const uint8_t attribute[KEY_ATTRIBUTE_SIZE])
{
    const enum key_use use = use_of(attribute);
    const enum key_mode mode = mode_of(attribute);
    const enum key_algorithm algorithm = algorithm_of(attribute);

    if (mode != MODE_NONE && mode != MODE_MAC && mode != MODE_ENCRYPT)
        return 0;
    if (modulus_size_of(attribute) != 0)
        return rsa_room(use, algorithm, modulus_size_of(attribute));
    if (use == USE_PIN || use == USE_PUK)
        return algorithm == ALGORITHM_PLAIN ? CARD_MAX_KEY_SIZE : 0;
    if (use != USE_LINE && use != USE_EXTERNAL && use != USE_INTERNAL)
        return 0;
    if (algorithm == ALGORITHM_DES)
        return CARD_DES_BLOCK;
    return algorithm == ALGORITHM_3DES ? CIPHER_KEY_SIZE : 0;
}

bool key_size_is_valid(const uint8_t attribute[KEY_ATTRIBUTE_SIZE], size_t size)
{
    const size_t room = key_room(attribute);

    if (room == 0)
        return false;
    if (algorithm_of(attribute) == ALGORITHM_PLAIN)
        return size <= room;
    return size == 0 || size == room;
}

bool key_is_guessed(const uint8_t attribute[KEY_ATTRIBUTE_SIZE])
{
    const enum key_use use = use_of(attribute);

    return use == USE_LINE || use == USE_PIN || use == USE_PUK || use == USE_EXTERNAL;
}

bool object_is_key_for(const struct object *object, enum key_use use)
{
    return object_head(object)[OBJECT_ATTRIBUTE] == ((unsigned)TYPE_KEY | use);
}

bool key_object_is_empty(const struct object *key)
{
    return key_object_value(key).size == 0;
}

enum key_mode key_object_mode(const struct object *key)
{
    return mode_of(object_head(key) + OBJECT_ATTRIBUTE);
}

size_t key_object_modulus_size(const struct object *key)
{
    return modulus_size_of(object_head(key) + OBJECT_ATTRIBUTE);
}

struct span key_object_value(const struct object *key)
{
    return (struct span){object_head(key) + OBJECT_BODY, get16(object_head(key) + OBJECT_LENGTH)};
}
