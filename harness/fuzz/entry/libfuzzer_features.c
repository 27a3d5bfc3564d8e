#include "fuzz/entry/entry.h"

__attribute__((used, section("__libfuzzer_extra_counters"),
               aligned(64))) static uint8_t features[TRIAL_FEATURES];

uint8_t *engine_features(void)
{
    return features;
}
