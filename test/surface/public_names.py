"""Prints the public names of the modules that the arguments name, alike in every release of Python."""

import dataclasses
import enum
import importlib
import inspect
import sys

OPERATORS = {"__len__", "__getitem__", "__setitem__", "__iter__", "__enter__", "__exit__"}


def parameters(function):
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return str(signature.replace(parameters=bare, return_annotation=signature.empty))


def members(cls):
    if issubclass(cls, enum.Enum):
        return [member.name for member in cls]
    if issubclass(cls, Exception):
        return list(vars(cls("")))
    is_data = dataclasses.is_dataclass(cls)
    fields = [field.name for field in dataclasses.fields(cls)] if is_data else []
    names = fields + sorted(set(vars(cls)) - set(fields))
    lines = []
    for name in names:
        if name.startswith("_") and name not in OPERATORS and (is_data or name != "__init__"):
            continue
        value = getattr(cls, name, None)
        lines.append(name + parameters(value) if callable(value) else name)
    return lines


for module in map(importlib.import_module, sys.argv[1:]):
    print(module.__name__)
    for name in module.__all__:
        value = getattr(module, name)
        if isinstance(value, type):
            print(f"  {name}({value.__bases__[0].__name__})")
            print("".join(f"    {line}\n" for line in members(value)), end="")
        else:
            print(f"  {name}{parameters(value) if inspect.isfunction(value) else ''}")
