"""The release archive, unpacked away from the checkout."""

import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def archive(checkout):
    return checkout / "build" / f"pitstop-{(checkout / 'VERSION').read_text().strip()}.tar.gz"


@pytest.fixture(scope="session")
def unpack(archive):
    """unpack(place) fills a new folder, and returns the archive's own folder in it."""
    def into(place):
        place.mkdir()
        subprocess.run(["tar", "-xzf", archive, "-C", place], check=True)
        (folder,) = place.iterdir()
        return folder

    return into


@pytest.fixture
def release(unpack, tmp_path):
    return unpack(tmp_path / "my downloads")
