/* Whole files, read within a limit and replaced atomically. Errors name the path. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/buffer.h"
#include "base/error.h"

/* Adds the file's bytes to `out`. A file of more than `limit` bytes is refused. */
bool file_read(const char *path, size_t limit, struct buffer *out, struct error *error);

/* Whether it is a pipe or a device, which can be read only once. `path` may be NULL. */
bool file_is_stream(const char *path);

/* Leaves either the old file or the new one, whole. A symbolic link is followed and kept, and an
 * old file's permissions carry over. A pipe or device, such as /dev/stdout, is written to. */
bool file_replace(const char *path, const void *data, size_t size, struct error *error);

/* Makes a folder and the folders above it. */
bool file_make_folder(const char *path, struct error *error);

/* The path of something installed with the program, such as "share/cardproof/specs", from the
 * top of the installation. The caller frees it. */
char *file_installed_path(const char *relative);

#endif
