/* The processor: what work costs, and when interrupts are taken. */
#ifndef TESTS_SIM_CORE_PROCESSOR_H
#define TESTS_SIM_CORE_PROCESSOR_H

#include <stdbool.h>
#include <stdint.h>

#include "drivers/cpu.h"
#include "tests/sim/core/timeline.h"

struct sim_cpu {
    enum cpu_class class;
    bool has_tsc;
    bool locked;     /* to the PIT, at four cycles a clock */
    bool interrupts; /* the flag */
    bool requested;  /* the INTR pin */
    double mhz, tsc_mhz;
    /* In picoseconds: */
    uint64_t cycle, block, spin_turn, divide_turn;
};
extern struct sim_cpu sim_cpu;

/* The time of work that costs an 8088 this many cycles; later CPUs need fewer. */
uint64_t sim_work_time(uint32_t cycles);
/* Does that work, then takes any interrupt. */
void sim_work(uint32_t cycles);
/* Turns of a loop, with interrupts taken between them. */
void sim_repeat(uint64_t turn_time, uint32_t turns);
/* Sleeps until an interrupt has been served. */
void sim_halt(void);
bool sim_may_be_interrupted(void);
uint64_t sim_tsc(void);

#endif
