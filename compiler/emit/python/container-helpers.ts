// In this Python source an empty line ends a helper. An error's message starts with its path, so a
// container can put its own path in front of that of a part.

export const CONTAINER_HELPERS = String.raw`
def _write_nested(cls: typing.Any, value: typing.Any, path: str) -> bytes:
    if not isinstance(value, cls):
        raise _bad(value, f"an instance of {cls.__name__}", path)
    try:
        data: bytes = cls.serialize(value)
        return data
    except ValueError as error:
        raise ValueError(path + str(error).removeprefix(cls.__name__)) from None

def _read_nested(cls: typing.Any, data: bytes, path: str) -> typing.Any:
    try:
        return cls.deserialize(data)
    except ValueError as error:
        raise ValueError(path + str(error).removeprefix(cls.__name__)) from None

def _is_present(data: bytes, path: str) -> bool:
    if data[0] > 1:
        raise _bad(data[0], "a presence byte of 0 or 1", path)
    return data[0] == 1

def _items(value: typing.Any, fewest: int, most: int, path: str) -> typing.Any:
    is_ordered = hasattr(value, "__getitem__") and not isinstance(value, (str, dict))
    try:
        if is_ordered and fewest <= len(value) <= most:
            return value
    except TypeError:
        pass
    raise _bad(value, f"a list of {most}" if fewest else f"a list of up to {most}", path)

def _count(count: int, capacity: int, path: str) -> int:
    if count > capacity:
        raise _bad(count, f"a count of up to {capacity}", path)
    return count

def _each(
    items: typing.Any, convert: typing.Callable[[typing.Any], typing.Any], path: str
) -> list[typing.Any]:
    results: list[typing.Any] = []
    try:
        for item in items:
            results.append(convert(item))
    except ValueError as error:
        raise ValueError(f"{path}[{len(results)}]{error}") from None
    return results

def _write_items(
    items: typing.Any, write: typing.Callable[[typing.Any], bytes], path: str
) -> bytes:
    return b"".join(_each(items, write, path))

def _read_items(
    data: bytes, count: int, size: int, read: typing.Callable[[typing.Any], typing.Any], path: str
) -> list[typing.Any]:
    return _each((data[at : at + size] for at in range(0, count * size, size)), read, path)

def _write_numbers(
    items: typing.Any, code: str, check: typing.Callable[[typing.Any], typing.Any], path: str
) -> bytes:
    try:
        return struct.pack(f"{code[0]}{len(items)}{code[1]}", *items)
    except (struct.error, OverflowError, TypeError):
        _each(items, check, path)
        raise

def _read_numbers(data: bytes, count: int, code: str) -> list[typing.Any]:
    return list(struct.unpack_from(f"{code[0]}{count}{code[1]}", data))

def _write_packed(
    items: typing.Any, width: int, check: typing.Callable[[typing.Any], typing.Any], path: str
) -> bytes:
    numbers = _each(items, check, path)
    mask = (1 << width) - 1
    data = bytearray()
    for start in range(0, len(numbers), 8):  # Eight elements fill whole bytes.
        group = enumerate(numbers[start : start + 8])
        data += sum((number & mask) << (i * width) for i, number in group).to_bytes(width, "little")
    return bytes(data[: (len(numbers) * width + 7) // 8])

def _read_packed(
    data: bytes, count: int, width: int, read: typing.Callable[[typing.Any], typing.Any], path: str
) -> list[typing.Any]:
    mask = (1 << width) - 1
    numbers = (
        int.from_bytes(data[bit // 8 : bit // 8 + 5], "little") >> (bit % 8) & mask
        for bit in range(0, count * width, width)
    )
    return _each(numbers, read, path)
`;
