// What the classes of records and of unions have in common.
import type { RootShape } from "../../../runtime/layout/shape.js";
import { type Lines, spaced } from "../common/code.js";
import { factsOf } from "../common/modules.js";
import type { Scope } from "./scope.js";
import { docstring, wrap } from "./syntax.js";

export interface ClassParts {
  /** The name of the type's `struct.Struct`, and its format. */
  readonly struct: string;
  readonly format: string;
  readonly fields: Lines;
  readonly dtype?: string | undefined;
  readonly serialize: Lines;
  /** Tried first by `serialize_into`. It falls through whenever something is wrong. */
  readonly shortcut?: Lines;
  /** The end of `deserialize`, where `raw` is what the struct unpacked. */
  readonly deserialize: Lines;
}

export function dataclass(root: RootShape, parts: ClassParts, scope: Scope): Lines {
  const name = scope.typeName(root);
  const any = scope.standard("typing", "Any");
  const body = spaced([
    docstring(scope.docOf(root)),
    parts.fields,
    classConstants(root, parts.dtype, scope),
    ["def serialize(self) -> bytes:", parts.serialize],
    [
      `def serialize_into(self, buffer: ${any}, offset: int = 0) -> None:`,
      parts.shortcut ?? [],
      [scope.call("_put", "buffer", "offset", "self.serialize()", `"${name}"`)],
    ],
    [
      "@classmethod",
      `def deserialize(cls, buffer: ${any}, offset: int = 0) -> "${name}":`,
      unpacking(root, parts.struct, scope),
      parts.deserialize,
    ],
  ]);
  return spaced(
    [
      [`@${scope.standard("dataclasses", "dataclass")}(slots=True)`, `class ${name}:`, body],
      [`${parts.struct} = ${scope.standard("struct", "Struct")}("${parts.format}")`],
    ],
    2,
  );
}

function classConstants(root: RootShape, dtype: string | undefined, scope: Scope): Lines {
  const { size, version, fingerprint } = factsOf(root, scope.module);
  const classVar = scope.standard("typing", "ClassVar");
  return [
    `SIZE: ${classVar}[int] = ${size}`,
    `VERSION: ${classVar}[int] = ${version}`,
    `FINGERPRINT: ${classVar}[str] = "${fingerprint}"`,
    ...(dtype
      ? wrap(`DTYPE: ${classVar}[dict] = ${dtype}`, 1)
      : [`DTYPE: ${classVar}[None] = None`]),
  ];
}

function unpacking(root: RootShape, struct: string, scope: Scope): Lines {
  const name = `"${scope.typeName(root)}"`;
  const refusal = `raise ${scope.call("_no_room", "buffer", "offset", root.size, name)}`;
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
