/* The counting element. Its faults apply within pit.channels, pit.modes and pit.accesses.
 * A fault that acts on every clock, and not only near zero, must show in is_running() or stride(),
 * or skipping ahead will miss it. */
#include "tests/sim/chips/counter.h"

#include <string.h>

#include "tests/sim/core/option.h"
#include "tests/sim/core/timeline.h"

SIM_VARIANT(zero_after_control, "pit.after_control", "keeps|zero",
            "the count after a bare control word");
SIM_VARIANT(short_one, "pit.count_of_1", "measured|literal",
            "measured: acts as 2 in mode 2 and 65536 in mode 3");
SIM_VARIANT(runs_untriggered, "pit.before_trigger", "holds|counts",
            "modes 1 and 5: a small undefined value may count down");
SIM_VARIANT(gate_blocks_load, "pit.load_gate_low", "loads|waits", "modes 2 and 3");
SIM_VARIANT(strobes_again, "pit.second_wrap", "quiet|strobes", "modes 4 and 5");
SIM_VARIANT(load_time, "pit.load", "next_clock|instant|late", "when a new count is loaded");
SIM_VARIANT(stale_trigger, "pit.trigger_without_count", "0|1",
            "1: a rising gate after a bare control word loads the old count (ao486)");

SIM_FAULT(frozen, "pit.frozen", "the count loads but never moves");
SIM_FAULT(late_reload, "pit.late_reload", "clocks: added at each reload, modes 2 and 3");
SIM_FAULT(late_load, "pit.late_load", "clocks: counting starts this long after a load");
SIM_FAULT(count_at_once, "pit.count_at_once", "a bare count restarts any mode (QEMU)");
SIM_FAULT(count_ignored, "pit.count_ignored", "a bare count is dropped");
SIM_FAULT(no_restart, "pit.no_restart", "a bare count does not restart modes 0 and 4");
SIM_FAULT(control_waits, "pit.control_waits",
          "modes 2 and 3: a control word and count wait for the end of the period");
SIM_FAULT(stops_at_zero, "pit.stops_at_zero", "one-shot modes stop at terminal count");
SIM_FAULT(reloads_at_zero, "pit.reloads_at_zero", "one-shot modes reload, OUT done");
SIM_FAULT(repeats, "pit.repeats", "one-shot modes fire again and again (Hyper-V)");
SIM_FAULT(one_period, "pit.one_period", "modes 2 and 3 stop after one period");
SIM_FAULT(first_byte_runs, "pit.first_byte_runs", "mode 0: a first byte does not halt");
SIM_FAULT(rewrite_keeps_out, "pit.rewrite_keeps_out", "mode 0: a count leaves OUT high");
SIM_FAULT(no_stop, "pit.no_stop", "a bare control word does not stop the count");
SIM_FAULT(late_stop, "pit.late_stop", "it stops only at the next terminal count (QEMU)");
SIM_FAULT(control_keeps_out, "pit.control_keeps_out", "a control word does not set OUT");
SIM_FAULT(steps_by_one, "pit.mode3_steps_by_1", "mode 3 counts N to 1 once a period (v86, QEMU)");
SIM_FAULT(odd_rounded, "pit.odd_rounded", "mode 3 treats an odd count as the even one below");
SIM_FAULT(odd_swapped, "pit.odd_swapped",
          "mode 3 gives an odd count's extra clock to the low half");
SIM_FAULT(zero_is_ffff, "pit.zero_is_65535", "a count of 0 acts as 65535 (v86)");
SIM_FAULT(no_bcd, "pit.no_bcd", "the BCD bit is stored, but counting is binary (QEMU, v86)");
SIM_FAULT(bcd_wrap, "pit.bcd_wraps_to_ffff", "a BCD count goes from 0 to FFFFh");
SIM_FAULT(gate_ignored, "pit.gate_ignored", "the gate does nothing (v86)");
SIM_FAULT(gate_no_pause, "pit.gate_no_pause", "a low gate does not stop the count (QEMU)");
SIM_FAULT(gate_pauses_all, "pit.gate_pauses_all", "a low gate stops modes 1 and 5 too");
SIM_FAULT(gate_no_trigger, "pit.gate_no_trigger", "a rising gate loads nothing");
SIM_FAULT(gate_no_retrigger, "pit.gate_no_retrigger",
          "modes 1 and 5 ignore a trigger in mid-count");
SIM_FAULT(gate_restarts_all, "pit.gate_restarts_all", "a rising gate reloads modes 0 and 4 too");
SIM_FAULT(load_ignores_gate, "pit.load_ignores_gate", "a count written while the gate is low runs");
SIM_FAULT(gate_raises_out, "pit.gate_raises_out", "a low gate forces OUT high in every mode");
SIM_FAULT(gate_keeps_out, "pit.gate_keeps_out",
          "modes 2 and 3: a low gate does not force OUT high");
SIM_FAULT(self_triggers, "pit.self_triggers", "modes 1 and 5 start with no trigger");
SIM_FAULT(no_pulse, "pit.no_pulse", "OUT never goes low while counting");
SIM_FAULT(strobe_stays, "pit.strobe_stays_low", "modes 4 and 5: OUT does not come back");
SIM_FAULT(strobe_wide, "pit.strobe_wide", "clocks: added to the strobe of modes 4 and 5");
SIM_FAULT(out_early, "pit.out_early", "clocks: a one-shot's OUT acts this long before zero");
SIM_FAULT(out_late, "pit.out_late", "clocks: a one-shot's OUT acts this long after zero");
SIM_FAULT(out_toggles, "pit.out_toggles_at_wrap", "modes 0 and 1: OUT falls at the second zero");
SIM_FAULT(armed_low, "pit.armed_out_low", "modes 1 and 5: OUT falls at the count, not the trigger");
SIM_FAULT(zero_is_one, "pit.zero_is_1", "a count of 0 runs out at once");
SIM_FAULT(out_high, "pit.out_stuck_high", "the OUT pin");
SIM_FAULT(out_low, "pit.out_stuck_low", "the OUT pin");
SIM_FAULT(out_inverted, "pit.out_inverted", "the OUT pin");

#define ON(fault) SIM_SCOPED(counter, fault)

enum {
    LOAD_NEXT_CLOCK,
    LOAD_INSTANT,
    LOAD_LATE
};

static bool is_periodic(const struct sim_counter *counter)
{
    return counter->mode == 2 || counter->mode == 3;
}

static bool is_triggered(const struct sim_counter *counter)
{
    return counter->mode == 1 || counter->mode == 5;
}

static bool is_decimal(const struct sim_counter *counter)
{
    return counter->bcd && !ON(no_bcd);
}

static bool is_running(const struct sim_counter *counter)
{
    if (!counter->element.counting || ON(frozen))
        return false;
    if (counter->gate || ON(gate_ignored) || ON(gate_no_pause))
        return true;
    return is_triggered(counter) && !ON(gate_pauses_all);
}

static uint32_t stride(const struct sim_counter *counter)
{
    return counter->mode == 3 && !ON(steps_by_one) ? 2 : 1;
}

/* Decrements left before zero. A digit above 9 counts down in binary until it borrows. */
static uint32_t magnitude(const struct sim_counter *counter, uint16_t count)
{
    if (!is_decimal(counter))
        return count ? count : 0x10000;
    uint32_t total = 0;
    for (int shift = 12; shift >= 0; shift -= 4)
        total = total * 10 + ((uint32_t)count >> shift & 15u);
    return total ? total : 10000;
}

static void subtract(struct sim_counter *counter, uint32_t amount)
{
    uint32_t count = counter->element.count, result = 0;
    if (!is_decimal(counter) || (count == 0 && ON(bcd_wrap))) {
        counter->element.count = (uint16_t)(count - amount);
        return;
    }
    for (unsigned shift = 0; shift < 16; shift += 4) {
        uint32_t digit = count >> shift & 15u;
        if (amount <= digit) {
            result |= (digit - amount) << shift;
            amount = 0;
        } else {
            amount -= digit + 1;
            result |= (9 - amount % 10) << shift;
            amount = amount / 10 + 1;
        }
    }
    counter->element.count = (uint16_t)result;
}

static void load(struct sim_counter *counter)
{
    struct sim_element *element = &counter->element;
    uint16_t count = counter->reload;
    if (count == 0 && ON(zero_is_ffff))
        count = 0xFFFF;
    if (count == 0 && ON(zero_is_one))
        count = 1;
    if (count == 1 && is_periodic(counter) && !short_one)
        count = counter->mode == 2 ? 2 : 0;
    element->odd = stride(counter) == 2 && (count & 1) && !ON(odd_rounded);
    if (stride(counter) == 2 && !(counter->is_8253 && element->odd))
        count &= 0xFFFE;
    element->count = count;
    element->expired = false;
    element->null_count = !counter->has_count;
}

static void start(struct sim_counter *counter)
{
    struct sim_element *element = &counter->element;
    element->loading = false;
    if (is_periodic(counter) && !counter->gate && gate_blocks_load)
        return;
    load(counter);
    element->counting = element->armed = true;
    element->stall = (uint16_t)ON(late_load);
    if (counter->mode != 0)
        element->out = counter->mode != 1;
}

static void end_period(struct sim_counter *counter, bool out)
{
    load(counter);
    counter->element.out = out;
    counter->element.stall = (uint16_t)ON(late_reload);
    if (out && (ON(one_period) || (ON(late_stop) && !counter->has_count)))
        counter->element.counting = false;
}

static void step_one_shot(struct sim_counter *counter)
{
    struct sim_element *element = &counter->element;
    bool strobe = counter->mode >= 4;
    if (element->count == 0 && !element->armed && (ON(reloads_at_zero) || ON(repeats))) {
        load(counter);
        if (ON(repeats)) {
            element->armed = true;
            element->out = strobe;
        }
    }
    subtract(counter, 1);
    if (element->count != (uint16_t)(ON(out_early) - ON(out_late)))
        return;
    if (element->armed || (strobe && strobes_again))
        element->out = !strobe;
    else if (!strobe && ON(out_toggles))
        element->out = !element->out;
    element->armed = false;
    if (ON(stops_at_zero) || (ON(late_stop) && !counter->has_count))
        element->counting = false;
}

static void step_rate(struct sim_counter *counter)
{
    if (counter->element.count == 1 && !counter->element.out) {
        end_period(counter, true);
        return;
    }
    subtract(counter, 1);
    if (counter->element.count == 1)
        counter->element.out = false;
}

static void step_square(struct sim_counter *counter)
{
    struct sim_element *element = &counter->element;
    bool long_half = element->out != (ON(odd_swapped) != 0);
    if (stride(counter) == 1) {
        subtract(counter, 1);
        if (element->count == 0)
            end_period(counter, true);
        else if (magnitude(counter, element->count) <= magnitude(counter, counter->reload) / 2)
            element->out = false;
        return;
    }
    if (!element->expired) {
        /* Only an 8253 holds an odd count, and only for the first clock of each half. */
        subtract(counter, !(element->count & 1) ? 2 : long_half ? 1 : 3);
        if (element->count != 0)
            return;
        element->expired = element->odd && long_half && !counter->is_8253;
        if (element->expired)
            return;
    }
    end_period(counter, !element->out);
}

static bool is_strobing(const struct sim_counter *counter)
{
    return counter->mode >= 4 && !counter->element.out && !ON(strobe_stays);
}

void sim_counter_step(struct sim_counter *counter)
{
    struct sim_element *element = &counter->element;
    if (element->stall) {
        element->stall--;
        return;
    }
    if (is_strobing(counter) && (uint16_t)-element->count >= ON(strobe_wide))
        element->out = true;
    element->loading |= element->triggered && (counter->has_count || stale_trigger);
    element->triggered = false;
    if (element->loading)
        start(counter);
    else if (!is_running(counter))
        return;
    else if (counter->mode == 2)
        step_rate(counter);
    else if (counter->mode == 3)
        step_square(counter);
    else
        step_one_shot(counter);
}

/* How many of the coming clocks are plain decrements, or UINT32_MAX if none does anything. */
static uint32_t plain_clocks(const struct sim_counter *counter)
{
    const struct sim_element *element = &counter->element;
    if (element->stall || element->loading || element->triggered || is_strobing(counter))
        return 0;
    if (!is_running(counter))
        return UINT32_MAX;
    if (element->count == 0 || (ON(out_late) && element->armed))
        return 0;
    uint32_t left = magnitude(counter, element->count), floor = 2 + ON(out_early);
    if (stride(counter) == 2)
        return left & 1 ? 0 : left / 2 - 1;
    if (counter->mode == 3 && element->out)
        floor += magnitude(counter, counter->reload) / 2;
    return left > floor ? left - floor : 0;
}

static SIM_SELDOM uint64_t advance_in_stages(struct sim_counter *counter, uint64_t clocks)
{
    struct sim_element last_rise = {0};
    uint64_t rises = 0, left_at_last_rise = 0;
    while (clocks > 0) {
        uint32_t plain = plain_clocks(counter);
        if (plain == UINT32_MAX)
            break;
        if (plain > 0) {
            plain = clocks < plain ? (uint32_t)clocks : plain;
            subtract(counter, plain * stride(counter));
            clocks -= plain;
            continue;
        }
        bool was_high = sim_counter_out(counter);
        sim_counter_step(counter);
        clocks--;
        if (was_high || !sim_counter_out(counter))
            continue;
        /* The same state at two rises in a row: every later period is the same again. */
        if (rises++ && memcmp(&last_rise, &counter->element, sizeof last_rise) == 0) {
            uint64_t period = left_at_last_rise - clocks;
            rises += clocks / period;
            clocks %= period;
        }
        last_rise = counter->element;
        left_at_last_rise = clocks;
    }
    return rises;
}

uint64_t sim_counter_advance(struct sim_counter *counter, uint64_t clocks)
{
    uint32_t plain = plain_clocks(counter);
    if (plain == UINT32_MAX)
        return 0;
    if (plain < clocks || counter->bcd)
        return advance_in_stages(counter, clocks);
    counter->element.count -= (uint16_t)(clocks * stride(counter));
    return 0;
}

uint32_t sim_counter_until_change(const struct sim_counter *counter)
{
    uint32_t plain = plain_clocks(counter);
    return plain == UINT32_MAX ? plain : plain + 1;
}

bool sim_counter_out(const struct sim_counter *counter)
{
    if (ON(out_high) || ON(out_low))
        return out_high;
    if (ON(no_pulse) && counter->element.counting)
        return true;
    return counter->element.out != (ON(out_inverted) != 0);
}

void sim_counter_gate(struct sim_counter *counter, bool level)
{
    struct sim_element *element = &counter->element;
    bool rose = level && !counter->gate;
    counter->gate = level;
    if (ON(gate_ignored))
        return;
    if (!level && is_periodic(counter) && !ON(gate_keeps_out) && !ON(gate_no_pause))
        element->out = true;
    if (!level && ON(gate_raises_out))
        element->out = true;
    if (!rose || ON(gate_no_trigger))
        return;
    if (is_triggered(counter))
        element->triggered |= !(ON(gate_no_retrigger) && element->armed);
    else
        element->triggered |= is_periodic(counter) || ON(gate_restarts_all);
}

void sim_counter_on_control(struct sim_counter *counter)
{
    struct sim_element *element = &counter->element;
    counter->has_count = false;
    element->null_count = true;
    element->loading = element->triggered = element->expired = false;
    element->stall = 0;
    if (!ON(control_keeps_out))
        element->out = counter->mode != 0;
    element->armed = element->counting =
        element->counting && (counter->is_ps2 || ON(no_stop) || ON(late_stop) ||
                              (ON(control_waits) && is_periodic(counter)));
    if (zero_after_control && !element->counting)
        element->count = 0;
}

void sim_counter_on_first_byte(struct sim_counter *counter)
{
    if (counter->mode != 0)
        return;
    if (!ON(first_byte_runs) && !ON(no_restart) && !ON(count_ignored))
        counter->element.counting = counter->element.loading = false;
    if (!ON(rewrite_keeps_out) && !ON(first_byte_runs))
        counter->element.out = false;
}

void sim_counter_on_count(struct sim_counter *counter, uint16_t count)
{
    struct sim_element *element = &counter->element;
    bool first = !counter->has_count, restarts;
    if (!first && ON(count_ignored))
        return;
    counter->gate |= ON(load_ignores_gate) != 0;
    counter->reload = count;
    counter->has_count = element->null_count = true;
    if (is_triggered(counter))
        restarts = ON(self_triggers);
    else if (is_periodic(counter))
        restarts = first && !(ON(control_waits) && element->counting);
    else
        restarts = first || !ON(no_restart);
    if (counter->mode == 0 && restarts && !ON(rewrite_keeps_out))
        element->out = false;
    if (is_triggered(counter) && ON(armed_low))
        element->out = false;

    if (restarts || (!first && ON(count_at_once))) {
        element->loading = true;
        element->stall = load_time == LOAD_LATE;
        if (load_time == LOAD_INSTANT)
            start(counter);
    } else if (first && is_triggered(counter) && runs_untriggered) {
        element->count = 3;
        element->counting = true;
    }
}
