"""Shortens the MSP430's ways of testing a value and of turning a flag into 0 or 1.

The latter become `set`, which writes 1 if the jump named as its target would be taken and else 0,
and spoils the flags. Each rule is given the last few instructions, and returns their replacement.
"""

from collections.abc import Callable
from .frame import FP, SP, shapes
from .liveness import FLAGS, parts
from .syntax import Instruction, Operand, constant

Replacement = list[Instruction] | None
NONE, STATUS, ZERO, ONE = Operand(), Operand("status"), constant(0), constant(1)
OPPOSITE = {"jeq": "jne", "jne": "jeq", "jhs": "jlo", "jlo": "jhs"}


def says(each: Instruction, name: str, source: Operand, dest: Operand) -> bool:
    return shapes([each]) == [(name, source, dest)] and not each.byte


def is_dead(x: Operand, after: Instruction) -> bool:
    return x.kind == "register" and not after.live & parts(x.register)


def only_bit_0(each: Instruction) -> bool:
    return each.live & parts(each.dest.register) <= {each.dest.register}


def as_set(last: Instruction, condition: str) -> Replacement:
    if last.dest.kind != "register" or last.live & FLAGS:
        return None
    return [last._replace(name="set", source=NONE, byte=False, target=condition)]


def carry_bit(only: Instruction) -> Replacement:
    copies = says(only, "mov", STATUS, only.dest)
    return as_set(only, "jhs") if copies and only_bit_0(only) else None


def status_bit(first: Instruction, last: Instruction) -> Replacement:
    """Carry is bit 0 of the status register, and zero is bit 1."""
    x = last.dest
    if says(first, "mov", ONE, x) and says(last, "bic", STATUS, x):
        return as_set(last, "jlo")
    if says(first, "mov", STATUS, x) and says(last, "rra", NONE, x) and only_bit_0(last):
        return as_set(last, "jeq")
    return None


def edited_set(first: Instruction, last: Instruction) -> Replacement:
    if first.name != "set" or first.dest != last.dest:
        return None
    if last.source == ONE and last.name in ("and", "xor"):
        return as_set(last, first.target if last.name == "and" else OPPOSITE[first.target])
    return None


def inverted_set(first: Instruction, middle: Instruction, last: Instruction) -> Replacement:
    x, y = last.source, last.dest
    for flag, one in (first, middle), (middle, first):
        if (says(flag, "set", NONE, x) and says(one, "mov", ONE, y) and says(last, "bic", x, y)
                and x != y and is_dead(x, last)):
            return as_set(last, OPPOSITE[flag.target])
    return None


def jump_on_borrow(first: Instruction, last: Instruction) -> Replacement:
    """`subc x, x` is zero unless there was a borrow."""
    x = first.dest
    if (says(first, "subc", x, x) and last.name in ("jeq", "jne") and is_dead(x, last)
            and not last.live & FLAGS):
        return [last._replace(name="jhs" if last.name == "jeq" else "jlo")]
    return None


def needless_test(first: Instruction, last: Instruction) -> Replacement:
    if (first.name in ("add", "addc", "sub", "subc", "and", "xor") and first.byte == last.byte
            and first.dest.kind == "register" and first.source.kind != "stepping"
            and shapes([last]) == [("cmp", ZERO, first.dest)] and last.live & FLAGS <= {"Z", "N"}):
        return [first._replace(live=last.live)]
    return None


def test_of_a_copy(first: Instruction, last: Instruction) -> Replacement:
    """A widened byte can be compared as a byte, and a copy need not be made to be compared."""
    x, number = first.dest, last.source.number
    if (first.name, last.name) != ("mov", "cmp") or x != last.dest or x.kind != "register":
        return None
    if first.byte and not last.byte:
        fits = number is not None and 0 <= number <= 255 and last.live & FLAGS <= {"Z", "C"}
        return [first, last._replace(byte=True)] if fits else None
    if (first.byte == last.byte and number is not None and is_dead(x, last)
            and first.source.kind in ("register", "memory") and first.source not in (SP, FP)):
        return [last._replace(dest=first.source)]
    return None


# By the name of the last instruction: how many a rule looks at, and the rule.
RULES: dict[str, list[tuple[int, Callable[..., Replacement]]]] = {
    "mov": [(1, carry_bit)], "rra": [(2, status_bit)], "bic": [(2, status_bit), (3, inverted_set)],
    "and": [(2, edited_set)], "xor": [(2, edited_set)],
    "jeq": [(2, jump_on_borrow)], "jne": [(2, jump_on_borrow)],
    "cmp": [(2, needless_test), (2, test_of_a_copy)],
}


def shorten_end(code: list[Instruction]) -> bool:
    for count, rule in RULES.get(code[-1].name, []):
        if len(code) >= count and (replacement := rule(*code[-count:])):
            code[-count:] = replacement
            return True
    return False


def shorten_conditions(code: list[Instruction]) -> list[Instruction]:
    shortened = []
    for each in code:
        shortened.append(each)
        while shorten_end(shortened):
            pass
    return shortened
