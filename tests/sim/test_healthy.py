"""Good machines fail nothing, come to no harm, and are left as they were found."""

import pytest

from catalogue import read_catalogue
from tests.sim.healthy import (ODD_BOARDS, REAL_8088, ROTATION, SLOWEST, complaints, judge,
                               machine)
from tests.sim.noise import bounds_held
from tests.sim.simulator import BOARDS, simulate

ALL = [probe.id for probe in read_catalogue().probes if probe.tier != "ON_REQUEST"]
ROUND = len(ROTATION)
FAST_ENOUGH = [f"board=xt {REAL_8088}", "board=xt cpu.mhz=10", "board=xi8088", "board=at cpu.mhz=6",
               "board=mca cpu.mhz=10", "board=modern cpu.mhz=5000"]
HARD = [f"board=xt {SLOWEST} video.adapter=ega", f"board=xi8088 {SLOWEST}",
        "board=modern io.ns=150 io.jitter_ns=40", "board=modern io.ns=6000 io.jitter_ns=1500",
        "board=modern portb.trap_us=250 keyboard.smi_us=300"]
QUICKEST_PORTS = "board=modern io.ns=25 io.jitter_ns=6"
# Noisy machines whose thefts are too brief to stand out from their jitter.
BRIEF_THEFTS = [485, 3916, 4679, 6012]


def test_the_machines_are_of_every_kind():
    made = [machine(seed) for seed in range(1, 1001)]
    assert made == [machine(seed) for seed in range(1, 1001)]
    for words in [*([f"board={board}"] for board in BOARDS + ODD_BOARDS),
                  ["board=xt", REAL_8088, "video.adapter=ega"], ["board=xi8088", SLOWEST],
                  ["video.panel_lines=2160"], ["video.ports=0"], ["portb.trap_us=250"]]:
        assert any(set(words) <= set(each.split()) for each in made), words


def test_an_accused_machine_is_noticed():
    for fault, noisy in (("refresh.fixed_period=15400", False), ("refresh.stuck_low=1", True)):
        assert complaints(simulate(f"refresh.rate {fault}"), fault, noisy)


@pytest.mark.parametrize("seed", range(101, 101 + 8 * ROUND))
def test_quick(seed):
    log, found = judge(seed, probes="quick")
    assert not found and log.passed, log


@pytest.mark.parametrize("seed, noisy", [
    pytest.param(seed, seed > 2 * ROUND, marks=[pytest.mark.deep] * (ROUND < seed <= 2 * ROUND))
    for seed in range(1, 1 + 3 * ROUND)])
def test_all(seed, noisy):
    log, found = judge(seed, noisy)
    assert not found, log
    # A Faraday's timer cannot be the reference.
    assert noisy or "board=faraday" in machine(seed) or len(log.passed) > 200, log


@pytest.mark.parametrize("options", [
    *FAST_ENOUGH, *HARD, pytest.param(QUICKEST_PORTS, marks=pytest.mark.deep)])
def test_the_slowest_and_fastest(options):
    log = simulate(f"all {options}", limit=400)
    assert not complaints(log, options), log
    too_slow = [check for check, why in log.skipped.items()
                if check.startswith(("pit.", "refresh.", "video."))
                and any(words in why for words in ("too slow", "too long", "too briefly"))]
    assert options not in FAST_ENOUGH or not too_slow, log


@pytest.mark.parametrize("board", BOARDS)
def test_verdicts_do_not_depend_on_company_or_order(board):
    together = simulate("all", board=board)
    backwards = simulate(" ".join(reversed(ALL)), board=board)
    # The simulator compares the hardware's state after each run, so here after each probe.
    apart = simulate(" then ".join(ALL), board=board)
    alone = {}
    for probe in ALL:
        alone.update(simulate(probe, board=board).verdicts)
    assert together.verdicts == backwards.verdicts == alone
    assert len(apart.runs) == len(ALL)
    apart.assert_clean()


@pytest.mark.parametrize("board", ["xt", "at"])
@pytest.mark.parametrize("probe", ALL)
def test_esc_cancels_cleanly(probe, board):
    whole = simulate(probe, board=board)
    took = whole.truth("run_time")
    log = simulate(f"{probe} sys.board then {probe}", board=board, escape_at=round(took * 0.4, 3))
    cancelled, again = log.runs
    log.assert_clean()
    assert again.complete and again.verdicts == whole.verdicts, log
    if probe != "sys.board":
        assert cancelled.bailed_out and not cancelled.complete, log
        assert log.truth("cancel_time") < 1.5, log


@pytest.mark.parametrize("seed", [*range(1, 101), *BRIEF_THEFTS])
def test_bounds_hold_the_truth(seed):
    held, log = bounds_held(seed)
    assert held["video.retrace.rate"] and all(held.values()), (held, log)
    log.assert_clean()
