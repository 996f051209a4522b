"""The findings name the part that is broken. `make bench` runs every case of which this samples."""

import random
from dataclasses import replace

import pytest

from tests.sim.diagnosis import Case, cases, judge
from tests.sim.simulator import BUILD, SLOWER_PORTS, simulate


def sample():
    """Each fault option once, on a board that the seed picks; `modern` is the dearest to run."""
    by_option, pick = {}, random.Random(1)
    for case in cases() if (BUILD / "pitsim").exists() else ():
        by_option.setdefault(case.option, []).append(case)
    return [pick.choices(each, [1 if case.board == "modern" else 6 for case in each])[0]
            for each in by_option.values()]


def name_of(case):
    return f"{case.option}-{case.board}"


CASES = sample()


@pytest.mark.parametrize("case", CASES, ids=name_of)
def test_a_faults_own_probe_names_the_part(case):
    """Where that probe alone finds nothing, all of them together must."""
    outcome = judge(replace(case, probes=case.own_probe))
    if not outcome.findings:
        outcome = judge(case)
    assert outcome.is_perfect, str(outcome)


@pytest.mark.parametrize("case", [pytest.param(case, marks=[pytest.mark.deep] * bool(number % 5))
                                  for number, case in enumerate(CASES)], ids=name_of)
def test_the_top_finding_names_the_part_and_no_fault_names_another(case):
    if case.board == "modern":
        case = replace(case, options=f"{SLOWER_PORTS} {case.options}")
    outcome = judge(case)
    assert outcome.is_perfect, str(outcome)


@pytest.mark.parametrize("board, fault", [
    ("mca", "rtc.flags_stay=64"), ("modern", "rtc.rate_slow=24000 rtc.rates=256"),
    ("modern", "pit.irq0_lost=60000"), ("mca", "portb.write_restarts=1"),
    ("at", "pit.coarse=20"), ("xt", "pit.control_waits=1 pit.channels=1 pit.modes=4"),
    ("at", "pit.control_waits=1 pit.channels=1 pit.modes=4")])
def test_a_fault_that_upsets_another_parts_probe_is_not_laid_on_that_part(board, fault):
    outcome = judge(Case(fault.partition("=")[0], fault, "all", board))
    assert outcome.is_perfect, str(outcome)


def test_a_status_that_folds_the_rare_mode_codes_is_only_a_quirk():
    log = simulate("pit.readback pit.status_folds_codes=1")
    assert log.failed and log.verdict == "good" and not log.skipped, log
