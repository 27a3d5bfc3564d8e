#include "base/text.h"
#include "cli/commands.h"
#include "target/pcsc_readers.h"

static enum exit_status list(const struct arguments *arguments, struct error *error)
{
    struct pcsc_readers readers;
    struct buffer lines = {0};

    (void)arguments;
    if (!pcsc_readers_open(&readers, error))
        return EXIT_NO_TARGET;
    for (size_t i = 0; i < readers.count; i++) {
        pcsc_reader_describe(&readers.states[i], &lines);
        buffer_add_byte(&lines, '\n');
    }
    text_print(stdout, buffer_text(&lines));
    buffer_free(&lines);
    pcsc_readers_close(&readers);
    return EXIT_PASSED;
}

const struct command readers_command = {
    .name = "readers",
    .operands = "",
    .summary = "list the PC/SC readers, and the cards in them",
    .description = "Prints a line for each reader, with tabs between its name, its state (empty, "
                   "card, card in use or mute card) and the card's ATR. It sends nothing to any "
                   "card.\n\n"
                   "Any part of a name that no other reader shares will do in --target "
                   "pcsc:READER.",
    .examples = (const char *const[]){"cardproof readers", NULL},
    .run = list,
};
