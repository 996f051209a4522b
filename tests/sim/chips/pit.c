/* The timer chip on its board: ports 40h to 43h, the clock, and the wire to IRQ0. */
#include "tests/sim/chips/pit.h"

#include "tests/sim/chips/counter.h"
#include "tests/sim/chips/pic.h"
#include "tests/sim/chips/speaker.h"
#include "tests/sim/core/audit.h"
#include "tests/sim/core/board.h"
#include "tests/sim/core/bus.h"
#include "tests/sim/core/option.h"
#include "tests/sim/core/processor.h"
#include "tests/sim/core/random.h"
#include "tests/sim/core/timeline.h"

SIM_CHOICE(chip, "pit.chip", "8254|8253|ps2|fe2010a",
           "ps2: no read-back and no channel 1; fe2010a: an 8253 with hard-wired modes");
SIM_VARIANT(control_reads, "pit.port43_reads", "ff|00|last", "what the control port reads as");
SIM_TRUTH(recovery_ns, "pit.recovery", 0, "ns: an access this soon after the last is lost");
SIM_SETUP(short_cut, "pit.short_cut", 1, "0: every count goes through the ports, which is slower");

SIM_FAULT(absent, "pit.absent", "nothing answers at 40h to 43h (cloud-hypervisor, Hyper-V)");
SIM_FAULT(gated, "pit.clock_gated", "mask: channels with no clock");
SIM_FAULT(dies_ms, "pit.clock_stops_at", "ms: the clock stops this long after power-on");
SIM_FAULT(fast_ppm, "pit.fast", "ppm: the channels in pit.off_rate run fast");
SIM_FAULT(slow_ppm, "pit.slow", "ppm: the channels in pit.off_rate run slow");
SIM_SETUP(off_rate, "pit.off_rate", 4, "mask: the channels for pit.fast and pit.slow");
SIM_FAULT(coarse, "pit.coarse", "clocks: the counters move only in steps of this many");
SIM_FAULT(data_high, "pit.data_stuck_high", "mask: data lines, as read");
SIM_FAULT(data_low, "pit.data_stuck_low", "mask: data lines, as read");
SIM_FAULT(no_readback, "pit.no_readback", "an 8254 ignores the read-back command (v86)");
SIM_FAULT(readback_misdecoded, "pit.readback_misdecoded",
          "a read-back command is taken for a command to channel 2");
SIM_FAULT(readback_one, "pit.readback_one_channel",
          "read-back serves only the lowest channel named");
SIM_FAULT(readback_all, "pit.readback_all_channels", "read-back latches every channel's count");
SIM_FAULT(readback_counts, "pit.readback_always_counts", "a status command latches the count too");
SIM_FAULT(readback_no_count, "pit.readback_no_count", "read-back latches no count");
SIM_FAULT(readback_no_both, "pit.readback_no_both", "asked for both, it latches only the status");
SIM_FAULT(readback_words, "pit.readback_words",
          "read-back latches two bytes whatever the access mode");
SIM_FAULT(readback_skips, "pit.readback_skips", "mask: channels that read-back leaves out");
SIM_FAULT(latch_exact, "pit.latch_needs_zeros", "a latch command with low bits set does nothing");
SIM_FAULT(latch_sets_mode, "pit.latch_sets_mode", "low bits in a latch command become the mode");
SIM_FAULT(one_pointer, "pit.one_read_pointer", "the channels share the byte order of reads");
SIM_FAULT(constant, "pit.reads_constant", "mask: channels that count, but always read as 0");
SIM_FAULT(irq_late_us, "pit.irq0_late", "us: IRQ0 follows OUT by this long");
SIM_FAULT(irq_early, "pit.irq0_early", "clocks: IRQ0 comes this long before the wrap");
SIM_FAULT(irq_lost, "pit.irq0_lost", "ppm: rising edges that request nothing");
SIM_FAULT(irq_both_edges, "pit.irq0_both_edges", "a falling edge requests too");
SIM_FAULT(irq_no_write_edge, "pit.irq0_no_write_edge", "an edge made by a control word is missed");
SIM_FAULT(irq_on_write, "pit.irq0_on_control", "every control word for channel 0 requests");
SIM_FAULT(irq_max_hz, "pit.irq0_max_rate", "Hz: requests closer together than this are dropped");
SIM_FAULT(irq_dies_ms, "pit.irq0_stops_at", "ms: IRQ0 ceases this long after power-on (Hyper-V)");
SIM_FAULT(hpet_hz, "pit.irq0_from_hpet", "Hz: IRQ0 comes at this rate, whatever the divisor");
SIM_FAULT(no_irq_latch, "pit.mca_no_latch", "IRQ0 is OUT itself, on edge-triggered PICs");

#define PORT_BASE 0x40u
#define PORT_CONTROL 0x43u
#define CHANNELS 3u
#define READBACK_NO_COUNT 0x20u
#define READBACK_NO_STATUS 0x10u

enum {
    CHIP_8254,
    CHIP_8253,
    CHIP_PS2,
    CHIP_FE2010A
};

static struct channel {
    struct sim_counter counter;
    uint64_t clocks, rises;
    double rate; /* against the nominal clock, or 0 for exactly that */
} channels[CHANNELS];

static uint8_t last_control;
static uint64_t last_access;
static uint64_t rises_seen;
static bool level_seen;

static uint64_t clocks_now(unsigned number)
{
    uint64_t clocks = SIM_PIT_CLOCKS(dies_ms ? sim_min(sim_now, dies_ms * SIM_MS) : sim_now);
    if (channels[number].rate > 0)
        clocks = (uint64_t)((double)sim_now * channels[number].rate * SIM_PIT_HZ / SIM_SECOND);
    return coarse ? clocks - clocks % coarse : clocks;
}

static bool is_clocked(unsigned number)
{
    return !absent && !(gated >> number & 1) && !(dies_ms && sim_now > dies_ms * SIM_MS);
}

static struct sim_counter *catch_up(unsigned number)
{
    struct channel *channel = &channels[number];
    uint64_t clocks = clocks_now(number);
    if (clocks > channel->clocks && is_clocked(number))
        channel->rises += sim_counter_advance(&channel->counter, clocks - channel->clocks);
    channel->clocks = clocks;
    return &channel->counter;
}

static uint64_t time_of_change(unsigned number, const struct sim_counter *counter)
{
    uint32_t wait = sim_counter_until_change(counter);
    if (wait == UINT32_MAX || !is_clocked(number))
        return SIM_NEVER;
    uint64_t clocks = channels[number].clocks + wait;
    if (coarse)
        clocks += coarse - 1 - (clocks - 1) % coarse;
    uint64_t time = SIM_PIT_TIME(clocks);
    return channels[number].rate > 0 ? (uint64_t)((double)time / channels[number].rate) + 2 : time;
}

bool sim_pit_out(unsigned channel)
{
    return !absent && sim_counter_out(catch_up(channel));
}

uint64_t sim_pit_rises(unsigned channel)
{
    catch_up(channel);
    return channels[channel].rises;
}

uint64_t sim_pit_steady_until(unsigned channel)
{
    return time_of_change(channel, catch_up(channel));
}

static bool has_irq_latch(void)
{
    return sim_board == SIM_BOARD_MCA && !no_irq_latch;
}

static void request(void)
{
    sim_pic_line(0, false);
    sim_pic_line(0, true);
}

static void follow_out(void);
static void hpet_tick(void);
static struct sim_timer out_timer = {.fire = follow_out}, hpet_timer = {.fire = hpet_tick},
                        late_timer = {.fire = request, .due = SIM_NEVER};

static void hpet_tick(void)
{
    request();
    sim_timer_set(&hpet_timer, sim_now + SIM_SECOND / hpet_hz);
}

static void on_rise(void)
{
    static uint64_t not_before;
    if (sim_random_ppm(irq_lost) || sim_now < not_before)
        return;
    if (irq_max_hz)
        not_before = sim_now + SIM_SECOND / irq_max_hz;
    if (irq_late_us)
        sim_timer_set(&late_timer, sim_min(late_timer.due, sim_now + irq_late_us * SIM_US));
    else
        request();
}

/* Brings IRQ0 up to date with channel 0, and plans the next look. */
static void follow_out(void)
{
    if (absent || hpet_hz || (irq_dies_ms && sim_now > irq_dies_ms * SIM_MS))
        return;
    struct sim_counter counter = *catch_up(0);
    uint64_t rises = channels[0].rises + (irq_early ? sim_counter_advance(&counter, irq_early) : 0);
    bool level = sim_counter_out(&counter);
    if (rises > rises_seen || (irq_both_edges && level != level_seen))
        on_rise();
    if (!level && !has_irq_latch() && !irq_both_edges)
        sim_pic_line(0, false);
    rises_seen = rises;
    level_seen = level;
    sim_timer_set(&out_timer, time_of_change(0, &counter));
}

void sim_pit_acknowledge(void)
{
    if (has_irq_latch())
        sim_pic_line(0, false);
}

/* Follows anything but a clock that may have moved OUT, or the time of its next change. */
static SIM_SELDOM void after_change(unsigned number, bool was_high)
{
    if (!was_high && sim_counter_out(&channels[number].counter) && !irq_no_write_edge)
        channels[number].rises++;
    if (number == 0)
        follow_out();
    else if (number == 2)
        sim_speaker_update();
}

void sim_pit_gate2(bool level)
{
    bool was_high = sim_pit_out(2);
    sim_counter_gate(&channels[2].counter, level);
    after_change(2, was_high);
}

void sim_pit_restart(unsigned channel)
{
    bool was_high = sim_pit_out(channel);
    struct sim_element *element = &channels[channel].counter.element;
    element->loading |= element->counting;
    after_change(channel, was_high);
}

static bool is_reachable(unsigned number)
{
    return number != 1 || chip != CHIP_PS2;
}

static bool is_too_soon(void)
{
    if (recovery_ns <= 0)
        return false;
    bool too_soon = sim_now < last_access + sim_bus_time() + (uint64_t)recovery_ns * SIM_NS;
    last_access = sim_now;
    return too_soon;
}

/* A faulty latch may have moved the count. */
static void follow_latch(unsigned number)
{
    const struct sim_element *element = &channels[number].counter.element;
    if (element->count == 0 || element->loading)
        after_change(number, true);
}

static void read_back(uint8_t command)
{
    bool status = !(command & READBACK_NO_STATUS);
    bool count = (!(command & READBACK_NO_COUNT) || readback_counts) && !readback_no_count;
    for (unsigned number = 0; number < CHANNELS; number++) {
        if (count && !status && readback_all)
            sim_counter_latch(catch_up(number));
        if (!(command & 2u << number) || readback_skips >> number & 1)
            continue;
        if (status)
            sim_counter_latch_status(catch_up(number));
        if (count && !(status && readback_no_both))
            sim_counter_latch(catch_up(number));
        if (count && readback_words)
            channels[number].counter.latched_word = true;
        if (readback_one)
            break;
    }
}

static void write_port(uint16_t port, uint8_t value)
{
    bool is_control = port == PORT_CONTROL, is_latch = is_control && !(value & 0x30);
    unsigned number = is_control ? value >> 6 : port - PORT_BASE;
    if (number == 1 && !is_latch)
        sim_harm("PIT channel 1 reprogrammed");
    /* Software cannot tell beforehand that an XT is not built on the FE2010A. */
    if (is_control && (sim_board == SIM_BOARD_XT || chip == CHIP_FE2010A) &&
        (number == 1 || (number == CHANNELS && value & 2u << 1)))
        sim_harm("a command to an XT's PIT channel 1, which stops refresh on a Faraday FE2010A");
    if (is_too_soon() || !is_reachable(number))
        return;
    if (is_control)
        last_control = value;
    if (number == CHANNELS && readback_misdecoded)
        number = 2;
    if (number == CHANNELS) {
        if (chip == CHIP_8254 && !no_readback)
            read_back(value);
        return;
    }
    struct sim_counter *counter = catch_up(number);
    if (is_latch) {
        if (value & 0x0F && latch_exact)
            return;
        if (value & 0x0F && latch_sets_mode)
            counter->mode = (uint8_t)((value >> 1 & 7) % 6);
        sim_counter_latch(counter);
        follow_latch(number);
        return;
    }
    bool was_high = sim_counter_out(counter);
    if (is_control)
        sim_counter_control(counter, value);
    else
        sim_counter_write(counter, value);
    after_change(number, was_high);
    if (is_control && number == 0 && irq_on_write)
        request();
}

static uint8_t read_port(uint16_t port)
{
    unsigned number = port - PORT_BASE;
    if (is_too_soon() || !is_reachable(number))
        return SIM_FLOATING;
    if (port == PORT_CONTROL)
        return (const uint8_t[]){SIM_FLOATING, 0, last_control}[control_reads];
    struct sim_counter *counter = catch_up(number);
    bool was_counting = counter->element.counting;
    uint8_t value = sim_counter_read(counter);
    if (one_pointer && counter->access == SIM_ACCESS_WORD)
        channels[0].counter.read_high = channels[2].counter.read_high = counter->read_high;
    if (constant >> number & 1)
        value = 0;
    if (counter->element.counting != was_counting)
        after_change(number, true);
    return sim_stuck(value, data_high, data_low);
}

SIM_OFTEN int32_t sim_pit_take_count(unsigned channel, uint32_t before, uint32_t latched,
                                     uint32_t between)
{
    if (!short_cut || sim_may_be_interrupted() || channel == 1 || !sim_bus_answers(PORT_BASE) ||
        !sim_counter_awaits_word(&channels[channel].counter))
        return -1;
    sim_work(before);
    sim_bus_cycle();
    last_control = (uint8_t)(channel << 6);
    const struct sim_counter *counter = catch_up(channel);
    uint16_t count = sim_counter_sound_count(counter);
    follow_latch(channel);
    sim_work(latched);
    sim_bus_cycle();
    sim_work(between);
    sim_bus_cycle();
    return count;
}

void sim_pit_start_refresh(uint8_t control, uint8_t divisor)
{
    sim_counter_control(catch_up(1), control);
    sim_counter_write(&channels[1].counter, divisor);
}

void sim_pit_age(uint32_t clocks)
{
    if (is_clocked(0))
        sim_counter_advance(catch_up(0), clocks);
    follow_out();
}

static void power_on(void)
{
    static const struct sim_ports ports = {.read = read_port, .write = write_port};
    if (!absent)
        sim_bus_claim(PORT_BASE, PORT_CONTROL, &ports);
    if (sim_option_any_fault(__FILE__) || recovery_ns > 0 || !sim_counter_registers_are_sound())
        short_cut = 0;
    if (slow_ppm >= 1000000)
        sim_usage_error("out of range", "pit.slow");
    for (uint8_t number = 0; number < CHANNELS; number++) {
        struct sim_counter *counter = &channels[number].counter;
        counter->channel = number;
        counter->is_8253 = chip == CHIP_8253 || chip == CHIP_FE2010A;
        counter->is_ps2 = chip == CHIP_PS2;
        if (chip == CHIP_FE2010A)
            counter->wired_mode = number == 1 ? 2 : 3;
        counter->gate = number != 2;
        sim_counter_control(counter, 0x36);
        counter->element.count = (uint16_t)sim_random_below(0x10000);
        if ((fast_ppm || slow_ppm) && off_rate >> number & 1)
            channels[number].rate = 1 + ((double)fast_ppm - slow_ppm) / 1e6;
    }
    if (sim_board == SIM_BOARD_MCA && !no_irq_latch)
        sim_pic_force_level();
    if (hpet_hz)
        hpet_tick();
}

static void describe(void)
{
    const struct sim_counter *tick = catch_up(0);
    sim_state("pit.mode", 0, tick->mode);
    sim_state("pit.access_and_bcd", 0, tick->control & 0x31u);
    sim_state("pit.divisor", 0, tick->reload);
    sim_state("pit.has_count", 0, tick->has_count);
    sim_state("pit.control", 2, chip == CHIP_8254 && !no_readback ? catch_up(2)->control : 0);
    for (unsigned number = 0; number < CHANNELS; number++) {
        const struct sim_counter *counter = &channels[number].counter;
        sim_state("pit.half_accessed", number, counter->read_high || counter->write_high);
        sim_state("pit.latched", number, counter->latched || counter->status_latched);
    }
}

const struct sim_device sim_pit_device = {.power_on = power_on, .describe = describe};
