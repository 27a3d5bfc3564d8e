#include "support/unit.h"
#include "target/sanitizer_report.h"

static void expect_cause(const char *report, const char *expected, bool has_frames)
{
    struct buffer cause = {0};

    assert_int_equal(sanitizer_add_cause(&cause, report, report), has_frames);
    assert_string_equal(buffer_text(&cause), expected);
    buffer_free(&cause);
}

static void a_cause_names_the_two_innermost_functions_of_the_card(void **state)
{
    (void)state;
    expect_cause("==7==ERROR: AddressSanitizer: heap-buffer-overflow on address 0x10\n"
                 "    #0 0x1 in __asan_memcpy\n"
                 "    #1 0x2 in store card.c:3\n"
                 "    #2 0x3 in update card.c:9\n"
                 "    #3 0x4 in transmit card.c:20\n",
                 "AddressSanitizer: heap-buffer-overflow in store, from update", true);
}

static void msans_own_signal_handler_is_not_blamed(void **state)
{
    (void)state;
    expect_cause("==7==ERROR: MemorySanitizer: SEGV on unknown address 0x0\n"
                 "    #0 0x0  (<unknown module>)\n"
                 "    #1 0x1 in __sanitizer::HandleDeadlySignal(void*, void*) crtstuff.c\n"
                 "    #2 0x2 in SignalAction(int, void*, void*) crtstuff.c\n",
                 "MemorySanitizer: SEGV", false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cause_names_the_two_innermost_functions_of_the_card),
        cmocka_unit_test(msans_own_signal_handler_is_not_blamed),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
