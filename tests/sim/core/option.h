/* Named options, set by `name=value` on the command line. Each macro declares a static variable
 * and registers it, so an option lives in the file of the chip that obeys it. */
#ifndef TESTS_SIM_CORE_OPTION_H
#define TESTS_SIM_CORE_OPTION_H

#include <stdbool.h>
#include <stdint.h>

struct sim_option {
    const char *kind, *name, *help;
    const char *choices; /* "a|b|c"; the number is then an index */
    uint32_t *number;
    double *real;
    const char **text;
    const char *file; /* that declares it */
    bool given;
    struct sim_option *next;
};

#define SIM_DECLARE(type, variable, initial, ...)                          \
    static type variable = initial;                                        \
    __attribute__((constructor)) static void register_##variable(void)     \
    {                                                                      \
        static struct sim_option option = {__VA_ARGS__, .file = __FILE__}; \
        sim_option_register(&option);                                      \
    }                                                                      \
    _Static_assert(1, "a semicolon follows")

/* What the machine is made of, and how the run is driven. */
#define SIM_SETUP(variable, name, initial, help) \
    SIM_DECLARE(uint32_t, variable, initial, "setup", name, help, .number = &(variable))
#define SIM_CHOICE(variable, name, list, help) \
    SIM_DECLARE(uint32_t, variable, 0, "setup", name, help, list, .number = &(variable))
#define SIM_TEXT(variable, name, help) \
    SIM_DECLARE(const char *, variable, "", "setup", name, help, .text = &(variable))
/* A true value for a measurement to find, or noise for it to withstand. */
#define SIM_TRUTH(variable, name, initial, help) \
    SIM_DECLARE(double, variable, initial, "truth", name, help, .real = &(variable))
/* Ways in which good machines differ: no choice may fail a check. */
#define SIM_VARIANT(variable, name, list, help) \
    SIM_DECLARE(uint32_t, variable, 0, "variant", name, help, list, .number = &(variable))
/* Off at 0. The help begins with the parameter's unit, unless it is a plain switch. */
#define SIM_FAULT(variable, name, help) \
    SIM_DECLARE(uint32_t, variable, 0, "fault", name, help, .number = &(variable))

void sim_option_register(struct sim_option *option);
/* Takes "name=value". A bad name or value ends the program. */
void sim_option_set(const char *assignment);
/* The same, but an option that is already set keeps its value. */
void sim_option_default(const char *assignment);
/* Picks at random for each variant that is not set, and prints the choice. */
void sim_option_shuffle_variants(void);
/* Whether any fault that this source file declares is on. */
bool sim_option_any_fault(const char *file);
void sim_option_list(void);

#endif
