"""PITSTOP.CFG on a real image, put there by mtools. tests/shell tries many more encodings."""

import re
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.refresh(False)

IMAGE = Path(__file__).resolve().parents[2] / "build" / "pitstop.img"
FILLER = "# Réglages de l'établi, à garder\n" * 40
TEXT = f"{FILLER}\tRUN\xa0Sys.Board\nsave\n{FILLER}bogus # é\nset seconds 7\nExit"


class Disk:
    def __init__(self, folder):
        self.path = folder / "disk.img"
        self.path.write_bytes(IMAGE.read_bytes())
        self.tool("mdel", "::PITSTOP.CFG")

    def tool(self, name, *arguments, content=None):
        return subprocess.run([name, "-i", self.path, *arguments], input=content, check=True,
                              capture_output=True).stdout

    def put(self, name, content):
        self.tool("mcopy", "-", f"::{name}", content=content)


@pytest.fixture
def disk(tmp_path):
    return Disk(tmp_path)


def assert_whole_file_ran(result):
    assert result.exited and " - sys.board." in result.log and "saved PITSTOP.LOG" in result.log
    assert re.findall("error: (.*)", result.log) == [
        'PITSTOP.CFG line 83: unknown command "bogus"; try help']
    assert "# seconds 7 " in result.log


@pytest.mark.parametrize("encoding, line_end, file_end", [
    ("utf-8-sig", "\r\n", ""), ("utf-16", "\r\n", "\r\n"), ("utf-16-be", "\n", ""),
    ("cp1252", "\r", "\x1a\0\0"),
])
def test_encodings(boot, disk, encoding, line_end, file_end):
    disk.put("PITSTOP.CFG", (TEXT.replace("\n", line_end) + file_end).encode(encoding))
    assert_whole_file_ran(boot("qemu", image=disk.path))


def test_fragmented_and_beside_long_names(boot, disk):
    for number in range(10):
        disk.put(f"pitstop.cfg copy number {number}.txt", b"reboot\n")
    for number in range(0, 10, 2):
        disk.tool("mdel", f"::pitstop.cfg copy number {number}.txt")
    disk.put("Pitstop.cfg", TEXT.encode())
    assert disk.tool("mshowfat", "::PITSTOP.CFG").count(b"<") > 3
    assert_whole_file_ran(boot("xt", image=disk.path))


def test_a_save_that_fails_does_not_stop_the_file(boot):
    result = boot("qemu", TEXT, read_only=True)
    assert result.exited and "line 42: not saved" in result.log and "# seconds 7 " in result.log


def test_without_the_file_the_menu_counts_down(start, disk):
    with start("xt", image=disk.path) as pc:
        assert "error" not in pc.wait_for("# > run all\n")


def test_too_large_a_file_is_refused_whole(start):
    with start("xt", "exit\n" + "#" * 65536) as pc:
        assert "65541 bytes, and the limit is 64000" in pc.wait_for("running all in 5 seconds")


def test_a_file_that_an_editor_has_misnamed_runs(boot, disk):
    disk.put("PITSTOP.CFG.txt", b"run sys.board\nexit")
    result = boot("xt", image=disk.path)
    assert result.exited and "so PITSTOP.CFG.txt is run" in result.log


def test_steps_run_from_the_file_and_the_machine_goes_on(boot):
    result = boot("at", "io out 43 b2; outw 42 6000.; in 61\n"
                        "io out 43 34; outw 40 100.; out 21 fe; wait 500; irq; out 70 0b; in 71\n"
                        "run irq.jitter\nsave\nexit")
    assert re.search(r"# in 61: .*# irq: vector 08h\n# in 71: ", result.log, re.DOTALL)
    assert result.status == 0 and "saved PITSTOP.LOG" in result.log
