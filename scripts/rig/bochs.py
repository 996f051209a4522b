"""Bochs, stepped through its debugger so that it runs only while the rig waits."""

import os
import re
import select
import signal
import subprocess
import threading
import tty
from collections.abc import Sequence

from .channels import SerialSocket, follow_file, readable
from .disk import floppy_geometry
from .options import SECTOR_BYTES, START_TIME, Medium, RigError
from .result import Ending
from .session import EmulatorGone, Session

INSTRUCTIONS_PER_SECOND = 10_000_000
PROMPT = re.compile(rb"<bochs:\d+> $")
HEADS, SECTORS = 16, 63


class Bochs(Session):
    OPTIONS = frozenset({"ram_kb", "read_only", "time_lines", "real_time", "cpu_scale"})
    MEDIA = frozenset({Medium.FLOPPY, Medium.HARD_DISK, Medium.CD})

    def _drive(self) -> list[str]:
        name = self._disk.name
        if self.medium is Medium.FLOPPY:
            floppy_geometry(self._disk)
            kind = {360: "360k", 720: "720k", 1200: "1_2", 1440: "1_44"}[self._image_bytes // 1024]
            return [f"floppya: {kind}={name}, status=inserted, "
                    f"write_protected={self.options.read_only:d}", "boot: floppy"]
        if self.medium is Medium.CD:
            return [f"ata0-master: type=cdrom, path={name}, status=inserted", "boot: cdrom"]
        if self.options.read_only:
            raise self._unable("protect a hard disk")
        cylinder_bytes = HEADS * SECTORS * SECTOR_BYTES
        cylinders = -(-self._image_bytes // cylinder_bytes)
        os.truncate(self._disk, cylinders * cylinder_bytes)
        return [f"ata0-master: type=disk, path={name}, cylinders={cylinders}, heads={HEADS}, "
                f"spt={SECTORS}", "boot: disk"]

    def _launch(self) -> None:
        self._ips = round(INSTRUCTIONS_PER_SECOND * self._cpu_scale(1))
        self._socket = SerialSocket(self._cleanup) if self.options.interactive else None
        self._serial_file = follow_file(self._folder / "com1.txt", self._cleanup)
        line = (f"mode=socket-client, dev=127.0.0.1:{self._socket.port}" if self._socket
                else "mode=file, dev=com1.txt")
        sync = "realtime" if self.options.real_time else "none"
        (self._folder / "bochsrc").write_text("\n".join([
            "display_library: term",
            "romimage: file=$BXSHARE/BIOS-bochs-latest, options=fastboot",
            f"megs: {-(-(self.options.ram_kb or 16384) // 1024)}",
            f"cpu: ips={self._ips}",
            f"clock: sync={sync}, time0={START_TIME.timestamp():.0f}",
            f"com1: enabled=1, {line}",
            "speaker: enabled=0", "sound: driver=dummy",
            "log: bochs.log", "panic: action=fatal", "info: action=ignore",
            "debug: action=ignore" + (", serial=report" if self.options.time_lines else ""),
            *self._drive(), ""]))
        # Bochs leaves to chance whether a time that is set is summer time, so make that no matter.
        zone = "UTC0DST0,M3.2.0,M11.1.0"
        self._spawn(["bochs", "-q", "-f", "bochsrc"], {"TERM": "dumb", "TZ": zone},
                    subprocess.PIPE, subprocess.PIPE)
        if self._socket and not self._socket.accept(self._process):
            raise self._failed_to_start()
        self._debugger("")
        if self.ending:
            raise self._failed_to_start()
        if terminal := re.search(r'connected to screen "(.+)"', self._output()):
            threading.Thread(target=_discard, args=[terminal[1]], daemon=True).start()

    def _debugger(self, command: str) -> str:
        assert self._process.stdin and self._process.stdout
        if command:
            os.write(self._process.stdin.fileno(), command.encode() + b"\n")
        replies, reply = self._process.stdout.fileno(), b""
        while not PROMPT.search(reply):
            # A CPU halted with interrupts off never reaches a breakpoint.
            if command == "continue" and not select.select([replies], [], [], 1)[0]:
                self._process.send_signal(signal.SIGINT)
            if not readable(replies, self._process):
                self.ending = Ending.STALLED
                break
            if not (chunk := os.read(replies, 65536)):
                self._process.wait()
                self.ending = Ending.EXIT if "Shutdown port" in self._output() else Ending.CLOSED
                break
            reply += chunk
        return reply.decode(errors="replace")

    def _advance(self) -> None:
        self._debugger(f"sb {self._ips // 20}")
        if times := re.findall(r"(?:Next at t=|\(0\)\.\[)(\d+)", self._debugger("continue")):
            self.seconds = int(times[-1]) / self._ips

    def _receive(self) -> bytes:
        return self._socket.receive() if self._socket else self._serial_file()

    def _transmit(self, data: bytes) -> None:
        if not self._socket:
            raise RigError("Bochs takes serial input only in an interactive session")
        self._socket.send(data)

    def _line_times(self) -> Sequence[float]:
        if not self.options.time_lines:
            return ()
        line_feed = re.compile(rb"(\d+)d\[SER *\] com1 register write to +address: 0x03f8 = 0x0a")
        with open(self._folder / "bochs.log", "rb") as log:
            return [int(found[1]) / self._ips
                    for found in map(line_feed.match, log) if found]

    def read_memory(self, address: int, size: int) -> bytes:
        if self._process.poll() is not None:
            raise EmulatorGone("Bochs has ended")
        dump = self._debugger(f"xp /{size}bx {address:#x}")
        return bytes.fromhex("".join(re.findall(r"\t0x([0-9a-f]{2})\b", dump)))


def _discard(terminal: str) -> None:
    """Bochs draws on a terminal of its own, and would block once that filled up."""
    with open(os.open(terminal, os.O_RDONLY | os.O_NOCTTY), "rb", buffering=0) as screen:
        tty.setraw(screen.fileno())
        try:
            while screen.read(65536):
                pass
        except OSError:
            pass
