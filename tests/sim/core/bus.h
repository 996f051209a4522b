/* The I/O bus. An access takes time, and acts at the end of it. */
#ifndef TESTS_SIM_CORE_BUS_H
#define TESTS_SIM_CORE_BUS_H

#include <stdbool.h>
#include <stdint.h>

#define SIM_FLOATING 0xFFu

/* Any member may be NULL. */
struct sim_ports {
    uint8_t (*read)(uint16_t port);
    void (*write)(uint16_t port, uint8_t value);
    /* A time before which the bits in `mask` stay as just read, and reads have no side effect.
     * It lets a polling loop skip ahead. */
    uint64_t (*steady_until)(uint16_t port, uint8_t mask);
};

void sim_bus_claim(uint16_t first, uint16_t last, const struct sim_ports *ports);
void sim_bus_after_post(void);
uint8_t sim_in(uint16_t port);
void sim_out(uint16_t port, uint8_t value);
/* Takes the time of an access, and reaches no chip. */
void sim_bus_cycle(void);
bool sim_bus_answers(uint16_t port);
uint64_t sim_bus_steady_until(uint16_t port, uint8_t mask);
/* The mean time of one access. */
uint64_t sim_bus_time(void);

/* A register with bits stuck high or low. */
static inline uint8_t sim_stuck(uint8_t value, uint32_t high, uint32_t low)
{
    return (uint8_t)((value | high) & ~low);
}

#endif
