"""Times generated code beside a bare struct.Struct that fills the same dataclass."""

import dataclasses
import json
import statistics
import struct
import timeit

from records import Sample, Tick

CALLS = 30_000
ROUNDS = 15
CASES = [
    (Sample(1, -(2**40), 3), "<qqq"),
    (Tick(7, 1.5, 99.25, -4, 1, True, 300, 0.5), "<IddiB?Hf"),
]


def nanoseconds(statements, names):
    """The statements take turns, so that a busy moment does not fall on one of them."""
    timers = [timeit.Timer(statement, globals=names) for statement in statements]
    rounds = [[timer.timeit(CALLS) for timer in timers] for _ in range(ROUNDS)]
    return [statistics.median(times) / CALLS * 1e9 for times in zip(*rounds)]


def rows_of(value, code):
    cls, bare = type(value), struct.Struct(code)
    assert value.serialize() == bare.pack(*dataclasses.astuple(value))
    fields = ", ".join(f"value.{field.name}" for field in dataclasses.fields(value))
    sides = {
        "write": ["value.serialize_into(buffer, 8)", f"bare.pack_into(buffer, 8, {fields})"],
        "read": ["cls.deserialize(buffer, 8)", "cls(*bare.unpack_from(buffer, 8))"],
    }
    names = {"cls": cls, "bare": bare, "value": value}
    for write, read in zip(*sides.values()):
        names["buffer"] = bytearray(64)
        exec(write, names)
        assert eval(read, names) == value
    for side, statements in sides.items():
        generated, baseline = nanoseconds(statements, names)
        yield {"record": cls.__name__, "side": side, "generated": generated, "baseline": baseline}


print(json.dumps([row for case in CASES for row in rows_of(*case)]))
