"""C that LLVM's MSP430 back end gets wrong is compiled rightly, or refused by name."""

import subprocess
import sys

import pytest

from lowering import mir
from lowering.syntax import Refusal
from tests.toolchain.target import CLANGS, ROOT, Machine, compile_c, link, recipe, to_msp430, tool

pytestmark = pytest.mark.parametrize("clang", CLANGS)
PRELUDE = """#include <stdarg.h>
#define APART __attribute__((noinline))
struct trio { int a, b, c; };
union small { char c; };
"""
MISFOLDED = """
    int cells[2] = {100, 200}, first;
    APART unsigned mix(int *p, unsigned x) { first = *p++; return x ^ (unsigned)p; }
    APART unsigned both(int *p, unsigned x, int y)
    { if (!y) return mix(p, x); first = y + *p++; return x - (unsigned)p; }
    int main(void)
    {
        unsigned next = (unsigned)&cells[1];
        return mix(cells, next) || first != 100 || both(cells, next, 5) || first != 105;
    }"""
PASSED_ON = """
    int cells[2] = {100, 200}, total;
    APART int g(int s, int *p) { return s + *p; }
    APART int passes(int s, int *p) { s += *p++; return g(s, p); }
    APART int *returns(int s, int *p) { total = s + *p++; return p; }
    int main(void) { return passes(1, cells) != 301 || *returns(2, cells) != 200 || total != 102; }
    """
CHOSEN_BYTE = """
    volatile unsigned word = 0x1205, result;
    APART void take(long value) { result = value; }
    static unsigned char rest(unsigned char a, unsigned char b) { return b ? a % b : a; }
    int main(void) { take(rest(word, 161)); return result != 5; }"""
CHOICE_IN_A_CALL = """
    volatile long sum;
    APART void f(long a, long b, long c) { sum = a + 2 * b + c; }
    APART void g(long a, long b) { f(a < 0 ? -a : a, b, b); }
    int main(void) { g(-70000, 100000); return sum != 370000; }"""
LOST_CARRY = """
    volatile unsigned zero, word = 0x30;
    unsigned char count;
    APART void tally(unsigned char b)
    {
        while (zero) zero = b;
        count += ((signed char)b & (signed char)(word - zero)) != 0;
    }
    int main(void) { tally(0x0F); tally(0x10); tally(0x80); return count != 1; }"""
NAMED_STRUCTURE = """
    struct trio trio = {1, 2, 3};
    APART int f(struct trio t, void (*unused)(int, ...), ...)
    {
        va_list list;
        va_start(list, unused);
        return t.c + va_arg(list, struct trio *)->b;
    }
    int main(void) { return f(trio, 0, &trio) != 5; }"""


def write(directory, text):
    (directory / "program.c").write_text(PRELUDE + text)
    return directory / "program.c"


@pytest.mark.parametrize("text", [
    MISFOLDED, PASSED_ON, CHOSEN_BYTE, CHOICE_IN_A_CALL, LOST_CARRY, NAMED_STRUCTURE],
    ids=["misfolded", "passed on", "chosen byte", "choice in a call", "carry", "named structure"])
def test_gives_the_right_answer(clang, text, tmp_path):
    image = link(clang, tmp_path, compile_c(clang, write(tmp_path, text)))
    assert Machine(image).run().status == 0


def test_a_sound_folded_load_is_left_alone(clang, tmp_path):
    assert to_msp430(clang, write(tmp_path, PASSED_ON)).count("add\t@r13+, r12") == 2


def test_a_misfolded_load_that_resists_repair_is_refused(clang, tmp_path, monkeypatch):
    monkeypatch.setattr(mir, "FAULTS", [mir.FAULTS[0]._replace(avoid=lambda function: function)])
    with pytest.raises(Refusal, match=r"in (mix|both)\(\): clang may have miscompiled"):
        to_msp430(clang, write(tmp_path, MISFOLDED))


@pytest.mark.parametrize("text, callee", [
    ("void say(int, ...); void f(struct trio *t) { say(1, *t); }", "say()"),
    ("void say(struct trio, ...); void f(struct trio *t) { say(*t, 1L, *t, 2); }", "say()"),
    ('int say(void (*)(int, ...), ...); int f(union small u) { return say(0, "a" + 1, u); }',
     "say()"),
    ("void f(void (*say)(int, ...), union small u) { say(1, u); }", "a function that it points to"),
])
def test_a_structure_through_dots_stops_the_build(clang, text, callee, tmp_path):
    start, _, (llc,) = recipe(clang)
    tool(*start, "-w", "-S", "-o", tmp_path / "in", write(tmp_path, "void e(void) {}" + text))
    done = subprocess.run([sys.executable, ROOT / "scripts/lower", "--llc", llc, "in", "out"],
                          cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith(
        f"lower: in: in f(): a structure or union is passed through the '...' of {callee},")
    assert not (tmp_path / "out").exists()
