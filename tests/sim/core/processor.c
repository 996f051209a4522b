#include "tests/sim/core/processor.h"

#include <math.h>

#include "tests/sim/chips/apic.h"
#include "tests/sim/chips/portb.h"
#include "tests/sim/core/audit.h"
#include "tests/sim/core/board.h"
#include "tests/sim/core/bus.h"
#include "tests/sim/core/host.h"
#include "tests/sim/core/option.h"
#include "tests/sim/core/random.h"
#include "tests/sim/twins/vectors.h"

SIM_CHOICE(family, "cpu.class", "auto|8088|186|286|386|486|cpuid", "auto: by board and speed");
SIM_TRUTH(mhz, "cpu.mhz", 0, "clock rate; 0 is the board's usual one");
SIM_CHOICE(speed, "cpu.speed", "usual|random", "random: the seed picks from the board's range");
SIM_SETUP(has_tsc, "tsc.present", 1, "whether a CPU with CPUID has a time-stamp counter");
SIM_SETUP(limit_s, "limit", 120, "emulated seconds after which the run counts as a hang");
SIM_TRUTH(tsc_ppm, "tsc.ppm", 0, "offset of the TSC from cpu.mhz");
SIM_TRUTH(stolen_rate, "stolen.per_second", 0, "mean rate of SMIs, at random times");
SIM_TRUTH(stolen_us, "stolen.us", 100, "length of each");
SIM_SETUP(irq_latency, "cpu.irq_latency", 0, "us: each interrupt is late by up to this");
SIM_SETUP(halt_latency, "cpu.halt_latency", 0, "us: waking from hlt takes this long");
SIM_FAULT(tsc_stuck, "tsc.stuck", "the TSC does not count");
SIM_FAULT(tsc_halts, "tsc.stops_in_halt", "the TSC stops during hlt (Cyrix MediaGX)");
SIM_FAULT(tsc_wander, "tsc.wander", "ppm: every 7 ms the rate moves to within this of nominal");
SIM_FAULT(tsc_jumps, "tsc.jumps_back", "us: the TSC steps back this far every 7 ms");
SIM_FAULT(nmi_ms, "cpu.nmi_at", "ms: a parity error's NMI comes this long after power-on");

#define XT_MHZ (105.0 / 22)
#define BLOCK_CYCLES_8088 60u
#define INTERRUPT_CYCLES_8088 61u
#define NESTING_MAX 24u
#define TSC_UPSET_PERIOD (7 * SIM_MS)

/* Cycles for a basic block of compiled C, a LOOP, and a DIV with its LOOP. */
static const struct {
    uint8_t block, spin, divide;
} cycles_of[] = {
    [CPU_8086] = {BLOCK_CYCLES_8088, 17, 185},
    [CPU_186] = {45, 15, 60},
    [CPU_286] = {20, 10, 36},
    [CPU_386] = {14, 13, 39},
    [CPU_486] = {5, 7, 33},
    [CPU_CPUID] = {1, 2, 22},
};

static const struct {
    double usual, lowest, highest;
} mhz_of[] = {
    [SIM_BOARD_AT] = {8, 6, 100},
    [SIM_BOARD_XT] = {XT_MHZ, XT_MHZ, 12},
    [SIM_BOARD_MCA] = {16, 10, 66},
    [SIM_BOARD_MODERN] = {3000, 100, 5000},
};

struct sim_cpu sim_cpu;

static uint64_t work_time_256;
static uint64_t interrupts_taken, thefts;
static bool halted, nmi_pending;
static uint64_t tsc_base, tsc_since;
static double tsc_hz;

static void take_interrupt(void)
{
    static unsigned depth;
    if (++depth > NESTING_MAX)
        sim_finish(SIM_EXIT_CRASH, "crash: interrupts nested until the stack overflowed");
    /* The request may be gone by the acknowledge; the PIC then answers with a spurious vector. */
    sim_elapse(sim_bus_time() + sim_random_below(irq_latency * 1000) * SIM_NS);
    uint8_t vector = sim_apic_acknowledge();
    sim_elapse(sim_work_time(INTERRUPT_CYCLES_8088));
    interrupts_taken++;
    sim_interrupt(vector, &(struct bios_regs){0});
    depth--;
}

static SIM_SELDOM void attend(void)
{
    sim_elapse(0);
    while (sim_cpu.requested && sim_host_admits(sim_cpu.interrupts))
        take_interrupt();
}

static inline void spend(uint64_t time)
{
    sim_now += time;
    if (sim_now >= sim_next_event || sim_cpu.requested)
        attend();
}

/* The compiler calls this at each basic block of the kernel. */
void __sanitizer_cov_trace_pc(void) /* NOLINT(bugprone-reserved-identifier) */
{
    spend(sim_cpu.block);
}

uint64_t sim_work_time(uint32_t cycles)
{
    return cycles * work_time_256 / 256;
}

static SIM_SELDOM void attend_with_nmi(void)
{
    attend();
    if (nmi_pending) {
        nmi_pending = false;
        sim_interrupt(2, &(struct bios_regs){0});
    }
}

void sim_work(uint32_t cycles)
{
    sim_now += sim_work_time(cycles);
    if (sim_now >= sim_next_event || sim_cpu.requested || nmi_pending)
        attend_with_nmi();
}

void sim_repeat(uint64_t turn_time, uint32_t turns)
{
    spend(0);
    while (turns > 0) {
        uint64_t calm = sim_next_event - sim_now;
        uint64_t batch = turns * turn_time <= calm ? turns : calm / turn_time + 1;
        turns -= (uint32_t)batch;
        spend(batch * turn_time);
    }
}

bool sim_may_be_interrupted(void)
{
    return sim_cpu.interrupts || nmi_ms;
}

uint64_t sim_tsc(void)
{
    return tsc_base + (uint64_t)((double)(sim_now - tsc_since) * tsc_hz / SIM_SECOND);
}

static void set_tsc_rate(double hz)
{
    tsc_base = sim_tsc();
    tsc_since = sim_now;
    tsc_hz = tsc_stuck ? 0 : hz;
}

static double nominal_tsc_hz(void)
{
    return mhz * (1e6 + tsc_ppm);
}

void sim_halt(void)
{
    sim_cpu.interrupts = true;
    halted = true;
    if (tsc_halts)
        set_tsc_rate(0);
    while (!sim_cpu.requested)
        sim_elapse(sim_next_event - sim_now);
    if (tsc_halts)
        set_tsc_rate(nominal_tsc_hz());
    halted = false;
    sim_elapse(halt_latency * SIM_US);
    take_interrupt();
    spend(0);
}

static void upset_tsc(void);
static void steal_time(void);
static void refresh_memory(void);

static void time_out(void)
{
    sim_finish(SIM_EXIT_HANG, halted ? "hang: halted for ever" : "hang: time limit");
}

static void raise_nmi(void)
{
    sim_portb_parity_error();
    nmi_pending = true;
}

static struct sim_timer tsc_timer = {.fire = upset_tsc}, theft_timer = {.fire = steal_time},
                        refresh_timer = {.fire = refresh_memory}, limit_timer = {.fire = time_out},
                        nmi_timer = {.fire = raise_nmi};

static void upset_tsc(void)
{
    set_tsc_rate(nominal_tsc_hz() * (1 + tsc_wander * (2 * sim_random_fraction() - 1) / 1e6));
    tsc_base -= (uint64_t)(tsc_jumps * mhz);
    sim_timer_set(&tsc_timer, sim_now + TSC_UPSET_PERIOD);
}

static void plan_theft(void)
{
    double seconds = -log(1 - sim_random_fraction()) / stolen_rate;
    sim_timer_set(&theft_timer, sim_now + 1 + (uint64_t)(fmin(seconds, 1e6) * SIM_SECOND));
}

static void steal_time(void)
{
    thefts++;
    sim_now += (uint64_t)(stolen_us * SIM_US);
    plan_theft();
}

/* On an XT, DMA takes the bus for four cycles in every 18 PIT clocks. */
static void refresh_memory(void)
{
    static uint64_t clock;
    clock += 18;
    if (!halted)
        sim_now += 4 * sim_cpu.cycle;
    sim_timer_set(&refresh_timer, SIM_PIT_TIME(clock));
}

static double choose_mhz(void)
{
    if (!speed)
        return mhz_of[sim_board].usual;
    if (sim_board == SIM_BOARD_XT && sim_random_below(2))
        return XT_MHZ;
    double lowest = mhz_of[sim_board].lowest;
    return lowest * pow(mhz_of[sim_board].highest / lowest, sim_random_fraction());
}

static enum cpu_class choose_class(void)
{
    if (family)
        return (enum cpu_class)(family - 1);
    if (sim_board == SIM_BOARD_XT)
        return CPU_8086;
    if (sim_board == SIM_BOARD_MODERN)
        return CPU_CPUID;
    return mhz < 16 ? CPU_286 : mhz < 33 ? CPU_386 : CPU_486;
}

static void power_on(void)
{
    if (mhz == 0)
        mhz = choose_mhz();
    if (mhz < 1 || mhz > 10000 || stolen_us < 0)
        sim_usage_error("out of range", "cpu.mhz or stolen.us");
    sim_cpu.locked = fabs(mhz - XT_MHZ) < 0.01;
    if (sim_cpu.locked)
        mhz = XT_MHZ;
    sim_cpu.class = choose_class();
    sim_cpu.has_tsc = sim_cpu.class == CPU_CPUID && has_tsc;
    sim_cpu.cycle = (uint64_t)llround(1e6 / mhz);
    sim_cpu.block = sim_cpu.cycle * cycles_of[sim_cpu.class].block;
    sim_cpu.spin_turn = sim_cpu.cycle * cycles_of[sim_cpu.class].spin;
    sim_cpu.divide_turn = sim_cpu.cycle * cycles_of[sim_cpu.class].divide;
    work_time_256 = sim_cpu.block * 256 / BLOCK_CYCLES_8088;

    sim_now = sim_random_below(15 * SIM_US);
    sim_cpu.mhz = mhz;
    sim_cpu.tsc_mhz = nominal_tsc_hz() / 1e6;
    set_tsc_rate(nominal_tsc_hz());
    tsc_base = sim_random_below(UINT32_MAX);
    sim_timer_set(&limit_timer, limit_s * SIM_SECOND);
    if (tsc_wander || tsc_jumps)
        upset_tsc();
    if (stolen_rate > 0)
        plan_theft();
    if (sim_board == SIM_BOARD_XT)
        refresh_memory();
    if (nmi_ms)
        sim_timer_set(&nmi_timer, nmi_ms * SIM_MS);
}

static void describe(void)
{
    sim_owned_state("cpu.interrupt_flag", 0, sim_cpu.interrupts);
}

static void report(void)
{
    sim_report("cpu_rate", "%.3f MHz", mhz);
    if (sim_cpu.has_tsc)
        sim_report("tsc_rate", "%.7f MHz", nominal_tsc_hz() / 1e6);
    sim_report("interrupts", "%llu", (unsigned long long)interrupts_taken);
    sim_report("stolen_count", "%llu", (unsigned long long)thefts);
    sim_report("stolen_length", "%.3f us", thefts ? stolen_us : 0);
}

const struct sim_device sim_processor_device = {power_on, describe, report};
