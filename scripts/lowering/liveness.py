"""Which flags and parts of registers may still be read after each instruction.

A register has three parts: bit 0 ("r5"), bits 1 to 7 ("r5m") and the high byte ("r5h"). While it
is being worked out, a set of parts is a number with one bit for each.
"""

from functools import cache

from .frame import WIDE_HELPERS, WIDE_OPERAND, shapes
from .syntax import ARGUMENTS, JUMPS, Instruction, Refusal, constant

FLAGS = frozenset("CZNV")
SET_FLAGS = set("add addc sub subc cmp dadd bit xor and rrc rra sxt call set".split())
READ_CARRY = {"addc", "subc", "dadd", "rrc"}
ONE_FLAG = {f"{verb}{flag.lower()}": flag for verb in ("set", "clr") for flag in "CZN"}
# Between registers and constants, these do nothing but write their destination and the flags.
PURE = SET_FLAGS - {"call"} | {"mov", "bis", "bic", "swpb"}
PARTS = [*"CZNV", *(f"r{number}{part}" for number in range(16) for part in ("", "m", "h"))]
PLACE = {part: at for at, part in enumerate(PARTS)}


def parts(*registers: str) -> set[str]:
    return {name + part for name in registers if name for part in ("", "m", "h")}


def as_bits(found: set[str]) -> int:
    return sum([1 << PLACE[part] for part in found])


@cache
def as_parts(bits: int) -> frozenset[str]:
    return frozenset(part for at, part in enumerate(PARTS) if bits >> at & 1)


def clears_from_one(each: Instruction, previous: Instruction) -> bool:
    """Only bit 0 of the source then counts."""
    return (each.name == "bic" and shapes([previous]) == [("mov", constant(1), each.dest)]
            and each.dest.kind == "register" and each.dest != each.source)


def reads(each: Instruction, from_one: bool) -> set[str]:
    condition = each.target if each.name == "set" else each.name
    found = set(JUMPS[condition][1] if condition in JUMPS else "C" * (each.name in READ_CARRY))
    masked = each.dest if each.name in ("and", "bit") and each.source.number == 1 else None
    if from_one:
        masked = each.source
    overwrites = each.name in ("mov", "pop", "set")
    for operand, is_read in (each.source, True), (each.dest, not overwrites):
        if operand.kind == "status":
            found |= FLAGS
        elif operand.kind != "register":
            found |= parts(operand.register)
        elif is_read:
            upper = "" if operand == masked else "m" if each.byte or each.name == "sxt" else "mh"
            found |= {operand.register + part for part in ("", *upper)}
    if each.name in ("call", "ret", "reti"):
        found |= parts(*each.passes, *(WIDE_OPERAND if each.source.value in WIDE_HELPERS else []))
    return found


def writes(each: Instruction) -> set[str]:
    found = set(FLAGS if each.name in SET_FLAGS else ONE_FLAG.get(each.name, ""))
    if each.dest.kind == "register" and each.name not in ("cmp", "bit"):
        found |= parts(each.dest.register)
    return found | (parts("r11", *ARGUMENTS) if each.name == "call" else set())


class Effect:
    def __init__(self, each: Instruction, from_one: bool) -> None:
        source, dest = each.source, each.dest
        self.reads, self.writes = as_bits(reads(each, from_one)), as_bits(writes(each))
        self.pure = (each.name in PURE and dest.kind == "register"
                     and source.kind not in ("memory", "stepping"))
        copies = each.name == "mov" and source.kind == dest.kind == "register"
        self.copy = (PLACE[dest.register], PLACE[source.register]) if copies else None

    def is_useless(self, after: int) -> bool:
        return self.pure and not after & self.writes

    def before(self, after: int) -> int:
        if self.is_useless(after):
            return after
        wanted = (after >> self.copy[0] & 7) << self.copy[1] if self.copy else -1
        return after & ~self.writes | self.reads & wanted


# Most instructions come again and again.
EFFECTS: dict[object, Effect] = {}


def effect_of(each: Instruction, previous: Instruction) -> Effect:
    from_one = clears_from_one(each, previous)
    key = each.name, each.source, each.dest, each.byte, each.target, each.passes, from_one
    return EFFECTS.get(key) or EFFECTS.setdefault(key, Effect(each, from_one))


def find_successors(code: list[Instruction]) -> list[list[int]]:
    labels = {each.target: at for at, each in enumerate(code) if each.name == "label"}
    successors = []
    for at, each in enumerate(code):
        following = [] if each.name in ("jmp", "br", "ret", "reti") else [at + 1]
        if each.name in JUMPS:
            if each.target not in labels:
                raise Refusal(each.where, "jumps out of the function")
            following.append(labels[each.target])
        successors.append(list(labels.values()) if each.name == "br" else following)
    return successors


def mark_live(code: list[Instruction]) -> list[Instruction]:
    """The instructions whose work is needed, each with its `live`."""
    successors = find_successors(code)
    effects = [effect_of(each, code[max(at - 1, 0)]) for at, each in enumerate(code)]
    before, after = [0] * (len(code) + 1), [0] * len(code)
    settled = False
    while not settled:
        previous = before.copy()
        for at in reversed(range(len(code))):
            for to in successors[at]:
                after[at] |= before[to]
            before[at] = effects[at].before(after[at])
        settled = before == previous
    return [each if each.live is as_parts(bits) else each._replace(live=as_parts(bits))
            for each, effect, bits in zip(code, effects, after) if not effect.is_useless(bits)]
