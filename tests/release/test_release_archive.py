"""The archive is complete, works on its own, and does not depend on where it was built."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from catalogue import read_catalogue
from lowering import lower
from reporting.expect import parse_expectations

IMAGES = {"pitstop.img", "pitstop-360.img", "pitstop-720.img", "pitstop-1200.img",
          "pitstop-usb.img", "pitstop.iso"}


def run(folder, *command, **options):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def compiled(checkout, suffix, toolchain=os.environ.get("TOOLCHAIN", "clang")):
    """What the build made of each C file of the kernel."""
    objects = (checkout / "build" / toolchain / "objects.txt").read_text().split()
    found = [(checkout / name).with_suffix(suffix) for name in objects if name.endswith(".c.o")]
    assert len(found) > 100
    return found


def test_checksums_cover_every_file(release, checkout):
    checked = set(re.findall("(.*): OK", run(release, "sha256sum", "-c", "SHA256SUMS",
                                             env={**os.environ, "LC_ALL": "C"})))
    files = {str(path.relative_to(release)) for path in release.rglob("*") if path.is_file()}
    assert checked == files - {"SHA256SUMS"}
    manual = {str(page.relative_to(checkout)) for page in checkout.glob("docs/**/*.*")}
    assert checked >= IMAGES | manual | {"README.md", "docs/probes.md", "docs/checks.md"}


def test_its_readme_is_for_someone_with_nothing_to_build(release):
    text = (release / "README.md").read_text()
    assert not re.search(r"(?m)(^|`)make\b", text)
    named = re.findall(r"`((?:[\w-]+/[\w-]*)|[\w*-]+\.(?:img|iso))`", text)
    assert named and [name for name in named if not list(release.glob(name))] == []


def test_each_emulators_list_is_whole(release, checkout):
    def listed(*paths):
        return {name for path in paths for name in parse_expectations(path.read_bytes(), path.name)}

    ours = checkout / "tests/boot/expected"
    assert {path.name for path in (release / "expected").iterdir()} == {
        path.name for path in ours.iterdir()}
    assert all(listed(path) for path in (release / "expected").iterdir())
    assert listed(release / "expected/qemu.txt") == listed(ours / "qemu.txt")
    assert listed(release / "expected/mame-at.txt") == listed(ours / "mame.txt",
                                                              ours / "mame-at.txt")


def test_links_in_the_manual_stay_in_the_archive(release):
    broken = [(page.name, link) for page in release.rglob("*.md")
              for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text())
              if not (page.parent / link).exists()]
    assert broken == []


def test_tools_need_only_the_standard_library(release, checkout, tmp_path):
    python = (sys.executable, "-E", "-S")
    run(tmp_path, *python, release / "scripts/report", checkout / "tests/report/sample.log",
        "--html", "report.html")
    anchor = read_catalogue().entry("pit.type.counts").anchor
    assert f'href="#check-{anchor}"' in (tmp_path / "report.html").read_text(encoding="utf-8")
    run(tmp_path, *python, release / "scripts/configure", release / "pitstop.img", "-",
        "-o", "mine.img", input="run rtc\n")
    assert run(tmp_path, "mtype", "-i", "mine.img", "::PITSTOP.CFG") == "run rtc\n"


@pytest.mark.deep
def test_a_copy_elsewhere_builds_the_same_bytes(checkout, archive, release, tmp_path):
    """The next two tests are its quick stand-ins."""
    copy = tmp_path / "another place"
    shutil.copytree(checkout, copy, copy_function=shutil.copy, ignore=shutil.ignore_patterns(
        "build", ".git", "__pycache__", ".*_cache", ".hypothesis"))
    # MAKEFLAGS is inherited, so the copy is built with the same TOOLCHAIN.
    run(copy, "sh", "-c", "umask 077 && make dist", env={**os.environ, "TZ": "UTC-13"})
    assert all(path.exists() for path in compiled(copy, ".d"))
    assert [name for name in sorted(IMAGES)
            if (copy / "build" / name).read_bytes() != (release / name).read_bytes()] == []
    assert (copy / "build" / archive.name).read_bytes() == archive.read_bytes()


def test_no_code_holds_the_place_or_time_of_its_build(checkout):
    assert [path for path in compiled(checkout, ".o") if bytes(checkout) in path.read_bytes()] == []
    assert [path for folder in ("boot", "drivers", "kernel")
            for path in (checkout / folder).rglob("*.*")
            if re.search(rb"__\??(UTC_|POSIX_)?(DATE|TIME)", path.read_bytes())] == []


def test_each_file_is_lowered_the_same_way_again(checkout):
    """Python orders a set of strings differently in each process."""
    assert [path for path in compiled(checkout, ".msp430", "clang")
            if lower(path.read_text("latin-1")) != path.with_suffix(".s").read_text("latin-1")
            ] == []
