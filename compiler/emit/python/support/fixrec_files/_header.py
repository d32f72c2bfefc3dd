"""The header, the directory and the layout. Every number in them is checked before it is used."""

import json
import struct
import zlib
from typing import NamedTuple

from ._disk import File

PAGE_BYTES = 4096
MAGIC = b"\x89FIXREC\n"
# These are the bits of a header's flags.
CHECKSUMS, PACKED, EXTENDED_TYPES, TAILS = 1, 2, 4, 8
#: A tail's position, size and checksum, which follow the fixed part in a slot.
REFERENCE = struct.Struct("<QII")
U32 = struct.Struct("<I")
U64 = struct.Struct("<Q")

_FIELDS = struct.Struct("<8sIIQQQIIII8sQIIBB2xIQII20x")
_HEADER_BYTES = _FIELDS.size + U32.size
_DIRECTORY_HEAD = struct.Struct("<QQQQ")
_SECTION_HEAD = struct.Struct("<II")
_INDEXES_SECTION = 1
_MAX_LAYOUT_BYTES = 64 * 1024 * 1024


class Header(NamedTuple):
    """The fields of a header in their stored order, and in format 2 the directory after them."""

    magic: bytes
    format_version: int
    flags: int
    sequence: int
    record_count: int
    data_offset: int
    record_size: int
    stride: int
    layout_size: int
    layout_checksum: int
    fingerprint: bytes
    journal_count: int = 0
    journal_checksum: int = 0
    block_records: int = 0
    compression: int = 0
    word_size: int = 0
    unpacked_flags: int = 0
    packed_size: int = 0
    directory_size: int = 0
    directory_checksum: int = 0
    directory: bytes = b""

    def to_bytes(self) -> bytes:
        fields = _FIELDS.pack(*self[:-1])
        return fields + U32.pack(zlib.crc32(fields)) + self.directory

    @property
    def content_size(self) -> int:
        """The bytes of a slot that its checksum covers."""
        return self.record_size + (REFERENCE.size if self.flags & TAILS else 0)

    @property
    def layout_positions(self) -> tuple[int, int]:
        first = (2 if self.format_version == 1 else 4) * PAGE_BYTES
        return first, first + round_up(self.layout_size, PAGE_BYTES)

    @property
    def layouts_end(self) -> int:
        return self.layout_positions[1] + round_up(self.layout_size, PAGE_BYTES)

    def stride_for(self, alignment: int) -> int:
        if not self.flags & CHECKSUMS:
            return self.content_size
        return round_up(self.content_size + U32.size, alignment)

    def checksum_of(self, number: int, content: bytes) -> int:
        """Returns the checksum of the record or the block with this number."""
        return zlib.crc32(self.fingerprint + U64.pack(number) + content) or 0xFFFFFFFF


class Directory(NamedTuple):
    """Says where the slots and the tails of a file of format 2 are."""

    end: int
    tail_index: int
    extents: tuple[int, ...]


class Layout(NamedTuple):
    """Holds what this code needs of a layout's JSON."""

    text: bytes
    name: str
    version: int
    fingerprint: str
    size: int
    alignment: int


def round_up(size: int, unit: int) -> int:
    return -(-size // unit) * unit


def sound_header(page: bytes) -> Header | None:
    """Returns the header at the start of a page, or None if it is damaged."""
    if len(page) < _HEADER_BYTES or not page.startswith(MAGIC):
        return None
    if zlib.crc32(page[:_FIELDS.size]) != U32.unpack_from(page, _FIELDS.size)[0]:
        return None
    header = Header(*_FIELDS.unpack_from(page))
    if header.format_version != 2:
        return header
    directory = page[_HEADER_BYTES:_HEADER_BYTES + header.directory_size]
    if (len(directory), zlib.crc32(directory)) != (
        header.directory_size,
        header.directory_checksum,
    ):
        return None
    return header._replace(directory=directory)


def read_header(file: File) -> Header:
    """Returns the newest sound header, whose numbers agree with each other."""
    earlier = None
    while True:
        start = file.read(0, 4 * PAGE_BYTES)
        pages = [start[i * PAGE_BYTES:(i + 1) * PAGE_BYTES] for i in range(4)]
        copies = [sound_header(page) for page in pages]
        if any(copy and copy.format_version == 1 for copy in copies[:2]):
            del copies[2:]
        # A header that is being written looks damaged, but not twice in the same way.
        if all(copies) or start == earlier:
            break
        earlier = start
    sound = [copy for copy in copies if copy]
    if not sound:
        if not any(page.startswith(MAGIC) for page in pages):
            raise file.corrupt("this is not a record file" if start else "the file is empty")
        if len(start) < _HEADER_BYTES:
            raise file.corrupt("the file is cut off within its header")
        raise file.corrupt("every copy of the header is damaged")
    header = max(sound, key=lambda copy: copy.sequence)
    _check(file, header)
    if header.format_version == 2 and len(sound) < 2 and not header.flags & PACKED:
        raise file.corrupt("three of the header's four copies are damaged or cut off")
    return header


def _check(file: File, header: Header) -> None:
    if header.format_version not in (1, 2):
        raise file.incompatible(f"format {header.format_version} needs a newer fixrec")
    known = CHECKSUMS | PACKED | EXTENDED_TYPES | (TAILS if header.format_version == 2 else 0)
    if header.flags & ~known:
        raise file.incompatible(f"the flags {header.flags & ~known:#x} need a newer fixrec")
    is_packed = header.flags & PACKED
    limits = {
        "flags": not (is_packed and header.flags & CHECKSUMS),
        "sequence": header.sequence < 2**52,
        "layoutSize": header.layout_size <= _MAX_LAYOUT_BYTES,
        "dataOffset": header.data_offset % PAGE_BYTES == 0
        and header.data_offset >= header.layouts_end,
        "stride": header.stride > 0,
        "count": header.data_offset + header.record_count * header.stride < 2**53,
        "journalCount": header.journal_count <= (0 if is_packed else header.record_count),
    }
    for name, is_kept in limits.items():
        if not is_kept:
            raise file.corrupt(f"the header's {name} is impossible")


def parse_directory(file: File, header: Header) -> Directory:
    data = header.directory
    try:
        end, _, tail_index, extent_count = _DIRECTORY_HEAD.unpack_from(data)
        at = _DIRECTORY_HEAD.size + U64.size * extent_count
        while at < len(data):
            kind, size = _SECTION_HEAD.unpack_from(data, at)
            if kind != _INDEXES_SECTION:
                raise file.incompatible(f"a section of type {kind} needs a newer fixrec")
            at += _SECTION_HEAD.size + size
        if at == len(data) and end < 2**53:
            extents = struct.unpack_from(f"<{extent_count}Q", data, _DIRECTORY_HEAD.size)
            return Directory(end, tail_index, extents)
    except struct.error:
        pass
    raise file.corrupt("the header's directory is malformed")


def parse_layout(text: bytes) -> Layout:
    data = json.loads(text)
    root = data["types"][data["name"]]
    facts = root["name"], data["version"], data["fingerprint"], data["size"]
    return Layout(text, *facts, root.get("alignment", 1))


def read_layout(file: File, header: Header) -> Layout:
    """Returns a sound copy of the layout, which agrees with the header."""
    require_size(file, header.data_offset)
    for position in header.layout_positions:
        text = file.read(position, header.layout_size)
        if zlib.crc32(text) == header.layout_checksum:
            break
    else:
        raise file.corrupt("both copies of the layout are damaged")
    try:
        layout = parse_layout(text)
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise file.corrupt("the layout is malformed") from error
    if (
        (layout.fingerprint, layout.size) != (header.fingerprint.hex(), header.record_size)
        or layout.alignment not in (1, 2, 4, 8, 16)
        or header.stride != header.stride_for(layout.alignment)
    ):
        raise file.corrupt("the header and the layout disagree")
    return layout


def require_size(file: File, needed: int) -> None:
    size = file.size()
    if size < needed:
        raise file.corrupt(f"the file is cut off: it has {size} bytes, and needs {needed}")
