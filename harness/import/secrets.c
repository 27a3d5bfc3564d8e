#include "import/secrets.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/hex.h"
#include "import/instructions.h"
#include "target/apdu_form.h"

static const struct {
    const char *name;
    const char *word;
} kinds[SECRET_KINDS] = {
    [SECRET_PIN] = {"pin", "PIN"},
    [SECRET_KEY] = {"key", "key"},
    [SECRET_DATA] = {"data", "data"},
};

static size_t stored(const struct secrets *secrets)
{
    return secrets->count < SUITE_MAX_SECRETS ? secrets->count : SUITE_MAX_SECRETS;
}

/* A PIN that was overwritten with the characters *, X or x, before any padding. */
static bool is_mask_in_hex(const struct apdu_form *pin)
{
    const uint8_t first = pin->data[0];
    size_t masked = 0;

    for (size_t i = 0; i < pin->data_size; i++) {
        if (pin->data[i] == first)
            masked++;
        else if (pin->data[i] != 0xFF && pin->data[i] != 0x00)
            return false;
    }
    return masked >= 4 && (first == '*' || first == 'X' || first == 'x');
}

/* Two masked PINs are the same if the card accepted both in the same VERIFY. */
static bool is_same(const struct secret *known, const struct secret *other, bool unchanged)
{
    const struct trace_exchange *one = known->first;
    const struct trace_exchange *two = other->first;

    if (known->size != other->size || !known->value != !other->value)
        return false;
    if (known->value)
        return memcmp(known->value, other->value, known->size) == 0;
    return unchanged && one->command.data[1] == INS_VERIFY &&
           memcmp(one->command.data, two->command.data, APDU_HEADER_SIZE) == 0 &&
           answer_status(&one->response) == 0x9000 && answer_status(&two->response) == 0x9000;
}

static void warn(struct trace *trace, const struct secret *secret)
{
    char variable[sizeof secret->name];

    for (size_t i = 0; i < sizeof variable; i++)
        variable[i] = (char)toupper((unsigned char)secret->name[i]);
    if (secret->value)
        trace_warn(trace, secret->first->line,
                   "this command holds a %s. Runs mask it, but the suite has it in clear: before "
                   "sharing that, delete the value of %s and set CARDPROOF_SECRET_%s",
                   kinds[secret->kind].word, secret->name, variable);
    else
        trace_warn(trace, secret->first->line,
                   "the trace masks this command's %s, so the case is skipped until "
                   "CARDPROOF_SECRET_%s gives all %zu bytes of it",
                   kinds[secret->kind].word, variable, secret->size);
}

static const char *find_or_add(struct secrets *secrets, struct trace *trace, struct secret secret)
{
    for (size_t i = 0; i < stored(secrets); i++) {
        if (is_same(&secrets->all[i], &secret, i >= secrets->unchanged_from))
            return secrets->all[i].name;
    }
    if (++secrets->count > SUITE_MAX_SECRETS)
        return "";
    snprintf(secret.name, sizeof secret.name, "%s_%zu", kinds[secret.kind].name,
             ++secrets->of_kind[secret.kind]);
    warn(trace, &secret);
    secrets->all[secrets->count - 1] = secret;
    return secrets->all[secrets->count - 1].name;
}

const char *secrets_name(struct secrets *secrets, struct trace *trace,
                         const struct trace_exchange *exchange, const struct apdu_form *form)
{
    const struct buffer *command = &exchange->command;
    const bool is_pin = command_carries_pin(command);
    const bool is_key =
        command_carries_key(command) ||
        (secrets->key_chain && secrets->key_chain->command.data[1] == command->data[1]);
    const bool hidden = exchange->hidden || (is_pin && is_mask_in_hex(form));
    const struct secret secret = {.kind = is_pin   ? SECRET_PIN
                                          : is_key ? SECRET_KEY
                                                   : SECRET_DATA,
                                  .first = exchange,
                                  .value = hidden ? NULL : form->data,
                                  .size = form->data_size};

    secrets->key_chain = is_key && command->data[0] & CLA_CHAINING ? exchange : NULL;
    if (is_pin && command->data[1] != INS_VERIFY)
        secrets->unchanged_from = secrets->count;
    return is_pin || is_key || hidden ? find_or_add(secrets, trace, secret) : NULL;
}

void secrets_add_declarations(const struct secrets *secrets, struct buffer *out)
{
    const char *heading = "vars:\n";

    for (size_t i = 0; i < stored(secrets); i++) {
        const struct secret *secret = &secrets->all[i];

        if (!secret->value)
            continue;
        buffer_printf(out, "%s  %s: ", heading, secret->name);
        hex_add(out, secret->value, secret->size);
        buffer_add_byte(out, '\n');
        heading = "";
    }
    for (size_t i = 0; i < stored(secrets); i++)
        buffer_printf(out, "%s%s", i ? ", " : "secrets: [", secrets->all[i].name);
    if (secrets->count)
        buffer_add_text(out, "]\n");
}

void secrets_add_requirements(const struct secrets *secrets, struct buffer *out)
{
    const char *heading = "    requires:\n";

    for (size_t i = 0; i < stored(secrets); i++) {
        const struct secret *secret = &secrets->all[i];

        if (secret->value)
            continue;
        buffer_printf(out,
                      "%s      - that: len(%s) == %zu\n"
                      "        reason: %s must be %zu bytes long, with any padding\n",
                      heading, secret->name, secret->size, secret->name, secret->size);
        heading = "";
    }
}
