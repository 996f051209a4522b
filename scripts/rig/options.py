"""What a caller can ask of a machine."""

from dataclasses import dataclass, fields
from datetime import datetime, timezone
from enum import Enum
from typing import NamedTuple

START_TIME = datetime(2000, 1, 1, tzinfo=timezone.utc)
SECTOR_BYTES = 512

# Cylinders, heads and sectors a track.
Geometry = tuple[int, int, int]


class RigError(Exception):
    """The rig cannot do what was asked."""


class Medium(Enum):
    FLOPPY = "floppy"
    HARD_DISK = "hard-disk"
    USB = "usb"
    CD = "cd"


class StuckBits(NamedTuple):
    """Data lines that are stuck at these ports, for reads and writes, once the BIOS has booted."""

    ports: range
    high: int = 0
    low: int = 0


@dataclass(frozen=True)
class BiosFaults:
    """Ways for the stand-in BIOS to misbehave. Sectors are numbered from 0 through the image."""

    # Written into the boot sector's BPB in memory before it is entered.
    rewritten_bpb: Geometry | None = None
    # Passed in DL in place of the true drive.
    boot_dl: int | None = None
    enter_at_07c0: bool = False
    # AH=08h fails; or succeeds and changes no register; or gives this, whatever the disk.
    no_parameters: bool = False
    empty_parameters: bool = False
    drive_geometry: Geometry | None = None
    # AH=41h to 43h work on a hard disk; or AH=41h says that they do, and they fail.
    lba: bool = False
    false_lba: bool = False
    # AH=41h leaves its status at offset 41h of the caller's DS.
    status_through_ds: bool = False
    # The last sector of a track in the ROM's parameter table.
    end_of_track: int | None = None
    # Every read fails this many times before it succeeds.
    flaky_reads: int = 0
    # Reads of more than one sector fail.
    single_sector_reads: bool = False
    # Reads succeed with status 11h, "corrected", and carry set.
    corrected_reads: bool = False
    bad_sectors: tuple[int, ...] = ()
    returns_interrupts_off: bool = False
    # BX, CX, DX, SI, DI, BP and ES come back changed, unless they hold a result.
    clobbers_registers: bool = False
    # This many sectors are written, and every later write fails.
    writes_fail_after: int | None = None
    # Writes report success and change nothing.
    writes_lost: bool = False
    # How the image is addressed when it is hard disk 80h.
    hard_disk_geometry: Geometry = (1024, 16, 63)
    # AH=08h and AH=42h go by the partition table's geometry, and the drive by its own.
    geometry_from_table: bool = False
    # INT 15h and 1Ah set the carry flag when they fail, and do not clear it when they succeed.
    carry_left_alone: bool = False
    # The tick count that becomes 0.
    day_ticks: int = 0x1800B0
    # The BIOS's NMI handler is what sets a video mode; or what takes a key.
    nmi_video: bool = False
    nmi_keys: bool = False
    # Left in the ring at boot, each with its scan code above its character.
    keys_waiting: tuple[int, ...] = ()
    # An XT's memory needs no refresh, so none is started.
    static_ram: bool = False


@dataclass(frozen=True)
class Options:
    # PITSTOP.CFG for the copy that boots; None leaves the image's own.
    commands: str | bytes | None = None
    # Emulated seconds from power-on.
    timeout: float = 300
    ram_kb: int | None = None
    # Multiplies the CPU's clock, and no other. None gives the XT a real 8088's speed.
    cpu_scale: float | None = None
    # None chooses by the image.
    medium: Medium | None = None
    read_only: bool = False
    usb_keyboard: bool = False
    no_video: bool = False
    # Bochs records the time of each line only on request, since it slows the run.
    time_lines: bool = False
    bios: BiosFaults = BiosFaults()
    stuck: tuple[StuckBits, ...] = ()
    # Someone will answer the guest, so its clock must not run ahead of them.
    interactive: bool = False
    window: bool = False
    # QEMU outlives the guest's `exit`, as MAME always does, so that its screen can be read.
    keep_screen: bool = False
    # For QEMU's -M, after the machine's own: ("q35", "hpet=off").
    board: tuple[str, ...] = ()
    # The guest's clocks follow the host's, not the count of instructions, so no run repeats.
    real_time: bool = False
    # Added to the emulator's command line.
    arguments: tuple[str, ...] = ()

    def changed(self) -> set[str]:
        return {field.name for field in fields(self) if getattr(self, field.name) != field.default}
