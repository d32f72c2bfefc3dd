"""Reads each case on standard input, and prints its value and the bytes that it writes back."""

import dataclasses
import datetime
import decimal
import enum
import json
import struct
import sys
import uuid

import schema

EPOCH = datetime.datetime.fromisoformat("1970-01-01T00:00+00:00")


def canonical(value):
    match value:
        case None | bool() | str():
            return value
        case enum.Enum():
            return value.name
        case int() | float():
            return number_text(value)
        case bytes():
            return [str(byte) for byte in value]
        case list():
            return [canonical(item) for item in value]
        case datetime.datetime():
            return str((value - EPOCH) // datetime.timedelta(microseconds=1))
        case datetime.date() | uuid.UUID():
            return str(value)
        case decimal.Decimal():
            return f"{value:f}"
    return {field.name: canonical(getattr(value, field.name)) for field in dataclasses.fields(value)}


def number_text(number):
    if isinstance(number, int):
        return str(number)
    return "NaN" if number != number else struct.pack(">d", number).hex()


def outcome(name, data):
    try:
        value = getattr(schema, name).deserialize(b"abc" + bytes.fromhex(data), 3)
    except ValueError:
        return "refused"
    return {"value": canonical(value), "bytes": written(value)}


def written(value):
    has_tail = hasattr(value, "size_at")
    try:
        size = value.size_of() if has_tail else value.SIZE
        buffer = bytearray(b"\xaa" * (size + 2))
        value.serialize_into(buffer, 1)
    except ValueError:
        return "refused"
    assert buffer == b"\xaa" + value.serialize() + b"\xaa"
    assert not has_tail or value.size_at(buffer, 1) == size
    return buffer[1:-1].hex()


if __name__ == "__main__":
    print(json.dumps([outcome(*case) for case in json.load(sys.stdin)]))
