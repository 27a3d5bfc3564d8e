/* The forms of secrets, such as "6 to 8 digits", and reading what a user has typed for one. */
#ifndef SUITE_FORMS_H
#define SUITE_FORMS_H

#include "suite/profile.h"

#define ASCII_PREFIX "ascii:"

/* Checks the profile's `forms`. */
bool forms_check(const struct profile *profile, struct error *error);

/* Reads *text, which came from `origin`, as the secret `name`. It gets ASCII_PREFIX if only the
 * text as typed fits the secret's form. No message holds any of it. */
bool forms_read_typed(struct profile *profile, const char *name, const char *origin,
                      const char **text, struct error *error);

/* A secret in a file is read as hex, like any value there. This warns if only its text fits. */
void forms_doubt_written(struct profile *profile, const char *name, const struct node *written);

#endif
