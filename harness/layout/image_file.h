/* Image files: a versioned header, and then the raw memory (docs/layouts.md). */
#ifndef LAYOUT_IMAGE_FILE_H
#define LAYOUT_IMAGE_FILE_H

#include "base/error.h"
#include "chip/chip.h"

#define IMAGE_HEADER_SIZE 32U
#define IMAGE_MAX_MEMORY (16U << 20) /* of each kind; users' engines may be larger than ours */

/* Whether the path is named as a layout is: .yaml or .yml, in any case. */
bool image_path_is_layout(const char *path);

/* Reads an image file, or builds an image from a layout; NULL is the reference card. Only the
 * header is checked, since damaged memory is what some users want. The caller frees the memory. */
bool image_load(const char *path, struct image *image, struct error *error);

bool image_save(const char *path, const struct image *image, struct error *error);

#endif
