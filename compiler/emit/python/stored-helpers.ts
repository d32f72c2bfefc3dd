// These Python helpers serve time units, `@stored`, `@null`, older versions and the encodings that
// `_write_text` cannot take. An empty line ends a helper. They use only the built-ins that names.ts
// reserves.

export const STORED_HELPERS = String.raw`
def _in_range(count: int, low: int, high: int, value: typing.Any, expected: str, path: str) -> int:
    if low <= count <= high:
        return count
    raise ValueError(f"{path}: expected {expected}, got {value}")

def _older_member(members: dict[int, typing.Any], number: int, name: str, path: str) -> typing.Any:
    if number not in members:
        raise _bad(number, f"a member of {name}", path)
    return members[number]

def _write_microseconds(value: typing.Any, path: str) -> int:
    milliseconds = _write_timestamp(value, path)
    microseconds: int = (value - _EPOCH).microseconds
    return milliseconds * 1000 + microseconds % 1000

def _read_time(count: int, unit_microseconds: int, path: str) -> datetime.datetime:
    try:
        return _EPOCH + datetime.timedelta(0, 0, count * unit_microseconds)
    except OverflowError:
        raise _bad(count, "a time in the years 0001 to 9999", path) from None

def _read_nanoseconds(count: int, path: str) -> int:
    if -62_135_596_800 * 10**9 <= count < 253_402_300_800 * 10**9:
        return count
    raise _bad(count, "a time in the years 0001 to 9999", path)

def _write_comp3(units: int, size: int) -> bytes:
    return bytes.fromhex((f"{-units}d" if units < 0 else f"{units}c").zfill(2 * size))

def _read_comp3(data: bytes, precision: int, path: str) -> int:
    text = data.hex()
    digits, sign = text[:-1], text[-1]
    if digits.isdigit() and sign in "cdf" and len(digits.lstrip("0")) <= precision:
        return -int(digits) if sign == "d" else int(digits)
    expected = f"a packed decimal of up to {precision} digits, with the sign C, D or F"
    raise ValueError(f"{path}: expected {expected}, got 0x{text}")

def _bad_null(sentinel: typing.Any, path: str) -> ValueError:
    return ValueError(f"{path}: this value would be stored as {sentinel}, which means None here")

def _not_null(number: int, sentinel: int, path: str) -> int:
    if number == sentinel:
        raise _bad_null(sentinel, path)
    return number

def _not_null_float(data: bytes, null: bytes, sentinel: str, path: str) -> bytes:
    if data == null:
        raise _bad_null(sentinel, path)
    return data

def _not_nan(value: typing.Any, path: str) -> float:
    number = float(value)
    if number != number:
        raise _bad_null("nan", path)
    return number

def _none_if_nan(number: float) -> float | None:
    return number if number == number else None

def _check_whole(value: str, data: bytes, size: int, pad: bytes, path: str) -> None:
    if len(data) > size:
        raise _bad(value, f"a str of up to {size} bytes", path)
    if data.endswith(pad):
        padding = "spaces" if value.endswith(" ") else "padding"
        raise _bad(value, f"a str without trailing {padding}, which reading would drop", path)

def _write_utf16(
    value: typing.Any, size: int, path: str, encoding: str, pad: str = "\0", strict: bool = False
) -> bytes:
    if not isinstance(value, str) or "\0" in value:
        raise _bad(value, "a str without NUL", path)
    try:
        data = value.encode(encoding)
    except UnicodeError:
        if strict:
            raise _bad(value, "a str without lone surrogates", path) from None
        data = value.encode(encoding, "surrogatepass").decode(encoding, "replace").encode(encoding)
    unit = pad.encode(encoding)
    if strict:
        _check_whole(value, data, size, unit, path)
    if len(data) > size:
        data = data[:size].decode(encoding, "ignore").encode(encoding)  # Whole code points.
    return data + unit * ((size - len(data)) // 2)

def _read_utf16(
    data: bytes, path: str, encoding: str, pad: str = "\0", strict: bool = False
) -> str:
    text = data.decode(encoding, "replace").partition("\0")[0].rstrip(pad)
    if strict and "\ufffd" in text and not data.startswith(text.encode(encoding)):
        raise ValueError(f"{path}: expected UTF-16, got a lone surrogate")
    return text

_CP1252_GAPS = "\x81\x8d\x8f\x90\x9d"  # Python's cp1252 lacks these. Each is its own byte.

def _encode_windows1252(value: typing.Any, path: str) -> bytes:
    if not isinstance(value, str):
        raise _bad(value, "a str", path)
    try:
        return value.encode("cp1252")
    except UnicodeError:
        try:
            return b"".join(c.encode("latin1" if c in _CP1252_GAPS else "cp1252") for c in value)
        except UnicodeError:
            raise _bad(value, "text that Windows-1252 can encode", path) from None

def _decode_windows1252(data: bytes) -> str:
    try:
        return data.decode("cp1252")
    except UnicodeError:
        characters = enumerate(data.decode("latin1"))
        return "".join(
            c if c in _CP1252_GAPS else data[i : i + 1].decode("cp1252") for i, c in characters
        )

def _write_windows1252(
    value: typing.Any, size: int, path: str, pad: bytes = b"\0", strict: bool = False
) -> bytes:
    if not isinstance(value, str) or "\0" in value:
        raise _bad(value, "a str without NUL", path)
    try:
        data = value.encode("cp1252")
    except UnicodeError:
        data = _encode_windows1252(value, path)
    if strict:
        _check_whole(value, data, size, pad, path)
    return data[:size].ljust(size, pad)

def _read_windows1252(data: bytes, pad: bytes = b"\0") -> str:
    data = data.partition(b"\0")[0].rstrip(pad)
    try:
        return data.decode("cp1252")
    except UnicodeError:
        return _decode_windows1252(data)
`;
