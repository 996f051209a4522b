"""A running machine: everything that does not depend on which emulator it is."""

import os
import re
import shutil
import subprocess
import tempfile
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import ClassVar

from .disk import natural_medium, with_commands
from .keys import Key, find_key
from .options import Medium, Options, RigError
from .result import DiskCall, Ending, PortWrite, Result, TimedLine, as_text
from .screen import SCREEN_BYTES, Screen

EXIT_LINE = re.compile(rb"^# exit: ([01])\r?\n", re.MULTILINE)
# A loaded host can be very slow, so only an emulated clock that stands still counts as a stall.
STALL_SECONDS = 120
WAIT_SECONDS = 60
KEY_SECONDS = 0.06
BIOS_VIDEO_MODE = 0x449
MONOCHROME_MODE = 7


class WaitError(RigError):
    """What was waited for did not come."""


class EmulatorGone(RigError):
    """The emulator has ended, or does not answer."""


class Session(ABC):
    """Every duration is in emulated seconds."""

    OPTIONS: ClassVar[frozenset[str]] = frozenset()
    MEDIA: ClassVar[frozenset[Medium]] = frozenset({Medium.FLOPPY})
    HAS_KEYBOARD: ClassVar[bool] = False

    def __init__(self, machine: str, image: bytes, options: Options) -> None:
        self.machine = machine
        self.options = options
        self.medium = options.medium or natural_medium(image)
        self.serial = b""
        self.seconds = 0.0
        self.ending: Ending | None = None
        self._status: int | None = None
        self._matched = 0
        self._progress = time.monotonic()
        self._check_options()
        if options.commands is not None:
            image = with_commands(image, options.commands)
        with ExitStack() as self._cleanup:
            self._folder = Path(self._cleanup.enter_context(
                tempfile.TemporaryDirectory(prefix="pitstop-")))
            self._disk = self._folder / "disk.img"
            self._disk.write_bytes(image)
            self._image_bytes = len(image)
            self._launch()
            self._cleanup = self._cleanup.pop_all()

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    @property
    def log(self) -> str:
        return as_text(self.serial)

    @property
    def has_screen(self) -> bool:
        """Whether screen() shows anything."""
        return not self.options.no_video

    def step(self) -> bool:
        """Lets the machine run for a moment. False once it has ended."""
        if self.ending:
            return False
        before = self.seconds
        self._advance()
        self.serial += self._receive()
        if self.seconds > before:
            self._progress = time.monotonic()
        if not self.ending and self.seconds >= self._limit(self.options.timeout):
            self.ending = Ending.TIMEOUT
        if not self.ending and time.monotonic() - self._progress > STALL_SECONDS:
            self.ending = Ending.STALLED
        return not self.ending

    def sleep(self, seconds: float) -> None:
        until = self.seconds + seconds
        while self.seconds < until and self.step():
            pass

    def wait_until(self, condition: Callable[[], object], timeout: float = WAIT_SECONDS,
                   what: str = "the condition") -> None:
        deadline = self.seconds + self._limit(timeout)
        while not condition():
            if self.ending or self.seconds >= deadline:
                why = self.ending.value if self.ending else f"{timeout:g} s passed"
                raise WaitError(f"{self.machine}: {why} while waiting for {what}; "
                                f"the log ends:\n{self.log[-1000:]}")
            self.step()

    def wait_for(self, text: str | re.Pattern[str], timeout: float = WAIT_SECONDS) -> str:
        """Returns the serial text from the end of the last match to the end of this one."""
        pattern = re.compile(re.escape(text)) if isinstance(text, str) else text
        first = self._matched
        self.wait_until(lambda: pattern.search(self.log, first), timeout, repr(text))
        self._matched = next(pattern.finditer(self.log, first)).end()
        return self.log[first:self._matched]

    def wait_for_screen(self, text: str, timeout: float = WAIT_SECONDS) -> Screen:
        try:
            self.wait_until(lambda: text in (self.screen_if_running() or ""), timeout,
                            f"{text!r} on the screen")
        except WaitError as error:
            raise WaitError(f"{error}\nThe screen:\n{self.screen_if_running()}") from None
        return self.screen()

    def send(self, text: str | bytes) -> None:
        """Sends to COM1."""
        self._transmit(text.encode() if isinstance(text, str) else text)

    def press(self, *keys: str) -> None:
        for key in [find_key(name) for name in keys]:
            if self.ending:
                return
            self._press(key)
            self.sleep(KEY_SECONDS)

    def type(self, text: str) -> None:
        self.press(*text)

    def screen(self) -> Screen:
        monochrome = self.read_memory(BIOS_VIDEO_MODE, 1)[0] == MONOCHROME_MODE
        cells = self.read_memory(0xB0000 if monochrome else 0xB8000, SCREEN_BYTES)
        return Screen(cells, monochrome)

    def screen_if_running(self) -> Screen | None:
        """QEMU and Bochs take their screens with them when the guest exits."""
        try:
            return self.screen()
        except EmulatorGone:
            return None

    def read_memory(self, address: int, size: int) -> bytes:
        raise self._unable("read memory")

    def screenshot(self, path: Path) -> None:
        """Writes a PNG."""
        raise self._unable("take a screenshot")

    def swap_floppy(self, image: Path | bytes | None, read_only: bool = False) -> None:
        """Puts a copy of the image in the drive, or with None leaves the drive empty."""
        if image is None:
            self._insert(None, read_only)
            return
        content = image if isinstance(image, bytes) else image.read_bytes()
        disk = self._disk.with_stem(self._disk.stem + "+")
        disk.write_bytes(content)
        self._insert(disk, read_only)
        self._disk, self._image_bytes = disk, len(content)

    def disk(self) -> bytes:
        """The disk that was last in the drive, as it is now."""
        return self._disk.read_bytes()[:self._image_bytes]

    def finish(self) -> Result:
        """Runs until the guest exits or the time is up."""
        while self.step():
            pass
        return self.stop()

    def stop(self) -> Result:
        self.ending = self.ending or Ending.STOPPED
        self._kill()
        self.serial += self._receive()
        announced = EXIT_LINE.findall(self.serial)
        if self._status is None and announced and self.ending is Ending.EXIT:
            self._status = int(announced[-1])
        return Result(self.machine, self.ending, self._status, self.serial, self.disk(),
                      self.seconds, self._output(), self._lines(), self._speaker(),
                      self._disk_calls())

    @abstractmethod
    def _launch(self) -> None:
        """Starts the emulator through _spawn."""

    @abstractmethod
    def _advance(self) -> None:
        """Runs briefly, and updates `seconds` and `ending`."""

    @abstractmethod
    def _receive(self) -> bytes:
        """Serial output that has not been returned yet."""

    @abstractmethod
    def _transmit(self, data: bytes) -> None:
        """Serial input."""

    def _limit(self, seconds: float) -> float:
        """How far `seconds` may advance before a time-out of that length has surely passed."""
        return seconds

    def _press(self, key: Key) -> None:
        raise self._unable("press keys")

    def _insert(self, disk: Path | None, read_only: bool) -> None:
        raise self._unable("swap the floppy")

    def _line_times(self) -> Sequence[float]:
        return ()

    def _speaker(self) -> tuple[PortWrite, ...]:
        return ()

    def _disk_calls(self) -> tuple[DiskCall, ...]:
        return ()

    def _lines(self) -> tuple[TimedLine, ...]:
        return tuple(map(TimedLine, self._line_times(), self.log.split("\n")[:-1]))

    def _unable(self, action: str) -> RigError:
        return RigError(f"the rig cannot {action} on {self.machine}")

    def _cpu_scale(self, usual: float) -> float:
        scale = usual if self.options.cpu_scale is None else self.options.cpu_scale
        if not 0.1 <= scale <= 10:
            raise RigError(f"{self.machine} takes a CPU scale of 0.1 to 10")
        return scale

    def _check_options(self) -> None:
        general = {"commands", "timeout", "medium", "interactive", "arguments", "keep_screen"}
        for name in sorted(self.options.changed() - general - self.OPTIONS):
            raise self._unable(f"set {name}")
        if self.medium not in self.MEDIA:
            raise self._unable(f"boot from {self.medium.value}")

    def _spawn(self, command: Sequence[str], environment: dict[str, str] | None = None,
               stdin: int = subprocess.DEVNULL, stdout: int | None = None) -> None:
        """Runs in the session's folder, so that no emulator has to parse a path."""
        program = shutil.which(command[0]) or shutil.which(command[0], path="/usr/games")
        if not program:
            raise RigError(f"{command[0]} is not installed; run scripts/setup run {self.machine}")
        with open(self._folder / "output.txt", "ab") as output:
            self._process = subprocess.Popen(
                [program, *command[1:], *self.options.arguments], cwd=self._folder,
                env={**os.environ, **(environment or {})}, stdin=stdin,
                stdout=output if stdout is None else stdout, stderr=output)
        self._cleanup.enter_context(self._process)
        self._cleanup.callback(self._kill)

    def _kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def _output(self) -> str:
        return (self._folder / "output.txt").read_text(errors="replace")

    def _failed_to_start(self) -> RigError:
        return RigError(f"{self.machine} did not start:\n{self._output().strip()}")
