/* What no answer can show of a try counter: the order of its writes.
 * covers: TEAR-2 */
#include "support/sim_card.h"

#include <string.h>

#include "base/alloc.h"

struct guess {
    const char *set_up;
    const char *right;
    const char *wrong;
    const char *counter;
    uint8_t charged;
};

static const struct guess guesses[] = {
    {"00A4000002 3F00", "00200001 04 31323334", "00200001 04 31323335", "key.01.tries", 0xFE},
    {"00A4000002 3F00", "00200001 04 31323334", "00200001 03 313233", "key.01.tries", 0xFE},
    {SELECT_CONTAINER, "80468000 0A" CONTAINER_PIN, "80468000 0A 5708 26999999FFFFFFFF",
     "container.auth.secret_tries", 0x32},
};

static void record_write(void *context, uint32_t page, const uint8_t *old, const uint8_t *wanted)
{
    (void)old;
    buffer_add(context, &page, sizeof page);
    buffer_add(context, wanted, CARDPROOF_PAGE_SIZE);
}

static struct in_process *send_recorded(const char *set_up, const char *command,
                                        struct buffer *writes)
{
    struct in_process *card = sim_open();

    assert_status(card, set_up, 0x9000);
    card->chip->observer = record_write;
    card->chip->observer_context = writes;
    sim_send(card, command, NULL);
    card->chip->observer = NULL;
    return card;
}

static void a_right_guess_first_writes_all_that_a_wrong_one_does(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(guesses); i++) {
        struct buffer right = {0};
        struct buffer wrong = {0};
        struct buffer counter = {0};
        struct error error;

        sim_close(send_recorded(guesses[i].set_up, guesses[i].right, &right));
        struct in_process *card = send_recorded(guesses[i].set_up, guesses[i].wrong, &wrong);
        assert_true(wrong.size > 0 && right.size > wrong.size);
        assert_memory_equal(right.data, wrong.data, wrong.size);

        assert_true(sim_reset(card));
        assert_int_equal(
            card->target.ops->peek(&card->target, guesses[i].counter, &counter, &error), TARGET_OK);
        assert_int_equal(counter.data[0], guesses[i].charged);
        sim_close(card);
        buffer_free(&right);
        buffer_free(&wrong);
        buffer_free(&counter);
    }
}

static void a_failed_write_gives_no_verdict_and_no_right(void **state)
{
    uint32_t write = 1;

    (void)state;
    for (bool struck = true; struck; write++) {
        struct in_process *card = sim_open();

        chip_inject(card->chip, &(struct fault){.kind = FAULT_FAILED_WRITE, .write = write});
        const uint16_t sw = sim_send(card, "00200001 04 31323334", NULL);
        struck = card->chip->failing == 0;
        assert_int_equal(sw, struck ? 0x6581 : 0x9000);
        assert_status(card, "80B20102", struck ? 0x6982 : 0x9000);
        sim_close(card);
    }
    assert_true(write > 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_right_guess_first_writes_all_that_a_wrong_one_does),
        cmocka_unit_test(a_failed_write_gives_no_verdict_and_no_right),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
