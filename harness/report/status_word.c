#include "report/status_word.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"

/* The first match counts. In a meaning, # is the number that the pattern's x digits spell. */
static const struct {
    const char *pattern;
    const char *meaning;
} meanings[] = {
    {"9000", "success"},
    {"6100", "256 or more bytes wait for GET RESPONSE"},
    {"61xx", "more data waits for GET RESPONSE, bytes: #"},
    {"6281", "part of the data may be corrupt"},
    {"6282", "the data ended before Le bytes"},
    {"6283", "the selected file is deactivated"},
    {"6285", "the selected file is terminated"},
    {"62xx", "warning, memory unchanged"},
    {"6300", "verification failed"},
    {"63Cx", "verification failed, tries left: #"},
    {"63xx", "warning, memory changed"},
    {"64xx", "execution error, memory unchanged"},
    {"6581", "memory failure"},
    {"65xx", "execution error, memory changed"},
    {"66xx", "security error"},
    {"6700", "wrong length"},
    {"6881", "logical channel not supported"},
    {"6882", "secure messaging not supported"},
    {"6883", "the last command of the chain was expected"},
    {"6884", "command chaining not supported"},
    {"68xx", "a function in CLA is not supported"},
    {"6981", "the command does not suit this key or file"},
    {"6982", "security status not satisfied"},
    {"6983", "blocked"},
    {"6984", "the key or reference data is not usable"},
    {"6985", "conditions of use not satisfied"},
    {"6986", "command not allowed, no current file"},
    {"6987", "secure messaging data is missing"},
    {"6988", "secure messaging data is wrong"},
    {"69xx", "command not allowed"},
    {"6A80", "wrong data"},
    {"6A81", "function not supported, or the card is dead"},
    {"6A82", "file, area or application not found"},
    {"6A83", "record not found"},
    {"6A84", "not enough memory"},
    {"6A85", "Lc does not fit the TLV structure"},
    {"6A86", "wrong P1 or P2"},
    {"6A87", "Lc does not fit P1 and P2"},
    {"6A88", "key or referenced data not found"},
    {"6A89", "already exists"},
    {"6Axx", "wrong parameters"},
    {"6B00", "wrong P1 or P2"},
    {"6Cxx", "wrong Le, or in the container a wrong secret; Le or tries left: #"},
    {"6D00", "instruction not supported"},
    {"6E00", "class not supported"},
    {"6F00", "error with no diagnosis"},
    {"9302", "wrong signature or MAC"},
};

static bool matches(const char *pattern, const char *sw)
{
    for (size_t i = 0; i < 4; i++) {
        if (pattern[i] != 'x' && pattern[i] != sw[i])
            return false;
    }
    return true;
}

static void add_meaning(struct buffer *out, const char *pattern, const char *meaning,
                        const char *sw)
{
    size_t fixed = strcspn(pattern, "x");
    size_t words = strcspn(meaning, "#");
    char digits[5] = "";

    memcpy(digits, sw + fixed, 4 - fixed);
    buffer_add(out, meaning, words);
    if (meaning[words] && strchr(digits, '?'))
        buffer_add_text(out, "any");
    else if (meaning[words])
        buffer_printf(out, "%lu", strtoul(digits, NULL, 16));
}

void status_word_add_meaning(struct buffer *out, const char *sw)
{
    if (strspn(sw, "0123456789ABCDEF?") < 4)
        return;
    for (size_t i = 0; i < COUNT_OF(meanings); i++) {
        if (matches(meanings[i].pattern, sw)) {
            add_meaning(out, meanings[i].pattern, meanings[i].meaning, sw);
            return;
        }
    }
    if (!memchr(sw, '?', 4))
        buffer_add_text(out, "no standard meaning");
}

void status_word_add_list(struct buffer *out, const char *list)
{
    static const char separators[] = " ,|";
    const char *joint = "";

    for (list += strspn(list, separators); *list; list += strspn(list, separators)) {
        size_t size = strcspn(list, separators);
        struct buffer meaning = {0};

        buffer_add_text(out, joint);
        buffer_add(out, list, size);
        if (size == 4)
            status_word_add_meaning(&meaning, list);
        if (meaning.size)
            buffer_printf(out, " (%s)", buffer_text(&meaning));
        buffer_free(&meaning);
        joint = " or ";
        list += size;
    }
}
