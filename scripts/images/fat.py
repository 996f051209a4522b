"""FAT12 and FAT16 volumes in memory: just enough to format one and manage its root directory."""

from __future__ import annotations

import struct
import zlib
from dataclasses import astuple, dataclass
from functools import cached_property
from typing import Iterator

SECTOR = 512
SIGNATURE = b"\x55\xaa"

READ_ONLY, HIDDEN, SYSTEM, LABEL, DIRECTORY, ARCHIVE = (1 << bit for bit in range(6))
ENTRY = struct.Struct("<11sB2xHHH2xHHHI")
DELETED = 0xE5
# Every file is dated 1 January 2000, so that images are reproducible.
DATE = (2000 - 1980) << 9 | 1 << 5 | 1


class ImageError(Exception):
    """Something that the user can put right."""


@dataclass(frozen=True)
class Layout:
    """The BIOS parameter block, in its order on disk."""

    FORMAT = struct.Struct("<HBHBHHBHHHI")
    OFFSET = 11

    sector_bytes: int
    cluster_sectors: int
    fat_start: int
    fats: int
    root_entries: int
    sectors: int
    media: int
    fat_sectors: int
    track_sectors: int
    heads: int
    volume_start: int

    @property
    def root_start(self) -> int:
        return self.fat_start + self.fats * self.fat_sectors

    @property
    def data_start(self) -> int:
        return self.root_start + self.root_entries * ENTRY.size // SECTOR

    @property
    def clusters(self) -> int:
        return (self.sectors - self.data_start) // self.cluster_sectors

    @cached_property
    def fat_bits(self) -> int:
        return 12 if self.clusters < 4085 else 16


def stored_name(name: str) -> bytes:
    stem, _, extension = name.partition(".")
    return f"{stem:8}{extension:3}".encode("ascii")


def _time_of_day(content: bytes) -> int:
    """Follows the content, since `save` tells two disks apart by their directories."""
    minutes, second_pairs = divmod(zlib.crc32(content) % (24 * 60 * 30), 30)
    return minutes // 60 << 11 | minutes % 60 << 5 | second_pairs


class Volume:
    """The volume that starts `offset` bytes into `image`, which it changes in place."""

    def __init__(self, image: bytearray, offset: int = 0) -> None:
        self.data = memoryview(image)[offset:]
        if self.data[510:SECTOR] != SIGNATURE:
            raise ImageError("there is no FAT volume in it")
        self.layout = layout = Layout(*Layout.FORMAT.unpack_from(self.data, Layout.OFFSET))
        if not (layout.sector_bytes == SECTOR and layout.cluster_sectors and layout.fats
                and layout.clusters > 0
                and (layout.clusters + 2) * layout.fat_bits <= layout.fat_sectors * SECTOR * 8):
            raise ImageError("there is no FAT12 or FAT16 volume in it")
        if len(self.data) < layout.sectors * SECTOR:
            raise ImageError("it is cut short")
        self.cluster_bytes = layout.cluster_sectors * SECTOR
        self.end_mark = (1 << layout.fat_bits) - 1

    @classmethod
    def format(cls, layout: Layout, boot_code: bytes, label: str, serial: int) -> Volume:
        image = bytearray(layout.sectors * SECTOR)
        image[:SECTOR] = boot_code + SIGNATURE
        image[3:11] = b"MSWIN4.1"  # the one name whose BPB every DOS and Windows believes
        Layout.FORMAT.pack_into(image, Layout.OFFSET, *astuple(layout))
        name = f"{label:11}".encode("ascii")
        struct.pack_into("<BxBI11s8s", image, 36, 0x80 if layout.volume_start else 0, 0x29,
                         serial, name, b"FAT%d   " % layout.fat_bits)
        volume = cls(image)
        volume.set_link(0, volume.end_mark & ~0xFF | layout.media)
        volume.set_link(1, volume.end_mark)
        ENTRY.pack_into(image, layout.root_start * SECTOR, name, LABEL, 0, 0, 0, 0, DATE, 0, 0)
        return volume

    def link(self, cluster: int) -> int:
        at, shift = divmod(cluster * self.layout.fat_bits, 8)
        at += self.layout.fat_start * SECTOR
        return int.from_bytes(self.data[at:at + 2], "little") >> shift & self.end_mark

    def set_link(self, cluster: int, value: int) -> None:
        offset, shift = divmod(cluster * self.layout.fat_bits, 8)
        for copy in range(self.layout.fats):
            at = (self.layout.fat_start + copy * self.layout.fat_sectors) * SECTOR + offset
            kept = int.from_bytes(self.data[at:at + 2], "little") & ~(self.end_mark << shift)
            struct.pack_into("<H", self.data, at, kept | value << shift)

    def chain(self, name: str) -> list[int]:
        """The clusters of a file; none if it is empty or missing."""
        at = self.find(name)
        cluster = 0 if at is None else ENTRY.unpack_from(self.data, at)[-2]
        if not cluster:
            return []
        clusters: list[int] = []
        while cluster < self.end_mark - 7:
            if not 2 <= cluster < self.layout.clusters + 2 or len(clusters) > self.layout.clusters:
                raise ImageError(f"its file system is damaged at {name}")
            clusters.append(cluster)
            cluster = self.link(cluster)
        return clusters

    def find(self, name: str) -> int | None:
        """The offset of a file's directory entry."""
        for at in self._slots():
            if self.data[at] == 0:
                break
            if self.data[at:at + 11] == stored_name(name) and not self.data[at + 11] & LABEL:
                if self.data[at + 11] & DIRECTORY:
                    raise ImageError(f"{name} is a directory")
                return at
        return None

    def read(self, name: str) -> bytes | None:
        at = self.find(name)
        if at is None:
            return None
        size = ENTRY.unpack_from(self.data, at)[-1]
        return b"".join(self._cluster(cluster) for cluster in self.chain(name))[:size]

    def write(self, name: str, content: bytes, attributes: int = ARCHIVE, lowest: int = 2) -> None:
        """Creates or replaces a file, in the first free clusters from `lowest` on."""
        at = self.find(name) or next(
            (at for at in self._slots() if self.data[at] in (0, DELETED)), None)
        if at is None:
            raise ImageError("its root directory is full")
        old = set(self.chain(name))
        free = [n for n in range(lowest, self.layout.clusters + 2) if n in old or not self.link(n)]
        size = self.cluster_bytes
        if len(content) > len(free) * size:
            raise ImageError(f"{name} has {len(content)} bytes, and only {len(free) * size} fit")
        for cluster in old:
            self.set_link(cluster, 0)
            self._cluster(cluster)[:] = bytes(size)
        chain = free[:-(-len(content) // size)]
        for index, (cluster, link) in enumerate(zip(chain, chain[1:] + [self.end_mark])):
            self._cluster(cluster)[:] = content[index * size:(index + 1) * size].ljust(size, b"\0")
            self.set_link(cluster, link)
        ENTRY.pack_into(self.data, at, stored_name(name), attributes, 0, DATE, DATE,
                        _time_of_day(content), DATE, chain[0] if chain else 0, len(content))

    def _slots(self) -> Iterator[int]:
        return iter(range(self.layout.root_start * SECTOR, self.layout.data_start * SECTOR,
                          ENTRY.size))

    def _cluster(self, cluster: int) -> memoryview:
        at = self.layout.data_start * SECTOR + (cluster - 2) * self.cluster_bytes
        return self.data[at:at + self.cluster_bytes]
