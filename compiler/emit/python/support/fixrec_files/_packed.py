"""Where the slots and the tails of a packed file lie, and how its blocks are unpacked."""

import re
import struct
import zlib
from functools import lru_cache

from ._disk import File
from ._errors import Damage
from ._header import Header, parse_directory, require_size, round_up

_NONE, _ZEROS, _DEFLATE = 0, 1, 2
#: A stored block's position, size and checksum.
_ENTRY = struct.Struct("<QII")
_MAX_BLOCK_BYTES = 1024 * 1024
_TAIL_BLOCK_BYTES = 65536
_CACHED_BLOCKS = 16


class PackedStorage:
    """Finds slots and tails in blocks. Those of the tails are numbered after those of the slots."""

    def __init__(self, file: File, header: Header) -> None:
        self._file = file
        self._header = header
        if header.compression not in (_NONE, _ZEROS, _DEFLATE):
            raise file.incompatible(f"compression {header.compression} needs a newer fixrec")
        if header.compression == _ZEROS and header.word_size not in (1, 2, 4, 8):
            raise file.corrupt("the header's wordSize is impossible")
        if not 1 <= header.block_records <= max(1, _MAX_BLOCK_BYTES // header.stride):
            raise file.corrupt("the header's blockRecords is impossible")
        self._stream_size, self._tail_index = 0, 0
        if header.format_version == 2:
            self._stream_size, self._tail_index, _ = parse_directory(file, header)
        self._slot_blocks = -(-header.record_count // header.block_records)
        self._index_end = header.data_offset + self._slot_blocks * _ENTRY.size
        tail_index_end = self._tail_index + -(-self._stream_size // _TAIL_BLOCK_BYTES) * _ENTRY.size
        if max(self._index_end, tail_index_end) > header.packed_size:
            raise file.corrupt("the index of the blocks does not fit the file")
        require_size(file, header.packed_size)
        self._block = lru_cache(_CACHED_BLOCKS)(self._read_block)

    def slots(self, index: int, most: int) -> bytes:
        """Returns from 1 to `most` whole slots, starting with that of `index`."""
        number, first = divmod(index, self._header.block_records)
        stride = self._header.stride
        return self._block(number)[first * stride:(first + most) * stride]

    def tail(self, position: int, size: int) -> bytes:
        end = position + size
        if end > self._stream_size:
            raise Damage("its tail lies outside the file")
        parts = []
        while position < end:
            number, start = divmod(position, _TAIL_BLOCK_BYTES)
            parts.append(self._block(self._slot_blocks + number)[start:start + end - position])
            position += len(parts[-1])
        return b"".join(parts)

    def _read_block(self, number: int) -> bytes:
        header = self._header
        if number < self._slot_blocks:
            first = number * header.block_records
            count = min(header.block_records, header.record_count - first)
            entry_position, size = header.data_offset + number * _ENTRY.size, count * header.stride
            name = f"the block of records {first} to {first + count - 1}"
        else:
            nth = number - self._slot_blocks
            entry_position = self._tail_index + nth * _ENTRY.size
            size = min(_TAIL_BLOCK_BYTES, self._stream_size - nth * _TAIL_BLOCK_BYTES)
            name = f"block {nth} of the tails"
        entry = self._file.read(entry_position, _ENTRY.size)
        if len(entry) < _ENTRY.size:
            raise Damage(f"the file is cut off before {name}")
        position, stored_size, checksum = _ENTRY.unpack(entry)
        is_inside = self._index_end <= position <= header.packed_size - stored_size
        if stored_size > size or not is_inside:
            raise Damage(f"the entry for {name} is impossible")
        stored = self._file.read(position, stored_size)
        if header.checksum_of(number, stored) != checksum:
            raise Damage(f"{name} fails its checksum")
        try:
            return _unpack(stored, size, header)
        except (ValueError, zlib.error):
            raise Damage(f"{name} does not unpack to its {size} bytes") from None


def _unpack(stored: bytes, size: int, header: Header) -> bytes:
    if len(stored) == size:
        return stored
    if header.compression == _ZEROS:
        return _restore_zeros(stored, size, header.word_size) if stored else bytes(size)
    if header.compression == _DEFLATE:
        stream = zlib.decompressobj(-zlib.MAX_WBITS)
        block = stream.decompress(stored, size + 1)
        if len(block) == size and stream.eof and not stream.unused_data:
            return block
    raise ValueError("the block has another size")


def _restore_zeros(stored: bytes, size: int, word_size: int) -> bytes:
    word_count, rest_size = divmod(size, word_size)
    group_count = round_up(word_count, 32) // 32
    top_size = round_up(group_count, 32) // 8
    bitmap, at = _spread(stored, top_size, stored[:top_size], group_count, 4)
    words, at = _spread(stored, at, bitmap, word_count, word_size)
    if len(stored) - at != rest_size:
        raise ValueError("the block has another size")
    return words + stored[at:]


def _spread(stored: bytes, at: int, bitmap: bytes, count: int, width: int) -> tuple[bytes, int]:
    """Makes `count` words, taking one from `at` on for each set bit. Also returns the next `at`."""
    bits = int.from_bytes(bitmap, "little")
    if bits.bit_length() > count or at + bits.bit_count() * width > len(stored):
        raise ValueError("the bitmap does not fit the block")
    words = bytearray(count * width)
    for run in re.finditer("1+", f"{bits:b}"[::-1]):
        start, end = run.start() * width, run.end() * width
        words[start:end] = stored[at:at + end - start]
        at += end - start
    return bytes(words), at
