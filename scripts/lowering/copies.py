"""clang takes all its registers to be equally cheap, but some live in memory on the 8086.

Where straight-line code reads one of those, or a constant, and a real register holds the same
value, the real one is read instead. Copies that this leaves unread are dropped by liveness.py.
"""

from .frame import FP, SP
from .syntax import ARGUMENTS, Instruction, Operand


class Values:
    """For each register, something that stands for its value: a constant or a line's number."""

    def __init__(self, homes: dict[str, str]) -> None:
        self.real = [name for name, home in homes.items()
                     if home[0] == "%" and name not in (SP.register, FP.register)]
        self.held: dict[str, Operand | int] = {}

    def of(self, operand: Operand) -> Operand | int | None:
        return operand if operand.kind == "constant" else self.held.get(operand.register)

    def cheapest(self, operand: Operand, byte: bool) -> Operand:
        value = self.of(operand)
        if value is None or operand.kind == "stepping" or operand.register in self.real:
            return operand
        needs_halves = byte and operand.kind != "memory"
        for name in ARGUMENTS if needs_halves else self.real:
            if self.held.get(name) == value:
                return (Operand("register", name) if operand.kind == "constant"
                        else operand._replace(register=name))
        return operand

    def update(self, each: Instruction, at: int) -> None:
        source, dest = each.source, each.dest
        if each.name == "label":
            self.held.clear()
        for name in ["r11", *ARGUMENTS] if each.name == "call" else []:
            self.held.pop(name, None)
        if source.kind == "stepping":
            self.held.pop(source.register, None)
        if dest.kind == "register" and each.name not in ("cmp", "bit"):
            self.held.pop(dest.register, None)
            if is_copy(each):
                self.held[dest.register] = (source if source.kind == "constant"
                                            else self.held.setdefault(source.register, at))


def is_copy(each: Instruction) -> bool:
    return (each.name == "mov" and not each.byte and each.dest.kind == "register"
            and each.source.kind in ("register", "constant") and each.source not in (SP, FP))


def use_copies(code: list[Instruction], homes: dict[str, str]) -> list[Instruction]:
    values, result = Values(homes), []
    for at, each in enumerate(code):
        source, dest = each.source, each.dest
        if is_copy(each) and values.of(dest) is not None and values.of(source) == values.of(dest):
            continue
        if source != dest and (source.kind != "constant" or each.name == "mov"):
            source = values.cheapest(source, each.byte)
        if (dest.kind == "memory" or each.name in ("cmp", "bit")) and source.kind != "stepping":
            dest = values.cheapest(dest, each.byte)
        if each.source.number == 0 and dest.kind == "register" and dest.register in values.real:
            source = each.source  # clearing a real register is as short as copying to it
        values.update(each, at)
        same = source is each.source and dest is each.dest
        result.append(each if same else each._replace(source=source, dest=dest))
    return result
