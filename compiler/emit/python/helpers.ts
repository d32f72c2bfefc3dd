// Generated code calls these functions. A module gets those that it needs, at its end.
import { CONTAINER_HELPERS } from "./container-helpers.js";
import { SCALAR_HELPERS } from "./scalar-helpers.js";
import { STORED_HELPERS } from "./stored-helpers.js";
import { TAIL_HELPERS } from "./tail-helpers.js";

export const STANDARD_MODULES = [
  "dataclasses",
  "datetime",
  "decimal",
  "enum",
  "operator",
  "reprlib",
  "struct",
  "typing",
  "uuid",
] as const;
export type StandardModule = (typeof STANDARD_MODULES)[number];

const COMMON_HELPERS = `
def _bad(found: typing.Any, expected: str, path: str) -> ValueError:
    is_huge = isinstance(found, int) and found.bit_length() > 128
    shown = "a huge integer" if is_huge else reprlib.repr(found)
    return ValueError(f"{path}: expected {expected}, got {shown}")

def _no_room(buffer: typing.Any, offset: int, size: int, path: str) -> ValueError:
    length = memoryview(buffer).nbytes
    return ValueError(f"{path}: {size} bytes at offset {offset} do not fit in a buffer of {length}")

def _put(buffer: typing.Any, offset: int, data: bytes, path: str) -> None:
    if not 0 <= offset <= memoryview(buffer).nbytes - len(data):
        raise _no_room(buffer, offset, len(data), path)
    struct.pack_into(f"{len(data)}s", buffer, offset, data)
`;

function byName(...sources: string[]): ReadonlyMap<string, string> {
  return new Map(
    sources
      .flatMap((text) => text.trim().split("\n\n"))
      .map((code) => [/\b_\w+/.exec(code)![0], code]),
  );
}

/**
 * A type or a constant gives way to these helpers' names. The list cannot grow, since that would
 * rename what programs import. Any other helper gives way to the schema.
 */
export const RESERVED_HELPERS = byName(COMMON_HELPERS, SCALAR_HELPERS, CONTAINER_HELPERS);

/** This maps each helper's name to its code. */
export const HELPERS: ReadonlyMap<string, string> = new Map([
  ...RESERVED_HELPERS,
  ...byName(STORED_HELPERS, TAIL_HELPERS),
]);
