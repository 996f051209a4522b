/* A counter's registers: control word, byte order, latches. */
#include "tests/sim/chips/counter.h"

#include "tests/sim/core/bus.h"
#include "tests/sim/core/option.h"
#include "tests/sim/core/random.h"

SIM_SETUP(channels, "pit.channels", 7, "mask: the channels that counter faults apply to");
SIM_SETUP(modes, "pit.modes", 0xFF, "mask: the mode codes, 0 to 7, that they apply to");
SIM_SETUP(accesses, "pit.accesses", 0xE, "mask: the access codes, 1 to 3, that they apply to");
SIM_TRUTH(bad_reads, "pit.bad_reads_ppm", 0, "count bytes in a million that read as noise");

SIM_VARIANT(relatches_8253, "pit.second_latch_8253", "ignored|overwrites", "before the read");
SIM_VARIANT(latch_survives, "pit.latch_across_control", "released|kept|one_less",
            "an unread latch");
SIM_VARIANT(complement, "pit.read_mid_write_8253", "count|complement", "between two written bytes");
SIM_VARIANT(mid_read_latch, "pit.latch_mid_read", "ignored|taken", "between two unlatched bytes");
SIM_VARIANT(split_write, "pit.split_write", "whole|low_byte_first",
            "what a reload between the two count bytes uses");
SIM_VARIANT(shared_order, "pit.shared_order", "0|1", "1: one byte pointer, as in an 8253");
SIM_VARIANT(unreadable, "pit.unreadable_stopped", "0|1", "1: FFh until a count is written");

SIM_FAULT(acts_as, "pit.acts_as_mode", "mode + 1: the mode codes act as this one instead");
SIM_FAULT(access_swapped, "pit.access_swapped", "low-only and high-only change places");
SIM_FAULT(access_ignored, "pit.access_ignored", "every access mode acts as low, then high");
SIM_FAULT(reads_words, "pit.reads_words", "reads alternate bytes whatever the access mode");
SIM_FAULT(keeps_half, "pit.keeps_other_half", "a one-byte write does not zero the other half");
SIM_FAULT(keeps_write_order, "pit.keeps_write_order", "a control word does not reset it");
SIM_FAULT(keeps_read_order, "pit.keeps_read_order", "a control word does not reset it");
SIM_FAULT(bytes_swapped, "pit.bytes_swapped", "reads give the high byte first");
SIM_FAULT(no_alternate, "pit.unlatched_low_only", "unlatched reads do not alternate (v86)");
SIM_FAULT(write_82c54, "pit.write_82c54", "ppm: count writes that leave the counter dead");
SIM_FAULT(reload_high, "pit.reload_stuck_high", "mask: bits of the 16-bit count register");
SIM_FAULT(reload_low, "pit.reload_stuck_low", "mask: bits of the 16-bit count register");
SIM_FAULT(count_high, "pit.count_stuck_high", "mask: bits of the 16-bit count as read");
SIM_FAULT(count_low, "pit.count_stuck_low", "mask: bits of the 16-bit count as read");

SIM_FAULT(latch_ignored, "pit.latch_no_hold", "a latch command does nothing");
SIM_FAULT(latch_stops, "pit.latch_stops", "counting stops until the latch is read");
SIM_FAULT(latch_sticks, "pit.latch_never_released", "only a control word releases a latch");
SIM_FAULT(latch_half, "pit.latch_released_early", "the first byte read releases the latch");
SIM_FAULT(latch_once, "pit.latch_one_byte_once",
          "reading a one-byte latch moves the byte pointer, which blocks the next latch (MAME)");
SIM_FAULT(latch_overwrites, "pit.latch_overwrites", "a second latch replaces the first");
SIM_FAULT(latch_reads_zero, "pit.latch_reads_zero", "every latched count is 0");
SIM_FAULT(latch_destroys, "pit.latch_destroys", "a latch clears the counting element");
SIM_FAULT(latch_restarts, "pit.latch_restarts", "a latch reloads the counting element");
SIM_FAULT(latch_less, "pit.latch_less", "clocks: a latched count is this much too low (v86)");
SIM_FAULT(latch_neptune, "pit.latch_neptune",
          "clocks: for this long after a borrow the old high byte is latched, 256 too high");
SIM_FAULT(latch_82c54, "pit.latch_82c54", "ppm: latches with several wrong bits");
SIM_FAULT(latch_ps2_zero, "pit.latch_ps2_zero", "ppm: of latches at a reload, those that give 0");
SIM_FAULT(latch_via, "pit.latch_via", "ppm: latches that read above the reload value (VIA 686A)");
SIM_FAULT(latch_cyrix, "pit.latch_cyrix", "ppm: latches that keep the previous value (MediaGX)");
SIM_FAULT(latch_loses, "pit.latch_loses_clocks", "ppm: latches that cost the count a clock");
SIM_FAULT(unpaired, "pit.unpaired_read", "ppm: reads that leave the byte pointer where it was");

SIM_FAULT(no_null_count, "pit.no_null_count", "the status bit is always clear (QEMU)");
SIM_FAULT(status_high, "pit.status_stuck_high", "mask: bits of the status byte");
SIM_FAULT(status_low, "pit.status_stuck_low", "mask: bits of the status byte");
SIM_FAULT(status_inverted, "pit.status_inverted", "mask: bits of the status byte");
SIM_FAULT(status_folds, "pit.status_folds_codes", "codes 6 and 7 show as 2 and 3 (KVM)");
SIM_FAULT(status_live, "pit.status_no_hold", "the status is taken at the read, not the command");
SIM_FAULT(status_overwrites, "pit.status_overwrites", "a second status latch replaces the first");
SIM_FAULT(status_last, "pit.status_after_count", "a latched count is read before the status");

#define ON(fault) SIM_SCOPED(counter, fault)
#define PS2_ZERO_PPM 100000u

static bool *write_pointer(struct sim_counter *counter)
{
    return counter->is_8253 || shared_order ? &counter->read_high : &counter->write_high;
}

void sim_counter_control(struct sim_counter *counter, uint8_t control)
{
    unsigned code = control >> 1 & 7u, access = control >> 4 & 3u;
    counter->faulty = channels >> counter->channel & modes >> code & accesses >> access & 1;
    counter->control = control & 0x3F;
    counter->mode = (uint8_t)(ON(acts_as) ? (acts_as - 1) % 6 : code > 5 ? code - 4 : code);
    if (counter->wired_mode)
        counter->mode = counter->wired_mode;
    counter->bcd = control & 1;
    if (ON(access_swapped) && access != SIM_ACCESS_WORD)
        access ^= 3;
    counter->access = ON(access_ignored) ? SIM_ACCESS_WORD : (enum sim_access)access;

    bool write_high = ON(keeps_write_order) && *write_pointer(counter);
    counter->read_high &= ON(keeps_read_order) != 0;
    counter->write_high = false;
    *write_pointer(counter) |= write_high;
    counter->status_latched = counter->latched_word = false;
    counter->latched &= latch_survives != 0;
    if (latch_survives == 2)
        counter->latch--;
    sim_counter_on_control(counter);
}

void sim_counter_write(struct sim_counter *counter, uint8_t value)
{
    uint32_t count, old = ON(keeps_half) ? counter->reload : 0;
    if (counter->access == SIM_ACCESS_LOW) {
        count = (old & 0xFF00) | value;
    } else if (counter->access == SIM_ACCESS_HIGH) {
        count = (old & 0xFF) | (uint32_t)value << 8;
    } else if (*write_pointer(counter)) {
        *write_pointer(counter) = counter->write_high = false;
        count = counter->low_byte | (uint32_t)value << 8;
    } else {
        *write_pointer(counter) = counter->write_high = true;
        counter->low_byte = value;
        if (split_write)
            counter->reload = (uint16_t)((counter->reload & 0xFF00) | value);
        sim_counter_on_first_byte(counter);
        return;
    }
    sim_counter_on_count(counter, (uint16_t)((count | ON(reload_high)) & ~ON(reload_low)));
    if (sim_random_ppm(ON(write_82c54)))
        counter->element.counting = counter->element.loading = false;
}

/* IBM's chip passes through 0 on its way from 1 to the divisor. */
static uint32_t zero_ppm(const struct sim_counter *counter)
{
    if (ON(latch_ps2_zero))
        return latch_ps2_zero;
    return counter->is_ps2 && counter->mode == 2 && counter->gate ? PS2_ZERO_PPM : 0;
}

static uint16_t capture(const struct sim_counter *counter)
{
    uint16_t count = counter->element.count;
    if (ON(latch_reads_zero))
        return 0;
    if (0xFFu - (count & 0xFFu) < ON(latch_neptune) && (uint16_t)(counter->reload - count) > 0xFF)
        return (uint16_t)(count + 0x100);
    if (sim_random_ppm(ON(latch_82c54)))
        return (uint16_t)(count ^ (0x11 + sim_random_below(0xFFEF)));
    if (count == counter->reload && sim_random_ppm(zero_ppm(counter)))
        return 0;
    if (counter->reload && sim_random_ppm(ON(latch_via)))
        return (uint16_t)(counter->reload + 1 + sim_random_below(0xFFFFu - counter->reload));
    if (sim_random_ppm(ON(latch_cyrix)))
        return counter->latch;
    return (uint16_t)(count - ON(latch_less));
}

void sim_counter_latch(struct sim_counter *counter)
{
    if (ON(latch_ignored))
        return;
    if (counter->latched && !ON(latch_overwrites) && !(counter->is_8253 && relatches_8253))
        return;
    if (counter->read_high && !counter->write_high && !mid_read_latch)
        return;
    if (ON(latch_destroys))
        counter->element.count = 0;
    counter->latch = capture(counter);
    counter->latched = true;
    if (ON(latch_restarts))
        counter->element.loading = counter->has_count;
    if (ON(latch_stops))
        counter->element.counting = false;
    if (sim_random_ppm(ON(latch_loses)))
        counter->element.stall++;
}

static uint8_t status_now(const struct sim_counter *counter)
{
    unsigned status = counter->control | (sim_counter_out(counter) ? 0x80u : 0) |
                      (counter->element.null_count && !ON(no_null_count) ? 0x40u : 0);
    if (ON(status_folds) && status & 0x04)
        status &= ~0x08u;
    return sim_stuck((uint8_t)(status ^ ON(status_inverted)), ON(status_high), ON(status_low));
}

void sim_counter_latch_status(struct sim_counter *counter)
{
    if (!counter->status_latched || ON(status_overwrites))
        counter->status = status_now(counter);
    counter->status_latched = true;
}

static void release(struct sim_counter *counter)
{
    if (counter->latched && ON(latch_stops))
        counter->element.counting = counter->has_count;
    counter->latched &= ON(latch_sticks) != 0;
    counter->latched_word = false;
}

uint8_t sim_counter_read(struct sim_counter *counter)
{
    if (counter->status_latched && !(ON(status_last) && counter->latched)) {
        counter->status_latched = false;
        return ON(status_live) ? status_now(counter) : counter->status;
    }
    uint32_t count = counter->latched ? counter->latch : counter->element.count;
    count = (count | ON(count_high)) & ~ON(count_low);
    if (counter->is_8253 && counter->write_high && counter->read_high && complement)
        count = (counter->low_byte ^ 0xFFu) * 0x101;
    if (!counter->has_count && unreadable)
        count = 0xFFFF;
    if (sim_random_ppm(bad_reads))
        count = sim_random_below(0x10000);

    bool high = counter->access == SIM_ACCESS_HIGH, last = true;
    if (counter->access == SIM_ACCESS_WORD || ON(reads_words) || counter->latched_word) {
        last = counter->read_high;
        high = last != (ON(bytes_swapped) != 0);
        if ((counter->latched || !ON(no_alternate)) && !sim_random_ppm(ON(unpaired)))
            counter->read_high = !last;
    }
    if (counter->access != SIM_ACCESS_WORD && counter->latched && ON(latch_once))
        counter->read_high = true;
    if (last || ON(latch_half))
        release(counter);
    return (uint8_t)(high ? count >> 8 : count);
}

bool sim_counter_registers_are_sound(void)
{
    return !sim_option_any_fault(__FILE__) && bad_reads <= 0;
}

bool sim_counter_awaits_word(const struct sim_counter *counter)
{
    return counter->access == SIM_ACCESS_WORD && counter->has_count &&
           !(counter->write_high | counter->read_high | counter->latched | counter->latched_word |
             counter->status_latched);
}

uint16_t sim_counter_sound_count(const struct sim_counter *counter)
{
    uint16_t count = counter->element.count;
    return count == counter->reload && sim_random_ppm(zero_ppm(counter)) ? 0 : count;
}
