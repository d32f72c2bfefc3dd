// This module writes what the classes of records and of unions have in common.
import { rootHasTail, type RootShape } from "../../../runtime/layout/shape.js";
import { type Lines, spaced } from "../common/code.js";
import { factsOf } from "../common/modules.js";
import type { ClassBody } from "./class-body.js";
import { readerName } from "./older-values.js";
import { fileAttributes } from "./record-files.js";
import type { Scope } from "./scope.js";
import { docstring, wrap } from "./syntax.js";

export interface ClassParts {
  /** `struct` names the type's `struct.Struct`, and `format` is its format. */
  readonly struct: string;
  readonly format: string;
  readonly body: ClassBody;
  readonly fields: Lines;
  readonly dtype?: string | undefined;
  /** These lines return the bytes of the fixed part. */
  readonly serialize: Lines;
  /** `serialize_into` tries these lines first. They fall through whenever something is wrong. */
  readonly shortcut?: Lines;
  /** These lines return the value. In them, `raw` is what the struct unpacked. */
  readonly deserialize: Lines;
}

export function dataclass(root: RootShape, parts: ClassParts, scope: Scope): Lines {
  const name = scope.typeName(root);
  const body = spaced([
    docstring(scope.docOf(root)),
    parts.fields,
    classConstants(root, parts, scope),
    ...methods(root, parts, scope),
    olderVersions(root, parts, scope),
    fileAttributes(root, scope.module),
  ]);
  return spaced(
    [
      parts.body.aliases((other) => other !== name),
      [`@${scope.standard("dataclasses", "dataclass")}(slots=True)`, `class ${name}:`, body],
      [
        `${parts.struct} = ${scope.standard("struct", "Struct")}("${parts.format}")`,
        ...parts.body.aliases((other) => other === name),
      ],
    ],
    2,
  );
}

function methods(root: RootShape, parts: ClassParts, scope: Scope): Lines[] {
  const name = scope.typeName(root);
  const path = `"${name}"`;
  const { outside } = parts.body;
  const [any, int, bytes] = [scope.standard("typing", "Any"), "int", "bytes"].map(outside);
  const place = `buffer: ${any}, offset: ${int} = 0`;
  const [classmethod, own] = [`@${outside("classmethod")}`, `"${outside(name)}"`];
  const common = (serialize: Lines, deserialize: Lines): Lines[] => [
    [`def serialize(self) -> ${bytes}:`, serialize],
    [
      `def serialize_into(self, ${place}) -> None:`,
      parts.shortcut ?? [],
      [scope.call("_put", "buffer", "offset", "self.serialize()", path)],
    ],
    [classmethod, `def deserialize(cls, ${place}) -> ${own}:`, deserialize],
  ];
  if (!rootHasTail(root)) {
    return common(parts.serialize, [
      ...unpacking(root, parts.struct, path, scope),
      ...parts.deserialize,
    ]);
  }
  const reading = scope.call("_read_whole", "cls", "buffer", "offset", path);
  return [
    ...common(
      [`return ${scope.call("_write_whole", "self._write_fixed")}`],
      [`value: ${name} = ${reading}`, "return value"],
    ),
    [`def size_of(self) -> ${int}:`, ["return len(self.serialize())"]],
    [
      classmethod,
      `def size_at(cls, ${place}) -> ${int}:`,
      [`return ${scope.call("_size_at", "buffer", "offset", root.size, path)}`],
    ],
    [
      `def _write_fixed(self, ${scope.tail}: ${outside("bytearray")}) -> ${bytes}:`,
      parts.serialize,
    ],
    [
      classmethod,
      // Each module has its own `_Tail`, and a nested type may come from another module.
      `def _read_fixed(cls, buffer: ${bytes}, ${scope.tail}: ${any}) -> ${own}:`,
      [`raw = ${parts.struct}.unpack(buffer)`, ...parts.deserialize],
    ],
  ];
}

function classConstants(
  root: RootShape,
  { dtype, body: { outside } }: ClassParts,
  scope: Scope,
): Lines {
  const { size, version, fingerprint } = factsOf(root, scope.module);
  const classVar = (type: string): string =>
    outside(`${scope.standard("typing", "ClassVar")}[${type}]`);
  return [
    `SIZE: ${classVar("int")} = ${size}`,
    `VERSION: ${classVar("int")} = ${version}`,
    `FINGERPRINT: ${classVar("str")} = "${fingerprint}"`,
    ...(dtype
      ? wrap(`DTYPE: ${classVar("dict[str, typing.Any]")} = ${outside(dtype)}`, 1)
      : [`DTYPE: ${classVar("None")} = None`]),
  ];
}

/** Lists the readers for `fixrec_files`. It is a method, since they stand later in the module. */
function olderVersions(root: RootShape, { body: { outside } }: ClassParts, scope: Scope): Lines {
  const rows = scope.pairing.versionsOf(root).flatMap(({ layout, from, reader }) => {
    const facts = `${layout.version}, "${layout.fingerprint}", ${layout.size}`;
    const owner = reader ? readerName(reader, scope) : "cls";
    return `(${facts}, ${rootHasTail(from) ? "True" : "False"}, ${owner}.deserialize),`;
  });
  if (rows.length === 0) return [];
  return [
    `@${outside("classmethod")}`,
    `def __fixrec_older__(cls) -> ${outside("list[typing.Any]")}:`,
    ["return [", rows, "]"],
  ];
}

/** Gives the lines that set `raw` to what the struct finds in `buffer`, for a type without a tail. */
export function unpacking(root: RootShape, struct: string, path: string, scope: Scope): Lines {
  const refusal = `raise ${scope.call("_no_room", "buffer", "offset", root.size, path)}`;
  return [
    // `struct` would count a negative offset from the end.
    "if offset < 0:",
    [refusal],
    "try:",
    [`raw = ${struct}.unpack_from(buffer, offset)`],
    "except (struct.error, OverflowError):",
    [`${refusal} from None`],
  ];
}
