"""How often the diagnosis names the part that the simulator has broken.

    PYTHONPATH=scripts python3 -m tests.sim.diagnosis [--boards xt,at] [--rows] [PATTERN...]

A pattern, such as 'pit.latch*', chooses fault options. Each runs `all` as the first row of
tests/sim/faults that uses it, or with --rows as every row, on every board that has its part.
"""

import argparse
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cache

from catalogue import read_catalogue
from tests.sim.faults import all_faults, table_of
from tests.sim.simulator import BOARDS, options, simulate

# The parts that a finding may rightly name, by the fault's option. The first pattern that fits
# counts, and a module of tests/sim/faults may put its own before these in a table named PARTS.
PARTS = {
    "pit.slow": "pit-clock pit", "pit.fast": "pit-clock pit", "pit.clock_*": "pit-clock pit",
    "pit.*": "pit", "portb.*": "port-b", "refresh.*": "refresh port-b", "dma.*": "refresh",
    "pic.dead_lines": "interrupt-path pic", "pic.undelivered": "interrupt-path pic",
    "pic.spurious_7": "interrupt-path pic", "pic.spurious_15": "interrupt-path pic",
    "pic.*": "pic", "bios.*": "firmware", "acpi.*": "firmware", "rtc.flat_battery": "battery",
    "rtc.stopped": "rtc-clock rtc", "rtc.*": "rtc", "uart.*": "uart", "video.*": "video",
    "tsc.*": "tsc", "hpet.*": "hpet", "pm*": "pm-timer", "apic.*": "apic", "ioapic.*": "apic",
    "speaker.*": "speaker", "joystick.*": "joystick", "cpu.*": "host"}
# The boards that lack the part, or the feature that is broken. Likewise extended, as NOT_ON.
NOT_ON = {"rtc.*": "xt", "refresh.*": "xt", "dma.*": "at mca modern", "pic.slave_*": "xt",
          **{f"{part}*": "xt at mca" for part in ("tsc.", "hpet.", "pm", "acpi.", "apic.",
                                                  "ioapic.")}}


@dataclass(frozen=True)
class Case:
    option: str
    options: str
    probes: str
    board: str
    own_probe: str = "all"  # the one that its row names

    def __str__(self):
        return f"{self.probes} board={self.board} {self.options}"


@dataclass(frozen=True)
class Outcome:
    case: Case
    parts: frozenset
    findings: list

    def is_right(self, finding):
        return bool(self.parts & set(finding.parts))

    @property
    def top_is_right(self):
        return bool(self.findings) and self.is_right(self.findings[0])

    @property
    def accuses_wrongly(self):
        return any(each.level == "fault" and not self.is_right(each) for each in self.findings)

    @property
    def is_perfect(self):
        return self.top_is_right and not self.accuses_wrongly

    def __str__(self):
        found = [f"{each.level} {'|'.join(each.parts)}: {each.text} [{' '.join(each.evidence[:3])}]"
                 for each in self.findings]
        return "\n    ".join([f"{self.case}  (wanted: {' or '.join(sorted(self.parts))})",
                              *(found or ["no finding"])])


@cache
def fault_options():
    return set(options("fault"))


def look_up(name, own, option, default=None):
    tables = {**table_of(name), **{key: own[key] for key in own if key not in table_of(name)}}
    return next((value for pattern, value in tables.items() if fnmatch(option, pattern)), default)


def faulty_options(fault, known):
    return [name for word in fault.options.split() if (name := word.partition("=")[0]) in known]


def cases(every_row=False):
    """For each fault option, the board that its row names comes first."""
    known, seen, found = fault_options(), set(), []
    on_request = {probe.id for probe in read_catalogue().probes if probe.tier == "ON_REQUEST"}
    # A row that fails a check, and with one fault alone, stands best for its option.
    for fault in sorted(all_faults(),
                        key=lambda row: (not row.fails, len(faulty_options(row, known)))):
        for option in faulty_options(fault, known):
            if (key := (option, fault.options) if every_row else option) in seen:
                continue
            seen.add(key)
            lacking = look_up("NOT_ON", NOT_ON, option, "").split()
            boards = [*fault.boards.split()[:1], *(each for each in BOARDS if each not in lacking)]
            probes = f"all {fault.probe}" if fault.probe in on_request else "all"
            found += [Case(option, fault.options, probes, board, fault.probe)
                      for board in dict.fromkeys(boards)]
    return found


def judge(case):
    log = simulate(str(case), limit=400)
    assert log.complete and not log.harm, log
    broken = [word.partition("=")[0] for word in case.options.split()]
    known = fault_options()
    parts = {part for name in broken if name in known
             for part in look_up("PARTS", PARTS, name, "").split()}
    return Outcome(case, frozenset(parts), log.findings)


def summary(outcomes):
    """Cases, right top findings, `fault` findings of only wrong parts, and cases with none."""
    return (len(outcomes), sum(each.top_is_right for each in outcomes),
            sum(each.accuses_wrongly for each in outcomes),
            sum(not each.findings for each in outcomes))


def main():
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--boards", default=",".join(BOARDS))
    parser.add_argument("--rows", action="store_true")
    parser.add_argument("patterns", nargs="*", default=["*"])
    given = parser.parse_args()
    outcomes = []
    for case in cases(given.rows):
        if case.board in given.boards.split(",") and any(fnmatch(case.option, pattern)
                                                         for pattern in given.patterns):
            outcomes.append(judge(case))
            if not outcomes[-1].is_perfect:
                print(outcomes[-1], flush=True)
    counts = summary(outcomes)
    print("{} cases: {} right, {} with a wrong fault, {} with no finding".format(*counts))


if __name__ == "__main__":
    main()
