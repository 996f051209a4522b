"""Reads one MSP430 instruction, spelling the emulated ones as the core ones they stand for."""

import re
from functools import cache
from typing import NamedTuple

TWO_OPERANDS = set("mov add addc sub subc cmp dadd bit bic bis xor and".split())
ONE_OPERAND = set("rrc rra swpb sxt pop".split())
SOURCE_ONLY = set("push call br".split())
NO_OPERANDS = set("ret reti nop dint eint clrc setc clrz setz clrn setn".split())
WORD_ONLY = set("swpb sxt push pop call br".split())
EMULATED = {
    "clr": "mov #0,{0}", "tst": "cmp #0,{0}", "inv": "xor #-1,{0}", "dadc": "dadd #0,{0}",
    "inc": "add #1,{0}", "incd": "add #2,{0}", "adc": "addc #0,{0}", "rla": "add {0},{0}",
    "dec": "sub #1,{0}", "decd": "sub #2,{0}", "sbc": "subc #0,{0}", "rlc": "addc {0},{0}",
}
# Each jump's 8086 name, and the flags that it reads.
JUMPS = {
    "jmp": ("jmp", ""), "jn": ("js", "N"), "jge": ("jge", "NV"), "jl": ("jl", "NV"),
    "jeq": ("je", "Z"), "jz": ("je", "Z"), "jne": ("jne", "Z"), "jnz": ("jne", "Z"),
    "jhs": ("jae", "C"), "jc": ("jae", "C"), "jlo": ("jb", "C"), "jnc": ("jb", "C"),
}
ARGUMENTS = ["r12", "r13", "r14", "r15"]
REGISTER = r"(?P<register>r(?:1[0-5]|[14-9]))"
VALUE = r"(?P<value>-?[\w.$]+(?:[-+]\d+)?)"
FORMS = [
    ("register", REGISTER), ("status", "r2"), ("constant", f"#{VALUE}"), ("memory", f"&{VALUE}"),
    ("memory", rf"{VALUE}\({REGISTER}\)"), ("memory", f"@{REGISTER}"),
    ("stepping", rf"@{REGISTER}\+"),
]


class Refusal(Exception):
    """The input holds something that has no proven translation."""

    def __init__(self, where: str, why: str) -> None:
        super().__init__(f"{where}: {why}")


class Operand(NamedTuple):
    kind: str = "none"
    register: str = ""
    value: str = ""

    @property
    def number(self) -> int | None:
        is_number = self.kind == "constant" and self.value.removeprefix("-").isdecimal()
        return int(self.value) if is_number else None


class Instruction(NamedTuple):
    name: str
    where: str
    source: Operand = Operand()
    dest: Operand = Operand()
    byte: bool = False
    target: str = ""
    passes: tuple[str, ...] = tuple(ARGUMENTS)  # the registers that a call or return hands over
    live: frozenset[str] = frozenset()  # what may be read after it


def constant(value: int) -> Operand:
    return Operand("constant", value=str(value))


@cache
def find_operand(text: str) -> Operand | None:
    for kind, form in FORMS:
        if match := re.fullmatch(form, text.strip()):
            return Operand(kind, **match.groupdict())
    return None


def parse_operand(text: str, where: str) -> Operand:
    if operand := find_operand(text):
        return operand
    raise Refusal(where, "unknown operand")


def parse(text: str, where: str) -> Instruction:
    mnemonic, _, rest = text.partition(" ")
    name, byte = mnemonic[:-2] if mnemonic[-2:] in (".b", ".w") else mnemonic, mnemonic[-2:] == ".b"
    if mnemonic in JUMPS and re.fullmatch(r"[\w.$]+", rest):
        return Instruction(name, where, target=rest)
    if mnemonic in NO_OPERANDS and not rest:
        return Instruction(name, where)
    if name in EMULATED:
        name, rest = EMULATED[name].format(rest).split(" ", 1)
    if name not in TWO_OPERANDS | ONE_OPERAND | SOURCE_ONLY or (byte and name in WORD_ONLY):
        raise Refusal(where, "unknown instruction")
    operands = [parse_operand(part, where) for part in rest.split(",")]
    if name not in TWO_OPERANDS:
        operands.insert(name in SOURCE_ONLY, Operand())
    if len(operands) != 2:
        raise Refusal(where, "wrong number of operands")
    source, dest = operands
    tests_status = dest.kind == "status" and name in ("bit", "cmp")
    if dest.kind not in ("register", "memory", "none") and not tests_status:
        raise Refusal(where, "unknown destination")
    if source.kind == "stepping" and source.register in (dest.register, "r1", "r4"):
        raise Refusal(where, "steps a register that is in use")
    if source.kind == "stepping" and name in ("call", "br"):
        raise Refusal(where, "steps a register while jumping")
    if name == "br" and source.kind == "constant":
        return Instruction("jmp", where, target=source.value)
    return Instruction(name, where, source, dest, byte)
