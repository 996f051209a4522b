/* One channel of an 8253 or 8254, with no notion of time but its clock input.
 * counter.c is the counting element, and counter_port.c the registers that software sees. */
#ifndef TESTS_SIM_CHIPS_COUNTER_H
#define TESTS_SIM_CHIPS_COUNTER_H

#include <stdbool.h>
#include <stdint.h>

enum sim_access {
    SIM_ACCESS_LOW = 1,
    SIM_ACCESS_HIGH,
    SIM_ACCESS_WORD
};

/* Everything that a clock can change. It has no padding, so it can be compared as memory. */
struct sim_element {
    uint16_t count;
    uint16_t stall; /* clocks to sit out */
    bool out;
    bool counting;
    bool loading;   /* the next clock loads the count */
    bool triggered; /* the gate has risen since the last clock */
    bool armed;     /* terminal count is still to come */
    bool odd;       /* mode 3: the count loaded was odd */
    bool expired;   /* mode 3: in the extra clock of an odd count */
    bool null_count;
};

struct sim_counter {
    struct sim_element element;
    uint8_t channel;
    bool is_8253;
    bool is_ps2;        /* a control word does not stop it, and a latch at a reload may give 0 */
    uint8_t wired_mode; /* if not 0, control words cannot change the mode */
    bool faulty;        /* within pit.channels, pit.modes and pit.accesses */
    bool gate;
    uint8_t control; /* the low six bits, as written */
    uint8_t mode;    /* 0 to 5 */
    enum sim_access access;
    bool bcd;
    uint16_t reload;
    bool has_count; /* since the control word */

    uint8_t low_byte;
    bool write_high, read_high;
    uint16_t latch;
    bool latched;
    bool latched_word; /* for pit.readback_words */
    uint8_t status;
    bool status_latched;
};

/* A counter fault's value where it applies, and otherwise 0. */
#define SIM_SCOPED(counter, fault) ((fault) && (counter)->faulty ? (fault) : 0)

/* One clock. This is the definition of the chip. */
void sim_counter_step(struct sim_counter *counter);
/* The same as that many steps, but quick. Returns how often OUT rose. */
uint64_t sim_counter_advance(struct sim_counter *counter, uint64_t clocks);
/* OUT holds for at least one clock less than this; UINT32_MAX if it holds until further notice. */
uint32_t sim_counter_until_change(const struct sim_counter *counter);
void sim_counter_gate(struct sim_counter *counter, bool level);
bool sim_counter_out(const struct sim_counter *counter);

/* What the registers tell the counting element. */
void sim_counter_on_control(struct sim_counter *counter);
void sim_counter_on_first_byte(struct sim_counter *counter);
void sim_counter_on_count(struct sim_counter *counter, uint16_t count);

void sim_counter_control(struct sim_counter *counter, uint8_t control);
void sim_counter_write(struct sim_counter *counter, uint8_t value);
uint8_t sim_counter_read(struct sim_counter *counter);
void sim_counter_latch(struct sim_counter *counter);
void sim_counter_latch_status(struct sim_counter *counter);
/* No fault or noise is set in any counter's registers. */
bool sim_counter_registers_are_sound(void);
/* Given that, a latch and two reads would give the whole count and leave nothing changed. */
bool sim_counter_awaits_word(const struct sim_counter *counter);
/* What they would give. */
uint16_t sim_counter_sound_count(const struct sim_counter *counter);

#endif
