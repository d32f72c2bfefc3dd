"""Maps the records of a file as a NumPy array."""

import importlib
import mmap
from typing import Any

from ._disk import File
from ._header import require_size
from ._reader import Commit


def map_array(file: File, commit: Commit, length: int, dtype: dict[str, Any]) -> Any:
    """Returns a read-only array of the first `length` slots of a plain file of format 1."""
    # By name, so that a type checker does not ask for NumPy where nobody uses it.
    numpy = importlib.import_module("numpy")
    header, journal = commit.header, commit.journal
    end = header.data_offset + length * header.stride
    require_size(file, end)
    access = mmap.ACCESS_COPY if journal else mmap.ACCESS_READ
    mapping = mmap.mmap(file.fileno(), end, access=access)
    # These writes change only this process's copy of the pages.
    for index, slot in journal.items():
        if index < length:
            position = header.data_offset + index * header.stride
            mapping[position:position + header.stride] = slot
    slots = memoryview(mapping).toreadonly()[header.data_offset:]
    return numpy.frombuffer(slots, numpy.dtype({**dtype, "itemsize": header.stride}))
