// Python source. An empty line ends a helper. An error's message starts with its path, so a
// container can put its own path in front of that of a part.

export const CONTAINER_HELPERS = String.raw`
def _write_nested(cls, value, path):
    if not isinstance(value, cls):
        raise _bad(value, f"an instance of {cls.__name__}", path)
    try:
        return cls.serialize(value)
    except ValueError as error:
        raise ValueError(path + str(error).removeprefix(cls.__name__)) from None

def _read_nested(cls, data, path):
    try:
        return cls.deserialize(data)
    except ValueError as error:
        raise ValueError(path + str(error).removeprefix(cls.__name__)) from None

def _is_present(data, path):
    if data[0] > 1:
        raise _bad(data[0], "a presence byte of 0 or 1", path)
    return data[0] == 1

def _items(value, fewest, most, path):
    is_ordered = hasattr(value, "__getitem__") and not isinstance(value, (str, dict))
    try:
        if is_ordered and fewest <= len(value) <= most:
            return value
    except TypeError:
        pass
    raise _bad(value, f"a list of {most}" if fewest else f"a list of up to {most}", path)

def _count(count, capacity, path):
    if count > capacity:
        raise _bad(count, f"a count of up to {capacity}", path)
    return count

def _each(items, convert, path):
    results = []
    try:
        for item in items:
            results.append(convert(item))
    except ValueError as error:
        raise ValueError(f"{path}[{len(results)}]{error}") from None
    return results

def _write_items(items, write, path):
    return b"".join(_each(items, write, path))

def _read_items(data, count, size, read, path):
    return _each((data[at : at + size] for at in range(0, count * size, size)), read, path)

def _write_numbers(items, code, check, path):
    try:
        return struct.pack(f"{code[0]}{len(items)}{code[1]}", *items)
    except (struct.error, OverflowError, TypeError):
        _each(items, check, path)
        raise

def _read_numbers(data, count, code):
    return list(struct.unpack_from(f"{code[0]}{count}{code[1]}", data))

def _write_packed(items, width, check, path):
    numbers = _each(items, check, path)
    mask = (1 << width) - 1
    data = bytearray()
    for start in range(0, len(numbers), 8):  # Eight elements fill whole bytes.
        group = enumerate(numbers[start : start + 8])
        data += sum((number & mask) << (i * width) for i, number in group).to_bytes(width, "little")
    return bytes(data[: (len(numbers) * width + 7) // 8])

def _read_packed(data, count, width, read, path):
    mask = (1 << width) - 1
    numbers = (
        int.from_bytes(data[bit // 8 : bit // 8 + 5], "little") >> (bit % 8) & mask
        for bit in range(0, count * width, width)
    )
    return _each(numbers, read, path)
`;
