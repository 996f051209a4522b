"""The later timers in QEMU and Bochs, with habits of firmware added by later_firmware.asm."""

import statistics
import subprocess
from pathlib import Path

import pytest

from images.configure import configure
from rig import Medium
from tests.sim.simulator import Log

HERE = Path(__file__).resolve().parent
IMAGE = HERE.parents[1] / "build" / "pitstop.img"
SECTOR = 512
LATER = "clock.tsc acpi hpet apic clock.vote"
# Bochs's PIT runs at 1,193,181 Hz, and so makes each of its other clocks seem this much faster.
BOCHS_GAIN = 105e6 / 88 / 1193181
TRUE_MHZ = {"clock.tsc": 1000, "acpi.timer": 3.579545, "hpet.counter": 100, "apic.timer": 1000}


@pytest.fixture
def run(boot, tmp_path):
    """From a hard disk, which a BIOS can read with no timer and no interrupt."""
    def run_probes(machine, names, habit=None, **options):
        image = configure(IMAGE.read_bytes(), f"run {names}\nexit\n".encode())
        if habit:
            sector = tmp_path / "sector.bin"
            subprocess.run(["nasm", "-Werror", f"-D{habit}", "-o", sector,
                            HERE / "later_firmware.asm"], check=True)
            image = sector.read_bytes() + image[SECTOR:-SECTOR] + image[:SECTOR]
        result = boot(machine, image=image, medium=Medium.HARD_DISK, **options)
        assert result.exited, result
        return Log(result.log, 0)

    return run_probes


def assert_rates_hold(log, probes):
    for probe in probes:
        assert log.measurements[f"{probe}.rate"].holds(TRUE_MHZ[probe]), log


def test_q35_passes_every_check(run):
    log = run("qemu", LATER, board=("q35",))
    assert not log.failed and not log.skipped, log
    assert_rates_hold(log, TRUE_MHZ)


def test_bochs_passes_with_a20_shut_and_the_segment_limit_put_back_at_each_tick(run):
    log = run("bochs", LATER, "SHUTS_THE_WAY")
    assert not log.failed and not log.skipped, log
    true_mhz = {**TRUE_MHZ, "clock.tsc": 10, "apic.timer": 10}
    rates = {probe: log.measurements[f"{probe}.rate"] for probe in true_mhz}
    assert all(rates[probe].holds(mhz * BOCHS_GAIN) for probe, mhz in true_mhz.items()), log
    assert statistics.median(rate.bound / rate.value for rate in rates.values()) <= 2e-6, log


def test_x2apic_and_the_tsc_deadline(run):
    log = run("bochs", "apic", "X2APIC", arguments=("cpu: model=corei7_haswell_4770",))
    assert {"apic.timer.deadline_not_early", "apic.route.irq0_reaches_input"} <= log.passed, log
    assert log.verdict == "good", log


@pytest.mark.parametrize("options, skipped", [
    ({"board": ("hpet=off",)}, "hpet.counter hpet.timers"),
    ({"arguments": ("-no-acpi",)}, "acpi.timer hpet.counter hpet.timers apic.route"),
])
def test_what_qemu_leaves_out_is_skipped(run, options, skipped):
    log = run("qemu", "acpi hpet apic", **options)
    assert not log.failed and set(log.skipped) == set(skipped.split()), log


@pytest.mark.parametrize("arguments, reference, later", [
    ((), "pm-timer", TRUE_MHZ),
    (("-no-acpi", "-no-hpet"), "rtc", ["clock.tsc", "apic.timer"]),
])
def test_with_no_pit_the_other_clocks_are_measured(run, arguments, reference, later):
    log = run("qemu-nopit", f"rtc.periodic video.retrace uart.clock {LATER}", arguments=arguments)
    assert log.facts["clock.vote.reference"] == reference
    assert_rates_hold(log, later)
    assert abs(log.measurements["video.retrace.rate"].value - 78.978) < 0.002, log
    assert {"rtc.periodic.code6_rate", "uart.clock.transmits"} <= log.passed, log
    assert [each.parts for each in log.findings if each.level == "fault"] == [("pit",)], log


def test_with_no_pit_and_a_damaged_facp_table_the_hpet_stands_in(run):
    log = run("qemu-nopit", f"video.retrace {LATER}", "DAMAGES_FIRST_TABLE")
    assert log.facts["clock.vote.reference"] == "hpet"
    assert_rates_hold(log, ["clock.tsc", "apic.timer"])
    assert abs(log.measurements["video.retrace.rate"].value - 78.978) < 0.002, log
    assert "the firmware's ACPI FACP table has a wrong checksum" in [
        each.text for each in log.findings]
    assert "hpet.timers.raises_irq8" in log.passed, log


@pytest.mark.parametrize("habit, part, words", [
    ("MASKS_LINT0", "apic", "LINT0 is masked"),
    ("HPET_TAKES_LINES", "hpet", "has taken IRQ0 and IRQ8"),
])
def test_a_quick_run_names_what_firmware_did(run, habit, part, words):
    log = run("qemu", "quick rtc.irq", habit)
    faults = [each for each in log.findings if each.level == "fault"]
    assert [each.parts[0] for each in faults] == [part] and words in faults[0].text, log


def test_bochs_in_real_time_has_a_pm_timer_that_disagrees_with_its_pit(run):
    """Only its PIT follows the host, and no host keeps up with this many instructions."""
    log = run("bochs", "acpi.timer", real_time=True, arguments=("cpu: ips=300000000",))
    assert "acpi.timer.keeps_time" in log.failed, log
    assert log.findings[0].parts == ("pm-timer", "pit-clock") and "slow" in log.findings[0].text
