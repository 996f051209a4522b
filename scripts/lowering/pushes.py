"""clang stores a call's stack arguments at the bottom of its frame. Pushing them is shorter.

So `drop` first raises SP over the words that are about to be overwritten, and the pushes bring it
back. They all take the place of the last store.
"""

from .frame import FP, SP, Frame
from .syntax import JUMPS, Instruction, Operand, constant

BARRIERS = {"label", "call", "br", "ret", "reti", "push", "pop", "dint", "eint", *JUMPS}


def stored_word(each: Instruction) -> int | None:
    """Which word above SP the instruction does nothing but store."""
    plain = each.source.kind in ("register", "constant", "memory") and each.source.register != "r1"
    if each.name == "mov" and not each.byte and each.dest.register == "r1" and plain:
        word, odd = divmod(int(each.dest.value or 0), 2)
        return None if odd else word
    return None


def is_shared(operand: Operand) -> bool:
    """Whether it is memory outside the frame, which may be volatile."""
    return operand.kind in ("memory", "stepping") and operand.register not in ("r1", "r4")


def may_cross(source: Operand, other: Instruction) -> bool:
    """Whether the source may as well be read after the other instruction."""
    changed = [other.dest.register] * (other.dest.kind == "register")
    changed += [other.source.register] * (other.source.kind == "stepping")
    return not (source.register in changed or source.kind == other.dest.kind == "memory"
                or is_shared(source) and is_shared(other.source))


def saving(source: Operand, frame: Frame) -> int:
    """The bytes that a push saves over a store."""
    if source.kind == "constant":
        return 2 if source.number == 0 else 1
    return 2 if source.kind == "register" and frame.homes[source.register][0] == "%" else 3


def can_push(run: list[Instruction], stores: list[int], frame: Frame) -> bool:
    """Whether these stores, to words 0, 1 and so on, can all wait for the last of them."""
    span = range(min(stores), max(stores) + 1)
    others = [at for at in span if at not in stores and stored_word(run[at]) is None]
    shared = [at for at in stores if is_shared(run[at].source)]
    top = 2 * max(stored_word(run[at]) or 0 for at in span) + 2 - frame.size
    in_frame = [operand for at in span for operand in (run[at].source, run[at].dest)
                if operand.kind == "memory" and operand.register == FP.register]
    return (shared == sorted(shared, reverse=True)
            and not (shared and any(is_shared(run[at].source) for at in span if at not in stores))
            and all(int(each.value or 0) >= top for each in in_frame)
            and all(may_cross(run[at].source, run[later])
                    for at in stores for later in others if later > at))


def push_run(run: list[Instruction], frame: Frame) -> list[Instruction]:
    """The run is straight-line code that uses SP only to store words, each of them once."""
    places = {stored_word(each): at for at, each in enumerate(run)}
    stores: list[int] = []
    while len(stores) in places:
        stores.append(places[len(stores)])
    while stores and not can_push(run, stores, frame):
        stores.pop()
    far = frame.size > 128  # then each store has a longer offset
    if sum(saving(run[at].source, frame) + far for at in stores) <= min(len(stores), 3):
        return run
    last = max(stores)
    drop = Instruction("drop", run[last].where, constant(len(stores)))
    pushes = [run[at]._replace(name="push", dest=Operand()) for at in reversed(stores)]
    earlier = [each for at, each in enumerate(run[:last]) if at not in stores]
    return [*earlier, drop, *pushes, *run[last + 1:]]


def push_arguments(code: list[Instruction], frame: Frame) -> list[Instruction]:
    if any(SP in (each.source, each.dest) for each in code):
        return code  # a pointer may reach the arguments
    result: list[Instruction] = []
    run: list[Instruction] = []
    stored: set[int | None] = set()
    for each in code:
        word = stored_word(each)
        uses_sp = SP.register in (each.source.register, each.dest.register)
        if each.name in BARRIERS or (uses_sp and (word is None or word in stored)):
            result += [*(push_run(run, frame) if stored else run), each]
            run, stored = [], set()
        else:
            run.append(each)
            stored |= {word} - {None}
    return result + run
