"""The boot sector and the loader against a misbehaving BIOS, with the largest kernel allowed."""

import functools
import os
import random
import re
import struct
from collections import namedtuple
from pathlib import Path

import pytest

from images import build
from rig import BiosFaults, Medium
from rig.diskbios import DiskBios
from tests.boot.loading import count_reads, tracks_occupied

pytestmark = pytest.mark.refresh(False)

BOOT_CODE = Path(__file__).resolve().parents[2] / "build/boot"
FLOPPY, USB = "pitstop.img", "pitstop-usb.img"
LBA, SINGLY = 1, 4
PARTITION, LOADER = 2048, 33
MOTOR_STATUS = 0x43F

Record = namedtuple("Record", "drive flags track_sectors heads volume_start")


@functools.cache
def kernel(needed_kb=252, lowest_cpu=0, parts=None):
    """`parts` gives each one's length and its need, both in KB."""
    code = bytearray((BOOT_CODE / "stand_in_kernel.bin").read_bytes())
    code += random.Random(0).randbytes(215_000)
    sizes = [kb * 64 for part in parts or () for kb in part]
    struct.pack_into("<HBB6H", code, 8, needed_kb * 64, lowest_cpu, 0,
                     *(sizes or [-(-len(code) // 16), needed_kb * 64] * 3))
    return bytes(code)


def loaded(pc, **header):
    """How many bytes of the kernel are in memory, and the last part that the loader named."""
    found = bytearray(pc.read_memory(build.KERNEL_ADDRESS, len(kernel())))
    last_part, found[11] = found[11], 0
    return len(os.path.commonprefix([bytes(found), kernel(**header)])), last_part


@functools.cache
def image(name, **header):
    return build.build(name, build.BootCode.load(BOOT_CODE), kernel(**header), b"")


def flip(content, sector):
    at = sector * 512 + 100
    return content[:at] + bytes([content[at] ^ 0x10]) + content[at + 1:]


@pytest.fixture
def load(start):
    """Boots, checks every byte of the kernel in memory, and returns the record and the result."""
    def run(content, machine="xt", medium=None, **faults):
        with start(machine, image=content, medium=medium, bios=BiosFaults(**faults)) as pc:
            line = pc.wait_for("\n", timeout=20)
            assert re.fullmatch("[0-9A-F]{64}\n", line), pc.screen()
            assert loaded(pc)[0] == len(kernel())
            return Record(*struct.unpack_from("<BB3H", bytes.fromhex(line))), pc.stop()

    return run


@pytest.fixture
def refusal(start):
    """Boots, checks that the machine stops with `message` and its motor off, and gives the log."""
    def run(content, message, machine="xt", **options):
        with start(machine, image=content, **options) as pc:
            pc.wait_for_screen(f"PITSTOP: {message}", timeout=30)
            pc.wait_until(lambda: not pc.read_memory(MOTOR_STATUS, 1)[0] & 0x0F, timeout=3)
            assert message in pc.screen() and not pc.ending
            return pc.log

    return run


@pytest.mark.parametrize("name", [FLOPPY, "pitstop-360.img", "pitstop-720.img", "pitstop-1200.img"])
def test_reads_each_track_once_despite_dma_and_a_short_parameter_table(load, name):
    record, result = load(image(name), end_of_track=8)
    assert record == (0, 0, build.LAYOUTS[name].track_sectors, 2, 0)
    assert [call for call in result.disk_calls if call.status] == []
    # The loader shares a track with the boot sector or the kernel.
    assert count_reads(result) <= tracks_occupied(image(name)) + 1


@pytest.mark.parametrize("faults", [
    {"rewritten_bpb": (1024, 255, 63), "drive_geometry": (80, 2, 15)},
    {"boot_dl": 0x80, "enter_at_07c0": True},
    {"boot_dl": 0x5A, "no_parameters": True},
    {"flaky_reads": 3},
    {"single_sector_reads": True, "flaky_reads": 2},
    {"corrected_reads": True},
    {"returns_interrupts_off": True, "clobbers_registers": True, "flaky_reads": 1},
], ids=" ".join)
def test_floppy_with_a_misbehaving_bios(load, faults):
    record, _ = load(image("pitstop-360.img"), **faults)
    assert record == (0, 0, 9, 2, 0)


@pytest.mark.parametrize("name, faults, expected", [
    (USB, {"lba": True, "no_parameters": True, "boot_dl": 0}, (LBA, 63, 1, PARTITION)),
    (USB, {"false_lba": True, "clobbers_registers": True}, (0, 63, 16, PARTITION)),
    (USB, {"hard_disk_geometry": (615, 4, 17), "enter_at_07c0": True}, (0, 17, 4, PARTITION)),
    (USB, {"hard_disk_geometry": (8, 64, 32), "empty_parameters": True}, (0, 32, 64, PARTITION)),
    (FLOPPY, {"lba": True, "rewritten_bpb": (1024, 255, 63)}, (LBA, 63, 1, 0)),
    (FLOPPY, {"hard_disk_geometry": (40, 4, 18), "boot_dl": 0}, (0, 18, 4, 0)),
    (FLOPPY, {"hard_disk_geometry": (80, 2, 18), "drive_geometry": (40, 4, 18)}, (0, 18, 2, 0)),
], ids=lambda value: " ".join(value) if isinstance(value, dict) else "")
def test_stick_with_a_misbehaving_bios(load, name, faults, expected):
    record, _ = load(image(name), medium=Medium.HARD_DISK, **faults)
    assert record == (0x80, *expected)


@pytest.mark.parametrize("geometry, lba", [
    ((40, 16, 63), True), ((490, 4, 32), True), ((615, 4, 17), False)])
def test_a_bios_that_takes_the_geometry_from_the_partition_table(load, geometry, lba):
    record, _ = load(image(USB), "at", hard_disk_geometry=geometry, geometry_from_table=True,
                     lba=lba)
    assert record == (0x80, 0, geometry[2], geometry[1], PARTITION)


def test_the_mbr_outlives_a_program_that_writes_behind_it(load):
    record, _ = load(flip(image(USB), 1), "at", lba=True)
    assert record == (0x80, LBA, 63, 1, PARTITION)


def test_probing_for_lba_cannot_wreck_the_vector_table(start):
    faults = BiosFaults(status_through_ds=True)
    with start("xt", image=image(USB), bios=faults) as pc:
        pc.wait_for_screen("Loading PITSTOP.")
        pc.wait_for(re.compile("[0-9A-F]{64}\n"))
        assert any(call.function == 0x41 for call in pc.stop().disk_calls)


def test_a_bios_that_hides_the_mbr(load):
    record, _ = load(image(USB)[PARTITION * 512:], lba=True)
    assert record == (0x80, LBA, 63, 1, 0)


def serve_differently(monkeypatch, change):
    """Lets `change` alter the registers of each INT 13h before the stand-in BIOS sees them."""
    serve = DiskBios.call

    def call(bios, registers, seconds):
        change(registers)
        serve(bios, registers, seconds)

    monkeypatch.setattr(DiskBios, "call", call)


def test_lba_reads_that_report_success_and_do_nothing(load, monkeypatch):
    def reset_instead(registers):
        if registers.ax >> 8 == 0x42:
            registers.ax = 0

    serve_differently(monkeypatch, reset_instead)
    record, _ = load(image(USB), lba=True)
    assert record == (0x80, 0, 63, 16, PARTITION)


def test_reads_that_silently_stop_after_one_sector(load, monkeypatch):
    def shorten(registers):
        if registers.ax >> 8 == 0x02:
            registers.ax = 0x0201

    serve_differently(monkeypatch, shorten)
    record, _ = load(image(FLOPPY))
    assert record == (0, SINGLY, 18, 2, 0)


def test_a_track_too_long_to_read_above_the_dma_line(start):
    content = image(USB, needed_kb=0)
    with start("xt", image=content, ram_kb=219, bios=BiosFaults(lba=True)) as pc:
        pc.wait_for(re.compile("[0-9A-F]{64}\n"))
        assert loaded(pc, needed_kb=0)[0] == len(kernel())
        assert all(call.address + call.sectors * 512 <= 215 * 1024 and not call.status
                   for call in pc.stop().disk_calls if call.function == 0x42)


@pytest.mark.parametrize("machine, ram_kb, last_need, last_part", [
    ("xt", 256, 250, 0), ("xt", 640, 250, 1), ("at", 640, 250, 1),
    ("qemu", None, 250, 2), ("qemu", None, 700, 1)])
def test_a_machine_loads_only_what_it_can_run(start, machine, ram_kb, last_need, last_part):
    parts = ((40, 200), (50, 210), (60, last_need))
    options = {"ram_kb": ram_kb} if machine == "xt" else {}
    with start(machine, image=image(FLOPPY, parts=parts), **options) as pc:
        pc.wait_for(re.compile("[0-9A-F]{64}\n"))
        length, named = loaded(pc, parts=parts)
    assert (length // 1024, named) == (parts[last_part][0], last_part)


def test_damaged_kernel(refusal):
    last_sector = LOADER + 3 + len(kernel()) // 512
    log = refusal(flip(image(FLOPPY), last_sector), "the kernel is damaged", "at")
    assert "\nBail out! PITSTOP: the kernel is damaged" in log


def test_the_search_for_a_geometry_ends(refusal):
    refusal(flip(image(USB), PARTITION + 200), "the kernel is damaged", "at")


def test_unreadable_kernel(refusal):
    log = refusal(image(FLOPPY), "cannot read the disk", bios=BiosFaults(bad_sectors=(200,)))
    assert "\nBail out! PITSTOP: cannot read the disk" in log


def test_damaged_loader(refusal):
    message = "the disk is unreadable or damaged"
    assert f"PITSTOP: {message}\n" in refusal(flip(image(FLOPPY), LOADER + 2), message)


def test_unreadable_loader(refusal):
    refusal(image(FLOPPY), "the disk is unreadable or damaged",
            bios=BiosFaults(bad_sectors=(LOADER + 1,)))


@pytest.mark.parametrize("ram_kb", [64, 255])
def test_too_little_memory(refusal, ram_kb):
    message = f"not enough memory: {ram_kb:3} KB found, 256 KB needed."
    assert message in refusal(image("pitstop-360.img"), message, "xt-mda", ram_kb=ram_kb)


@pytest.mark.parametrize("machine", ["xt", "at"])
def test_too_old_a_cpu(refusal, machine):
    refusal(image(FLOPPY, lowest_cpu=3), "this build needs a 386", machine)


def test_a_386_kernel_starts_on_a_newer_cpu(start):
    with start("qemu", image=image(FLOPPY, lowest_cpu=3)) as pc:
        assert pc.wait_for("\n").startswith("00001200020000")
