/* Emulated time, in picoseconds. A chip catches up only when it is accessed or its timer is due. */
#ifndef TESTS_SIM_CORE_TIMELINE_H
#define TESTS_SIM_CORE_TIMELINE_H

#include <stdint.h>

#define SIM_NS UINT64_C(1000)
#define SIM_US UINT64_C(1000000)
#define SIM_MS UINT64_C(1000000000)
#define SIM_SECOND UINT64_C(1000000000000)
#define SIM_NEVER UINT64_MAX

/* The PIT's 105/88 MHz is the reference for every other rate: 21 clocks take exactly 17.6 us. */
#define SIM_PIT_HZ (105e6 / 88)
#define SIM_PIT_CLOCKS(time) ((time)*21 / 17600000)
#define SIM_PIT_TIME(clocks) (((clocks)*17600000 + 20) / 21)

/* For what would slow down a function that runs millions of times, if it were part of it. */
#define SIM_SELDOM __attribute__((noinline))
/* For such a function: everything else that it calls becomes part of it. */
#define SIM_OFTEN __attribute__((flatten))

struct sim_timer {
    void (*fire)(void); /* runs at or after the time set, once */
    uint64_t due;
    struct sim_timer *next;
    uint8_t listed;
};

extern uint64_t sim_now;
/* Nothing happens by itself before this time. */
extern uint64_t sim_next_event;

void sim_timer_set(struct sim_timer *timer, uint64_t due);
void sim_timers_fire(void);

static inline uint64_t sim_min(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline void sim_elapse(uint64_t time)
{
    sim_now += time;
    if (sim_now >= sim_next_event)
        sim_timers_fire();
}

#endif
