"""Seeded random programs, run as 8086 code and compared with an independent answer.

TOOLCHAIN_SEEDS sets how many of each kind; `make prove-toolchain` runs a large batch.
"""

import os
import re

import pytest

from tests.toolchain import msp430, random_assembly, random_c
from tests.toolchain.target import CLANGS, Machine, assemble, compile_c, link, to_msp430, tool

SEEDS = range(int(os.environ.get("TOOLCHAIN_SEEDS", "4")))
CSMITH = ["csmith", "--no-argc", "--no-packed-struct", "--max-funcs", "4", "--max-block-depth", "3",
          "--max-array-dim", "2", "--max-array-len-per-dim", "4", "--concise"]


@pytest.fixture(scope="session")
def support(tmp_path_factory):
    return msp430.build_support(tmp_path_factory.mktemp("support"))


def assert_prints(image, expected):
    assert Machine(image).run().output == expected
    assert Machine(image, 0).run_interrupted(2000).output == expected


def check_typed_program(toolchain, seed, directory):
    program = random_c.Program(seed)
    source = directory / "program.c"
    source.write_text(program.source)
    assert_prints(link(toolchain, directory, compile_c(toolchain, source)), program.output)


@pytest.mark.parametrize("clang", CLANGS)
@pytest.mark.parametrize("seed", SEEDS)
def test_clang_agrees_with_the_c_standard(seed, clang, tmp_path):
    check_typed_program(clang, seed, tmp_path)


@pytest.mark.parametrize("seed", SEEDS[::5])
def test_gcc_agrees_with_the_c_standard(seed, tmp_path):
    check_typed_program("gcc", seed, tmp_path)


@pytest.mark.parametrize("seed", SEEDS)
def test_csmith_program_agrees_with_an_msp430(seed, support, tmp_path):
    clang = CLANGS[seed % 2]
    for attempt in range(10 * seed, 10 * seed + 10):  # some programs never end
        text = tool(*CSMITH, "--seed", str(attempt), cwd=tmp_path)
        # csmith's bit-fields assume a 32-bit int.
        text = re.sub(r"(signed f\d+ : )(\d+);", lambda m: f"{m[1]}{min(int(m[2]), 16)};", text)
        source = tmp_path / "program.c"
        source.write_text(text.replace("csmith.h", "tests/toolchain/csmith_runtime.inc"))
        # -O0 keeps what the optimiser would fold away. An endless loop must stay one, or clang
        # drops the rest of main.
        assembly = to_msp430(clang, source, "-I/usr/include/csmith", "-fno-finite-loops",
                             ["-Oz", "-O0", "-O2"][seed % 3])
        if expected := msp430.simulate(assembly, support, tmp_path):
            image = link(clang, tmp_path, assemble(assembly, tmp_path / "a.o"))
            return assert_prints(image, expected)
    pytest.fail("no program was usable")


@pytest.mark.parametrize("seed", SEEDS)
def test_random_instructions_agree_with_an_msp430(seed, support, tmp_path):
    assembly = random_assembly.program(seed)
    expected = msp430.simulate(assembly, support, tmp_path)
    assert expected
    assert_prints(link("clang", tmp_path, assemble(assembly, tmp_path / "a.o")), expected)
