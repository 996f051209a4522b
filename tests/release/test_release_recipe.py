"""The recipes in docs/ci.md, word for word, and check-emulator with emulators that misbehave."""

import compileall
import os
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

RUN = "TAP version 13\nok 1 - pit.type.counts\n1..1\n# > exit\n"
QUIRK = "TAP version 13\nnot ok 1 - a.b.c\n# level: quirk\n1..1\n"


@pytest.fixture(scope="session")
def used_release(unpack, tmp_path_factory):
    """With its modules compiled, as after a first use."""
    folder = unpack(tmp_path_factory.mktemp("release") / "used")
    assert compileall.compile_dir(folder / "scripts", quiet=1)
    return folder


@pytest.fixture
def release(used_release, tmp_path):
    return shutil.copytree(used_release, tmp_path / "my downloads" / used_release.name)


def follow_recipe(release, emulator="qemu", known_failures=True):
    page = (release / "docs/ci.md").read_text()
    files = dict(re.findall(r"`(\S+)`:\n\n```text\n(.*?)```", page, re.DOTALL))
    (command,) = [each for each in re.findall(r"```sh\n(.*?)```", page, re.DOTALL)
                  if emulator in each]
    (release / "commands.txt").write_text(files["commands.txt"])
    (release / "expected.txt").write_text(files["expected.txt"] if known_failures else "")
    return subprocess.run(["sh", "-c", command], cwd=release, capture_output=True, text=True)


def test_recipe_passes_in_qemu_and_leaves_the_release_alone(release):
    done = follow_recipe(release)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Only expected failures" in (release / "report.html").read_text(encoding="utf-8")
    suites = [suite.get("name") for suite in ElementTree.parse(release / "junit.xml").getroot()]
    assert {"sys.board (run 1)", "pit.latch (run 1)", "refresh.rate (run 2)", "log"} <= set(suites)
    subprocess.run(["sha256sum", "--quiet", "-c", "SHA256SUMS"], cwd=release, check=True)


def test_recipe_fails_on_an_unlisted_failure(release):
    done = follow_recipe(release, known_failures=False)
    assert (done.returncode, "NEW FAILURE: refresh.rate." in done.stdout) == (1, True)


def test_recipe_passes_in_bochs(release):
    done = follow_recipe(release, "bochs")
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"\d\d passed, .* in 2 runs", done.stdout.splitlines()[-1])


def in_qemu(release, commands, machine="pc"):
    (release / "commands.txt").write_text(commands)
    return subprocess.run(
        f"scripts/check-emulator --commands commands.txt -- qemu-system-i386 -M {machine} "
        "-nic none -display none -icount shift=7,sleep=off -device isa-debug-exit,iobase=0xf4 "
        "-drive if=floppy,format=raw,file={image} -serial file:{log}".split(),
        cwd=release, capture_output=True, text=True)


def test_mistyped_commands_fail_though_every_run_passes(release):
    done = in_qemu(release, "run sys.board\nrnu pit.modes\nset smaples 100\n")
    assert done.returncode == 3, done
    assert re.findall(r'error: PITSTOP.CFG line (\d): unknown \w+ "(\w+)"', done.stdout) == [
        ("2", "rnu"), ("3", "smaples")]


def test_a_missing_pit_fails_whichever_probes_are_asked_for(release):
    done = in_qemu(release, "run sys.board pit.latch\n", "pc,pit=off")
    assert done.returncode == 1, done
    assert re.match("FAIL: .*PIT", done.stdout), done


def test_a_mistyped_probe_in_an_emulator_with_no_exit_port(release):
    (release / "commands.txt").write_text("run pit.latch\nrun pit.latch pit.gaet\nEXIT # done\n")
    done = subprocess.run(
        "scripts/check-emulator --commands commands.txt --image pitstop.iso --stdout -- "
        "qemu-system-i386 -nic none -display none -icount shift=7,sleep=off -serial stdio "
        "-cdrom {image}".split(), cwd=release, capture_output=True, text=True)
    assert done.returncode == 3, done
    assert "PITSTOP stopped with 1 of 2 runs done" in done.stdout and "pit.gaet" in done.stdout


def check(release, options, program):
    """`program` is the Python source of a stand-in emulator."""
    return subprocess.run(
        [sys.executable, "scripts/check-emulator", *options.split(), "--", sys.executable, "-c",
         f"import os, sys, time; {program}", "{image}", "{log}"],
        cwd=release, capture_output=True, text=True)


def test_an_emulator_that_never_exits_is_stopped(release):
    done = check(release, "--stdout", f"print(os.getpid(), file=sys.stderr, flush=True); "
                                      f"print({RUN!r}, flush=True); time.sleep(600)")
    assert done.returncode == 0
    with pytest.raises(ProcessLookupError):
        os.kill(int(done.stderr), 0)


@pytest.mark.parametrize("options, program, status, said", [
    ("--timeout 0.3", "time.sleep(600)", 3, "time limit"),
    ("--log old.log", "sys.exit(7)", 3, "exited (code 7) with 0 of 1 run done"),
    ("--commands two.txt", f"open(sys.argv[2], 'w').write({RUN!r})", 3, "1 of 2 runs"),
    ("--commands old.log", "", 2, "no run or loop command"),
    ("--commands long.txt", "", 2, "64,000 bytes"),
    ("--level fault", f"open(sys.argv[2], 'w').write({QUIRK!r})", 0, "not judged: a.b.c"),
    ("--level quirk", f"open(sys.argv[2], 'w').write({QUIRK!r})", 1, "NEW FAILURE: a.b.c"),
    ("--update-expect none.txt", f"open(sys.argv[2], 'w').write({QUIRK!r})", 0, "added: a.b.c"),
    ("", "open(sys.argv[2], 'w').write('TAP version 13\\n# running: pit.gate\\n')", 3,
     "while pit.gate was running"),
    ("", "open(sys.argv[2], 'w').truncate(65 << 20); time.sleep(600)", 2, "limit of 64 MB"),
    ("--image two.txt", "", 2, "two.txt: "),
    ("--copy pitstop.img", "", 2, "already uses"),
    ("--commands two.txt --log two.txt", "", 2, "already uses"),
    ("--copy docs", "", 2, "not an ordinary file"),
], ids=lambda value: str(value)[:20])
def test_mishaps(release, options, program, status, said):
    (release / "old.log").write_text(RUN)
    (release / "none.txt").write_text("")
    (release / "long.txt").write_text("run pit\n" * 8000)
    (release / "two.txt").write_text("run pit\r\n# run nothing\r\nLOOP 2 rtc", encoding="utf-16")
    done = check(release, options, program)
    assert (done.returncode, said in done.stdout + done.stderr) == (status, True), done
