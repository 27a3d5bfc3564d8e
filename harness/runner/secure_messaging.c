/* Secure messaging, on the host's side (SM-1, SM-2). */
#include <string.h>

#include "base/alloc.h"
#include "expression/ber.h"
#include "expression/ciphers.h"
#include "expression/functions.h"
#include "runner/internal.h"
#include "target/apdu_form.h"

enum {
    CLA_SECURED = 0x04,
    CLA_OF_PREFIX = 0x84,
    MAC_SIZE = 4,
    MAC_FIELD_SIZE = 2 + MAC_SIZE,
};

struct secured {
    struct host_key key;
    struct value key_bytes;
    struct value prefix;
    struct value mac; /* unset unless the step gives its own */
};

/* A value too long for one length byte goes as several Encrypt() results. */
static bool encrypt_value(struct evaluation *evaluation, const struct host_key *key,
                          const struct value *plain, struct value *cipher)
{
    const size_t pieces = plain->size / HOST_ENCRYPT_LIMIT + 1;
    uint8_t *out = bytes_new(evaluation, plain->size + pieces * HOST_BLOCK_SIZE, cipher);
    size_t at = 0;

    if (!out)
        return false;
    cipher->size = 0;
    do {
        const size_t left = plain->size - at;
        const uint8_t size = left < HOST_ENCRYPT_LIMIT ? (uint8_t)left : HOST_ENCRYPT_LIMIT;

        cipher->size += host_encrypt(key, plain->data + at, size, out + cipher->size);
        at += size;
    } while (at < plain->size);
    if (plain->hidden)
        value_hide(cipher, &evaluation->arena);
    return true;
}

/* Data with no field 57, as in a read, stays as it is. */
static bool encrypt_field(struct evaluation *evaluation, const struct host_key *key,
                          struct value *data)
{
    const struct value tag = value_of_bytes((const uint8_t *)"\x57", 1);
    struct ber_field field;

    if (!ber_find(data->data, data->size, tag.data, tag.size, false, &field))
        return true;

    const struct value plain = bytes_slice(data, field.value, field.end);
    struct value parts[] = {bytes_slice(data, 0, field.start), plain,
                            bytes_slice(data, field.end, data->size)};
    struct value cipher;
    return encrypt_value(evaluation, key, &plain, &cipher) &&
           bytes_field(evaluation, &tag, &cipher, &parts[1]) &&
           bytes_join(evaluation, parts, COUNT_OF(parts), data);
}

static bool add_mac(struct evaluation *evaluation, const struct secured *secured,
                    const struct apdu_form *form, struct value data, struct value *command)
{
    const uint8_t header_bytes[] = {command->data[0] | CLA_SECURED, command->data[1],
                                    command->data[2], command->data[3]};
    const struct value header = value_of_bytes(header_bytes, APDU_HEADER_SIZE);
    const uint8_t blank[MAC_FIELD_SIZE] = {0x59, MAC_SIZE};
    const struct value fields[] = {data, value_of_bytes(blank, sizeof blank)};
    uint8_t icv[HOST_BLOCK_SIZE] = {0, 0, 0x0F, 0, 0, 0, 0, 0xF0};
    uint8_t mac[HOST_BLOCK_SIZE];

    if (!bytes_join(evaluation, fields, COUNT_OF(fields), &data) ||
        !bytes_command(evaluation, &header, &data, form->extended, command))
        return false;
    memcpy(icv, secured->prefix.data, 2);
    host_mac(&secured->key, icv, command->data, command->size - MAC_FIELD_SIZE, mac);

    const bool extended = command->size > data.size + APDU_HEADER_SIZE + 1;
    const uint8_t le[] = {(uint8_t)(form->le >> 8), (uint8_t)form->le};
    const size_t le_size = form->le_size == 0 ? 0 : extended ? 2 : 1;
    struct value parts[] = {bytes_slice(command, 0, command->size - MAC_SIZE),
                            secured->mac.kind ? secured->mac : value_of_bytes(mac, MAC_SIZE),
                            value_of_bytes(le + 2 - le_size, le_size)};
    if (parts[0].hidden)
        value_hide(&parts[1], &evaluation->arena);
    parts[1].secret = secured->key_bytes.secret;
    return bytes_join(evaluation, parts, COUNT_OF(parts), command);
}

static bool has_size(struct runner *runner, const struct term *term, const struct value *value,
                     size_t size)
{
    if (!term->node || value->kind != VALUE_BYTES || value->size == size)
        return true;
    error_set(&runner->error, "this must be %zu bytes, not %zu", size, value->size);
    return session_blame(runner, term->node);
}

bool secure_command(struct runner *runner, const struct step *step, struct value *command)
{
    const struct securing *securing = step->securing;
    struct evaluation *evaluation = &runner->evaluation;
    struct secured secured = {.prefix = evaluation->facts[FACT_SM_PREFIX]};
    struct apdu_form form = {0};

    if (!session_need(runner, &securing->key, 'b', &secured.key_bytes) ||
        !session_need(runner, &securing->prefix, 'b', &secured.prefix) ||
        !session_need(runner, &securing->mac, 'b', &secured.mac) ||
        !has_size(runner, &securing->prefix, &secured.prefix, 2) ||
        !has_size(runner, &securing->mac, &secured.mac, MAC_SIZE))
        return false;
    if (secured.key_bytes.kind == VALUE_BYTES &&
        !host_key_of(secured.key_bytes.data, secured.key_bytes.size, &secured.key))
        return NODE_FAIL(securing->key.node, &runner->error, "a key is 8 or 16 bytes, not %zu",
                         secured.key_bytes.size);
    if (command->kind == VALUE_BYTES && !apdu_form_of(command->data, command->size, &form))
        return NODE_FAIL(step->subject.node, &runner->error,
                         "a command to be secured must have an Lc that fits its data");
    if (runner->planning) {
        *command = (struct value){.kind = VALUE_UNKNOWN};
        return true;
    }

    const size_t start = command->size - form.le_size - form.data_size;
    struct value data = bytes_slice(command, start, start + form.data_size);
    return ((!securing->encrypt || encrypt_field(evaluation, &secured.key, &data)) &&
            add_mac(evaluation, &secured, &form, data, command)) ||
           session_blame(runner, step->subject.node);
}

void secure_note_exchange(struct runner *runner, const struct value *command)
{
    const uint8_t sw1 = runner->sw[0];

    if (runner->planning || command->size < APDU_HEADER_SIZE)
        return;
    if (command->data[0] == 0 && command->data[1] == INS_GET_CHALLENGE && runner->data.size >= 2)
        memcpy(runner->sm_prefix, runner->data.data, 2);
    if (command->data[0] == CLA_OF_PREFIX && sw1 != 0x6B && sw1 != 0x6D && sw1 != 0x6E &&
        ++runner->sm_prefix[1] == 0)
        runner->sm_prefix[0]++;
}
