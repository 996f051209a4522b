"""The shipped image on every machine, judged against that machine's expected failures."""

import re
import subprocess
from pathlib import Path

import pytest

from catalogue import read_catalogue
from reporting.expect import judge, parse_expectations
from reporting.parse import parse_log
from rig import BiosFaults
from tests.sim.described import assert_described
from tests.sim.simulator import Log

EXPECTED = Path(__file__).parent / "expected"
ALL = "run all\nsave\nexit\n"
QUICK = "run quick\nexit\n"
# Another compiler's kernel runs at the lowest speed that skips no check, which halves Bochs's work.
OTHER_BUILD = {"cpu_scale": 0.4}
# The files of expected failures that apply to each machine.
MACHINES = {
    "qemu": ["qemu"], "qemu-isapc": ["qemu"], "bochs": ["bochs"], "at": ["mame", "mame-at"],
    "xt": ["mame"], "xt-hercules": ["mame"], "xt-mda": ["mame"],
    **{f"dosbox-{card}": ["dosbox", f"dosbox-{card}"]
       for card in ("cga", "hercules", "ega", "vga")},
}
# With refresh, these two run `quick`, and the XT with a CGA runs `all`.
OPTIONS = dict.fromkeys(("xt-hercules", "xt-mda"), {"bios": BiosFaults(static_ram=True)})
STATIC_RAM = b"refresh.rate.spare_channel1_counts With static RAM, the BIOS does not start it.\n"


def expectations(machine):
    found = dict(parse_expectations(STATIC_RAM, "static RAM")) if machine in OPTIONS else {}
    for path in (EXPECTED / f"{name}.txt" for name in MACHINES[machine]):
        if path.exists():
            found.update(parse_expectations(path.read_bytes(), path.name))
    return found


def read(result):
    assert result.exited, result
    return Log(result.log, 0)


def marks_of(machine):
    """DOSBox runs in real time and mostly sleeps, so one worker takes all its runs."""
    if machine.startswith("dosbox"):
        return [pytest.mark.xdist_group("dosbox")]
    return [pytest.mark.deep] if machine in ("qemu-isapc", "xt-mda") else []


@pytest.mark.parametrize("machine", [pytest.param(name, marks=marks_of(name)) for name in MACHINES])
def test_all_fails_just_what_is_expected(boot_once, machine):
    result = boot_once(machine, ALL, **OPTIONS.get(machine, {}))
    log = read(result)
    assert judge(parse_log(result.serial), expectations(machine)).complaints() == []
    assert result.status == bool(log.failed)
    ran = {".".join(name.split(".")[:2]) for name in (*log.verdicts, *log.facts)}
    assert ran == {probe.id for probe in read_catalogue().probes if probe.tier != "ON_REQUEST"}
    assert len(log.passed) > 150
    # They all run DOS well.
    assert log.verdict in ("good", "warning") and log.findings, log
    assert [check for check, details in log.failed.items() if details["level"] == "fault"] == []
    assert {check for finding in log.findings for check in finding.evidence} == set(log.failed)
    assert_described(log)


def test_nine_in_ten_of_qemus_pit_and_pic_failures_have_steps(boot_once):
    steps = [details["steps"] for check, details in read(boot_once("qemu", ALL)).failed.items()
             if check.startswith(("pit.", "pic.", "irq.edge."))]
    assert sum(not each.startswith("none") for each in steps) >= 0.9 * len(steps) > 40


def test_every_file_of_expected_failures_is_used():
    used = {name for names in MACHINES.values() for name in names}
    assert {path.stem for path in EXPECTED.iterdir()} <= used


@pytest.mark.parametrize("machine, chip, adapter, hz", [
    ("xt", "8253", "CGA", "59.92"), ("xt-hercules", "8253", "Hercules", "49.82"),
    ("xt-mda", "8253", "MDA", None), ("bochs", "8254", "VGA", "70.00")])
def test_quick_is_clean(boot_once, machine, chip, adapter, hz):
    result = boot_once(machine, QUICK)
    log = read(result)
    assert not log.failed and result.status == 0, log
    assert (log.facts["pit.type.chip"], log.facts["sys.board.video"]) == (chip, adapter)
    assert f"{log.measurements['refresh.rate.period'].value:.1f}" == (
        "15.0" if machine == "bochs" else "15.1")
    if hz:
        assert f"{log.measurements['video.retrace.rate'].value:.2f}" == hz
    else:
        assert 18.0 < log.measurements["video.retrace.line_rate"].value < 18.5
    if machine != "bochs":
        assert log.facts["sys.board.cpu"] == "8086/8088"
        assert log.facts["sys.board.memory"] == "256 KB"


def test_the_at_has_an_8254(boot_once):
    log = read(boot_once("at", ALL))
    assert (log.facts["pit.type.chip"], log.facts["sys.board.cpu"]) == ("8254", "286")


def test_an_xt_with_static_ram_is_not_accused_of_having_no_refresh(boot_once):
    log = read(boot_once("xt-hercules", ALL, **OPTIONS["xt-hercules"]))
    assert "not set up DMA channel 0" in log.skipped["refresh.rate"] and log.verdict == "good"


def test_qemu_is_caught_at_its_short_cuts(boot_once):
    log = read(boot_once("qemu", ALL))
    assert "flips on each read" in log.failed["refresh.rate.follows_time"]["meaning"]
    assert {"pit.gate.mode0_pauses", "pit.bcd.mode0_counts"} <= set(log.failed)


def test_a_missing_pit_is_named_and_the_rest_measured_without_it(boot):
    result = boot("qemu-nopit", "run all\nexit\n")
    log = read(result)
    assert log.complete and result.status == 1
    assert set(log.failed) - set(expectations("qemu")) == {"pit.type.counts"}
    assert [finding.parts for finding in log.findings if finding.level == "fault"] == [("pit",)]
    assert (log.facts["pit.type.chip"], log.facts["clock.vote.reference"]) == ("none", "pm-timer")
    assert {"rtc.drift.offset", "clock.tsc.rate", "video.retrace.rate", "hpet.counter.rate",
            "apic.timer.rate"} <= set(log.measurements)
    for probe in ("uart.clock.", "pic.registers.", "pic.priority."):
        assert any(check.startswith(probe) for check in log.passed), probe
    for probe in read_catalogue().probes:
        if probe.tier != "ON_REQUEST" and {"PIT", "IRQ0"} & set(probe.needs):
            assert "PIT does not count" in log.skipped[probe.id]


def test_both_compilers_give_the_same_verdicts(boot_once):
    by_gcc = read(boot_once("bochs", ALL, image="gcc/pitstop.img", **OTHER_BUILD))
    assert by_gcc.verdicts == read(boot_once("bochs", ALL)).verdicts


@pytest.mark.deep
def test_verdicts_are_the_same_in_reverse(boot, boot_once):
    names = [probe.id for probe in reversed(read_catalogue().probes) if probe.tier != "ON_REQUEST"]
    commands = "".join(f"run {' '.join(names[at:at + 10])}\n" for at in range(0, len(names), 10))
    backwards = read(boot("at", commands + "exit\n"))
    verdicts = {name: verdict for run in backwards.runs for name, verdict in run.verdicts.items()}
    assert verdicts == read(boot_once("at", ALL)).verdicts


@pytest.mark.parametrize("machine, image", [
    ("xt", "pitstop.img"), ("at", "pitstop.img"), ("qemu", "pitstop.img"),
    ("bochs", "gcc/pitstop.img")])
def test_the_stack_keeps_a_reserve_for_the_bios(boot_once, machine, image):
    options = {} if image == "pitstop.img" else {"image": image, **OTHER_BUILD}
    log = boot_once(machine, ALL, **options).log
    used, size = map(int, re.search(r"# stack: (\d+) of (\d+) bytes", log).groups())
    assert 500 < used <= size - 1024


@pytest.mark.parametrize("machine, status", [("bochs", 0), ("qemu", 1)])
def test_prove_reads_the_log(boot_once, tmp_path, machine, status):
    capture = tmp_path / "capture.log"
    capture.write_bytes(boot_once(machine, QUICK).serial)
    done = subprocess.run(["prove", "--exec", "cat", capture], capture_output=True, text=True,
                          check=False)
    assert done.returncode == status and "Parse errors" not in done.stdout, done.stdout
    assert re.search(r"Tests=[1-9]\d", done.stdout)
