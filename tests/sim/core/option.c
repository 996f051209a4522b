#include "tests/sim/core/option.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/sim/core/audit.h"
#include "tests/sim/core/random.h"

static struct sim_option *options; /* sorted by name */

/* The sanitizer's strcmp would take longer over the options than a short run does. */
static int compare(const char *a, const char *b)
{
    for (; *a && *a == *b; a++)
        b++;
    return *a - *b;
}

void sim_option_register(struct sim_option *option)
{
    struct sim_option **link = &options;
    while (*link && compare((*link)->name, option->name) < 0)
        link = &(*link)->next;
    if (*link && compare((*link)->name, option->name) == 0)
        sim_usage_error("option declared twice", option->name);
    option->next = *link;
    *link = option;
}

/* NULL past the last. The name ends at a bar or with the list. */
static const char *choice_name(const struct sim_option *option, uint32_t index)
{
    const char *name = option->choices;
    for (; name && index > 0; index--) {
        name = strchr(name, '|');
        name = name ? name + 1 : NULL;
    }
    return name;
}

static bool parse_choice(const struct sim_option *option, const char *value)
{
    const char *name;
    for (uint32_t i = 0; (name = choice_name(option, i)) != NULL; i++) {
        if (strcspn(name, "|") == strlen(value) && strncmp(name, value, strlen(value)) == 0) {
            *option->number = i;
            return true;
        }
    }
    return false;
}

static bool parse(const struct sim_option *option, const char *value)
{
    char *end;
    if (option->text) {
        *option->text = value;
        return true;
    }
    if (option->choices)
        return parse_choice(option, value);
    double real = strtod(value, &end);
    if (end == value || *end || !isfinite(real))
        return false;
    if (option->real) {
        *option->real = real;
        return true;
    }
    if (real < 0 || real > UINT32_MAX || real != floor(real))
        return false;
    *option->number = (uint32_t)real;
    return true;
}

static void assign(const char *assignment, bool overrule)
{
    size_t length = strcspn(assignment, "=");
    for (struct sim_option *option = options; option; option = option->next) {
        if (*option->name != *assignment || strncmp(option->name, assignment, length) != 0 ||
            option->name[length])
            continue;
        if (option->given && !overrule)
            return;
        if (!assignment[length] || !parse(option, assignment + length + 1))
            sim_usage_error("bad value", assignment);
        option->given = true;
        return;
    }
    sim_usage_error("unknown option", assignment);
}

void sim_option_set(const char *assignment)
{
    assign(assignment, true);
}

void sim_option_default(const char *assignment)
{
    assign(assignment, false);
}

void sim_option_shuffle_variants(void)
{
    for (struct sim_option *option = options; option; option = option->next) {
        if (option->given || strcmp(option->kind, "variant") != 0)
            continue;
        uint32_t total = 1;
        while (choice_name(option, total))
            total++;
        *option->number = sim_random_below(total);
        const char *name = choice_name(option, *option->number);
        printf("# sim.variant = %s=%.*s\n", option->name, (int)strcspn(name, "|"), name);
    }
}

bool sim_option_any_fault(const char *file)
{
    for (const struct sim_option *option = options; option; option = option->next)
        if (compare(option->kind, "fault") == 0 && *option->number &&
            compare(option->file, file) == 0)
            return true;
    return false;
}

void sim_option_list(void)
{
    for (const struct sim_option *option = options; option; option = option->next) {
        printf("%-8s%s=", option->kind, option->name);
        if (option->choices)
            printf("%s", option->choices);
        else if (option->number)
            printf("%u", *option->number);
        else if (option->real)
            printf("%g", *option->real);
        printf("  %s\n", option->help);
    }
}
