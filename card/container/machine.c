/* The instructions that stay inside the machine, and the loop that runs a program. */
#include "container/machine.h"

#include "container/container.h"
#include "container/request.h"
#include "container/tags.h"
#include "core/state.h"

enum {
    NUMBER_BITS = 32,
};

void machine_push(struct machine *machine, uint32_t value)
{
    if (machine->depth == PROGRAM_STACK)
        machine->faulted = true;
    else
        machine->stack[machine->depth++] = value;
}

uint32_t machine_pop(struct machine *machine)
{
    if (machine->depth > 0)
        return machine->stack[--machine->depth];
    machine->faulted = true;
    return 0;
}

static struct span take(struct machine *machine, struct span from, size_t offset, size_t size)
{
    if (offset <= from.size && size <= from.size - offset)
        return (struct span){from.data + offset, size};
    machine->faulted = true;
    return (struct span){from.data, 0};
}

struct span machine_pop_data(struct machine *machine)
{
    const uint32_t size = machine_pop(machine);

    return take(machine, machine->data, machine_pop(machine), size);
}

uint32_t number_from(struct span bytes)
{
    uint32_t number = 0;

    for (size_t i = 0; i < bytes.size; i++)
        number = number << 8 | bytes.data[i];
    return number;
}

struct span number_to(uint32_t number, size_t size, uint8_t room[NUMBER_SIZE])
{
    put16(room, number >> 16);
    put16(room + 2, number);
    return (struct span){room + NUMBER_SIZE - size, size};
}

static uint32_t fetch(struct machine *machine, size_t size)
{
    const struct span bytes = take(machine, machine->code, machine->position, size);

    machine->position += size;
    return number_from(bytes);
}

static uint32_t *fetch_variable(struct machine *machine)
{
    const uint32_t index = fetch(machine, 1);

    if (index < PROGRAM_VARIABLES)
        return &machine->variables[index];
    machine->faulted = true;
    return &machine->variables[0];
}

static uint32_t compute(enum opcode opcode, uint32_t a, uint32_t b)
{
    switch (opcode) {
    case OP_ADD:
        return a + b;
    case OP_SUB:
        return a - b;
    case OP_MUL:
        return a * b;
    case OP_DIV:
        return a / b;
    case OP_MOD:
        return a % b;
    case OP_AND:
        return a & b;
    case OP_OR:
        return a | b;
    case OP_XOR:
        return a ^ b;
    case OP_SHL:
        return b < NUMBER_BITS ? a << b : 0;
    case OP_SHR:
        return b < NUMBER_BITS ? a >> b : 0;
    case OP_EQ:
        return a == b;
    case OP_NE:
        return a != b;
    case OP_LT:
        return a < b;
    case OP_LE:
        return a <= b;
    case OP_GT:
        return a > b;
    default:
        return a >= b;
    }
}

static card_sw run_binary(struct machine *machine, enum opcode opcode)
{
    const uint32_t b = machine_pop(machine);
    const uint32_t a = machine_pop(machine);

    if (b == 0 && (opcode == OP_DIV || opcode == OP_MOD))
        return SW_PROGRAM_FAULT;
    machine_push(machine, compute(opcode, a, b));
    return SW_OK;
}

/* A program can't refuse with success, or with a word that a reader would act on. */
static card_sw refusal(uint32_t sw)
{
    if ((sw >= 0x6200 && sw <= 0x6FFF) || (sw > SW_OK && sw <= 0x9FFF))
        return (card_sw)sw;
    return SW_PROGRAM_FAULT;
}

static card_sw push_data(struct machine *machine)
{
    const struct span bytes = machine_pop_data(machine);

    if (bytes.size == 0 || bytes.size > NUMBER_SIZE)
        return SW_PROGRAM_FAULT;
    machine_push(machine, number_from(bytes));
    return SW_OK;
}

static card_sw emit(struct machine *machine)
{
    const uint32_t size = machine_pop(machine);
    uint8_t room[NUMBER_SIZE];

    if (size == 0 || size > NUMBER_SIZE)
        return SW_PROGRAM_FAULT;

    const struct span bytes = number_to(machine_pop(machine), size, room);
    return reply_add(machine->card, bytes.data, bytes.size) ? SW_OK : SW_PROGRAM_FAULT;
}

static void duplicate(struct machine *machine)
{
    const uint32_t value = machine_pop(machine);

    machine_push(machine, value);
    machine_push(machine, value);
}

static void jump(struct machine *machine, bool taken)
{
    const uint32_t target = fetch(machine, 2);

    if (taken)
        machine->position = target;
}

static void store_variable(struct machine *machine)
{
    uint32_t *variable = fetch_variable(machine);

    *variable = machine_pop(machine);
}

static card_sw step(struct machine *machine, enum opcode opcode)
{
    switch (opcode) {
    case OP_PUSH8:
        machine_push(machine, fetch(machine, 1));
        return SW_OK;
    case OP_PUSH16:
        machine_push(machine, fetch(machine, 2));
        return SW_OK;
    case OP_PUSH32:
        machine_push(machine, fetch(machine, 4));
        return SW_OK;
    case OP_POP:
        machine_pop(machine);
        return SW_OK;
    case OP_DUP:
        duplicate(machine);
        return SW_OK;
    case OP_LOAD:
        machine_push(machine, *fetch_variable(machine));
        return SW_OK;
    case OP_STORE:
        store_variable(machine);
        return SW_OK;
    case OP_NOT:
        machine_push(machine, machine_pop(machine) == 0);
        return SW_OK;
    case OP_JUMP:
        jump(machine, true);
        return SW_OK;
    case OP_JUMP_IF_ZERO:
        jump(machine, machine_pop(machine) == 0);
        return SW_OK;
    case OP_FAIL:
        return refusal(machine_pop(machine));
    case OP_P1:
        machine_push(machine, machine->line.apdu->p1);
        return SW_OK;
    case OP_P2:
        machine_push(machine, machine->line.apdu->p2);
        return SW_OK;
    case OP_LENGTH:
        machine_push(machine, (uint32_t)machine->data.size);
        return SW_OK;
    case OP_DATA:
        return push_data(machine);
    case OP_EMIT:
        return emit(machine);
    default:
        break;
    }
    if (opcode >= OP_ADD && opcode <= OP_GE)
        return run_binary(machine, opcode);
    if (opcode >= OP_READ && opcode <= OP_SEND)
        return machine_request(machine, opcode);
    return SW_PROGRAM_FAULT;
}

static card_sw execute(struct card *card, const struct apdu *apdu)
{
    struct machine machine = {
        .card = card,
        .line = {.apdu = apdu},
        .data = apdu->data,
        .code = {card->workspace.code, card->workspace.code_size},
    };

    for (uint32_t steps = 0; steps < PROGRAM_MAX_STEPS; steps++) {
        const enum opcode opcode = (enum opcode)fetch(&machine, 1);
        const card_sw sw = opcode == OP_END ? SW_OK : step(&machine, opcode);

        if (machine.faulted)
            break;
        if (sw != SW_OK || opcode == OP_END)
            return sw;
    }
    return SW_PROGRAM_FAULT;
}

card_sw program_run(struct card *card, const struct apdu *apdu)
{
    return request_transaction(card, apdu, execute);
}

card_sw program_load(struct card *card, const struct apdu *apdu)
{
    struct container_workspace *workspace = &card->workspace;
    struct object program;
    struct span body;
    const card_sw sw =
        object_find_program(card, &card->session.container.current, apdu->cla, apdu->ins, &program);

    if (sw != SW_OK)
        return sw == SW_REFERENCE_NOT_FOUND ? SW_UNKNOWN_INSTRUCTION : sw;
    if (object_read_body(card, &program, workspace->body, &body) != SW_OK ||
        !items_parse(body, &workspace->items))
        return SW_MEMORY_FAILURE;

    const struct item *code = items_find(&workspace->items, TAG_CODE);
    if (!code || code->size > PROGRAM_MAX_CODE)
        return SW_MEMORY_FAILURE;
    workspace->code_size = code->size;
    bytes_copy(workspace->code, body.data + code->offset, code->size);
    return SW_OK;
}
