#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/alloc.h"

bool file_read(const char *path, size_t limit, struct buffer *out, struct error *error)
{
    uint8_t chunk[16384];
    size_t total = 0;
    ssize_t got = 0;
    const int fd = open(path, O_RDONLY | O_CLOEXEC);

    if (fd < 0)
        return FAIL(error, "%s: cannot read: %s", path, strerror(errno));
    while (total <= limit && (got = read(fd, chunk, sizeof chunk)) != 0) {
        if (got < 0 && errno == EINTR)
            continue;
        if (got < 0)
            break;
        buffer_add(out, chunk, (size_t)got);
        total += (size_t)got;
    }
    const int cause = errno;
    close(fd);
    if (got < 0)
        return FAIL(error, "%s: cannot read: %s", path, strerror(cause));
    if (total > limit)
        return FAIL(error, "%s: the file is larger than the limit of %zu bytes", path, limit);
    return true;
}

bool file_is_stream(const char *path)
{
    struct stat status;

    return path && stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

/* Closes `fd` whatever happens. Returns 0, or the errno of the first step that failed. */
static int write_and_close(int fd, const uint8_t *data, size_t size, bool sync)
{
    int cause = 0;

    while (size > 0 && !cause) {
        const ssize_t done = write(fd, data, size);

        if (done >= 0) {
            data += done;
            size -= (size_t)done;
        } else if (errno != EINTR) {
            cause = errno;
        }
    }
    if (!cause && sync && fsync(fd) != 0)
        cause = errno;
    if (close(fd) != 0 && !cause)
        cause = errno;
    return cause;
}

static mode_t default_mode(void)
{
    const mode_t mask = umask(0);

    umask(mask);
    return 0666 & ~mask;
}

static int replace_regular(const char *path, mode_t mode, const void *data, size_t size)
{
    char *real = realpath(path, NULL);
    const char *final = real ? real : path;
    const char *slash = strrchr(final, '/');
    char *temporary = xformat("%.*s.cardproof-XXXXXX", slash ? (int)(slash - final + 1) : 0, final);
    const int fd = mkostemp(temporary, O_CLOEXEC);
    int cause = fd < 0 ? errno : 0;

    if (fd >= 0) {
        fchmod(fd, mode); /* some file systems have no permissions to set */
        cause = write_and_close(fd, data, size, true);
        if (!cause && rename(temporary, final) != 0)
            cause = errno;
        if (cause)
            unlink(temporary);
    }
    free(temporary);
    free(real);
    return cause;
}

bool file_replace(const char *path, const void *data, size_t size, struct error *error)
{
    struct stat old;
    int cause = 0;

    if (stat(path, &old) != 0) {
        cause = replace_regular(path, default_mode(), data, size);
    } else if (S_ISREG(old.st_mode)) {
        cause = access(path, W_OK) ? errno : replace_regular(path, old.st_mode & 0777, data, size);
    } else {
        const int fd = open(path, O_WRONLY | O_CLOEXEC);
        cause = fd < 0 ? errno : write_and_close(fd, data, size, false);
    }
    return !cause || FAIL(error, "%s: cannot write: %s", path, strerror(cause));
}

bool file_make_folder(const char *path, struct error *error)
{
    char *partial = xformat("%s/", path);
    struct stat made;
    int cause = ENOTDIR;

    for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(partial, 0777) != 0 && errno != EEXIST)
            cause = errno;
        *slash = '/';
    }
    free(partial);
    if (stat(path, &made) != 0 || !S_ISDIR(made.st_mode))
        return FAIL(error, "%s: cannot make the folder: %s", path, strerror(cause));
    return true;
}

char *file_installed_path(const char *relative)
{
    char *prefix = realpath("/proc/self/exe", NULL);

    if (!prefix)
        return xstrdup(relative);

    /* The program is PREFIX/bin/NAME, and a fuzzer program PREFIX/libexec/cardproof/NAME. */
    static const char deeper[] = "/libexec/cardproof/";
    const char *name = strrchr(prefix, '/') + 1;
    const size_t size = strlen(deeper);
    const bool is_deeper =
        (size_t)(name - prefix) >= size && memcmp(name - size, deeper, size) == 0;

    for (int level = 0; level < (is_deeper ? 3 : 2); level++) {
        char *slash = strrchr(prefix, '/');
        if (slash)
            *slash = '\0';
    }
    char *path = xformat("%s/%s", prefix, relative);
    free(prefix);
    return path;
}
