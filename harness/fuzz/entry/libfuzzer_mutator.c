/* The fuzzer's mutator, for libFuzzer. */
#include "fuzz/entry/entry.h"

#include <string.h>

#include "base/alloc.h"

/* One time in so many, libFuzzer's own mutator brings its dictionary and bytes of no structure. */
#define PLAIN_SHARE 32U

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other,
                                 size_t other_size, uint8_t *out, size_t max_size, unsigned seed);

/* An input has thousands of features, and weighing them for the entropic schedule takes as long as
 * running it. A later flag overrides an earlier one. */
void add_default_flags(int *argc, char ***argv)
{
    static char **words;
    const size_t count = (size_t)*argc;

    words = xcalloc(count + 3, sizeof *words);
    words[0] = (*argv)[0];
    words[1] = xstrdup("-entropic=0");
    words[2] = xformat("-max_len=%zu", this_fuzzer.max_size);
    memcpy(words + 3, *argv + 1, (count - 1) * sizeof *words);
    *argv = words;
    *argc += 2;
}

/* A program that stands alone has no start inputs but these. */
static bool take_first_input(struct buffer *out)
{
    static size_t next;
    static bool are_taken;

    are_taken = are_taken || !open_packed_subject || !this_fuzzer.first_input(next++, out);
    if (are_taken)
        buffer_truncate(out, 0);
    return !are_taken;
}

static size_t mutate(struct mutation mutation, uint8_t *out, size_t max_size)
{
    static struct buffer mutated;

    buffer_truncate(&mutated, 0);
    if (!take_first_input(&mutated))
        this_fuzzer.mutate(&mutation, &mutated);

    const size_t size = mutated.size < max_size ? mutated.size : max_size;

    memcpy(out, mutated.data, size);
    return size;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    struct random random = {seed};

    if (random_below(&random, PLAIN_SHARE) == 0)
        return LLVMFuzzerMutate(data, size, max_size);
    return mutate((struct mutation){data, size, NULL, 0, random, LLVMFuzzerMutate}, data, max_size);
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other,
                                 size_t other_size, uint8_t *out, size_t max_size, unsigned seed)
{
    return mutate((struct mutation){data, size, other, other_size, {seed}, LLVMFuzzerMutate}, out,
                  max_size);
}
