/* The instructions that reach a class's objects (VM-2). */
#include "container/machine.h"
#include "container/request.h"
#include "container/tags.h"
#include "core/state.h"
#include "core/tlv.h"

/* Pops an object's number, and finds the object. Every other operand is popped before it. */
static card_sw pop_object(struct machine *machine, struct object *object)
{
    const uint32_t number = machine_pop(machine);

    if (machine->faulted || machine->requests++ == PROGRAM_MAX_REQUESTS)
        return SW_PROGRAM_FAULT;
    return object_find(machine->card, &machine->card->session.container.current, number, object);
}

/* For a request that names no item. */
static card_sw permit_object(struct machine *machine, struct request *request)
{
    card_sw sw = pop_object(machine, &request->object);

    if (sw == SW_OK)
        sw = request_open(machine->card, request);
    return sw == SW_OK ? request_permit(machine->card, &machine->line, request) : sw;
}

/* Pops a tag and an object. `room` holds the request's tag list. */
static card_sw permit_item(struct machine *machine, struct request *request,
                           uint8_t room[NUMBER_SIZE], const struct item **item)
{
    struct card *card = machine->card;
    const uint32_t tag = machine_pop(machine);
    card_sw sw = pop_object(machine, &request->object);

    if (sw != SW_OK)
        return sw;
    if (object_type(&request->object) == TYPE_KEY)
        return SW_CONDITIONS_NOT_SATISFIED;
    sw = request_open(card, request);
    if (sw != SW_OK)
        return sw;

    *item = tag <= UINT16_MAX ? items_find(&card->workspace.items, (uint16_t)tag) : NULL;
    if (!*item || tlv_is_template((*item)->tag))
        return SW_REFERENCE_NOT_FOUND;
    request->tags = number_to(tag, tag > UINT8_MAX ? 2 : 1, room);
    return request_permit(card, &machine->line, request);
}

static bool holds_a_number(const struct item *item)
{
    return item->size >= 1 && item->size <= NUMBER_SIZE;
}

static bool fits(uint32_t number, size_t size)
{
    return size >= NUMBER_SIZE || number >> size * 8 == 0;
}

static card_sw read_item(struct machine *machine, enum opcode opcode)
{
    struct request request = {.operation = OPERATION_READ};
    const struct item *item = NULL;
    uint8_t tag[NUMBER_SIZE];
    const card_sw sw = permit_item(machine, &request, tag, &item);

    if (sw != SW_OK)
        return sw;
    if (opcode == OP_SEND)
        return request_run(machine->card, &request) == SW_OK ? SW_OK : SW_PROGRAM_FAULT;
    if (!holds_a_number(item))
        return SW_PROGRAM_FAULT;

    const struct span value = {machine->card->workspace.body + item->offset, item->size};
    machine_push(machine, number_from(value));
    return SW_OK;
}

static card_sw update_item(struct machine *machine)
{
    struct request request = {.operation = OPERATION_UPDATE};
    const struct item *item = NULL;
    uint8_t tag[NUMBER_SIZE];
    uint8_t value[NUMBER_SIZE];
    const uint32_t number = machine_pop(machine);
    const card_sw sw = permit_item(machine, &request, tag, &item);

    if (sw != SW_OK)
        return sw;
    if (!holds_a_number(item) || !fits(number, item->size))
        return SW_PROGRAM_FAULT;
    request.value = number_to(number, item->size, value);
    return request_run(machine->card, &request);
}

static card_sw change_counter(struct machine *machine, enum operation operation)
{
    struct request request = {.operation = operation};
    uint8_t value[NUMBER_SIZE];
    const uint32_t amount = machine_pop(machine);
    const card_sw sw = permit_object(machine, &request);

    if (sw != SW_OK)
        return sw;

    const size_t size = machine->card->workspace.items.item[0].size;
    if (!fits(amount, size))
        return SW_CONDITIONS_NOT_SATISFIED;
    request.value = number_to(amount, min_size(size, NUMBER_SIZE), value);
    return request_run(machine->card, &request);
}

static card_sw verify_pin(struct machine *machine)
{
    struct request request = {.operation = OPERATION_VERIFY_PIN,
                              .value = machine_pop_data(machine)};
    const card_sw sw = permit_object(machine, &request);

    return sw == SW_OK ? request_run(machine->card, &request) : sw;
}

static card_sw secure(struct machine *machine)
{
    static const uint8_t value_tag = TAG_VALUE;
    struct line *line = &machine->line;
    struct span fields = line->apdu->data;
    struct span value;
    struct object key;
    card_sw sw = pop_object(machine, &key);

    if (sw != SW_OK)
        return sw;
    if (!line_key_is_usable(&key) || line->apdu->cla != CLA_SECURED || line->key != 0)
        return SW_CONDITIONS_NOT_SATISFIED;
    if (!line_take_mac(&fields) || !tlv_fields(fields, &value_tag, 1, &value))
        return SW_WRONG_LENGTH;

    sw = line_protect(machine->card, line, &key);
    if (sw == SW_OK)
        sw = line_open_value(machine->card, line, &value);
    machine->data = value.data ? value : fields;
    return sw;
}

card_sw machine_request(struct machine *machine, enum opcode opcode)
{
    switch (opcode) {
    case OP_UPDATE:
        return update_item(machine);
    case OP_INCREASE:
        return change_counter(machine, OPERATION_INCREASE);
    case OP_DECREASE:
        return change_counter(machine, OPERATION_DECREASE);
    case OP_VERIFY:
        return verify_pin(machine);
    case OP_SECURE:
        return secure(machine);
    default:
        return read_item(machine, opcode);
    }
}
