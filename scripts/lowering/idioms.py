"""Runs of MSP430 instructions that the 8086 can say in fewer bytes.

Each rule looks at the code ahead, and returns how many instructions it replaces and with what.
A label counts as an instruction, so no run spans one.
"""

from .frame import FP, SP, shapes
from .liveness import FLAGS, parts
from .syntax import Instruction, Operand, constant

Fused = tuple[int, Instruction] | None
NONE = Operand()
LONGEST_RUN = 16


def word_run(code: list[Instruction], *wanted: tuple[str, Operand, Operand]) -> bool:
    """Whether the code starts with these word instructions, and nothing reads their flags."""
    run = code[:len(wanted)]
    return (shapes(run) == list(wanted) and not any(each.byte for each in run)
            and not run[-1].live & FLAGS)


def sign_fill(code: list[Instruction]) -> Fused:
    x = code[0].dest
    if x.kind == "register" and word_run(code, ("swpb", NONE, x), ("sxt", NONE, x),
                                         *[("rra", NONE, x)] * 7):
        return 9, code[8]._replace(name="sign")
    return None


def shift(code: list[Instruction]) -> Fused:
    """The MSP430 shifts by one place. After one logical shift, arithmetic ones bring in zeros."""
    skip = int(code[0].name == "clrc" and len(code) > 1 and code[1].name == "rrc")
    first = code[skip]
    x = first.dest
    if skip or first.name == "rra":
        name, step = "shr" if skip else "sar", ("rra", NONE, x)
    elif first.name == "add" and first.source == x:
        name, step = "shl", ("add", x, x)
    else:
        return None
    end = skip + 1
    while shapes(code[end:end + 1]) == [step] and code[end].byte == first.byte:
        end += 1
    if x.kind != "register" or code[end - 1].live & FLAGS:
        return None
    return end, code[end - 1]._replace(name=name, source=constant(end - skip))


def frame_address(code: list[Instruction]) -> Fused:
    base, x = code[0].source, code[0].dest
    offset = code[1].source if len(code) > 1 else NONE
    if base in (FP, SP) and x.kind == "register" and offset.number is not None:
        for name, sign in ("add", 1), ("sub", -1):
            if word_run(code, ("mov", base, x), (name, offset, x)):
                address = Operand("memory", base.register, str(sign * offset.number))
                return 2, code[1]._replace(name="lea", source=address)
    return None


def borrow(code: list[Instruction]) -> Fused:
    """A borrow is the 8086's carry, which long arithmetic then adds or subtracts."""
    if (code[0].name, code[0].target) != ("set", "jlo") or len(code) < 2:
        return None
    x, y = code[0].dest, code[1].dest
    for name, fused in ("add", "adc"), ("sub", "sbb"):
        if (word_run(code[1:], (name, x, y)) and y.register != x.register
                and not code[1].live & parts(x.register)):
            return 2, code[1]._replace(name=fused, source=constant(0))
    return None


def carry_of_sum(code: list[Instruction]) -> Fused:
    """Long addition finds its carry by comparing the sum with an operand. ADD has set it."""
    x, y = code[0].source, code[0].dest
    if (shapes(code[:2]) == [("add", x, y), ("cmp", x, y)] and x.kind == y.kind == "register"
            and x != y and not code[0].byte and not code[1].byte and code[1].live & FLAGS == {"C"}):
        return 2, code[0]._replace(name="add_with_carry_out", live=code[1].live)
    return None


# By the name of the first instruction.
RULES = {"swpb": [sign_fill], "clrc": [shift], "rra": [shift], "add": [shift, carry_of_sum],
         "mov": [frame_address], "set": [borrow]}


def fuse(code: list[Instruction]) -> list[Instruction]:
    fused = []
    at = 0
    while at < len(code):
        count, each = 1, code[at]
        for rule in RULES.get(each.name, ()):
            if found := rule(code[at:at + LONGEST_RUN]):
                count, each = found
                break
        fused.append(each)
        at += count
    return fused
