/* Twins of sample.asm. */
#include "drivers/sample.h"

#include "tests/sim/chips/pit.h"
#include "tests/sim/twins/square.h"
#include "tests/sim/twins/twin.h"
#include "tests/sim/twins/wide.h"

#define STORE 13u
#define LOOP 18u
#define POLL 33u /* TEST and LOOPZ; with the IN and its bus cycle, 45 */

static bool admitted;

static void begin(uint16_t total, uint32_t set_up)
{
    twin_require(total > 0, "crash: a sampling loop of 0 turns");
    sim_work(TWIN_CALL + set_up);
}

static uint16_t take_count(unsigned channel, uint32_t before, uint32_t latched, uint32_t between)
{
    if (channel == SAMPLE_STAND_IN) {
        twin_require(admitted, "crash: a read-back command was sent in place of a latch");
        return twin_square_stands_in() ? twin_square_count() : twin_stand_in_count();
    }
    int32_t count =
        sim_pit_take_count(channel, before + TWIN_IO, latched + TWIN_IO, between + TWIN_IO);
    if (count >= 0)
        return (uint16_t)count;
    twin_out(before, TWIN_PIT_CONTROL, (uint8_t)(channel << 6));
    return twin_in_word(latched, between, (uint16_t)(TWIN_PIT_CHANNEL_0 + channel));
}

uint16_t sample_count(uint16_t channel)
{
    uint16_t count = take_count(channel, TWIN_CALL + 36, TWIN_RECOVER, TWIN_RECOVER + 8);
    sim_work(8 + TWIN_RETURN);
    return count;
}

void sample_counts(uint16_t channel, uint16_t *counts, uint16_t total)
{
    begin(total, 40);
    while (total--)
        *counts++ = take_count(channel, STORE + LOOP + 8, TWIN_RECOVER, STORE);
    sim_work(STORE + TWIN_RETURN);
}

void sample_counts_unpaced(uint16_t *counts, uint16_t total)
{
    begin(total, 0);
    while (total--)
        *counts++ = take_count(2, STORE + LOOP + 20, 0, 4);
    sim_work(STORE + TWIN_RETURN);
}

void sample_port(uint16_t port, uint8_t *values, uint16_t total)
{
    begin(total, 0);
    while (total--)
        *values++ = twin_in(STORE + LOOP, port);
    sim_work(STORE + TWIN_RETURN);
}

/* Passes over the polls that are certain to read the same again. Returns how many. */
static uint32_t skip_polls(const struct edge_job *job, uint32_t most)
{
    uint64_t until = sim_min(sim_bus_steady_until(job->port, job->mask), sim_next_event);
    uint64_t each = sim_work_time(POLL + TWIN_IO) + sim_bus_time();
    if (until < sim_now + 3 * each || (sim_cpu.requested && sim_cpu.interrupts))
        return 0;
    uint32_t polls = (uint32_t)sim_min((until - sim_now) / each - 1, most);
    sim_elapse(polls * each);
    return polls;
}

static bool wait_for(const struct edge_job *job, bool high)
{
    for (uint32_t left = job->polls ? job->polls : 0x10000; left > 0;) {
        if (((twin_in(POLL, job->port) & job->mask) != 0) == high)
            return true;
        left--;
        left -= skip_polls(job, left);
    }
    return false;
}

uint16_t sample_edges(const struct edge_job *job, uint16_t *counts, uint16_t total)
{
    bool high = job->level, found = true;
    uint16_t taken = 0;
    begin(total, 300);
    while (found && taken < total) {
        for (uint16_t pulse = 0; found && pulse < job->pulses; pulse++) {
            found = wait_for(job, !high) && wait_for(job, high);
            sim_work(12);
        }
        if (!job->pulses) {
            found = wait_for(job, high);
            high = !high;
        }
        if (found)
            counts[taken++] = take_count(job->channel, 28, 24, STORE);
        sim_work(40);
    }
    sim_work(90 + TWIN_RETURN);
    return taken;
}

void sample_script(const uint16_t *script, uint8_t *values, uint16_t repeats)
{
    begin(repeats, 65);
    for (; repeats > 0; repeats--, sim_work(90)) {
        for (const uint16_t *step = script; *step >> 8; step++) {
            uint16_t port = *step & 0xFF;
            if (*step & SCRIPT_READ(0)) {
                *values++ = twin_in(48, port);
                sim_work(STORE);
            } else {
                twin_out(62, port, (uint8_t) * ++step);
                sim_work(TWIN_RECOVER);
            }
        }
    }
    sim_work(36 + TWIN_RETURN);
}

void sample_admit_stand_in(void)
{
    admitted = true;
}
