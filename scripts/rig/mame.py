"""MAME's IBM XT and AT on the stand-in BIOS, stepped through plugins/rig."""

import os
import shutil
import struct
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from .channels import open_fifo, readable
from .diskbios import DiskBios, Registers
from .keys import Key
from .options import Medium, Options, RigError
from .result import DiskCall, Ending, PortWrite
from .roms import write_roms
from .session import EmulatorGone, Session

PLUGINS = Path(__file__).parent / "plugins"
MAME_PLUGINS = "/usr/share/games/mame/plugins"
XT_RAM_SIZES_KB = (64, 128, 256, 512, 640)
# As in bios/data.inc and bios/disk.inc.
BIOS_VIDEO = {"": 0, "cga": 1, "mda": 2, "hercules": 2}
REQUEST_BOOT = 1
BIOS_DATA, RING_HEAD, RING_TAIL, RING, RING_END = 0x400, 0x1A, 0x1C, 0x1E, 0x3E
NMI_KEY = 0xAC
XT_STATUS_PORT, AT_STATUS_PORT = 0x62, 0x61
STEP_SECONDS = 0.03
# MAME's 8088 takes 41 us over a timestamp, and 86Box's cycle-exact one 62 us.
REAL_8088_SCALE = 0.66


class Mame(Session):
    OPTIONS = frozenset({"ram_kb", "read_only", "no_video", "time_lines", "bios", "cpu_scale",
                         "stuck"})
    MEDIA = frozenset({Medium.FLOPPY, Medium.HARD_DISK})
    HAS_KEYBOARD = True

    def __init__(self, system: str, card: str, machine: str, image: bytes,
                 options: Options) -> None:
        self._system = system
        self._at = system == "ibm5170"
        self._card = "" if options.no_video else card
        self._ram_kb = options.ram_kb or (640 if self._at else 256)
        self._events: deque[bytes] = deque([b""])
        self._unread = bytearray()
        self._times: list[float] = []
        self._port_writes: list[PortWrite] = []
        self._booted = False
        super().__init__(machine, image, options)

    @property
    def has_screen(self) -> bool:
        return bool(self._card)

    def _command(self) -> list[str]:
        if self._at:
            board = ["-isa2", "", "-isa3", "comat", "-isa3:comat:serport0", ""]
        else:
            # The BIOS reports the size that was asked for, which MAME may not offer.
            fitted = min(size for size in XT_RAM_SIZES_KB if size >= self._ram_kb)
            board = ["-ramsize", f"{fitted}K", "-isa2", "com", "-isa2:com:serport0", "",
                     "-isa3", ""]
        return [
            "mame", self._system, "-isa1", self._card, *board, "-isa4", "", "-kbd", "",
            "-noreadconfig", "-rompath", "roms", "-video", "none", "-sound", "none",
            "-nothrottle", "-skip_gameinfo", "-snapshot_directory", ".", "-snapname", "screen",
            "-numprocessors", "1",
            "-pluginspath", f"plugins;{MAME_PLUGINS}", "-plugin", "rig", "-noplugin", "data",
            *(["-snapsize", "640x400", "-nosnapbilinear"] if self._card == "cga" else []),
        ]

    def _launch(self) -> None:
        if not 32 <= self._ram_kb <= 640:
            raise RigError(f"{self.machine} takes 32 to 640 KB")
        scale = self._cpu_scale(1 if self._at else REAL_8088_SCALE)
        faults = self.options.bios
        write_roms(self._folder / "roms", {
            "AT": int(self._at), "VIDEO": BIOS_VIDEO[self._card], "RAM_KB": self._ram_kb,
            "END_OF_TRACK": faults.end_of_track or (15 if self._at else 8),
            "TICKS_PER_DAY": faults.day_ticks, "CARRY_LEFT_ALONE": int(faults.carry_left_alone),
            "NMI_VIDEO": int(faults.nmi_video), "STATIC_RAM": int(faults.static_ram)})
        shutil.copytree(PLUGINS, self._folder / "plugins")
        self._bios = DiskBios(self, faults, self.medium is Medium.HARD_DISK, self._at)
        self._bios.insert(self._disk, self.options.read_only)
        self._command_pipe = open_fifo(self._folder / "commands", self._cleanup)
        self._event_pipe = open_fifo(self._folder / "events", self._cleanup)
        self._spawn(self._command(), {"SDL_VIDEODRIVER": "dummy", "SDL_AUDIODRIVER": "dummy"})
        try:
            self._next_event()
            self._idle_other_threads()
            if scale != 1:
                self._ask("scale_cpu", scale)
        except EmulatorGone:
            raise self._failed_to_start() from None

    def _idle_other_threads(self) -> None:
        """One sorts MAME's list of systems, for a menu that is never shown. That takes longer than
        a boot, so it gets only the time that nothing else wants."""
        for task in Path(f"/proc/{self._process.pid}/task").glob("*"):
            if int(task.name) != self._process.pid:
                with suppress(OSError):
                    os.sched_setscheduler(int(task.name), os.SCHED_IDLE, os.sched_param(0))

    def _next_event(self) -> list[str]:
        # The last entry is a line that is not complete yet.
        while len(self._events) == 1:
            if not readable(self._event_pipe, self._process):
                raise EmulatorGone(f"MAME does not answer:\n{self._output()}")
            self._events += (self._events.pop() + os.read(self._event_pipe, 65536)).split(b"\n")
        return self._events.popleft().decode().split(" ")

    def _ask(self, *words: object, payload: bytes = b"") -> list[str]:
        os.write(self._command_pipe, " ".join(map(str, words)).encode() + b"\n" + payload)
        return self._next_event()

    def _advance(self) -> None:
        try:
            event = self._ask("run", f"{self.seconds + STEP_SECONDS:.6f}")
            while event[0] != "paused":
                self._handle(event[0], float(event[1]), [int(word) for word in event[2:]])
                event = self._ask("run") if event[0] == "request" else self._next_event()
            self.seconds = float(event[1])
        except EmulatorGone:
            self.ending = Ending.STALLED if self._process.poll() is None else Ending.CLOSED

    def _handle(self, kind: str, seconds: float, values: list[int]) -> None:
        if kind == "serial":
            self._unread += bytes(values)
            if values == [ord("\n")]:
                self._times.append(seconds)
        elif kind == "speaker":
            # Before the boot, the writes are the BIOS's own.
            if self._booted:
                self._port_writes.append(PortWrite(seconds, *values))
        elif kind == "exit":
            self.ending, self._status = Ending.EXIT, values[0]
        else:
            self._serve(seconds, *struct.unpack("<BHH", bytes(values)))

    def _serve(self, seconds: float, request: int, offset: int, segment: int) -> None:
        frame = 16 * segment + offset
        registers = Registers.load(self, frame)
        if request != REQUEST_BOOT:
            self._bios.call(registers, seconds)
        elif self._booted and not self.options.interactive:
            self.ending = Ending.RESET
        else:
            for ports, high, low in () if self._booted else self.options.stuck:
                for port in ports:
                    self._ask("stick", port, high, low)
            self._booted = True
            self._bios.boot(registers)
            for key in self.options.bios.keys_waiting:
                self._put_in_ring(struct.pack("<H", key & 0xFFFF))
        registers.store(self, frame)

    def _receive(self) -> bytes:
        data, self._unread = bytes(self._unread), bytearray()
        return data

    def _transmit(self, data: bytes) -> None:
        self._ask("send", data.hex())

    def _press(self, key: Key) -> None:
        self.wait_until(lambda: self._booted, what="the BIOS")
        code = bytes([key.character, key.scan_code])
        if self.options.bios.nmi_keys:
            self.write_memory(BIOS_DATA + NMI_KEY, code)
            self.raise_nmi()
        else:
            self._put_in_ring(code)

    def _put_in_ring(self, code: bytes) -> None:
        head, tail = struct.unpack("<HH", self.read_memory(BIOS_DATA + RING_HEAD, 4))
        following = RING if tail + 2 == RING_END else tail + 2
        # As on a real machine, a key that finds the ring full is lost.
        if following != head:
            self.write_memory(BIOS_DATA + tail, code)
            self.write_memory(BIOS_DATA + RING_TAIL, struct.pack("<H", following))

    def _insert(self, disk: Path | None, read_only: bool) -> None:
        self._bios.insert(disk, read_only)

    def _line_times(self) -> Sequence[float]:
        return self._times

    def _speaker(self) -> tuple[PortWrite, ...]:
        return tuple(self._port_writes)

    def _disk_calls(self) -> tuple[DiskCall, ...]:
        return tuple(self._bios.calls)

    def raise_nmi(self, status_bits: int = 0) -> None:
        """The board shows these bits from now on: 80h for a parity error, 40h a channel check."""
        if status_bits:
            self._ask("hold_high", AT_STATUS_PORT if self._at else XT_STATUS_PORT, status_bits)
        self._ask("nmi")

    def read_memory(self, address: int, size: int) -> bytes:
        return bytes.fromhex(self._ask("peek", address, size)[1])

    def write_memory(self, address: int, data: bytes) -> None:
        self._ask("poke", address, len(data), payload=data)

    def screenshot(self, path: Path) -> None:
        if not self._card:
            raise RigError(f"{self.machine} has no video card")
        self._ask("snapshot")
        shutil.move(self._folder / "screen.png", path)
