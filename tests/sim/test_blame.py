"""A dead part is named by its own probe, and what depends on it is skipped, in bounded time."""

import pytest

from catalogue import read_catalogue
from tests.sim.simulator import BOARDS, SLOWER_PORTS, simulate

PIT_FAULTS = ["pit.absent=1", "pit.clock_gated=7", "pit.latch_reads_zero=1", "pit.latch_stops=1",
              "pit.latch_destroys=1", "pit.data_stuck_low=4", "pit.bytes_swapped=1",
              "pit.one_period=1", "pit.fast=50000", "pit.latch_loses_clocks=50000"]


def run_all(fault, board, **options):
    return simulate(f"all {fault} {SLOWER_PORTS * (board == 'modern')}", board=board, **options)


def probes_of(checks):
    return {".".join(check.split(".")[:2]) for check in checks}


@pytest.mark.parametrize("board", BOARDS)
@pytest.mark.parametrize("fault", PIT_FAULTS)
def test_a_bad_pit_is_not_used_to_accuse_other_parts(fault, board):
    log = run_all(fault, board)
    assert log.complete and not log.harm, log
    assert log.failed and all(check.startswith("pit.") for check in log.failed), log
    if board == "modern":  # another clock stands in
        assert log.measurements["video.retrace.rate"].holds(log.truth("frame_rate")), log
    else:
        assert "PIT" in log.skipped["video.retrace"]


@pytest.mark.parametrize("board", BOARDS)
def test_a_dead_irq0_fails_no_other_chip(board):
    log = simulate("all pic.dead_lines=1", board=board)
    assert "irq.jitter.delivered" in log.failed
    assert probes_of(log.failed) <= {"irq.jitter", "irq.edge" if board == "mca" else ""}, log
    assert "IRQ0" in log.skipped["irq.rate"]


@pytest.mark.parametrize("board", ["xt", "at", "modern"])
@pytest.mark.parametrize("ms", [400, 900, 1500, 2600, 5000, 9000, 13000, 15000])
def test_a_clock_that_stops_at_any_moment_hangs_nothing(ms, board):
    log = run_all(f"pit.clock_stops_at={ms}", board, limit=200)
    assert log.complete and log.failed and not log.harm, log


def run_until_it_breaks(probe, board, fault, percent, **options):
    """The fault comes this far into the probe."""
    start, end = (simulate(f"pit.type {more}", board=board).truth("time") * 1000
                  for more in ("", probe))
    ms = round(start + (end - start) * percent / 100)
    return simulate(f"pit.type {probe} {fault}={ms}", board=board, **options)


@pytest.mark.parametrize("percent", range(1, 40, 3))
@pytest.mark.parametrize("probe", ["irq.jitter", "clock.zen"])
def test_a_loop_that_is_sized_by_a_stopped_clock_stays_short(probe, percent):
    log = run_until_it_breaks(probe, "xt", "pit.clock_stops_at", percent, limit=10)
    assert "the PIT stops" in log.findings[0].text, log


@pytest.mark.parametrize("percent", range(5, 80, 10))
def test_a_clock_that_stops_during_the_uarts_probe_leaves_the_log_clean(percent):
    log = run_until_it_breaks("uart.clock", "at", "pit.clock_stops_at", percent)
    assert "uart.clock.reference_runs" in log.failed and not log.harm, log


@pytest.mark.parametrize("percent", [15, 20, 25])
@pytest.mark.parametrize("probe", ["pic.registers", "pic.priority", "bios.tick"])
def test_a_tick_that_ceases_is_not_laid_on_the_probe_that_was_running(probe, percent):
    log = run_until_it_breaks(probe, "at", "pit.irq0_stops_at", percent)
    assert f"{probe}.tick_lasts" in log.failed, log
    assert [finding.parts for finding in log.findings] == [("interrupt-path", "pit", "pic")], log


@pytest.mark.parametrize("seed", range(1, 7))
@pytest.mark.parametrize("fault", ["pit.irq0_late=500", "pit.irq0_max_rate=2000"])
def test_a_tick_that_is_late_or_limited_is_not_laid_on_the_8259(fault, seed):
    simulate(f"pic board=modern {fault}", seed=seed).assert_clean()


@pytest.mark.parametrize("limit", [2, 3, 6, 10])
@pytest.mark.parametrize("board", ["at", "mca"])
def test_an_rtc_whose_interrupt_ceases_is_not_laid_on_the_8259(board, limit):
    log = simulate(f"pic.registers board={board} rtc.irq_limit={limit}")
    assert set(log.failed) == {"rtc.irq.reaches_pic"}, log


@pytest.mark.parametrize("probes", ["quick", "all"])
def test_a_gate_that_the_micro_channels_acknowledge_drops_is_port_bs_fault(probes):
    log = simulate(f"{probes} board=mca portb.stuck_low=3")
    assert [finding.parts for finding in log.findings] == [("port-b",)], log


@pytest.mark.parametrize("machine", [
    "board=mca pic.chips=1 pic.mask_stuck_low=16", "board=at pic.chips=2 pic.data_stuck_high=128",
    "board=at pic.chips=2 pic.data_stuck_low=32"])
def test_an_8259_with_a_stuck_bit_hangs_nothing(machine):
    log = simulate(f"all {machine}", limit=60)
    assert [(finding.level, *finding.parts) for finding in log.findings] == [("fault", "pic")], log


@pytest.mark.parametrize("missing", ["video.adapter=none", "tsc.present=0"])
def test_an_absent_part_is_a_skip(missing):
    log = simulate(f"all board=modern {missing}")
    log.assert_clean()
    assert len(log.skipped) > len(simulate("all board=modern").skipped)


@pytest.mark.parametrize("board", ["xt", "modern"])
@pytest.mark.parametrize("uart", ["uart.ports=0", "uart.stuck_after=40"])
def test_a_missing_or_stuck_uart_costs_one_time_out(uart, board):
    usual = simulate("quick", board=board)
    log = simulate(f"quick {uart}", board=board)
    assert log.truth("run_time") < usual.truth("run_time") + 1.5
    found = simulate(f"quick {uart} log=results", board=board).verdicts
    assert {**found, "sys.board.uart_responds": "pass"} == usual.verdicts


@pytest.mark.parametrize("board, fault", [
    ("xt", "pit.absent=1"), ("xt", "pit.data_stuck_high=8"), ("xt", "pit.clock_gated=4"),
    ("xt", "pit.latch_stops=1"), ("xt", "pic.dead_lines=1"), ("xt", "pic.absent=1"),
    ("at", "rtc.present=0"), ("at", "rtc.stopped=1"), ("at", "pic.dead_lines=0x100"),
    ("at", "pic.absent=2"), ("at", "pit.no_readback=1"), ("at", "portb.gate_stuck_low=1"),
    ("at", "pit.out_stuck_high=1"),
    ("at", "rtc.uip_always=1"), ("at", "video.stuck_high=8")])
def test_a_skip_for_a_broken_part_brings_the_failure_that_says_so(board, fault):
    """Whichever probe was asked for."""
    names = [probe.id for probe in read_catalogue().probes if probe.tier != "ON_REQUEST"]
    good, broken = (simulate(f"{' then '.join(names)} board={board} {options}", limit=400)
                    for options in ("", fault))
    silent = [(name, set(run.skipped) - set(usual.skipped))
              for name, usual, run in zip(names, good.runs, broken.runs, strict=True)
              if set(run.skipped) - set(usual.skipped) and not run.failed]
    assert silent == [], broken
