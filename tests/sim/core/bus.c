#include "tests/sim/core/bus.h"

#include "tests/sim/core/audit.h"
#include "tests/sim/core/board.h"
#include "tests/sim/core/option.h"
#include "tests/sim/core/processor.h"
#include "tests/sim/core/random.h"
#include "tests/sim/core/timeline.h"

SIM_TRUTH(access_ns, "io.ns", 1000, "mean time of a port access");
SIM_TRUTH(jitter_ns, "io.jitter_ns", 60, "each access is up to this much shorter or longer");
SIM_FAULT(silent_port, "io.silent", "port: after POST, nothing answers in its block of 16");

#define PORTS 0x400u /* an ISA card decodes no more */

static const struct sim_ports nothing;
static const struct sim_ports *owners[PORTS];
static uint64_t shortest;
static uint32_t spread;

void sim_bus_claim(uint16_t first, uint16_t last, const struct sim_ports *ports)
{
    for (unsigned port = first; port <= last; port++)
        owners[port] = ports;
}

static const struct sim_ports *owner(uint16_t port)
{
    return port < PORTS ? owners[port] : &nothing;
}

void sim_bus_after_post(void)
{
    if (silent_port && silent_port < PORTS)
        sim_bus_claim(silent_port & 0x3F0, (uint16_t)(silent_port | 0x0F), &nothing);
}

void sim_bus_cycle(void)
{
    if (sim_cpu.locked) {
        /* Land on the grid of CPU cycles, four to a PIT clock, which whole picoseconds miss. */
        uint64_t cycle = SIM_PIT_CLOCKS((sim_now + shortest) * 4 + 419047);
        sim_elapse(SIM_PIT_TIME(cycle) / 4 + 1 - sim_now);
    } else {
        sim_elapse(shortest + (spread ? sim_random_below(spread) : 0));
    }
}

uint8_t sim_in(uint16_t port)
{
    sim_bus_cycle();
    return owner(port)->read ? owner(port)->read(port) : SIM_FLOATING;
}

void sim_out(uint16_t port, uint8_t value)
{
    sim_bus_cycle();
    if (owner(port)->write)
        owner(port)->write(port, value);
}

bool sim_bus_answers(uint16_t port)
{
    return owner(port)->read;
}

uint64_t sim_bus_steady_until(uint16_t port, uint8_t mask)
{
    if (!owner(port)->read)
        return SIM_NEVER;
    return owner(port)->steady_until ? owner(port)->steady_until(port, mask) : sim_now;
}

uint64_t sim_bus_time(void)
{
    return shortest + spread / 2;
}

static void power_on(void)
{
    if (access_ns < 1 || access_ns > 1e6 || jitter_ns < 0)
        sim_usage_error("out of range", "io.ns or io.jitter_ns");
    if (jitter_ns > access_ns / 2)
        jitter_ns = access_ns / 2;
    if (jitter_ns > 0 || access_ns < 210)
        sim_cpu.locked = false;
    shortest = (uint64_t)((access_ns - jitter_ns) * SIM_NS);
    spread = (uint32_t)(2 * jitter_ns * SIM_NS);
    sim_bus_claim(0, PORTS - 1, &nothing);
}

static void report(void)
{
    sim_report("io_time", "%.3f us", access_ns / 1000);
}

const struct sim_device sim_bus_device = {.power_on = power_on, .report = report};
