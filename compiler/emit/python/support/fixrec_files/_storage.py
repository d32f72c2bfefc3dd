"""Where the slots and the tails of a file that is not packed lie."""

from bisect import bisect_right

from ._disk import File
from ._errors import Damage
from ._header import Header, parse_directory, require_size

_GROUP_BYTES = 2048
_SCAN_BYTES = 256 * 1024


class PlainStorage:
    """Finds slots in extents. A file of format 1 counts as one extent."""

    def __init__(self, file: File, header: Header) -> None:
        self._file = file
        self._header = header
        #: Each extent's position, and its first record. `_firsts` ends with the number of slots.
        self._positions: tuple[int, ...]
        self._firsts: list[int]
        #: The position at which a journal starts.
        self.end: int
        if header.format_version == 1:
            self.end = header.data_offset + header.record_count * header.stride
            self._positions, self._firsts = (header.data_offset,), [0, header.record_count]
        else:
            self.end, _, self._positions = parse_directory(file, header)
            self._firsts = self._measure_extents()
        require_size(file, self.end)

    def _measure_extents(self) -> list[int]:
        header = self._header
        group_slots = max(1, _GROUP_BYTES // header.stride)
        firsts, groups, free = [0], 0, header.data_offset
        for position in self._positions:
            if position < free:
                raise self._file.corrupt("the directory's extents overlap")
            groups += max(1, groups // 4)
            firsts.append(groups * group_slots)
            free = position + (firsts[-1] - firsts[-2]) * header.stride
        if free > self.end or firsts[-1] < header.record_count:
            raise self._file.corrupt("the directory's extents do not fit the file")
        return firsts

    def slots(self, index: int, most: int) -> bytes:
        """Returns from 1 to `most` whole slots, starting with that of `index`."""
        stride = self._header.stride
        extent = bisect_right(self._firsts, index) - 1
        count = min(most, self._firsts[extent + 1] - index, _SCAN_BYTES // stride or 1)
        position = self._positions[extent] + (index - self._firsts[extent]) * stride
        data = self._file.read(position, count * stride)
        if len(data) < stride:
            raise Damage("the file is cut off")
        return data[:len(data) - len(data) % stride]

    def tail(self, position: int, size: int) -> bytes:
        # Beside a writer, a slot can be of a later commit, whose tail lies past `end`.
        limit = self.end if position + size <= self.end else self._file.size()
        if self._header.data_offset <= position <= limit - size:
            data = self._file.read(position, size)
            if len(data) == size:
                return data
        raise Damage("its tail lies outside the file")
