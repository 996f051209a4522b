"""Writes the 8086 instructions for one function.

The 8086's carry always holds the opposite of the MSP430's, so that comparisons need no fixing.
SI is scratch. Nothing is ever kept below SP, and memory that C can see changes in one
instruction, so an interrupt may come anywhere.
"""

from .frame import WIDE_HELPERS, WIDE_OPERAND, Frame
from .liveness import FLAGS, parts
from .syntax import ARGUMENTS, JUMPS, Instruction, Operand, Refusal, constant

HAS_HALVES = ("%ax", "%dx", "%cx", "%bx")
CAN_ADDRESS = ("%bx", "%di", "%bp")
SPELLING = {"addc": "adc", "subc": "sbb", "bit": "test", "bis": "or", "bic": "and",
            "rra": "sar", "rrc": "rcr", "add_with_carry_out": "add"}
PLAIN = {"nop": "nop", "dint": "cli", "eint": "sti", "clrc": "stc", "setc": "clc"}
FLAG_EDITS = {"clrz": "andb $0xBF", "setz": "orb $0x40", "clrn": "andb $0x7F", "setn": "orb $0x80"}
# After these, the 8086 has no equal of the MSP430's overflow flag.
NO_OVERFLOW = {"xor", "rrc", "dadd"}


def is_memory(place: str) -> bool:
    return place[0] not in "%$"


def sized(place: str, byte: bool) -> str:
    return f"%{place[1]}l" if byte and place in HAS_HALVES else place


class Emitter:
    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.homes = dict(frame.homes)
        self.lines = frame.prologue()
        self.in_si: set[str] = set()  # the registers and constants that SI is known to equal
        self.busy: set[str] = set()  # the registers that the current instruction needs
        self.undo: list[str] = []  # what must follow it, last first

    def function(self, code: list[Instruction]) -> list[str]:
        for each in code:
            self.busy = {each.source.register, each.dest.register}
            self.instruction(each)
            self.put(*reversed(self.undo))
            self.undo, self.homes = [], dict(self.frame.homes)
            if each.dest.kind == "register" and each.name not in ("mov", "cmp", "bit"):
                self.in_si.discard(each.dest.register)
            if each.source.kind == "stepping":
                pointer = Operand("register", each.source.register)
                self.keeping_flags(each, *[f"incw {self.place(pointer)}"] * (2 - each.byte))
                self.in_si.discard(pointer.register)
        return self.lines

    def put(self, *lines: str) -> None:
        self.lines += lines

    def keeping_flags(self, each: Instruction, *lines: str) -> None:
        self.put(*(("pushf", *lines, "popf") if each.live & FLAGS else lines))

    def load_si(self, register: str) -> None:
        if register not in self.in_si:
            self.put(f"mov {self.homes[register]},%si")
            self.in_si = {register}

    def constant_in_si(self, each: Instruction, value: str) -> None:
        if f"#{value}" not in self.in_si:
            clears = value == "0" and not each.live & FLAGS
            self.put("xor %si,%si" if clears else f"mov ${value},%si")
            self.in_si = {f"#{value}"}

    def needs_si(self, operand: Operand) -> bool:
        return operand.kind == "status" or (
            operand.kind != "register" and operand.register not in ("", "r1")
            and self.homes[operand.register] not in CAN_ADDRESS)

    def place(self, operand: Operand) -> str:
        """The 8086 operand, after emitting whatever it needs in SI."""
        if operand.kind == "constant":
            return f"${operand.value}"
        if operand.kind == "register":
            return self.homes[operand.register]
        if operand.kind == "status":
            self.put("call __status")
            self.in_si = set()
            return "%si"
        if operand.register == "r1":
            return f"{operand.value or 0}-{self.frame.size}(%bp)"
        if self.needs_si(operand):
            self.load_si(operand.register)
            return f"{operand.value}(%si)"
        return operand.value + (f"({self.homes[operand.register]})" if operand.register else "")

    def borrow(self, each: Instruction, choices: list[str] = ARGUMENTS) -> str:
        """A register with halves for this instruction's use: a dead one, or else a saved one."""
        free = [name for name in choices if name not in self.busy]
        name = min(free, key=lambda name: bool(parts(name) & each.live))
        self.busy.add(name)
        if parts(name) & each.live:
            self.put(f"push {self.homes[name]}")
            self.undo.append(f"pop {self.homes[name]}")
        return self.homes[name]

    def give_halves(self, each: Instruction) -> None:
        """DI has no halves, so it changes places with a register that has."""
        for operand in each.source, each.dest:
            if operand.kind == "register" and self.homes[operand.register] == "%di":
                other = next(name for name in ARGUMENTS if name not in self.busy)
                self.busy.add(other)
                self.homes[operand.register] = self.homes[other]
                self.put(f"xchg %di,{self.homes[other]}")
                self.undo.append(self.lines[-1])

    def operands(self, each: Instruction) -> tuple[str, str]:
        """Source and destination, with at most one in memory, and for bic the source inverted."""
        source, dest, byte = each.source, each.dest, each.byte
        si_is_free = not byte and not self.needs_si(dest)
        to_memory = dest.kind != "register" or is_memory(self.homes[dest.register])
        place = self.place(source)
        inverts = each.name == "bic"
        if source.kind == "constant":
            place = f"$({'~' * inverts}({source.value}))" + ("&255" if byte else "")
        elif source.kind == "register" and is_memory(place) and si_is_free and not inverts:
            if to_memory or source.register in self.in_si:
                self.load_si(source.register)
                place = "%si"
        elif (inverts and place in HAS_HALVES and source.register != dest.register
              and not parts(source.register) & each.live):
            self.put(f"not {place}")
            self.in_si.discard(source.register)
        elif (inverts or (to_memory and is_memory(place)) or (place == "%si" and not si_is_free)
              or (byte and place == "%bp")):
            spare = "%si" if si_is_free else self.borrow(each)
            if place != spare:
                self.put(f"mov {place},{sized(spare, byte and is_memory(place))}")
            self.put(*[f"not {spare}"] * inverts)
            self.in_si = set() if si_is_free else self.in_si
            place = spare
        target = self.place(dest)
        if byte and target == "%si":
            target = self.borrow(each)
            self.put(f"mov %si,{target}")
        return sized(place, byte), sized(target, byte)

    def clear_top(self, each: Instruction) -> None:
        """A byte written to a register clears its top half."""
        if each.byte and each.dest.kind == "register" and each.dest.register + "h" in each.live:
            home = self.homes[each.dest.register]
            self.put(f"movb $0,1+{home}" if is_memory(home) else f"mov $0,%{home[1]}h")

    def move(self, each: Instruction) -> None:
        source, dest, start = each.source, each.dest, len(self.lines)
        home = self.homes[dest.register] if dest.kind == "register" else ""
        if each.byte and home:
            whole = dest.register + "h" in each.live
            if source.number is not None and (whole or home == "%di"):
                each = each._replace(byte=False, source=constant(source.number & 255))
            elif source.kind == "register" and not whole:
                each = each._replace(byte=False)
        if each.byte:
            self.give_halves(each)
        origin = self.homes[source.register] if source.kind == "register" else ""
        if source.number == 0 and home[:1] == "%" and not each.byte and not each.live & FLAGS:
            self.put(f"xor {home},{home}")
        elif (not each.byte and {origin, home} - {"%ax"} in ({"%dx"}, {"%cx"}, {"%bx"}, {"%di"})
              and origin != home and not parts(source.register) & each.live):
            self.put(f"xchg {origin},{home}")
        elif (source.number == 0 and not each.byte and not self.needs_si(dest)
              and is_memory(self.place(dest)) and not each.live & FLAGS):
            self.constant_in_si(each, "0")  # no longer, and the next such store is shorter
            self.put(f"movw %si,{self.place(dest)}")
        elif source != dest or not home:
            self.put("mov{} {},{}".format("wb"[each.byte], *self.operands(each)))
        self.clear_top(each)
        if home and self.lines[start:][-1:] == [f"movw %si,{home}"]:
            self.in_si.add(dest.register)
        elif home:
            self.in_si.discard(dest.register)

    def arithmetic(self, each: Instruction) -> None:
        name, size, number = each.name, "wb"[each.byte], each.source.number
        source, dest = self.operands(each)
        line = f"{SPELLING.get(name, name)}{size} {source},{dest}"
        step = (number or 0) * {"add": 1, "sub": -1}.get(name, 0)
        if name in ("bis", "bic"):
            self.keeping_flags(each, line)
        elif abs(step) == 1 and "C" not in each.live:
            self.put(f"{'inc' if step > 0 else 'dec'}{size} {dest}")
        elif abs(step) == 2 and size == "w" and not is_memory(dest) and not each.live & FLAGS:
            self.put(*[f"{'inc' if step > 0 else 'dec'} {dest}"] * 2)
        elif name == "cmp" and number == 0 and not is_memory(dest):
            self.put(f"test {dest},{dest}")
        elif name == "xor" and number == -1 and not each.live & FLAGS:
            self.put(f"not{size} {dest}")
        else:
            self.put(*["cmc"] * (name == "addc"), line)

    def push(self, each: Instruction, operand: Operand) -> None:
        if operand.kind == "constant":
            self.constant_in_si(each, operand.value)
        in_si = operand.kind == "register" and operand.register in self.in_si
        self.put(f"pushw {'%si' if in_si or operand.kind == 'constant' else self.place(operand)}")

    def drop(self, each: Instruction) -> None:
        words = each.source.number or 0
        if words <= 2:
            self.put(*["pop %si"] * words)
            self.in_si = set()
        elif each.live & FLAGS:
            self.put(f"lea {2 * words - self.frame.size}(%bp),%sp")
        else:
            self.put(f"add ${2 * words},%sp")

    def decimal_add(self, each: Instruction) -> None:
        for operand in each.source, each.dest:
            self.push(each._replace(live=FLAGS), operand)
        self.put(f"call __dadd_{'wb'[each.byte]}", f"popw {self.place(each.dest)}")

    def shift(self, each: Instruction) -> None:
        count = each.source.number or 1
        dest = sized(self.place(each.dest), each.byte)
        name = SPELLING.get(each.name, each.name) + "wb"[each.byte]
        worth_cl = 3 if is_memory(dest) or not parts("r14") & each.live else 4
        if count >= worth_cl and "r14" not in self.busy:
            self.borrow(each, ["r14"])
            self.put(f"mov ${count},%cl", f"{name} %cl,{dest}")
        else:
            self.put(*["cmc"] * (each.name == "rrc"), *[f"{name} {dest}"] * count)
        if each.name == "rrc" and each.live & {"Z", "N"}:
            copy = sized(self.borrow(each), each.byte)  # RCR sets neither, and INC spares carry
            self.put(f"mov {dest},{copy}", f"inc {copy}", f"dec {copy}")

    def in_ax(self, each: Instruction, *lines: str) -> None:
        """Applies instructions that work only on AX to the destination."""
        dest = self.place(each.dest)
        if dest == "%ax":
            self.put(*lines)
        elif each.dest.kind == "register":
            self.put(f"xchg %ax,{dest}", *lines, f"xchg %ax,{dest}")
        else:
            self.put("push %ax", f"mov {dest},%ax", *lines, f"mov %ax,{dest}", "pop %ax")

    def from_flags(self, each: Instruction) -> None:
        """`sign` is all ones if the register was negative. For `set`, see conditions.py."""
        dest = self.place(each.dest)
        work = "%si" if is_memory(dest) else dest
        if each.name == "sign":
            self.put(f"shlw {dest}", f"sbb {work},{work}")
        elif each.target in ("jlo", "jhs"):
            self.put(f"sbb {work},{work}", f"{'neg' if each.target == 'jlo' else 'inc'} {work}")
        else:
            self.put(f"mov $1,{work}", f"{JUMPS[each.target][0]} 1f", f"dec {work}", "1:")
        self.store(work, dest)

    def store(self, work: str, dest: str) -> None:
        if work != dest:
            self.put(f"mov {work},{dest}")
            self.in_si = set()

    def transfer(self, each: Instruction) -> None:
        if each.source.value in WIDE_HELPERS:
            self.put(*(f"pushw {self.homes[name]}" for name in WIDE_OPERAND))
        if each.source == Operand("constant", value="__mspabi_mpyi"):
            self.put("mul %dx")
        elif each.source.kind == "constant":
            self.put(f"call {each.source.value}")
        else:
            self.put(f"{'call' if each.name == 'call' else 'jmp'} *{self.place(each.source)}")
        self.in_si = set()

    def instruction(self, each: Instruction) -> None:
        name = each.name
        if name in NO_OVERFLOW and "V" in each.live:
            raise Refusal(each.where, "its overflow flag is used")
        if each.byte and name != "mov":
            self.give_halves(each)
        if name == "label":
            self.put(f"{each.target}:")
            self.in_si = set()
        elif name in JUMPS:
            self.put(f"{JUMPS[name][0]} {each.target}")
        elif name in PLAIN:
            self.put(PLAIN[name])
        elif name in FLAG_EDITS:
            self.put("pushf", "mov %sp,%si", f"{FLAG_EDITS[name]},(%si)", "popf")
            self.in_si = set()
        elif name in ("ret", "reti"):
            self.put(*self.frame.epilogue("ret" if name == "ret" else "iret"))
        elif name in ("call", "br"):
            self.transfer(each)
        elif name == "push":
            self.push(each, each.source)
        elif name == "drop":
            self.drop(each)
        elif name == "dadd":
            self.decimal_add(each)
        elif name == "pop":
            self.put(f"popw {self.place(each.dest)}")
        elif name == "mov":
            self.move(each)
        elif name == "lea":
            dest = self.place(each.dest)
            work = "%si" if is_memory(dest) else dest
            self.put(f"lea {self.place(each.source)},{work}")
            self.store(work, dest)
        elif name in ("sign", "set"):
            self.from_flags(each)
        elif name == "swpb" and (dest := self.place(each.dest)) in HAS_HALVES:
            self.put(f"xchg %{dest[1]}l,%{dest[1]}h")
        elif name == "swpb":
            self.in_ax(each, "xchg %al,%ah")
        elif name == "sxt":
            self.in_ax(each, "cbtw", *["test %ax,%ax"] * bool(each.live & FLAGS))
        elif name in ("shl", "shr", "sar", "rra", "rrc"):
            self.shift(each)
        else:
            self.arithmetic(each)

        if "C" in each.live and name in ("add", "addc", "dadd", "rra", "rrc"):
            self.put("cmc")
        elif "C" in each.live and name in ("and", "bit", "xor", "sxt"):
            self.put("jnz 1f", "stc", "1:")
        if name not in ("mov", "cmp", "bit"):
            self.clear_top(each)
