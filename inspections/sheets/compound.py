"""Find a stream in a compound file, the container of xls: chains of sectors, as on a disk."""

import struct
from collections.abc import Iterable, Iterator

HEADER = struct.Struct("<30xH16xI8xI4xI4x109I")
ENTRY = struct.Struct("<64s52xII4x")  # its name, first sector and size
NO_SECTOR = 0xFFFFFFFA  # and any number above
SMALL_STREAM, SMALL_SECTOR = 4096, 64


def stream_pieces(file: memoryview, *names: str) -> list[memoryview]:
    """The sectors of the first of these streams that is there, as views of the file."""
    shift, directory, small_links, more_lists, *link_sectors = HEADER.unpack_from(file)
    sectors = _cut([file], 1 << shift)[1:]
    for _each in sectors:  # a damaged list could loop
        if more_lists >= len(sectors):
            break
        *more, more_lists = _numbers([sectors[more_lists]])
        link_sectors += more
    links = _numbers(sectors[index] for index in link_sectors if index < len(sectors))
    entries = [ENTRY.unpack(e) for e in _cut(_chain(sectors, links, directory), ENTRY.size)]
    named = {
        name.decode("utf-16-le", "replace").partition("\0")[0].lower(): (first, size)
        for name, first, size in reversed(entries)
    }
    first, size = next(named[name.lower()] for name in names if name.lower() in named)
    if size < SMALL_STREAM:  # such streams share one, which the first entry holds
        small = _cut(_chain(sectors, links, entries[0][1]), SMALL_SECTOR)
        return list(_chain(small, _numbers(_chain(sectors, links, small_links)), first))
    return list(_chain(sectors, links, first))


def _cut(views: Iterable[memoryview], size: int) -> list[memoryview]:
    return [view[start : start + size] for view in views for start in range(0, len(view), size)]


def _numbers(views: Iterable[memoryview]) -> list[int]:
    return [number for view in views for [number] in struct.iter_unpack("<I", view)]


def _chain(sectors: list[memoryview], links: list[int], index: int) -> Iterator[memoryview]:
    for _each in sectors:  # a damaged chain could loop
        if index >= NO_SECTOR:
            return
        yield sectors[index]
        index = links[index]
