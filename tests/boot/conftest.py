"""Fixtures that boot the shipped images. Every log is kept under build/logs/."""

import fcntl
import hashlib
import itertools
import os
import pickle
import re
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest

import rig

BUILD = Path(__file__).resolve().parents[2] / "build"
LOGS = BUILD / "logs"
DEFAULT_IMAGE = "pitstop.img"


def log_path(*parts):
    LOGS.mkdir(parents=True, exist_ok=True)
    name = "-".join(re.findall(r"[\w.]+", " ".join(map(str, parts)), re.ASCII))
    if len(name) > 120:
        name = f"{name[:110]}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
    return LOGS / f"{name}.log"


def find_image(image):
    """A name under build/, a path, or the image's bytes."""
    return image if isinstance(image, bytes) else BUILD / image


@pytest.fixture
def keep_log(request):
    numbers = itertools.count(1)

    def keep(machine, serial):
        log_path(request.path.stem, request.node.name, machine, next(numbers)).write_bytes(serial)

    return keep


@pytest.fixture
def as_marked(request):
    """Under the mark refresh(False), an XT has static RAM. MAME runs it 2.5 times as fast."""
    mark = request.node.get_closest_marker("refresh")

    def complete(machine, options):
        if not (machine.startswith("xt") and mark and mark.args == (False,)):
            return options
        return {**options, "bios": replace(options.get("bios", rig.BiosFaults()), static_ram=True)}

    return complete


@pytest.fixture
def boot(keep_log, as_marked):
    """boot(machine, commands=None, image="pitstop.img", **options) returns a rig.Result."""
    def run(machine, commands=None, image=DEFAULT_IMAGE, **options):
        result = rig.boot(machine, find_image(image), commands, **as_marked(machine, options))
        keep_log(machine, result.serial)
        return result

    return run


@pytest.fixture
def start(keep_log, as_marked):
    """`with start(machine, ...) as pc` gives a rig.Session. The arguments are those of boot."""
    @contextmanager
    def run(machine, commands=None, image=DEFAULT_IMAGE, **options):
        options = as_marked(machine, options)
        with rig.start(machine, find_image(image), commands, **options) as session:
            try:
                yield session
            finally:
                keep_log(machine, session.serial)

    return run


@pytest.fixture(scope="session")
def boot_once(tmp_path_factory):
    """Like boot, but tests that ask for the same run share it, even between xdist's workers."""
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent

    def run(machine, commands=None, image=DEFAULT_IMAGE, **options):
        key = repr((machine, commands, image, sorted(options.items())))
        with open(folder / f"{hashlib.sha256(key.encode()).hexdigest()}.run", "a+b") as shared:
            fcntl.flock(shared, fcntl.LOCK_EX)
            shared.seek(0)
            if stored := shared.read():
                return pickle.loads(stored)
            result = rig.boot(machine, find_image(image), commands, **options)
            shared.write(pickle.dumps(result))
        name = hashlib.sha256(image).hexdigest()[:8] if isinstance(image, bytes) else image
        log_path(machine, name, commands or "", *options.items()).write_bytes(result.serial)
        return result

    return run
