#include "tests/sim/core/audit.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/sim/core/board.h"
#include "tests/sim/core/timeline.h"

#define HARMS_MAX 32u
#define STATES_MAX 512u

static const char *harms[HARMS_MAX];
static enum sim_moment moment_now;
/* Chips describe themselves in the same order each time. */
static uint32_t baseline[STATES_MAX];
static unsigned position;

void sim_report(const char *name, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    printf("# sim.%s = ", name);
    vprintf(format, arguments);
    putchar('\n');
    va_end(arguments);
}

void sim_harm(const char *what)
{
    for (unsigned i = 0; i < HARMS_MAX; i++) {
        if (!harms[i])
            harms[i] = what;
        if (strcmp(harms[i], what) == 0)
            return;
    }
}

static void note(enum sim_moment reference, const char *name, unsigned index, uint32_t value)
{
    if (position == STATES_MAX)
        abort();
    uint32_t *before = &baseline[position++];
    if (moment_now == reference)
        *before = value;
    else if (moment_now == SIM_AFTER_RUN && *before != value)
        sim_report("changed", "%s[%u] from %Xh to %Xh", name, index, *before, value);
}

void sim_state(const char *name, unsigned index, uint32_t value)
{
    note(SIM_AFTER_BIOS, name, index, value);
}

void sim_owned_state(const char *name, unsigned index, uint32_t value)
{
    note(SIM_AFTER_TAKE_OVER, name, index, value);
}

void sim_audit(enum sim_moment moment)
{
    moment_now = moment;
    position = 0;
    for (const struct sim_device *const *device = sim_devices; *device; device++)
        if ((*device)->describe)
            (*device)->describe();
}

void sim_finish(enum sim_exit status, const char *how)
{
    if (status != SIM_EXIT_FINISHED)
        putchar('\n'); /* the log may have stopped in mid-line */
    for (const struct sim_device *const *device = sim_devices; *device; device++)
        if ((*device)->report)
            (*device)->report();
    for (unsigned i = 0; i < HARMS_MAX && harms[i]; i++)
        sim_report("harm", "%s", harms[i]);
    sim_report("time", "%.6f s", (double)sim_now / SIM_SECOND);
    sim_report("end", "%s", how);
    fflush(NULL);
    _Exit((int)status); /* the sanitizers' tidying up takes time and finds nothing */
}

void sim_usage_error(const char *problem, const char *subject)
{
    fprintf(stderr, "pitsim: %s: %s\n", problem, subject);
    exit(SIM_EXIT_USAGE);
}
