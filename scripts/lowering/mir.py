"""Corrects LLVM's machine code (MIR) just after instruction selection, where its faults arise.

A MIR file is the module's IR and then each function, with a line `---` between them.
"""

import re
import subprocess
import textwrap
from collections.abc import Callable
from typing import NamedTuple

from .syntax import ARGUMENTS, Refusal
from .wide import use_carry

SEPARATOR = "\n---\n"
HALF_WAY = "localstackalloc"  # the pass after which mk/compilers.mk stops clang

CLEAN_BYTE = re.compile(r"(%\d+):gr8(?:, %\d+:gr16)? = (?:[a-z]+ )*[A-Z]+8[a-z]+\b")
WIDENING = re.compile(r"SUBREG_TO_REG 0, ((?:\w+ )*(%\d+)), %subreg\.subreg_8bit")
CALL_SEQUENCE = re.compile(r"^( +ADJCALLSTACKDOWN .*\n)((?:.*\n)*?)(?= +CALL)", re.M)
STEPPED_POINTER = re.compile(r", (?:dead )?(%\d+):gr16 = (?:[a-z]+ )*(?!MOV)[A-Z]+(?:8|16)rp\b")
STATUS_OF_TEST = re.compile(r"CMP\d+[rm][ci] .*, 0, implicit-def \$sr.*\n +(%\d+):gr16 = COPY \$sr")
EQUALITY = re.compile(r"^( *)%([\w.]+) = (icmp (?:eq|ne)) (i8|i16) (%[\w.]+),", re.M)
DEFINITION = re.compile(r'^ *define [^@]*@"?([^"(]+)"?\(.*\n(?:.*\n)*? *}$', re.M)
VARIADIC_CALL = re.compile(r"\bcall .*?\(((?:.*, )?)\.\.\.\) ([@%][^(]+)\((.*)\)")
HANDING_OVER = re.compile(r"^ +(?:CALLi [@&]([\w.]+),|RET\b)(.*)", re.M)
BRACKETS = re.compile(r"[(\[{][^()\[\]{}]*[)\]}]")


def run(command: list[str], text: str) -> str:
    done = subprocess.run(command, input=text, stdout=subprocess.PIPE, encoding="latin-1")
    if done.returncode:
        raise Refusal(command[0], "failed; it must be of the same release as clang")
    return done.stdout


def name_of(function: str) -> str:
    return function.split(None, 2)[1].strip("'\"")


def items(text: str) -> list[str]:
    """The parts of a list in IR, without whatever they have in brackets."""
    while BRACKETS.search(text):
        text = BRACKETS.sub("", text)
    return [item for item in text.split(",") if item.strip()]


def refuse_variadic_structures(module: str) -> None:
    """The caller pushes a structure's bytes, but va_arg takes the first two for its address."""
    for function in DEFINITION.finditer(module) if "byval" in module else ():
        for named, callee, arguments in VARIADIC_CALL.findall(function[0]):
            if any(" byval" in each for each in items(arguments)[len(items(named)):]):
                whose = f"{callee[1:]}()" if callee[0] == "@" else "a function that it points to"
                raise Refusal(f"in {function[1]}()",
                              f"a structure or union is passed through the '...' of {whose}, "
                              "where va_arg would misread it; pass its address")


def widen_bytes(function: str) -> str:
    """A byte instruction clears the top of its register, so LLVM widens a byte for free.

    It does that too for a byte that was merely chosen or copied, as in
    `(unsigned)(c ? (uint8_t)x : y)`, where the top of x is still there. Those get a real extension.
    """
    clean = set(CLEAN_BYTE.findall(function))
    if len(WIDENING.findall(function)) != function.count("= SUBREG_TO_REG"):
        raise Refusal(f"in {name_of(function)}()", "unknown form of SUBREG_TO_REG")
    return WIDENING.sub(lambda use: use[0] if use[2] in clean else f"MOVZX16rr8 {use[1]}", function)


def gather_calls(function: str) -> str:
    """LLVM 19 rejects a block that begins inside a call's set-up, but makes one for a choice.

    The marker that opens the set-up emits nothing, since frames are of fixed size, so it can move.
    """
    return CALL_SEQUENCE.sub(lambda call: call[2] + call[1] if "\n  bb." in call[2] else call[0],
                             function)


def may_be_misfolded(function: str) -> bool:
    """Given `*p++` and then `x + p`, LLVM may select `add @p+, x`, which is `x + *p`.

    That happens only when the sum is the sole use of the new p, so that nothing else mentions it.
    """
    return any(len(re.findall(rf"{pointer}\b", function.partition("\nbody:")[2])) == 1
               for pointer in STEPPED_POINTER.findall(function))


def may_lose_carry(function: str) -> bool:
    """BIT sets the carry if its result is not zero, and LLVM counts on that for `(a & b) != 0`.

    But it may then select AND and a comparison with zero instead, which always sets the carry.
    """
    body = function.partition("\nbody:")[2]
    return any(not re.search(r"= RRA16r |(AND|BIT)16r[ci] (killed )?%\d+, 2,", use)
               for status in STATUS_OF_TEST.findall(body)
               for use in re.findall(rf"(?m)^.* {status}\b(?!:).*", body))


def hide_operands(function: str) -> str:
    """Passes what is tested for equality through empty assembly, so that no AND is seen in it."""
    return EQUALITY.sub(r'\1%hidden.\2 = call \4 asm "", "=r,0"(\4 \5) nounwind readnone\n'
                        r"\1%\2 = \3 \4 %hidden.\2,", function)


def stop_folding(function: str) -> str:
    """Only the selection is then done plainly. The IR stays as optimised as it was."""
    return re.sub(r" #\d+(?=[^#\n]*\{\n)", " noinline nounwind optnone", function, count=1)


class Fault(NamedTuple):
    """One that shows in MIR, but is mended by selecting the function again from changed IR."""
    shows: Callable[[str], bool]
    avoid: Callable[[str], str]
    advice: str


FAULTS = [Fault(may_be_misfolded, stop_folding, "a use of *p++; index instead of stepping"),
          Fault(may_lose_carry, hide_operands, "the value of (a & b) != 0; test it with `if`")]


def select(module: str, llc: str) -> list[str]:
    code = textwrap.dedent(module.partition("\n")[2].rpartition("\n...")[0])
    again = run([llc, "-frame-pointer=all", "-pre-RA-sched=source", "-start-after=codegenprepare",
                 f"-stop-after={HALF_WAY}"], code)
    return again.replace(" nounwind optnone", " nounwind minsize optsize").split(SEPARATOR)


def repair(text: str, llc: str) -> str:
    module, *functions = text.split(SEPARATOR)
    refuse_variadic_structures(module)
    source = DEFINITION.sub(lambda function: use_carry(function[0]), module)
    if source != module:
        module, *functions = select(source, llc)
    tried: list[tuple[str, Fault]] = []
    while found := [(name_of(each), fault)
                    for each in functions for fault in FAULTS if fault.shows(each)]:
        for name, fault in found:
            if (name, fault) in tried:
                raise Refusal(f"in {name}()", f"clang may have miscompiled {fault.advice}")
            source = DEFINITION.sub(
                lambda each: fault.avoid(each[0]) if each[1] == name else each[0], source)
        tried += found
        module, *functions = select(source, llc)
    return SEPARATOR.join([module, *(gather_calls(widen_bytes(each)) for each in functions)])


def note_passes(text: str) -> str:
    """Comments that say which registers each function is called with, and which it returns."""
    passes: dict[str, set[str]] = {}
    for function in text.split(SEPARATOR)[1:]:
        for callee, operands in HANDING_OVER.findall(function):
            key = f"call {callee}" if callee else f"ret {name_of(function)}"
            used = (each for each in operands.split(",") if "implicit-def" not in each)
            passes.setdefault(key, set()).update(re.findall(r"\$(r\d+)", ",".join(used)))
    return "".join(f"; {key} passes {' '.join(name for name in ARGUMENTS if name in names)}\n"
                   for key, names in passes.items())


def finish(text: str, llc: str) -> str:
    """The MSP430 assembly for clang's MIR."""
    text = repair(text, llc)
    command = [llc, "-x=mir", f"-start-after={HALF_WAY}", "-function-sections", "-data-sections"]
    return run(command, text) + note_passes(text)
