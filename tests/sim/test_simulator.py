"""The simulator itself: its models, its command line, and that it repeats."""

import subprocess
from pathlib import Path

import pytest

from tests.sim.simulator import BOARDS, BUILD, CRASH, HANG, USAGE, Log, pitsim, simulate

MODEL_TESTS = sorted(path.stem for path in Path(__file__).parent.glob("models/test_*.c"))


@pytest.mark.parametrize("program", MODEL_TESTS)
def test_models(program):
    done = subprocess.run([BUILD / program], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    "word",
    ["pit.nonsense=1", "board=amiga", "seed=", "seed=-1", "seed=1x", "cpu.mhz=nan", "nonsense"],
)
def test_a_bad_argument_is_named(word):
    done = pitsim(word)
    assert done.returncode == USAGE
    assert word in done.stderr


@pytest.mark.parametrize("board", BOARDS)
def test_a_seed_repeats_and_another_differs(board):
    first, again, other = (
        simulate("cpu.speed=random variants=random", board=board, seed=seed) for seed in (1, 1, 2)
    )
    assert first.text == again.text != other.text
    assert not first.harm


@pytest.mark.parametrize("machine", [
    *(f"board={board} variants=random" for board in BOARDS), "board=faraday", "io.silent=64",
    "pit.late_reload=2", "pit.latch_cyrix=50000", "pit.bad_reads_ppm=500", "pit.recovery=900"])
def test_the_short_cut_to_a_count_changes_no_log(machine):
    assert simulate(f"quick {machine}").text == simulate(f"quick {machine} pit.short_cut=0").text


def test_a_run_is_the_same_whether_it_is_served_or_started():
    simulate("pit.type pit.absent=1")
    assert simulate("pit.type seed=5").text == pitsim("pit.type", "seed=5").stdout
    assert "pit.nonsense" in simulate("pit.nonsense=1", status=USAGE).text


@pytest.mark.parametrize(
    "board, writes, harm",
    [
        ("at", "43:54", "channel 1"),
        ("at", "70:0E,71:00", "above 0Ch"),
        ("at", "70:0A,71:76", "register A"),
        ("at", "70:02,71:00", "time set"),
        ("at", "61:0C", "port 61h"),
        ("xt", "61:08", "port 61h"),
        ("xt", "A0:00", "NMI mask"),
        ("xt", "70:0A", "alias"),
    ],
)
def test_harm_is_reported(board, writes, harm):
    (reported,) = simulate("", board=board, meddle=writes).harm
    assert harm in reported


@pytest.mark.parametrize(
    "writes, setting",
    [
        ("43:34,40:00,40:00", "pit.mode[0]"),
        ("40:00,40:10", "pit.divisor[0]"),
        ("43:B0", "pit.control[2]"),
        ("61:02", "portb[0]"),
        ("A1:FF", "pic.mask[1]"),
        ("70:0A,71:23", "rtc.register[10]"),
        ("3FC:13", "uart.modem_control[0]"),
    ],
)
def test_a_changed_setting_is_reported(writes, setting):
    (reported,) = simulate("", meddle=writes).changed
    assert reported.startswith(setting)


def test_the_speaker_is_recorded(tmp_path):
    path = tmp_path / "speaker wave.txt"
    simulate("sys.board meddle=43:B6,42:64,42:00,61:03", f"speaker.file={path}")
    times = [float(line.split()[0]) for line in path.read_text().splitlines()]
    assert times[4] - times[2] == pytest.approx(100 * 88 / 105e6, abs=2e-9)


def test_escape_cancels_only_the_run_it_falls_in():
    first, second = simulate("quick then sys.board escape_at=0.5").runs
    assert first.bailed_out and not first.complete
    assert second.complete and second.passed


def test_the_time_limit_is_a_hang():
    assert simulate("limit=0", status=HANG).sim["end"] == ["hang: time limit"]


def test_an_nmi_reaches_the_crash_report():
    after_take_over = round(simulate("seed=1").truth("take_over_time") * 1000) + 2
    log = simulate(f"quick cpu.nmi_at={after_take_over}", status=CRASH)
    assert log.sim["end"] == ["crash: vector 02h"]


def test_a_log_is_parsed():
    log = Log(
        "TAP version 13\r\nok 1 - a.b.c\r\n# a.b.rate = 70.1 Hz +/- 0.2\r\n# a.b.chip = 12h\r\n"
        "# histogram a.b.h clocks 4..5:6\r\nnot ok 2 - a.b.d\r\n# meaning: bad\r\n"
        "ok 3 - a.e # SKIP absent\r\n1..3\r\n# sim.frame_rate = 70.0 Hz\n# sim.harm = time set\n",
        0,
    )
    assert log.verdicts == {"a.b.c": "pass", "a.b.d": "fail", "a.e": "skip"}
    assert log.failed["a.b.d"] == {"meaning": "bad"}
    assert log.measurements["a.b.rate"].holds(log.truth("frame_rate"))
    assert not log.measurements["a.b.rate"].holds(70.4)
    assert log.facts["a.b.chip"] == "12h"
    assert log.histograms == {"a.b.h": [(4, 5, 6)]}
    assert log.complete and log.harm == ["time set"]
