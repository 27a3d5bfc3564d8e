/* A card's memory in a file, in the format of docs/layouts.md. */
#ifndef LAYOUT_IMAGE_FILE_H
#define LAYOUT_IMAGE_FILE_H

#include "base/error.h"
#include "chip/chip.h"

#define IMAGE_HEADER_SIZE 32U
#define IMAGE_MAX_MEMORY (16U << 20) /* of each kind; users' engines may be larger than ours */

/* Reads an image file, or builds an image from a layout, which is any file with a YAML name; NULL
 * is the reference card. Only the header is checked, since damaged memory is what some users want.
 * The caller frees the memory. */
bool image_load(const char *path, struct image *image, struct error *error);

bool image_save(const char *path, const struct image *image, struct error *error);

#endif
