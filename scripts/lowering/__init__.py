"""MSP430 assembly to 8086 assembly, a function at a time. docs/toolchain.md gives the rules."""

import re

from .conditions import shorten_conditions
from .copies import use_copies
from .emit import Emitter
from .frame import Frame
from .idioms import fuse
from .liveness import mark_live
from .peephole import polish
from .pushes import push_arguments
from .syntax import Instruction, Refusal, parse

STATEMENT = re.compile(r'(?:"(?:\\.|[^"\\])*"|[^;"])*')
LABEL = re.compile(r"([\w.$]+):")
# Written by mir.py, since assembly does not say which registers a call or return hands over.
PASSES = re.compile(r"^; (call|ret) (\S+) passes(.*)", re.M)
DATA = {".ascii", ".asciz", ".byte", ".short", ".long", ".quad", ".zero", ".p2align"}
SYMBOLS = {".file", ".globl", ".local", ".weak", ".hidden", ".comm", ".set", ".type", ".size"}
SECTION = re.compile(r'\.(?:section "?\.)?(text|data|bss|rodata|note\.GNU-stack)\b')


def lower_function(code: list[Instruction]) -> list[str]:
    frame = Frame(code)
    code = use_copies(shorten_conditions(mark_live(frame.body)), frame.homes)
    code = mark_live(push_arguments(code, frame))
    return polish(Emitter(frame).function(fuse(code)))


def lower(source: str) -> str:
    output = [".code16", ".arch i8086,jumps"]
    code: list[Instruction] = []
    in_text, function = False, ""
    passes = {(kind, name): tuple(names.split()) for kind, name, names in PASSES.findall(source)}
    for number, line in enumerate(source.split("\n"), 1):
        statement = STATEMENT.match(line)
        assert statement
        text = statement[0].strip().replace("\t", " ")
        word = text.partition(" ")[0]
        where = f"line {number}: {text}"
        if line[statement.end():].startswith('"'):
            raise Refusal(where, "unfinished string")
        if not text or word == ".ident" or (in_text and word == ".p2align"):
            continue
        label, section = LABEL.fullmatch(text), SECTION.match(text)
        if label and code and not text.startswith(".Lfunc_end"):
            code.append(Instruction("label", where, target=label[1]))
        elif label or section or word in SYMBOLS or (word in DATA and not in_text):
            output += lower_function(code) if code else []
            output.append(text)
            code, function = [], label[1] if label else function
            in_text = section[1] == "text" if section else in_text
        elif word.startswith(".") or not in_text:
            raise Refusal(where, "unknown directive, or one in the wrong section")
        else:
            each = parse(text, where)
            if each.name == "ret" or each.source.kind == "constant":
                if (key := (each.name, each.source.value or function)) in passes:
                    each = each._replace(passes=passes[key])
            code.append(each)
    output += lower_function(code) if code else []
    return "\n".join(output) + "\n"
