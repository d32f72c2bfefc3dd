// These Python helpers read and write tails. An empty line ends a helper. They use only the
// built-ins that names.ts reserves.
//
// A class with a tail has `_write_fixed` and `_read_fixed`, which handle its fixed part and take the
// tail as an argument: a `bytearray` that grows, or a `_Tail`. Content is taken in its turn because
// Python evaluates arguments from left to right.
import { MAX_TAIL_BYTES, MAX_TAIL_ELEMENTS } from "../../../runtime/buffer/tail.js";

export const TAIL_HELPERS = String.raw`
_POINTER = struct.Struct("<II")

class _Tail:
    """Holds a tail that is being read, and the start of the content whose turn is next."""
    __slots__ = ("data", "next")
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.next = 0

def _check_tail_size(size: int, path: str) -> None:
    if size > ${MAX_TAIL_BYTES}:
        raise _bad(size, "a tail of up to 256 MiB, in bytes", path)

def _write_whole(write_fixed: typing.Callable[[bytearray], bytes]) -> bytes:
    tail = bytearray()
    fixed = write_fixed(tail)
    return b"".join((fixed, len(tail).to_bytes(4, "little"), tail))

def _size_at(buffer: typing.Any, offset: int, size: int, path: str) -> int:
    offset = operator.index(offset)  # A sum of NumPy's integers could overflow.
    if not 0 <= offset <= memoryview(buffer).nbytes - size - 4:
        raise _no_room(buffer, offset, size + 4, path)
    tail_size: int = struct.unpack_from("<I", buffer, offset + size)[0]
    return size + 4 + tail_size

def _read_apart(cls: typing.Any, fixed: bytes, content: bytes, path: str) -> typing.Any:
    tail = _Tail(content)
    value = cls._read_fixed(fixed, tail)
    if tail.next != len(content):
        found = f"{len(content) - tail.next} bytes left over"
        raise ValueError(f"{path}: expected a tail that its pointers use up, got {found}")
    return value

def _read_whole(cls: typing.Any, buffer: typing.Any, offset: int, path: str) -> typing.Any:
    offset = operator.index(offset)
    whole_size = _size_at(buffer, offset, cls.SIZE, path)
    # The view is released before an error leaves, or an mmap could not be closed.
    with memoryview(buffer).cast("B") as view:
        if offset + whole_size > len(view):
            raise _no_room(buffer, offset, whole_size, path)
        _check_tail_size(whole_size - cls.SIZE - 4, path)
        fixed = view[offset : offset + cls.SIZE].tobytes()
        content = view[offset + cls.SIZE + 4 : offset + whole_size].tobytes()
    return _read_apart(cls, fixed, content, path)

def _write_with_tail(cls: typing.Any, value: typing.Any, tail: bytearray, path: str) -> bytes:
    if not isinstance(value, cls):
        raise _bad(value, f"an instance of {cls.__name__}", path)
    try:
        fixed: bytes = cls._write_fixed(value, tail)
        return fixed
    except ValueError as error:
        raise ValueError(path + str(error).removeprefix(cls.__name__)) from None

def _read_with_tail(cls: typing.Any, fixed: bytes, tail: _Tail, path: str) -> typing.Any:
    try:
        return cls._read_fixed(fixed, tail)
    except ValueError as error:
        raise ValueError(path + str(error).removeprefix(cls.__name__)) from None

def _append(tail: bytearray, content: bytes, path: str) -> bytes:
    start = len(tail)
    _check_tail_size(start + len(content), path)
    tail += content
    return _POINTER.pack(start, len(content))

def _reserve(tail: bytearray, value: typing.Any, bits: int, path: str) -> tuple[int, int, int]:
    count = len(_items(value, 0, ${MAX_TAIL_ELEMENTS}, path))
    start, size = len(tail), (count * bits + 7) // 8
    _check_tail_size(start + size, path)
    tail += bytes(size)
    return start, size, count

def _fill(tail: bytearray, room: tuple[int, int, int], elements: bytes, path: str) -> bytes:
    start, size, count = room
    if len(elements) != size:
        raise ValueError(f"{path}: expected the {count} items that len() counts, got others")
    tail[start : start + size] = elements
    return _POINTER.pack(start, count)

def _bad_pointer(tail: _Tail, start: int, size: int, path: str) -> ValueError:
    if start + size <= len(tail.data):
        return _bad(start, f"content that starts at {tail.next}, in its turn", path)
    expected = f"content within the tail's {len(tail.data)} bytes"
    return ValueError(f"{path}: expected {expected}, got {size} bytes from {start} on")

def _take(tail: _Tail, start: int, size: int, path: str) -> bytes:
    end = start + size
    if start != tail.next or end > len(tail.data):
        raise _bad_pointer(tail, start, size, path)
    tail.next = end
    return tail.data[start:end]

def _follow(tail: _Tail, pointer: bytes, path: str) -> bytes:
    start, size = _POINTER.unpack(pointer)
    return _take(tail, start, size, path)

def _follow_list(tail: _Tail, pointer: bytes, bits: int, path: str) -> tuple[bytes, int]:
    start, count = _POINTER.unpack(pointer)
    if count > ${MAX_TAIL_ELEMENTS}:
        raise _bad(count, "a list of up to 2^26 elements", path)
    return _take(tail, start, (count * bits + 7) // 8, path), count

def _any_bytes(value: typing.Any, path: str) -> bytes:
    if not isinstance(value, (bytes, bytearray, memoryview)):
        raise _bad(value, "bytes", path)
    return bytes(value)

def _encode_text(
    value: typing.Any, path: str, encoding: str = "utf-8", strict: bool = False
) -> bytes:
    if not isinstance(value, str):
        raise _bad(value, "a str", path)
    try:
        return value.encode(encoding)
    except UnicodeError:
        if strict or not encoding.startswith("utf"):
            raise _bad(value, f"text that {encoding} can encode", path) from None
    # Each lone surrogate becomes U+FFFD.
    units = value.encode("utf-16-le", "surrogatepass")
    return units.decode("utf-16-le", "replace").encode(encoding)

def _decode_text(data: bytes, path: str, encoding: str = "utf-8", strict: bool = False) -> str:
    try:
        return data.decode(encoding, "strict" if strict else "replace")
    except UnicodeError as error:
        start = error.args[2]  # The text may be long, so the message shows where it goes wrong.
        raise _bad(data[start : start + 4], f"valid {encoding} at byte {start}", path) from None

def _decode_utf16(data: bytes, path: str, encoding: str, strict: bool = False) -> str:
    if len(data) % 2:
        raise ValueError(f"{path}: expected whole units of UTF-16, got {len(data)} bytes")
    return _decode_text(data, path, encoding, strict)
`;
