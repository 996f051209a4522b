"""What it costs to load an image. The tests and the benchmark share this."""

import struct
from typing import NamedTuple

import rig
from images.configure import CONFIG_FILE, SYSTEM_FILE, open_volume
from linking.image import PARTS_AT

READ_FUNCTIONS = (0x02, 0x42)
SPARE_READS = 6
LOADER_BYTES = 3 * 512


class Loading(NamedTuple):
    reads: int
    tracks: int

    @property
    def allowed(self):
        return self.tracks + SPARE_READS


def count_reads(result):
    """Failed reads count, and so does the BIOS's own read of the boot sector."""
    return 1 + sum(call.function in READ_FUNCTIONS for call in result.disk_calls)


def tracks_occupied(image):
    """The tracks that hold the boot sector, PITSTOP.CFG, or what an XT loads of PITSTOP.SYS."""
    volume = open_volume(bytearray(image))
    layout = volume.layout
    [paragraphs] = struct.unpack_from("<H", volume.read(SYSTEM_FILE), LOADER_BYTES + PARTS_AT)
    clusters = -(-(LOADER_BYTES + paragraphs * 16) // volume.cluster_bytes)
    sectors = [layout.data_start + (cluster - 2) * layout.cluster_sectors + within
               for cluster in volume.chain(SYSTEM_FILE)[:clusters] + volume.chain(CONFIG_FILE)
               for within in range(layout.cluster_sectors)]
    return len({sector // layout.track_sectors for sector in [0, *sectors]})


def measure_loading(image, machine="xt"):
    """Boots the bytes of a floppy image as far as the first command of its PITSTOP.CFG."""
    result = rig.boot(machine, image, "exit\n", timeout=30,
                      bios=rig.BiosFaults(static_ram=True))
    assert result.exited, result
    return Loading(count_reads(result), tracks_occupied(result.disk))
