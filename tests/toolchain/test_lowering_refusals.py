"""Whatever the lowering has no proven translation for stops the build."""

import subprocess
import sys

import pytest

from lowering import lower
from lowering.syntax import Refusal
from tests.toolchain.random_assembly import function
from tests.toolchain.target import ROOT, newer_instructions, tool


@pytest.mark.parametrize("body, reason", [
    ("rrum #2, r12", "unknown instruction"),
    ("mov.a r12, r13", "unknown instruction"),
    ("sxt.b r12", "unknown instruction"),
    ("ret r12", "unknown instruction"),
    ("mov r12", "number of operands"),
    ("rra r12, r13", "number of operands"),
    ("mov r0, r12", "unknown operand"),
    ("mov r3, r12", "unknown operand"),
    ("mov r16, r12", "unknown operand"),
    ("mov label, r12", "unknown operand"),
    ("mov #1*2, r12", "unknown operand"),
    ("mov r12, r2", "unknown destination"),
    ("mov r12, #1", "unknown destination"),
    ("mov @r12+, r12", "steps a register"),
    ("mov r12, r1", "frame changes"),
    ("add #2, r4", "frame changes"),
    ("mov r12, 0(r1)|push r12|pop r12", "frame changes"),
    ("bis r1, r12", "stack pointer"),
    ("mov r12, r9", "has not saved"),
    ("call #__mspabi_divull", "has not saved"),
    ("jmp elsewhere", "out of the function"),
    ("xor r12, r13|jl .L1|.L1:", "overflow"),
    ("push r10|ret", "epilogue"),
    (".short 0x4303", "directive"),
    (".macro m", "directive"),
    ('.section __interrupt_vector_2,"ax",@progbits', "directive"),
    ('.file "open', "unfinished string"),
])
def test_refuses(body, reason):
    with pytest.raises(Refusal, match=reason):
        lower(".text\n" + function("f", body.split("|")))


def test_refuses_a_function_without_a_frame():
    with pytest.raises(Refusal, match="frame pointer"):
        lower(".text\nf:\nret\n")


def test_the_command_names_the_line_and_writes_nothing(tmp_path):
    (tmp_path / "in").write_text(".text\nf:\n\tfrob\tr12 ; comment\n")
    done = subprocess.run([sys.executable, ROOT / "scripts/lower", "in", "out"], cwd=tmp_path,
                          capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr == "lower: in: line 3: frob r12: unknown instruction\n"
    assert not (tmp_path / "out").exists()


def test_the_command_takes_files_in_pairs(tmp_path):
    def run(*words):
        return subprocess.run([sys.executable, ROOT / "scripts/lower", *words], cwd=tmp_path,
                              capture_output=True, text=True)

    sources = {name: ".text\n" + function(name, [f"mov #{ord(name)}, r12"]) for name in "ab"}
    for name, text in sources.items():
        (tmp_path / name).write_text(text)
    for words in ([], ["a"], ["a", "a.s", "b"], ["--llc", "a", "a.s"], ["--other", "b"]):
        assert run(*words).stderr.startswith("usage: lower"), words
    assert {path.name for path in tmp_path.iterdir()} == set(sources)
    assert run("a", "a.s", "b", "b.s").returncode == 0
    assert all((tmp_path / f"{name}.s").read_text() == lower(sources[name]) for name in sources)


def test_strings_pass_through_untouched():
    line = r'.asciz "a;b \"; mov r12, r13\\"'
    assert lower(f".data\n\t{line} ; comment\n").splitlines()[-1] == line


def test_the_opcode_check_sees_newer_instructions(tmp_path):
    (tmp_path / "a.s").write_text(
        ".code16\npush $1\nshl $2,%ax\nmovzbw %al,%ax\ninc %eax\npush %sp\nrep outsb\nret\n")
    tool("as", "--32", "-o", "a.o", "a.s", cwd=tmp_path)
    assert len(newer_instructions(tmp_path / "a.o")) == 6
