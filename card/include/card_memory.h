/* Format 1 of the card's memory. Users keep images, so nothing here may move.
 *
 * EEPROM: header, journal, key directory, area index, records, container. PROM: the log.
 * A "sealed" block ends with a CRC of its other bytes. Numbers are big-endian. */
#ifndef CARD_MEMORY_H
#define CARD_MEMORY_H

#include "card_layout.h"
#include "card_ports.h"

#define CARD_FORMAT_VERSION 1U
#define CARD_MAX_MEMORY 65536U
#define CARD_CRC_SIZE 2U

/* CRC-16/X-25, the card's one checksum. It is stored low byte first. */
uint16_t card_crc(const uint8_t *data, size_t size);

/* The header: sealed, at address 0, and never rewritten. */
enum header_field {
    HEADER_VERSION = 0,
    HEADER_KEY_COUNT = 1,
    HEADER_AREA_COUNT = 2,
    HEADER_CONTAINER = 3, /* its address, or 0 for none */
    HEADER_KEY_IDS = 5,   /* in the order of the key directory */
    HEADER_SIZE = 64,
};

enum journal_place {
    JOURNAL_HEAD_PAGE = 2,
    JOURNAL_FIRST_SLOT = 3,
    JOURNAL_SLOTS = 45,
    FIRST_DATA_PAGE = JOURNAL_FIRST_SLOT + JOURNAL_SLOTS,
    KEY_DIRECTORY = FIRST_DATA_PAGE * 64,
};

/* A key directory entry: sealed. */
enum key_field {
    KEY_FIELD_ID = 0,
    KEY_FIELD_TYPE = 1,
    KEY_FIELD_LENGTH = 2,
    KEY_FIELD_EMPTY = 3,
    KEY_FIELD_TRIES = 4,
    KEY_FIELD_VALUE = 5,
    KEY_ENTRY_SIZE = 23,
    KEY_ENTRY_STRIDE = 32, /* so that no entry crosses a page */
};

/* An area's index entry (AREA-1): sealed. The index follows the key directory. */
enum index_field {
    INDEX_START = 0,
    INDEX_LEVELS = 2,
    INDEX_WRITE_MASK = 3,
    INDEX_READ_MASK = 4,
    INDEX_RECORD_SIZE = 5,
    INDEX_RECORD_COUNT = 6,
    INDEX_WRITE_COUNTER = 10,
    INDEX_READ_COUNTER = 11,
    INDEX_NEXT = 12,
    INDEX_STATUS = 13,
    INDEX_ENTRY_SIZE = 16,
};

/* A record (EDC-1). Its EDC follows the data. */
enum record_field {
    RECORD_TAG = 0,
    RECORD_LEN = 1,
    RECORD_DATA = 2,
    RECORD_EDC_SIZE = 4,
    RECORD_OVERHEAD = RECORD_DATA + RECORD_EDC_SIZE,
};

/* The container's parts, from its address. The first three are sealed. */
enum container_part {
    CONTAINER_AUTH = 0,
    CONTAINER_STORE = 48,
    CONTAINER_PUBLIC = 64,
    CONTAINER_PAGES = 192,
};

enum auth_field {
    AUTH_FEATURES = 0,
    AUTH_SECRET_TRIES = 1,
    AUTH_UNBLOCK_TRIES = 2,
    AUTH_SECRET = 3,
    AUTH_UNBLOCK_SECRET = 19,
    AUTH_SIZE = 37,
};

enum container_feature {
    FEATURE_AUTHENTICATION = 0x40,
    FEATURE_CHALLENGE_MODE = 0x20,
};

enum store_field {
    STORE_USED_PAGES = 0,
    STORE_CLASS_COUNT = 2,
    STORE_SIZE = 6,
};

enum public_field {
    PUBLIC_LENGTH = 0,
    PUBLIC_ITEMS = 1,
    PUBLIC_SIZE = 128,
};

/* A store page: sealed. It says whose it is, so the pages can lie in any order. */
enum page_field {
    PAGE_CLASS = 0,  /* the class's handle, from 1 */
    PAGE_NUMBER = 2, /* the object's number, or 0 for the class's own page */
    PAGE_PART = 3,   /* which page of the object, from 0 */
    PAGE_PAYLOAD = 4,
    PAGE_PAYLOAD_SIZE = 58,
};

/* The payload of a class's own page. */
enum class_field {
    CLASS_ID_LENGTH = 0,
    CLASS_ID = 1,
    CLASS_OBJECTS = 17, /* a bit for each object number in use */
    CLASS_MAX_ID = 16,
};

/* An object, across the payloads of its pages. */
enum object_field {
    OBJECT_ATTRIBUTE = 0, /* 3 bytes; a program's last two are its CLA and INS */
    OBJECT_REFERENCE = 3,
    OBJECT_DELETE = 4,
    OBJECT_TRIES = 5,  /* keys only */
    OBJECT_UPDATE = 6, /* keys only */
    OBJECT_LENGTH = 7,
    OBJECT_BODY = 9, /* a key, or the value of template 7B as it was inserted */
};

/* The log's control block, at the start of PROM. All but its attribute is sealed, because the
 * attribute changes. The test zone follows it, and then the data zone. */
enum control_field {
    CONTROL_ATTRIBUTE = 0,
    CONTROL_SERIAL = 1,
    CONTROL_BLOCK_SIZE = 9,
    CONTROL_TEST_BLOCKS = 10,
    CONTROL_DATA_BLOCKS = 11,
    CONTROL_SIZE = 14,
};

enum log_attribute {
    ATTRIBUTE_BLANK = 0xFF,
    ATTRIBUTE_VALID = 0xF0,
    ATTRIBUTE_INVALIDATED = 0x00,
};

#endif
