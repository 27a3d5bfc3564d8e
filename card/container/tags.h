/* The container's tags. */
#ifndef CARD_CONTAINER_TAGS_H
#define CARD_CONTAINER_TAGS_H

enum container_tag {
    TAG_CLASS_ID = 0x4F,
    TAG_LABEL = 0x50,
    TAG_OBJECT_ID = 0x51,
    TAG_ATTRIBUTE = 0x52,
    TAG_CONDITIONS = 0x53,
    TAG_ACL = 0x54,
    TAG_KEY = 0x55,
    TAG_VALUE = 0x57,
    TAG_TAG_LIST = 0x58,
    TAG_MAC = 0x59,
    TAG_TARGET = 0x5A,
    TAG_SECOND_VALUE = 0x5B,
    TAG_BINDING = 0x5C,
    TAG_CODE = 0x5D,
    TAG_CLASS = 0x61,
    TAG_DESCRIPTION = 0x70,
    TAG_OBJECT = 0x7A,
    TAG_CONTENT = 0x7B,
    TAG_FEATURES = 0x5F01,
    TAG_SERIAL = 0x5F02,
    TAG_CLASS_COUNT = 0x5F03,
    TAG_FREE_BYTES = 0x5F04,
    TAG_VERSION = 0x5F05,
};

#endif
