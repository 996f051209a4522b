"""The shipped images: each boots and reads its commands, and `save` works on it or says why not."""

import re
from pathlib import Path

import pytest

from images.configure import configure, volume_offset
from reporting.parse import parse_log
from rig import BiosFaults, Medium
from tests.boot.loading import measure_loading
from tests.disk.disk_bench import LOG, Disk, text

pytestmark = pytest.mark.refresh(False)

BUILD = Path(__file__).resolve().parents[2] / "build"
FLOPPIES = ["pitstop.img", "pitstop-360.img", "pitstop-720.img", "pitstop-1200.img"]
RUN = "run sys.board pit.type\n"
SAVE = RUN + "save\nexit\n"
STREAM = re.compile(r"^TAP version 13\n.*?^1\.\.\d+\n", re.MULTILINE | re.DOTALL)
MOTOR_STATUS = 0x43F


@pytest.fixture
def as_disk(tmp_path):
    def make(image):
        path = tmp_path / "disk.img"
        path.write_bytes(image)
        return Disk(path, volume_offset(image))

    return make


def assert_holds_latest_log(disk, serial):
    disk.fsck()
    sent = re.sub("# running: .*\n", "", STREAM.findall(serial)[-1])
    assert disk.get(LOG).decode() == sent.replace("\n", "\r\n")


@pytest.mark.parametrize("machine, image, options", [
    *[("qemu", name, {}) for name in FLOPPIES],
    ("qemu", "pitstop-usb.img", {"medium": Medium.USB}),
    ("qemu", "pitstop-usb.img", {"medium": Medium.HARD_DISK}),
    ("qemu", "pitstop.img", {"medium": Medium.USB}),
    ("qemu", "gcc/pitstop.img", {}),
    ("bochs", "pitstop.img", {"cpu_scale": 0.4}),
    ("xt", "pitstop-360.img", {}),
    ("xt", "pitstop-360.img", {"bios": BiosFaults(
        rewritten_bpb=(80, 16, 63), boot_dl=0x80, no_parameters=True, flaky_reads=2,
        returns_interrupts_off=True, clobbers_registers=True)}),
    ("at", "pitstop-usb.img", {"bios": BiosFaults(false_lba=True)}),
])
def test_boots_and_saves_twice(boot, as_disk, machine, image, options):
    result = boot(machine, "run pit.type\nsave\n" + SAVE, image, timeout=60, **options)
    assert result.exited and result.log.count("saved PITSTOP.LOG") == 2, result
    disk = as_disk(result.disk)
    assert_holds_latest_log(disk, result.log)
    earlier = disk.get("PITSTOP.OLD")
    assert b" - pit.type." in earlier and b"sys.board" not in earlier


def test_the_smallest_disk_holds_two_of_the_longest_logs(boot, as_disk):
    """QEMU runs every probe, and fails many checks."""
    result = boot("qemu", "run all\nsave\nrun clock.tsc\nsave\nexit\n", "pitstop-360.img")
    disk = as_disk(result.disk)
    disk.fsck()
    logs = [parse_log(disk.get(name)) for name in (LOG, "PITSTOP.OLD")]
    assert logs[0].verdicts == logs[1].verdicts == parse_log(result.serial).verdicts
    assert [(len(log.runs), log.problems) for log in logs] == [(1, [])] * 2


def test_a_loop_of_everything_fits_the_smallest_machine_and_disk(boot, as_disk):
    """A kilobyte is held back for the few results that refresh would add."""
    result = boot("xt", "loop 1 all\nsave\nexit\n", "pitstop-360.img", ram_kb=255)
    assert "# loop.soak.rounds = 1\n" in result.log and "loop.soak.complete" not in result.log
    assert_holds_latest_log(as_disk(result.disk), result.log)


def test_a_disk_with_a_log_boots_again(boot, as_disk):
    first = boot("qemu", "run pit.type\nsave\nexit\n")
    disk = as_disk(first.disk)
    disk.put("Notes on this board.txt", text(3000))
    disk.put("pitstop.cfg", b"# padding\n" * 300 + SAVE.encode())
    second = boot("qemu", image=disk.path.read_bytes())
    disk = as_disk(second.disk)
    assert_holds_latest_log(disk, second.log)
    assert disk.get("Notes on this board.txt") == text(3000)


def assert_not_saved(result, image, reason):
    assert result.exited and f"not saved: {reason}" in result.log, result
    assert result.disk == image


@pytest.mark.parametrize("machine, name, options, reason", [
    ("qemu", "pitstop.iso", {}, "a CD is read-only"),
    ("qemu", "pitstop.img", {"read_only": True}, "the disk is write-protected"),
    ("xt", "pitstop-360.img", {"read_only": True}, "the disk is write-protected"),
    ("at", "pitstop.img", {"bios": BiosFaults(writes_fail_after=0)}, "writing failed"),
    ("at", "pitstop.img", {"bios": BiosFaults(writes_lost=True)}, "writing failed"),
])
def test_save_says_why_it_cannot(boot, machine, name, options, reason):
    image = configure((BUILD / name).read_bytes(), SAVE.encode())
    assert_not_saved(boot(machine, image=image, **options), image, reason)


def test_save_on_a_full_disk(boot, as_disk):
    disk = as_disk(configure((BUILD / "pitstop-360.img").read_bytes(), SAVE.encode()))
    disk.fill(leaving=0)
    image = disk.path.read_bytes()
    assert_not_saved(boot("qemu", image=image), image, "the disk is full")


@pytest.mark.parametrize("machine", ["xt", "qemu"])
def test_the_results_outlast_a_swapped_and_a_missing_disk(start, as_disk, machine):
    other = (BUILD / "pitstop-360.img").read_bytes()
    with start(machine, RUN, other) as pc:
        pc.wait_for(STREAM)
        own = pc.disk()
        pc.swap_floppy(other)
        pc.send("save\r")
        pc.wait_for("not saved: this is not the disk that was booted")
        assert pc.disk() == other
        pc.swap_floppy(None)
        pc.send("save\r")
        pc.wait_for("not saved: cannot read the disk")
        pc.swap_floppy(own)
        pc.send("save\r")
        pc.wait_for("saved PITSTOP.LOG")
        assert_holds_latest_log(as_disk(pc.disk()), pc.log)


def test_the_motor_stops_after_loading_and_after_saving(start):
    with start("xt", RUN, "pitstop-360.img") as pc:
        def turning():
            return pc.read_memory(MOTOR_STATUS, 1)[0] & 0x0F

        pc.wait_until(turning)
        pc.wait_for(STREAM)
        pc.wait_until(lambda: not turning(), timeout=3)
        pc.send("save\r")
        pc.wait_until(turning)
        pc.wait_for("saved PITSTOP.LOG")
        pc.wait_until(lambda: not turning(), timeout=3)


@pytest.mark.parametrize("name", FLOPPIES)
def test_loading_takes_few_reads(name):
    loading = measure_loading((BUILD / name).read_bytes())
    assert loading.reads <= loading.allowed


def test_the_shipped_kernel_asks_for_more_than_64_kb(start):
    with start("xt", image="pitstop-360.img", ram_kb=64) as pc:
        pc.wait_for_screen("PITSTOP: not enough memory:  64 KB found")
