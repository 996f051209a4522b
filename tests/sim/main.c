/* Boots the kernel's core on a simulated machine, and runs the probes named. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "drivers/bios.h"
#include "kernel/machine/board.h"
#include "kernel/machine/machine.h"
#include "kernel/machine/memory.h"
#include "kernel/machine/serial.h"
#include "kernel/machine/settings.h"
#include "kernel/results/log.h"
#include "kernel/run/io_line.h"
#include "kernel/run/runner.h"
#include "kernel/run/standing.h"
#include "tests/sim/baselines.h"
#include "tests/sim/core/audit.h"
#include "tests/sim/core/board.h"
#include "tests/sim/core/bus.h"
#include "tests/sim/core/option.h"
#include "tests/sim/core/processor.h"
#include "tests/sim/serve.h"
#include "tests/sim/user.h"

SIM_CHOICE(from_results, "log", "serial|results", "results: print the saved log, not the UART's");
SIM_TRUTH(escape_s, "escape_at", -1, "seconds into the first run at which Esc is pressed");
SIM_TEXT(meddling, "meddle", "PORT:VALUE,... in hex, written after take-over, to test the audit");
SIM_TEXT(io_lines, "io", "lines for the `io` command, separated by bars, run before the probes");
SIM_SETUP(samples, "set.samples", 0, "as the `set` command; 0 keeps the default");
SIM_SETUP(seconds, "set.seconds", 0, "as the `set` command; 0 keeps the default");

SIM_SETUP(baselines, "baselines", 0, "measure the TSC by two other methods first");

#define RUNS_MAX 64u

static const char usage[] = "usage: pitsim [OPTION=VALUE...] [NAME... [then NAME...]...]\n"
                            "       pitsim --list | --serve\n"
                            "A NAME is a probe, a group, quick or all; `then` starts another run.\n"
                            "Exit status: 0 finished, 1 sanitizer, 2 usage, 3 hang, 4 crash.\n";

static struct selection selections[RUNS_MAX];
static uint64_t escape_due = SIM_NEVER, escape_seen;

static bool cancel_requested(void)
{
    bios_call(0x16, &(struct bios_regs){.ax = 0x0100});
    if (sim_now < escape_due || escape_seen)
        return false;
    escape_seen = sim_now;
    return true;
}

static void print(const char *text)
{
    fputs(text, stdout);
}

static void run(const struct selection *selection)
{
    const struct run_observer observer = {.cancel_requested = cancel_requested,
                                          .quiet = from_results};
    uint64_t start = sim_now;
    const struct run *done = runner_run(selection, &observer);
    uint64_t end = sim_now;
    serial_drain();
    if (from_results) {
        standing_conclude();
        standing_log(print);
    }
    sim_report("run_time", "%.6f s", (double)(end - start) / SIM_SECOND);
    if (done->cancelled && escape_seen)
        sim_report("cancel_time", "%.6f s", (double)(end - escape_due) / SIM_SECOND);
    sim_audit(SIM_AFTER_RUN);
}

static void run_baseline(const char *name, struct baseline (*method)(void))
{
    char label[32];
    machine_lend();
    uint64_t start = sim_now;
    struct baseline found = method();
    double ms = (double)(sim_now - start) / SIM_SECOND * 1000;
    machine_reclaim();
    snprintf(label, sizeof label, "%s_rate", name);
    sim_report(label, "%.6f MHz", found.clocks ? 105.0 / 88 * found.cycles / found.clocks : 0);
    snprintf(label, sizeof label, "%s_took", name);
    sim_report(label, "%.3f ms", ms);
}

static void meddle(void)
{
    for (const char *next = meddling; *next;) {
        char *end;
        unsigned long port = strtoul(next, &end, 16);
        if (*end != ':')
            sim_usage_error("bad value", meddling);
        sim_out((uint16_t)port, (uint8_t)strtoul(end + 1, &end, 16));
        next = end + (*end == ',');
    }
    if (*meddling)
        sim_audit(SIM_AFTER_RUN);
}

static void print_reading(const char *text)
{
    sim_report("io", "%s", text);
}

static void print_refusal(const char *word, const char *why)
{
    sim_report("io_refused", "%s: %s", word, why);
}

static void run_io(void)
{
    char line[1024];
    for (const char *next = io_lines; *next;) {
        size_t length = strcspn(next, "|");
        snprintf(line, sizeof line, "%.*s", (int)length, next);
        sim_report("io", "line");
        io_run_line(line, print_reading, print_refusal);
        sim_audit(SIM_AFTER_RUN);
        next += length + (next[length] != 0);
    }
}

static unsigned select_probes(char **arguments)
{
    unsigned runs = 0;
    for (; *arguments; arguments++) {
        if (strchr(*arguments, '='))
            continue;
        if (strcmp(*arguments, "then") == 0 && runs + 1 < RUNS_MAX)
            runs++;
        else if (!selection_add(&selections[runs], *arguments))
            sim_usage_error("unknown probe", *arguments);
    }
    return runs + (selections[runs].count > 0);
}

int main(int argc, char **argv)
{
    if (argc < 2 || strcmp(argv[1], "--help") == 0) {
        fputs(usage, argc < 2 ? stderr : stdout);
        return argc < 2 ? SIM_EXIT_USAGE : SIM_EXIT_FINISHED;
    }
    if (strcmp(argv[1], "--list") == 0) {
        sim_option_list();
        return SIM_EXIT_FINISHED;
    }
    char **words = strcmp(argv[1], "--serve") == 0 ? sim_serve() : argv + 1;
    for (char **word = words; *word; word++)
        if (strchr(*word, '='))
            sim_option_set(*word);
    setvbuf(stdout, NULL, _IOLBF, 0); /* a sanitizer ends the program without flushing */
    settings.samples = samples ? (uint16_t)samples : settings.samples;
    settings.seconds = seconds ? (uint16_t)seconds : settings.seconds;

    sim_power_on();
    unsigned runs = select_probes(words);
    sim_audit(SIM_AFTER_BIOS);
    live = &sim_panel;
    machine_take_over(sim_crash_report);
    runner_start();
    results_end_at((uint16_t)(board.memory_kb * PARAGRAPHS_PER_KB));
    sim_audit(SIM_AFTER_TAKE_OVER);
    sim_report("take_over_time", "%.6f s", (double)sim_now / SIM_SECOND);
    meddle();
    run_io();
    if (baselines) {
        run_baseline("one_shot", baseline_one_shot);
        run_baseline("high_byte", baseline_high_byte);
    }
    if (escape_s >= 0)
        escape_due = sim_now + (uint64_t)(escape_s * SIM_SECOND);
    for (unsigned i = 0; i < runs; i++)
        run(&selections[i]);
    sim_finish(SIM_EXIT_FINISHED, "finished");
}

/* The kernel has no heap, and the search for leaks costs more than a short run. */
const char *__asan_default_options(void) /* NOLINT(bugprone-reserved-identifier) */
{
    return "detect_leaks=0";
}
