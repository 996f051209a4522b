/* The timer chip's pins, as the rest of the board sees them. */
#ifndef TESTS_SIM_CHIPS_PIT_H
#define TESTS_SIM_CHIPS_PIT_H

#include <stdbool.h>
#include <stdint.h>

bool sim_pit_out(unsigned channel);
/* How often OUT has risen since power-on. */
uint64_t sim_pit_rises(unsigned channel);
/* OUT holds until this time at least. */
uint64_t sim_pit_steady_until(unsigned channel);
/* A latch command and two reads, each after that many cycles of work. It is what the ports would
 * do, but quick. Where that is not sure, nothing is done, and the result is negative. */
int32_t sim_pit_take_count(unsigned channel, uint32_t before, uint32_t latched, uint32_t between);
void sim_pit_gate2(bool level);
/* The next clock loads the count again, if the channel is counting. */
void sim_pit_restart(unsigned channel);
/* Micro Channel: clears the latch between OUT 0 and IRQ0. */
void sim_pit_acknowledge(void);
/* Channel 1 as the BIOS, or on a PS/2 the wiring, sets it. */
void sim_pit_start_refresh(uint8_t control, uint8_t divisor);
/* As if channel 0 had been running for this long already. */
void sim_pit_age(uint32_t clocks);

#endif
