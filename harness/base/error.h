/* Why a call failed, in words for the user. A function that can fail takes one of these last. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>

struct error {
    char message[2048]; /* may quote users' text: print it through text_print() */
};

void error_set(struct error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Puts words in front of the message, such as the file and line that a callee did not know. */
void error_prefix(struct error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Sets the message and yields false:  return FAIL(error, "..."); */
#define FAIL(error, ...) (error_set((error), __VA_ARGS__), false)

/* Writes "cardproof: MESSAGE" to standard error. */
void error_print(const struct error *error);

#endif
