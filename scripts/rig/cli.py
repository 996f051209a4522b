"""Boots a copy of a disk image in an emulator, and prints what it sends to COM1."""

import argparse
import math
import os
import re
import signal
import sys
from dataclasses import fields
from pathlib import Path
from typing import Any

from .machines import MACHINES, opens_window, start
from .options import BiosFaults, Geometry, Medium, Options, RigError, StuckBits
from .result import Ending
from .session import Session
from .terminal import attend

EPILOG = """The status is 0 if the guest reached `exit`, whatever its checks found; 1 if it did not;
and 2 if the machine could not be started."""


def bios_fault(text: str) -> tuple[str, Any]:
    name, _, value = text.partition("=")
    kinds: dict[str, object] = {field.name: field.type for field in fields(BiosFaults)}
    if name not in kinds:
        raise argparse.ArgumentTypeError(f"choose from {', '.join(kinds)}")
    try:
        numbers = tuple(int(number, 0) for number in value.split(",") if value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{value!r} is not a list of numbers") from None
    parsed: object
    if kinds[name] is bool:
        form, valid, parsed = "no value", not numbers, True
    elif kinds[name] in (int, int | None):
        form, valid, parsed = "one number", len(numbers) == 1, sum(numbers)
    elif kinds[name] in (Geometry, Geometry | None):
        form, valid, parsed = "CYLINDERS,HEADS,SECTORS", len(numbers) == 3, numbers
    else:
        form, valid, parsed = "numbers, with commas between", bool(numbers), numbers
    if not valid:
        raise argparse.ArgumentTypeError(f"{name} takes {form}")
    return name, parsed


def stuck_line(text: str) -> StuckBits:
    found = re.fullmatch(r"([\da-f]{1,4})(?:-([\da-f]{1,4}))?:d([0-7])=([01])", text.lower())
    ports = range(int(found[1], 16), int(found[2] or found[1], 16) + 1) if found else range(0)
    if not found or not 1 <= len(ports) <= 256:
        raise argparse.ArgumentTypeError("give up to 256 ports in hex, a line and its level, "
                                         "as in 40-43:D3=1")
    bit = 1 << int(found[3])
    return StuckBits(ports, high=bit) if found[4] == "1" else StuckBits(ports, low=bit)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="emulate", description=__doc__, epilog=EPILOG)
    add = parser.add_argument
    add("image", type=Path)
    add("-m", "--machine", default="qemu", choices=MACHINES, metavar="NAME",
        help=f"{', '.join(MACHINES)} (default: qemu)")
    add("-c", "--command", action="append", metavar="LINE",
        help="a line of PITSTOP.CFG; repeat it for more, and end with -c exit")
    add("-t", "--timeout", type=float, default=Options.timeout, metavar="SECONDS",
        help="of emulated time (default: %(default)s)")
    add("--menu", action="store_true", help="use the machine, in a window or on this terminal")
    add("--ram", type=int, metavar="KB")
    add("--cpu-scale", type=float, metavar="FACTOR",
        help="of the CPU's clock in MAME or Bochs "
             "(default: 0.66 on the XT, a real 8088's speed)")
    add("--board", action="append", default=[], metavar="TYPE|NAME=VALUE",
        help="for QEMU's -M, as in --board q35 --board hpet=off")
    add("--real-time", action="store_true", help="tie QEMU's or Bochs's clocks to the host's")
    add("--argument", action="append", default=[], metavar="WORD",
        help="for the emulator's command line, as in --argument=-no-acpi")
    add("--medium", choices=[medium.value for medium in Medium], help="default: by the image")
    add("--read-only", action="store_true", help="protect the disk")
    add("--usb-keyboard", action="store_true", help="and no other keyboard")
    add("--no-video", action="store_true")
    add("--bios", type=bios_fault, action="append", default=[], metavar="FAULT[=VALUE]",
        help="make the stand-in BIOS misbehave, as in --bios flaky_reads=2")
    add("--stuck", type=stuck_line, action="append", default=[], metavar="PORTS:LINE=LEVEL",
        help="break a data line of MAME's board at these ports, as in --stuck 40-43:D3=1")
    add("--times", action="store_true", help="put the emulated time before each line")
    add("--screen", action="store_true", help="print the last screen on standard error")
    add("--screenshot", type=Path, metavar="PNG", help="save the last screen")
    add("--keep-disk", type=Path, metavar="IMAGE", help="save the disk as the guest left it")
    arguments = parser.parse_args()
    if arguments.menu and not (sys.stdin.isatty() and sys.stdout.isatty()):
        parser.error("--menu needs a terminal")
    return arguments


def switch_on(arguments: argparse.Namespace) -> Session:
    lines = arguments.command
    return start(
        arguments.machine, arguments.image, lines and os.fsencode("\n".join(lines) + "\n"),
        interactive=arguments.menu, window=arguments.menu and opens_window(arguments.machine),
        timeout=math.inf if arguments.menu else arguments.timeout, ram_kb=arguments.ram,
        medium=arguments.medium and Medium(arguments.medium), read_only=arguments.read_only,
        usb_keyboard=arguments.usb_keyboard, no_video=arguments.no_video,
        cpu_scale=arguments.cpu_scale, board=tuple(arguments.board),
        real_time=arguments.real_time, arguments=tuple(arguments.argument),
        keep_screen=bool(arguments.screen or arguments.screenshot) and not arguments.menu,
        stuck=tuple(arguments.stuck),
        time_lines=arguments.times, bios=BiosFaults(**dict(arguments.bios)))


def copy_log(session: Session) -> None:
    running, shown = True, 0
    while running:
        running = session.step()
        sys.stdout.buffer.write(session.serial[shown:].replace(b"\r", b""))
        sys.stdout.buffer.flush()
        shown = len(session.serial)


def run(arguments: argparse.Namespace) -> int:
    with switch_on(arguments) as session:
        if arguments.menu:
            attend(session)
        elif arguments.times:
            session.sleep(math.inf)
        else:
            copy_log(session)
        if arguments.keep_disk:
            arguments.keep_disk.write_bytes(session.disk())
        if arguments.screen:
            print(session.screen(), file=sys.stderr)
        if arguments.screenshot:
            session.screenshot(arguments.screenshot)
        result = session.stop()
    if arguments.times:
        for line in result.lines:
            print(f"{line.seconds:11.6f} {line.text}")
    if result.ending in (Ending.EXIT, Ending.STOPPED):
        return 0
    if result.ending is Ending.CLOSED:
        if session.options.window:
            return 0
        print(result.emulator_output, end="", file=sys.stderr)
    print(f"emulate: {result.machine}: {result.ending.value} after {result.seconds:.1f} s",
          file=sys.stderr)
    return 1


def main() -> int:
    # Leave through the `with` statements, which end the emulator.
    for number in signal.SIGTERM, signal.SIGHUP, signal.SIGINT:
        signal.signal(number, lambda received, _: sys.exit(128 + received))
    try:
        return run(parse_arguments())
    except BrokenPipeError:
        # The reader has had enough. Python must not try to flush at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (RigError, OSError) as error:
        print(f"emulate: {error}", file=sys.stderr)
        return 2
