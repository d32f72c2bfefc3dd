"""Reads the checked bytes of records. It takes no lock, and allows for a writer at work."""

import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from ._disk import File
from ._errors import Damage, RecordFileError
from ._header import CHECKSUMS, PACKED, REFERENCE, TAILS, U32, U64
from ._header import Header, read_header, require_size
from ._packed import PackedStorage
from ._storage import PlainStorage

_MAX_TAIL_BYTES = 256 * 1024 * 1024


class Commit(NamedTuple):
    """What one header says that the file holds."""

    header: Header
    storage: PlainStorage | PackedStorage
    #: By index: the slots that stand in for those in the storage.
    journal: dict[int, bytes]

    def record_in(self, slot: bytes, index: int) -> bytes:
        """Returns what `deserialize` takes. Raises `Damage` if a checksum fails."""
        header = self.header
        size, has_checksums = header.content_size, header.flags & CHECKSUMS
        content = slot[:size]
        if has_checksums and header.checksum_of(index, content) != U32.unpack_from(slot, size)[0]:
            raise Damage("it fails its checksum")
        if not header.flags & TAILS:
            return content
        position, tail_size, checksum = REFERENCE.unpack_from(content, header.record_size)
        if tail_size > _MAX_TAIL_BYTES:
            raise Damage("its tail is longer than 256 MiB")
        tail = self.storage.tail(position, tail_size) if tail_size else b""
        if has_checksums and zlib.crc32(tail) != checksum:
            raise Damage("its tail fails its checksum")
        return b"".join((content[:header.record_size], U32.pack(tail_size), tail))


def read_commit(file: File) -> Commit:
    """Returns the last commit."""
    while True:
        header = read_header(file)
        if header.flags & PACKED:
            return Commit(header, PackedStorage(file, header), {})
        storage = PlainStorage(file, header)
        if header.journal_count == 0:
            return Commit(header, storage, {})
        # Once its commit is over, a writer cuts the journal off or writes over it.
        try:
            journal = _read_journal(file, header, storage.end)
        except RecordFileError:
            if _is_newest(file, header):
                raise
        else:
            if _is_newest(file, header):
                return Commit(header, storage, journal)


def _is_newest(file: File, header: Header) -> bool:
    return read_header(file).sequence == header.sequence


def _read_journal(file: File, header: Header, start: int) -> dict[int, bytes]:
    count, stride = header.journal_count, header.stride
    list_size = count * U64.size
    require_size(file, start + 2 * list_size + count * stride)
    for position in (start, start + list_size):
        listed = file.read(position, list_size)
        if len(listed) == list_size and zlib.crc32(listed) == header.journal_checksum:
            break
    else:
        raise file.corrupt("both copies of the journal's list are damaged")
    indexes = struct.unpack(f"<{count}Q", listed)
    if len(set(indexes)) < count or max(indexes) >= header.record_count:
        raise file.corrupt("the journal's list is impossible")
    slots = file.read(start + 2 * list_size, count * stride)
    if len(slots) < count * stride:
        raise file.corrupt("the file is cut off within its journal")
    return {index: slots[i * stride:(i + 1) * stride] for i, index in enumerate(indexes)}


def damaged(file: File, index: int, damage: Damage) -> RecordFileError:
    return file.corrupt(f"record {index} is damaged: {damage}", index)


class Reader:
    """Gives each record as some commit had it. Its length stays that of the first one."""

    def __init__(self, file: File, commit: Commit) -> None:
        self._file = file
        self.last_commit = commit
        self.length = commit.header.record_count

    def record(self, index: int) -> bytes:
        commit, is_fresh = self.last_commit, False
        while True:
            try:
                slot = commit.journal.get(index) or commit.storage.slots(index, 1)
                return commit.record_in(slot, index)
            except Damage as damage:
                # A slot that is being replaced looks damaged, but then a journal has it.
                header = commit.header
                if header.flags & PACKED or is_fresh and _is_newest(self._file, header):
                    raise damaged(self._file, index, damage) from None
            commit, is_fresh = self._reread(index), True

    def _reread(self, index: int) -> Commit:
        try:
            commit = read_commit(self._file)
        except RecordFileError as error:
            raise RecordFileError(f"{error} (reading record {index})", error.code, index) from None
        old, new = self.last_commit.header, commit.header
        if new.record_count < self.length or new.layout_checksum != old.layout_checksum:
            raise self._file.corrupt(f"record {index} is gone: the file was overwritten", index)
        self.last_commit = commit
        return commit

    def records(self) -> Iterator[bytes]:
        """Gives every record in turn, with one read for many."""
        index = 0
        while index < self.length:
            commit = self.last_commit
            stride = commit.header.stride
            try:
                slots = commit.storage.slots(index, self.length - index)
                for at in range(0, len(slots), stride):
                    slot = commit.journal.get(index) or slots[at:at + stride]
                    yield commit.record_in(slot, index)
                    index += 1
                continue
            except Damage:
                pass  # The line below tells damage from a writer's work.
            yield self.record(index)
            index += 1
