/* A new card, described as plain data. */
#ifndef CARD_LAYOUT_H
#define CARD_LAYOUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CARD_SERIAL_SIZE 8U
#define CARD_MAX_KEYS 48U
#define CARD_MAX_KEY_SIZE 16U
#define CARD_MAX_AREAS 64U
#define CARD_MAX_RECORDS 254U
#define CARD_MAX_LOG_BLOCK 48U
#define CARD_MAX_PUBLIC_INFO 125U

struct card_layout_key {
    uint8_t id;
    uint8_t type; /* KEY-1's bits */
    uint8_t size; /* 4 to 16; with a cipher bit in the type, 8 or 16; for an empty slot, 16 */
    bool empty;   /* a slot for DIVERSIFY to fill */
    uint8_t value[CARD_MAX_KEY_SIZE];
};

struct card_layout_area {
    uint8_t levels; /* write level in the high nibble, read level in the low */
    uint8_t write_mask;
    uint8_t read_mask;
    uint8_t record_size;  /* data bytes, from 1 */
    uint8_t record_count; /* from 1 */
};

struct card_layout_log {
    uint8_t block_size; /* data bytes, from 1 */
    uint8_t test_blocks;
    uint8_t data_blocks;
};

struct card_layout_container {
    bool present;
    bool authentication; /* on or off */
    bool challenge_mode; /* else PIN mode */
    /* In PIN mode, the PIN block and the PUK block, 8 bytes each. In challenge mode, the master
     * key and the unblock key. */
    uint8_t secret[CARD_MAX_KEY_SIZE];
    uint8_t unblock_secret[CARD_MAX_KEY_SIZE];
    uint8_t secret_tries; /* 1 to 15 */
    uint8_t unblock_tries;
    uint8_t public_info_size;
    uint8_t public_info[CARD_MAX_PUBLIC_INFO]; /* TLV items */
};

struct card_layout {
    uint32_t eeprom_size; /* whole pages, at most 64 KiB */
    uint8_t serial[CARD_SERIAL_SIZE];
    uint8_t key_count;
    struct card_layout_key keys[CARD_MAX_KEYS];
    uint8_t area_count;
    struct card_layout_area areas[CARD_MAX_AREAS]; /* area 1 first */
    struct card_layout_log log;
    struct card_layout_container container;
};

#endif
