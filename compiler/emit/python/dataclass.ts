// This module writes what the classes of records and of unions have in common.
import type { RootShape } from "../../../runtime/layout/shape.js";
import { type Lines, spaced } from "../common/code.js";
import { factsOf } from "../common/modules.js";
import type { ClassBody } from "./class-body.js";
import type { Scope } from "./scope.js";
import { docstring, wrap } from "./syntax.js";

export interface ClassParts {
  /** `struct` names the type's `struct.Struct`, and `format` is its format. */
  readonly struct: string;
  readonly format: string;
  readonly body: ClassBody;
  readonly fields: Lines;
  readonly dtype?: string | undefined;
  readonly serialize: Lines;
  /** `serialize_into` tries these lines first. They fall through whenever something is wrong. */
  readonly shortcut?: Lines;
  /** These lines end `deserialize`. In them, `raw` is what the struct unpacked. */
  readonly deserialize: Lines;
}

export function dataclass(root: RootShape, parts: ClassParts, scope: Scope): Lines {
  const name = scope.typeName(root);
  const { outside } = parts.body;
  const any = outside(scope.standard("typing", "Any"));
  const place = `buffer: ${any}, offset: ${outside("int")} = 0`;
  const body = spaced([
    docstring(scope.docOf(root)),
    parts.fields,
    classConstants(root, parts, scope),
    [`def serialize(self) -> ${outside("bytes")}:`, parts.serialize],
    [
      `def serialize_into(self, ${place}) -> None:`,
      parts.shortcut ?? [],
      [scope.call("_put", "buffer", "offset", "self.serialize()", `"${name}"`)],
    ],
    [
      `@${outside("classmethod")}`,
      `def deserialize(cls, ${place}) -> "${outside(name)}":`,
      unpacking(root, parts.struct, scope),
      parts.deserialize,
    ],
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
