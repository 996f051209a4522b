"""Builds small programs as the kernel is built, and runs them in unicorn."""

import re
import runpy
import struct
import subprocess
import sys
from pathlib import Path

import pytest
import unicorn
from unicorn import x86_const as x86

from linking.elf import Elf
from lowering import lower, mir

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
CLANGS = ["clang", "newest/clang"]  # folders in BUILD
LIMIT = 200_000_000  # instructions
TRAP_FLAG = 0x100
PREFIXES = {0x26, 0x2E, 0x36, 0x3E, 0xF0, 0xF2, 0xF3}
# Added by the 186 and later, and PUSH SP, whose result changed with the 286.
NOT_8086 = {0x0F, 0x54, *range(0x60, 0x70), 0xC0, 0xC1, 0xC8, 0xC9}


def tool(*command, cwd=ROOT):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stderr
    return done.stdout


def recipe(toolchain):
    """The compiler's command, the objects that every program needs, and llc's name."""
    return [line.split() for line in (BUILD / toolchain / "recipe.txt").read_text().splitlines()]


def newer_instructions(*objects):
    """The instructions in these objects that an 8086 lacks, going by their first byte."""
    listing = tool("objdump", "-d", "-w", "-M", "i8086", *objects)
    found = re.findall(r"^ *[0-9a-f]+:\t([0-9a-f ]+)\t(.*)", listing, re.M)
    assert found
    return [text for code, text in found
            if next(byte for byte in bytes.fromhex(code) if byte not in PREFIXES) in NOT_8086]


def assemble(msp430, output):
    output.with_suffix(".s").write_text(lower(msp430))
    tool("as", "--32", "--fatal-warnings", "-o", output, output.with_suffix(".s"))
    assert not newer_instructions(output)
    return output


def to_msp430(toolchain, source, *flags):
    start, _, (llc,) = recipe(toolchain)
    return mir.finish(tool(*start, "-I.", "-w", *flags, "-S", "-o", "-", source), llc)


def compile_c(toolchain, source, *flags):
    output = source.with_suffix(".o")
    if toolchain in CLANGS:
        return assemble(to_msp430(toolchain, source, *flags), output)
    tool(*recipe(toolchain)[0], "-I.", "-w", *flags, "-c", "-o", output, source)
    return output


def link_command(toolchain, directory, *objects):
    return [sys.executable, ROOT / "scripts/link", directory, *recipe(toolchain)[1], *objects]


def link(toolchain, directory, *objects):
    """Within this process, which saves starting Python."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(ROOT)
        patch.setattr(sys, "argv", list(map(str, link_command(toolchain, directory, *objects)[1:])))
        runpy.run_path(sys.argv[0], run_name="__main__")
    return directory / "kernel.bin"


def symbols(image):
    return {name: symbol.value for name, symbol in Elf(image.with_suffix(".elf")).symbols.items()}


class Machine:
    """A real-mode CPU, with the image loaded into memory that is not zero."""

    def __init__(self, image, segment=0x1234):
        self.image, self.segment = image, segment
        self.output, self.status = bytearray(), None
        self.cpu = unicorn.Uc(unicorn.UC_ARCH_X86, unicorn.UC_MODE_16)
        self.cpu.mem_map(0, 1 << 20)
        self.cpu.mem_write(0, b"\xCC" * (1 << 20))
        self.cpu.mem_write(segment * 16, image.read_bytes())
        self.cpu.reg_write(x86.UC_X86_REG_CS, segment)
        self.cpu.hook_add(unicorn.UC_HOOK_INSN, self.on_out, None, 1, 0, x86.UC_X86_INS_OUT)

    def on_out(self, cpu, port, size, value, _):
        if port == 0xE9:
            self.output.append(value)
        else:
            self.status = value

    def run(self, offset=0):
        self.cpu.emu_start(self.segment * 16 + offset, -1, count=LIMIT)
        assert self.status is not None, "the program did not finish"
        return self

    def run_interrupted(self, interrupts):
        """As run(), with an interrupt after each of the first so many instructions of main()."""
        assert self.segment == 0
        address = symbols(self.image)

        def on_trap(cpu, number, _):
            nonlocal interrupts
            assert number == 1
            interrupts -= 1
            flags = cpu.reg_read(x86.UC_X86_REG_EFLAGS) & 0xFFFF & ~TRAP_FLAG
            frame = struct.pack("<3H", cpu.reg_read(x86.UC_X86_REG_IP), 0,
                                flags | TRAP_FLAG * (interrupts > 0))
            sp = cpu.reg_read(x86.UC_X86_REG_SP) - len(frame)
            cpu.mem_write(cpu.reg_read(x86.UC_X86_REG_SS) * 16 + sp, frame)
            cpu.reg_write(x86.UC_X86_REG_SP, sp)
            cpu.reg_write(x86.UC_X86_REG_EFLAGS, flags)
            cpu.reg_write(x86.UC_X86_REG_IP, address["console_interrupt"])

        self.cpu.emu_start(0, address["main"], count=LIMIT)
        self.cpu.hook_add(unicorn.UC_HOOK_INTR, on_trap)
        self.cpu.reg_write(x86.UC_X86_REG_EFLAGS, TRAP_FLAG)
        budget = interrupts
        self.run(address["main"])
        assert interrupts < budget
        return self
