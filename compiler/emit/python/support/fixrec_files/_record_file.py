"""A record file as a sequence of values."""

import io
import operator
import os
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from typing import Any, SupportsIndex, TypeVar, overload

from ._arrays import map_array
from ._disk import File, create_locked, open_locked
from ._errors import RecordFileError
from ._header import CHECKSUMS, PACKED, TAILS, Header, Layout, parse_layout, read_layout
from ._reader import Reader, read_commit
from ._versions import Version, versions_of
from ._writer import Writer, empty_file

T = TypeVar("T")


class RecordFile(Sequence[T]):
    """The records of a file, as values of a generated class. Use `create` or `open` to get one.

    Leaving a `with` block closes the file. That commits, unless the block raised an exception.
    """

    def __init__(self, file: File, cls: type[T], write: bool) -> None:
        self._file = file
        self._class: Any = cls
        self._source: Reader | Writer
        try:
            commit = read_commit(file)
            layout = read_layout(file, commit.header)
            self._version = _version_in(file, commit.header, layout, cls)
            if write:
                self._require_plain(commit.header, "write to")
                self._source = Writer(file, commit)
                self._source.recover(layout)
            else:
                self._source = Reader(file, commit)
        except BaseException:
            file.close()
            raise

    @staticmethod
    def create(
        path: str | os.PathLike[str], cls: type[T], *, checksums: bool = True
    ) -> "RecordFile[T]":
        """Makes a new file, open to write. Raises `FileExistsError` if the path is taken."""
        _require_no_tail(cls)
        own: Any = cls
        flags = own.__fixrec_flags__ | (CHECKSUMS if checksums else 0)
        content = empty_file(parse_layout(own.__fixrec_layout__.encode()), flags)
        return RecordFile(create_locked(os.fsdecode(path), content), cls, write=True)

    @staticmethod
    def open(path: str | os.PathLike[str], cls: type[T], write: bool = False) -> "RecordFile[T]":
        """Opens a file. To write, raises `BlockingIOError` if another writer has it."""
        if not write:
            return RecordFile(File(os.fsdecode(path), "r"), cls, write=False)
        _require_no_tail(cls)
        return RecordFile(open_locked(os.fsdecode(path)), cls, write=True)

    @property
    def closed(self) -> bool:
        """Tells whether the file has been closed."""
        return self._file.closed

    def __len__(self) -> int:
        self._require_open()
        return self._source.length

    @overload
    def __getitem__(self, index: SupportsIndex) -> T:
        ...

    @overload
    def __getitem__(self, index: slice) -> list[T]:
        ...

    def __getitem__(self, index: SupportsIndex | slice) -> T | list[T]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        at = self._resolve(index)
        return self._decode(self._source.record(at), at)

    def __iter__(self) -> Iterator[T]:
        self._require_open()
        for index, record in enumerate(self._source.records()):
            yield self._decode(record, index)
            self._require_open()

    def __setitem__(self, index: SupportsIndex, value: T) -> None:
        self._writer().replace(self._resolve(index), self._encode(value))

    def append(self, value: T) -> int:
        """Adds a record, and returns its index."""
        return self._writer().append(self._encode(value))

    def commit(self) -> None:
        """Makes all changes since the last commit durable, as one."""
        self._writer().commit()

    def rollback(self) -> None:
        """Drops all changes since the last commit."""
        self._writer().rollback()

    def array(self, *, verify: bool = True) -> Any:
        """Returns a read-only NumPy array that is mapped on the file, and outlives `close`.

        This first checks every checksum, unless `verify` is false.
        """
        length, source = len(self), self._source
        header = source.last_commit.header
        if self._class.DTYPE is None:
            raise TypeError(f"{self._class.__name__} has no DTYPE, so NumPy cannot show it")
        self._require_plain(header, "map")
        if isinstance(source, Writer) and (source.has_changes or source.has_failed):
            raise io.UnsupportedOperation(f"{self._file.path}: commit the changes before mapping")
        if verify and header.flags & CHECKSUMS:
            for _ in Reader(self._file, source.last_commit).records():
                pass
        return map_array(self._file, source.last_commit, length, self._class.DTYPE)

    def close(self) -> None:
        """Commits and closes. The file is closed even if the commit fails."""
        with closing(self._file):
            if not self.closed and isinstance(self._source, Writer) and not self._source.has_failed:
                self._source.commit()

    def __enter__(self) -> "RecordFile[T]":
        self._require_open()
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is None:
            self.close()
            return
        # The rollback only gives space back, so its failure must not hide the block's exception.
        with closing(self._file), suppress(OSError):
            if not self.closed and isinstance(self._source, Writer):
                self._source.rollback()

    def _require_open(self) -> None:
        if self._file.closed:
            raise ValueError(f"{self._file.path}: the file is closed")

    def _require_plain(self, header: Header, action: str) -> None:
        if header.flags & PACKED:
            cause = "is packed. Run `fixrec unpack` first"
        elif self._version.FINGERPRINT != self._class.FINGERPRINT:
            cause = f"has the older version {self._version.VERSION}. Run `fixrec migrate` first"
        elif header.format_version != 1:
            cause = "has keys"
        else:
            return
        raise self._file.incompatible(f"Python cannot {action} a file that {cause}")

    def _writer(self) -> Writer:
        self._require_open()
        if not isinstance(self._source, Writer):
            raise io.UnsupportedOperation(f"{self._file.path}: changing it needs write=True")
        return self._source

    def _resolve(self, index: SupportsIndex) -> int:
        at, length = operator.index(index), len(self)
        if not -length <= at < length:
            raise IndexError(f"{self._file.path}: there is no record {at} among its {length}")
        return at % length

    def _decode(self, record: bytes, index: int) -> T:
        try:
            return self._version.deserialize(record)
        except ValueError as error:
            text = f"{self._file.path}: record {index}: {error}"
            raise RecordFileError(text, "invalid-bytes", index) from None

    def _encode(self, value: Any) -> bytes:
        if not isinstance(value, self._class):
            raise TypeError(f"expected a {self._class.__name__}, got a {type(value).__name__}")
        record: bytes = value.serialize()
        return record


def _require_no_tail(cls: type[T]) -> None:
    if versions_of(cls)[0]._has_tail:
        text = f"{cls.__name__} has a tail, and Python can only read files of such a type"
        raise RecordFileError(text, "incompatible")


def _version_in(file: File, header: Header, layout: Layout, cls: type[T]) -> Version[T]:
    """Returns the version that has the file's fingerprint: today's, or else the file's own."""
    versions = versions_of(cls)
    matches = [each for each in versions if each.FINGERPRINT == layout.fingerprint]
    if not matches:
        raise file.incompatible(
            f"it holds {layout.name!r} of version {layout.version!r}, whose fingerprint "
            f"{layout.fingerprint} is that of no version of {cls.__name__} that this code knows. "
            "Open it with its own type, or generate from a schema whose lock file records it"
        )
    preferred = (each for each in matches if each is versions[0] or each.VERSION == layout.version)
    version = next(preferred, matches[0])
    if (version.SIZE, version._has_tail) != (header.record_size, bool(header.flags & TAILS)):
        raise file.corrupt("the header does not fit its fingerprint")
    return version
