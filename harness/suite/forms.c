#include "suite/forms.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/hex.h"
#include "base/text.h"

enum unit {
    UNIT_DIGITS,
    UNIT_CHARACTERS,
    UNIT_BYTES,
};

enum {
    CHOICE_LIMIT = 16
};

struct form {
    struct choice {
        unsigned long least;
        unsigned long most;
        enum unit unit;
    } choices[CHOICE_LIMIT];
    size_t count;
};

static bool take_word(const char **at, const char *word)
{
    *at += strspn(*at, " ");
    if (strncmp(*at, word, strlen(word)) != 0)
        return false;
    *at += strlen(word);
    return true;
}

static bool take_number(const char **at, unsigned long *number)
{
    char *end = NULL;

    *at += strspn(*at, " ");
    if (!isdigit((uint8_t) * *at))
        return false;
    *number = strtoul(*at, &end, 10);
    *at = end;
    return true;
}

/* A unit serves each size since the last one, as in "16, 24 or 32 bytes". */
static bool parse(const char *at, struct form *form)
{
    static const char *const units[] = {"digits", "characters", "bytes"};
    size_t with_unit = 0;

    form->count = 0;
    do {
        struct choice *choice = &form->choices[form->count++];

        if (!take_number(&at, &choice->least))
            return false;
        choice->most = choice->least;
        if (take_word(&at, "to") &&
            (!take_number(&at, &choice->most) || choice->most < choice->least))
            return false;
        for (size_t unit = 0; unit < COUNT_OF(units); unit++) {
            for (const bool found = take_word(&at, units[unit]); found && with_unit < form->count;)
                form->choices[with_unit++].unit = (enum unit)unit;
        }
    } while (form->count < CHOICE_LIMIT && (take_word(&at, ",") || take_word(&at, "or")));
    return *at == '\0' && with_unit == form->count;
}

static bool read_form(const struct node *node, struct form *form, struct error *error)
{
    return parse(node->text, form) ||
           NODE_FAIL(node, error,
                     "a form is a size in digits, characters or bytes, such as '6 to 8 digits' or "
                     "'16, 24 or 32 bytes'");
}

bool forms_check(const struct profile *profile, struct error *error)
{
    for (size_t i = 0; i < profile->forms.count; i++) {
        const struct name_entry *entry = &profile->forms.entries[i];
        const struct node *node = entry->item;
        bool is_secret = names_get(&profile->removed, entry->name);
        struct form form;

        for (size_t j = 0; j < profile->secrets.count; j++)
            is_secret = is_secret || strcmp(profile->secrets.names[j], entry->name) == 0;
        if (!is_secret)
            return NODE_FAIL(node, error, "'%.80s' is not in 'secrets'", entry->name);
        if (!read_form(node, &form, error))
            return false;
    }
    return true;
}

static bool is_made_of(enum unit unit, const uint8_t *data, size_t size)
{
    for (size_t at = 0; at < size && unit == UNIT_DIGITS; at++) {
        if (!isdigit(data[at]))
            return false;
    }
    return unit != UNIT_CHARACTERS || text_is_plain((const char *)data, size);
}

static bool fits(const struct form *form, const void *data, size_t size)
{
    for (size_t i = 0; i < form->count; i++) {
        const struct choice *choice = &form->choices[i];

        if (size >= choice->least && size <= choice->most && is_made_of(choice->unit, data, size))
            return true;
    }
    return false;
}

/* What a pasted or Windows-saved secret often has, and its owner does not see. */
static const char *stray_in(const char *text)
{
    if (strchr(text, '\r'))
        return "it has a carriage return";
    if (strchr(text, '\n'))
        return "it has a line break";
    return *text && (isspace((uint8_t)text[0]) || isspace((uint8_t)text[strlen(text) - 1]))
               ? "it starts or ends with a space"
               : NULL;
}

static void warn(struct profile *profile, const char *origin, const char *name, const char *doubt)
{
    profile_warn(profile, arena_format(&profile->arena,
                                       "%s: the secret '%s' is read as hex%s. For the text as "
                                       "typed, put " ASCII_PREFIX " before it",
                                       origin, name, doubt));
}

static bool read_formless(struct profile *profile, const char *name, const char *origin,
                          const char *text, const struct buffer *hex)
{
    if (hex && text[strspn(text, "0123456789")] == '\0' &&
        !is_made_of(UNIT_CHARACTERS, hex->data, hex->size))
        warn(profile, origin, name, " wherever bytes are needed, since the profile gives no form");
    return true;
}

/* `hex` is NULL if the text is none. */
static bool choose(struct profile *profile, const char *name, const char *origin, const char **text,
                   const struct buffer *hex, struct error *error)
{
    const struct node *node = names_get(&profile->forms, name);
    const bool marked = strncmp(*text, ASCII_PREFIX, strlen(ASCII_PREFIX)) == 0;
    const char *typed = *text + (marked ? strlen(ASCII_PREFIX) : 0);
    const char *stray = stray_in(typed);
    struct form form = {0};

    if (node && !read_form(node, &form, error))
        return false;

    const bool hex_fits = hex && (!node || fits(&form, hex->data, hex->size));
    const bool text_fits = !stray && (!node || fits(&form, typed, strlen(typed)));

    if (!node && !marked && (hex || !stray))
        return read_formless(profile, name, origin, typed, hex);
    if (hex_fits && text_fits)
        warn(profile, origin, name, ", though it would fit as text too");
    if (!hex_fits && text_fits && !marked)
        *text = arena_format(&profile->arena, ASCII_PREFIX "%s", typed);
    if (hex_fits || text_fits)
        return true;
    if (stray)
        return FAIL(error,
                    "%s: the secret '%s' can't be used: %s. If that is meant, give it in hex",
                    origin, name, stray);
    return FAIL(error, "%s: the secret '%s' must be %s, and what was given is not%s", origin, name,
                node->text, marked ? "" : ", as text or as hex");
}

bool forms_read_typed(struct profile *profile, const char *name, const char *origin,
                      const char **text, struct error *error)
{
    struct buffer hex = {0};
    struct error ignored;

    if (strncmp(*text, "${", 2) == 0)
        return true;

    const bool is_hex = hex_parse(*text, strlen(*text), &hex, &ignored);
    const bool ok = choose(profile, name, origin, text, is_hex ? &hex : NULL, error);

    buffer_free(&hex);
    return ok;
}

void forms_doubt_written(struct profile *profile, const char *name, const struct node *written)
{
    const struct node *node = names_get(&profile->forms, name);
    const char *text = written->kind == NODE_TEXT ? written->text : "";
    struct buffer hex = {0};
    struct error warning;
    struct form form;

    if (node && parse(node->text, &form) && hex_parse(text, strlen(text), &hex, &warning) &&
        !fits(&form, hex.data, hex.size) && fits(&form, text, strlen(text))) {
        place_error(written->place, &warning,
                    "the secret '%s' is read as hex, and so is not %s. For the text, write "
                    "\"${ascii('...')}\"",
                    name, node->text);
        profile_warn(profile, warning.message);
    }
    buffer_free(&hex);
}
