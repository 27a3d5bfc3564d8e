/* A running program (VM-2, VM-3). */
#ifndef CARD_CONTAINER_MACHINE_H
#define CARD_CONTAINER_MACHINE_H

#include "card_bytecode.h"
#include "container/conditions.h"

#define NUMBER_SIZE 4U

struct machine {
    struct card *card;
    struct line line;
    struct span data; /* the command's; after `secure`, its plain value */
    struct span code;
    size_t position;
    uint32_t requests;
    bool faulted; /* once set, no instruction has any effect outside the machine */
    size_t depth;
    uint32_t stack[PROGRAM_STACK];
    uint32_t variables[PROGRAM_VARIABLES];
};

void machine_push(struct machine *machine, uint32_t value);
uint32_t machine_pop(struct machine *machine);

/* Pops a size and an offset, for that part of the command's data. */
struct span machine_pop_data(struct machine *machine);

/* Between numbers and big-endian bytes. */
uint32_t number_from(struct span bytes);
struct span number_to(uint32_t number, size_t size, uint8_t room[NUMBER_SIZE]);

/* Runs an instruction from OP_READ to OP_SEND. */
card_sw machine_request(struct machine *machine, enum opcode opcode);

#endif
