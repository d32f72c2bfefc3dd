// These Python helpers check and convert scalars. An empty line ends a helper.

export const SCALAR_HELPERS = String.raw`
def _integer(value: typing.Any, low: int, high: int, path: str) -> int:
    try:
        number = operator.index(value)
        if low <= number <= high:
            return number
    except TypeError:
        pass
    raise _bad(value, f"an integer from {low} to {high}", path) from None

def _signed(number: int, width: int) -> int:
    return number - (1 << width) if number >> (width - 1) else number

def _float(value: typing.Any, code: str, path: str) -> typing.Any:
    try:
        struct.pack(code, value)
    except (struct.error, OverflowError, TypeError):
        raise _bad(value, f"a number that f{struct.calcsize(code) * 8} holds", path) from None
    return value

def _flag(value: typing.Any, path: str) -> bool:
    if value is True or value is False:
        return value
    if hasattr(value, "dtype") and value.dtype == bool and value.shape == ():  # From NumPy.
        return bool(value)
    raise _bad(value, "a bool", path)

def _member(cls: typing.Any, value: typing.Any, path: str) -> typing.Any:
    try:
        return cls(operator.index(value))
    except (TypeError, ValueError):
        raise _bad(value, f"a member of {cls.__name__}", path) from None

def _open_member(cls: typing.Any, number: int) -> typing.Any:
    try:
        return cls(number)
    except ValueError:
        return number

def _write_text(
    value: typing.Any,
    size: int,
    path: str,
    encoding: str = "utf-8",
    pad: bytes = b"\0",
    strict: bool = False,
) -> bytes:
    if not isinstance(value, str) or "\0" in value:
        raise _bad(value, "a str without NUL", path)
    try:
        data = value.encode(encoding)
    except UnicodeError:
        if strict or encoding != "utf-8":
            raise _bad(value, f"text that {encoding} can encode", path) from None
        # Each lone surrogate becomes U+FFFD.
        data = value.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace").encode()
    if len(data) > size:
        if strict:
            raise _bad(value, f"a str of up to {size} bytes", path)
        data = data[:size].decode(encoding, "ignore").encode(encoding)  # Whole code points.
    if strict and data.endswith(pad):
        padding = "spaces" if value.endswith(" ") else "padding"
        raise _bad(value, f"a str without trailing {padding}, which reading would drop", path)
    return data.ljust(size, pad)

def _read_text(
    data: bytes, path: str, encoding: str = "utf-8", pad: bytes = b"\0", strict: bool = False
) -> str:
    data = data.partition(b"\0")[0].rstrip(pad)
    try:
        return data.decode(encoding, "strict" if strict else "replace")
    except UnicodeError:
        raise _bad(data, f"valid {encoding}", path) from None

def _write_bytes(value: typing.Any, size: int, path: str) -> bytes:
    if not isinstance(value, (bytes, bytearray, memoryview)) or memoryview(value).nbytes != size:
        raise _bad(value, f"exactly {size} bytes", path)
    return bytes(value)

def _write_uuid(value: typing.Any, path: str) -> bytes:
    if not isinstance(value, uuid.UUID):
        raise _bad(value, "a UUID", path)
    return value.bytes

def _write_decimal(value: typing.Any, precision: int, scale: int, path: str) -> int:
    # In integers, since arithmetic on a Decimal rounds by the thread's context.
    if isinstance(value, decimal.Decimal) and value.is_finite():
        if not value:
            return 0
        if -scale <= value.adjusted() < precision - scale:
            numerator, denominator = value.as_integer_ratio()
            units: int
            units, rest = divmod(numerator * 10**scale, denominator)
            if rest == 0:
                return units
    digits = f"up to {precision - scale} digits before the point and {scale} after"
    raise _bad(value, f"a Decimal with {digits}", path)

def _read_decimal(units: int, precision: int, scale: int, path: str) -> decimal.Decimal:
    if abs(units) >= 10**precision:
        raise _bad(units, f"up to {precision} digits", path)
    return decimal.Decimal(f"{units}E-{scale}")

_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.timezone.utc)

def _write_date(value: typing.Any, path: str) -> int:
    if not isinstance(value, datetime.date) or isinstance(value, datetime.datetime):
        raise _bad(value, "a date", path)
    return value.toordinal() - _EPOCH.toordinal()

def _read_date(days: int, path: str) -> datetime.date:
    try:
        return datetime.date.fromordinal(_EPOCH.toordinal() + days)
    except (OverflowError, ValueError):
        raise _bad(days, "a day in the years 0001 to 9999", path) from None

def _write_timestamp(value: typing.Any, path: str) -> int:
    try:
        if isinstance(value, datetime.datetime) and value.utcoffset() is not None:
            milliseconds = (value - _EPOCH) // datetime.timedelta(milliseconds=1)
            if -62_135_596_800_000 <= milliseconds <= 253_402_300_799_999:
                return milliseconds
    except (OverflowError, TypeError, ValueError):
        pass  # pandas.NaT is a datetime whose methods raise.
    raise _bad(value, "a datetime with a time zone, in the years 0001 to 9999 UTC", path)

def _read_timestamp(milliseconds: int, path: str) -> datetime.datetime:
    try:
        return _EPOCH + datetime.timedelta(milliseconds=milliseconds)
    except OverflowError:
        raise _bad(milliseconds, "a time in the years 0001 to 9999", path) from None
`;
