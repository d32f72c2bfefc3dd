"""The versions of a type that its generated class can read."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from ._header import TAILS

T = TypeVar("T")


@dataclass(frozen=True)
class Version(Generic[T]):
    """Reads the bytes of one version of a type as today's class."""

    VERSION: int
    FINGERPRINT: str
    #: The size in that version, without any tail.
    SIZE: int
    _has_tail: bool = field(repr=False)
    _read: Callable[[Any, int], T] = field(repr=False)

    def deserialize(self, buffer: Any, offset: int = 0) -> T:
        """Returns a new value. Raises `ValueError` for a short buffer or bad bytes."""
        return self._read(buffer, offset)


def versions_of(cls: type[T]) -> list[Version[T]]:
    """Lists the versions from today's to the oldest."""
    if not hasattr(cls, "__fixrec_flags__"):
        raise TypeError(f"expected a record or a union that fixrec generated, got {cls!r}")
    own: Any = cls
    has_tail = bool(own.__fixrec_flags__ & TAILS)
    today = Version(own.VERSION, own.FINGERPRINT, own.SIZE, has_tail, own.deserialize)
    older = own.__fixrec_older__() if hasattr(cls, "__fixrec_older__") else []
    return [today, *(Version(*row) for row in reversed(older))]


def at_version(cls: type[T], version: int) -> Version[T]:
    """Returns the reader of a version that the lock file records, or of today's."""
    versions = versions_of(cls)
    for candidate in versions:
        if candidate.VERSION == version:
            return candidate
    known = ", ".join(str(candidate.VERSION) for candidate in reversed(versions))
    raise ValueError(f"{cls.__name__} has no version {version!r}, only {known}")
