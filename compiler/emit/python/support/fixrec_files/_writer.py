"""Changes a file of format 1, by commits that a crash leaves whole or undone."""

import io
import zlib
from collections.abc import Iterator

from ._disk import File
from ._errors import Damage
from ._header import CHECKSUMS, MAGIC, PAGE_BYTES, U32, U64, Header, Layout, sound_header
from ._reader import Commit, damaged
from ._storage import PlainStorage

_HEADER_POSITIONS = (0, PAGE_BYTES)
_BUFFER_BYTES = 256 * 1024


def empty_file(layout: Layout, flags: int) -> bytes:
    """Returns the bytes of a file without records."""
    header = Header(
        magic=MAGIC,
        format_version=1,
        flags=flags,
        sequence=0,
        record_count=0,
        data_offset=0,
        record_size=layout.size,
        stride=0,
        layout_size=len(layout.text),
        layout_checksum=zlib.crc32(layout.text),
        fingerprint=bytes.fromhex(layout.fingerprint),
    )
    stride = header.stride_for(layout.alignment)
    header = header._replace(data_offset=header.layouts_end, stride=stride)
    first, second = header.layout_positions
    page = header.to_bytes().ljust(PAGE_BYTES, b"\0")
    return 2 * page + 2 * layout.text.ljust(second - first, b"\0")


class Writer:
    """Holds the changes since the last commit, and reads them back.

    A committed slot is overwritten only while a published journal stands in for it. So a new
    value for a slot in the file waits in `_replaced`. Appended slots lie past the committed ones,
    where no reader looks: those below `_written` in the file, and the others in `_buffer`.
    """

    def __init__(self, file: File, commit: Commit) -> None:
        self._file = file
        self.last_commit = commit
        self._header = commit.header
        self._replaced: dict[int, bytes] = {}
        self._written = commit.header.record_count
        self._buffer = bytearray()
        #: After a failure in a commit, only opening the file again tells what the disk holds.
        self.has_failed = False

    @property
    def length(self) -> int:
        return self._written + len(self._buffer) // self._header.stride

    @property
    def has_changes(self) -> bool:
        return bool(self._replaced) or self.length > self._header.record_count

    def recover(self, layout: Layout) -> None:
        """Repairs the copies of the header and the layout, and ends an interrupted commit."""
        file, header = self._file, self._header
        # A killed writer's last bytes may be in the system's cache alone.
        file.sync()
        # So may the second header after a failed sync, and it is rewritten even if it looks right.
        is_first_right = sound_header(file.read(0, PAGE_BYTES)) == header
        for position in _HEADER_POSITIONS[1:] if is_first_right else _HEADER_POSITIONS:
            file.write(position, header.to_bytes())
            file.sync()
        for position in header.layout_positions:
            if file.read(position, len(layout.text)) != layout.text:
                file.write(position, layout.text)
                file.sync()
        self._finish(self.last_commit.journal)

    def record(self, index: int) -> bytes:
        stride = self._header.stride
        if index >= self._written:
            at = (index - self._written) * stride
            slot = bytes(self._buffer[at:at + stride])
        else:
            slot = self._replaced.get(index) or self._file.read(self._position(index), stride)
        try:
            if len(slot) < stride:
                raise Damage("the file is cut off")
            return self.last_commit.record_in(slot, index)
        except Damage as damage:
            raise damaged(self._file, index, damage) from None

    def records(self) -> Iterator[bytes]:
        """Reads each record only in its turn, so that a loop sees its own changes."""
        for index in range(self.length):
            if index < self.length:
                yield self.record(index)

    def append(self, record: bytes) -> int:
        self._require_health()
        if len(self._buffer) >= _BUFFER_BYTES:
            self._flush()
        index = self.length
        self._buffer += self._slot(index, record)
        return index

    def replace(self, index: int, record: bytes) -> None:
        self._require_health()
        slot = self._slot(index, record)
        if index < self._written:
            self._replaced[index] = slot
        else:
            at = (index - self._written) * len(slot)
            self._buffer[at:at + len(slot)] = slot

    def commit(self) -> None:
        self._require_health()
        if not self.has_changes:
            return
        self._flush()
        journal = dict(sorted(self._replaced.items()))
        listed = b"".join(map(U64.pack, journal))
        end = self._position(self._written)
        self._file.write(end, b"".join((listed, listed, *journal.values())))
        self.has_failed = True
        self._file.sync()
        self._publish(len(journal), zlib.crc32(listed))
        self._finish(journal)
        self._replaced.clear()
        self.has_failed = False

    def rollback(self) -> None:
        self._require_health()
        self._replaced.clear()
        self._buffer.clear()
        self._written = self._header.record_count
        self._file.truncate(self._position(self._written))

    def _require_health(self) -> None:
        if self.has_failed:
            raise io.UnsupportedOperation(f"{self._file.path}: a commit failed, so open it again")

    def _position(self, index: int) -> int:
        return self._header.data_offset + index * self._header.stride

    def _slot(self, index: int, record: bytes) -> bytes:
        header = self._header
        if len(record) != header.record_size:
            raise ValueError(f"expected a record of {header.record_size} bytes, got {len(record)}")
        if not header.flags & CHECKSUMS:
            return record
        return (record + U32.pack(header.checksum_of(index, record))).ljust(header.stride, b"\0")

    def _flush(self) -> None:
        self._file.write(self._position(self._written), bytes(self._buffer))
        self._written, self._buffer = self.length, bytearray()

    def _publish(self, journal_count: int, journal_checksum: int) -> None:
        self._header = self._header._replace(
            sequence=self._header.sequence + 1,
            record_count=self._written,
            journal_count=journal_count,
            journal_checksum=journal_checksum,
        )
        for position in _HEADER_POSITIONS:
            self._file.write(position, self._header.to_bytes())
            self._file.sync()

    def _finish(self, journal: dict[int, bytes]) -> None:
        """Copies a published journal to its places, and gives its space back."""
        if journal:
            for index, slot in journal.items():
                self._file.write(self._position(index), slot)
            self._file.sync()
            self._publish(0, 0)
        self._file.truncate(self._position(self._written))
        self.last_commit = Commit(self._header, PlainStorage(self._file, self._header), {})
