/* Another maker's card, with VERIFY and nothing else, for test_specs.sh. $PIN_CARD_QUIRK picks a
 * way to misbehave. */
#include <stdlib.h>
#include <string.h>

#include "cardproof/engine.h"

static int tries;

static bool quirk(const char *name)
{
    const char *chosen = getenv("PIN_CARD_QUIRK");

    return chosen && strcmp(chosen, name) == 0;
}

static int limit(void)
{
    return 3 + quirk("one-try-more") - quirk("one-try-fewer");
}

static void format(const struct cardproof_host *host)
{
    (void)host;
    tries = limit();
}

static size_t power_on(void *ram, const struct cardproof_host *host, uint8_t atr[CARDPROOF_MAX_ATR])
{
    (void)ram;
    if (quirk("reset-refills") || (quirk("reset-refills-unless-blocked") && tries > 0) ||
        (quirk("reset-unblocks") && tries == 0))
        format(host);
    atr[0] = 0x3B;
    atr[1] = 0x00;
    return 2;
}

static uint16_t verify(bool right)
{
    if (tries == 0 && !(right && quirk("right-pin-unblocks")))
        return 0x6983;
    if (!right) {
        tries--;
        return tries == 0 && quirk("last-try-says-blocked") ? 0x6983 : 0x6300;
    }
    if (quirk("match-refills-one"))
        tries += tries < limit();
    else if (!quirk("match-refills-none"))
        tries = limit() + quirk("match-refills-too-many");
    return 0x9000;
}

static bool is_right(const uint8_t *pin, size_t size)
{
    const size_t from = quirk("ignores-first-digit");
    const size_t to = quirk("ignores-last-digit") ? 3 : size < 4 ? size : 4;

    if (size < 4 ? !quirk("takes-a-prefix") : size > 4 && !quirk("ignores-extra-digits"))
        return false;
    return to > from && memcmp(pin + from, &"1234"[from], to - from) == 0;
}

static size_t transmit(void *ram, const uint8_t *command, size_t size,
                       uint8_t response[CARDPROOF_MAX_RESPONSE])
{
    static const uint8_t header[] = {0x00, 0x20, 0x00, 0x00};
    const uint16_t sw = verify(size > 5 && memcmp(command, header, sizeof header) == 0 &&
                               is_right(command + 5, size - 5));

    (void)ram;
    response[0] = (uint8_t)(sw >> 8);
    response[1] = (uint8_t)sw;
    return 2;
}

const struct cardproof_engine *cardproof_engine(void)
{
    static const struct cardproof_engine engine = {
        .abi = CARDPROOF_ENGINE_ABI,
        .name = "pin card",
        .power_on = power_on,
        .transmit = transmit,
        .format = format,
    };

    return &engine;
}
