import type { ClassDeclarationStructure } from "ts-morph";
import {
  type FieldShape,
  hasTail,
  type RecordShape,
  rootHasTail,
  type Shape,
} from "../../../runtime/layout/shape.js";
import { viewName } from "../../generated-names.js";
import { setMembers } from "./bits.js";
import {
  advance,
  at,
  type Context,
  type Cursor,
  type Parameter,
  parametersOf,
  quote,
  type Site,
  TAIL,
} from "./context.js";
import { boundsArguments, BYTES_AND_OFFSET } from "./entry-points.js";
import { readField } from "./read.js";
import { StructureKind } from "./ts-morph.js";
import { customOf, typeOf } from "./types.js";
import { memberCode, write } from "./write.js";

const HERE: Cursor = { view: "this.#view", base: "this.#at", offset: 0 };

export function fieldSite(record: RecordShape, field: FieldShape): Site {
  return { path: `${record.name}.${field.name}`, name: `${record.name}$${field.name}` };
}

export function viewClass(record: RecordShape, context: Context): ClassDeclarationStructure {
  // A class cannot have a plain accessor of this name.
  const nameOf = ({ name }: FieldShape): string =>
    name === "constructor" ? `[${quote(name)}]` : name;
  // A nested record shares the tail of the outermost one, whose view passes on where its size is.
  const withTail = <T>(...items: T[]): T[] => (rootHasTail(record) ? items : []);
  const tailAt = (sizeAt: string): string =>
    `$.tailForField(this.#bytes, this.#view, ${sizeAt}, ${quote(record.name)})`;
  const afterFixedPart = `offset + ${record.size}`;
  return {
    kind: StructureKind.Class,
    name: viewName(record.name),
    isExported: true,
    docs: [`Reads and writes single fields of \`${record.name}\` in place.`],
    properties: [
      { name: "#bytes", type: "Uint8Array", isReadonly: true },
      { name: "#view", type: "DataView", isReadonly: true },
      { name: "#at", type: "number" },
      ...withTail({ name: "#tailSizeAt", type: "number" }),
    ],
    ctors: [
      {
        parameters: parametersOf([
          ...BYTES_AND_OFFSET,
          ...withTail<Parameter>(["$tailSizeAt", "number", afterFixedPart]),
        ]),
        statements: [
          `this.#view = $.viewOf(bytes, ${boundsArguments(record)});`,
          "this.#bytes = bytes;",
          "this.#at = offset;",
          ...withTail("this.#tailSizeAt = $tailSizeAt;", `${tailAt("$tailSizeAt")};`),
        ],
      },
    ],
    getAccessors: record.fields.map((field) => {
      const site = fieldSite(record, field);
      const nested = nestedView(field.type, advance(HERE, field.offset), site, context);
      const [returnType, value] = nested ?? [
        typeOf(field.type, context),
        readField(field, HERE, site, context),
      ];
      const head =
        !nested && hasTail(field.type) ? `const ${TAIL} = ${tailAt("this.#tailSizeAt")}; ` : "";
      return {
        name: nameOf(field),
        returnType,
        statements: `${head}return ${value};`,
        ...context.docs(field),
      };
    }),
    setAccessors: record.fields
      .filter(({ type }) => !hasTail(type))
      .map((field) => ({
        name: nameOf(field),
        parameters: [{ name: "value", type: typeOf(field.type, context) }],
        statements: setField(field, fieldSite(record, field), context),
      })),
    methods: [
      {
        name: "$moveTo",
        docs: ["Points this view at the record at `offset` in the same bytes."],
        parameters: [{ name: "offset", type: "number" }],
        returnType: "this",
        statements: [
          `$.checkBounds(this.#bytes, ${boundsArguments(record)});`,
          ...withTail(`${tailAt(afterFixedPart)};`, `this.#tailSizeAt = ${afterFixedPart};`),
          "this.#at = offset;",
          "return this;",
        ],
      },
    ],
  };
}

function nestedView(
  shape: Shape,
  cursor: Cursor,
  site: Site,
  context: Context,
): [type: string, value: string] | undefined {
  if (customOf(shape, context)) return undefined;
  if (shape.kind === "record") {
    const className = context.refer(shape.definition, viewName(shape.definition.name), "class");
    return [
      className,
      `new ${className}(this.#bytes, ${at(cursor)}${hasTail(shape) ? ", this.#tailSizeAt" : ""})`,
    ];
  }
  const inner =
    shape.kind === "optional" && nestedView(shape.value, advance(cursor, 1), site, context);
  if (!inner) return undefined;
  return [
    `${inner[0]} | null`,
    `$.isPresent(${cursor.view}, ${at(cursor)}, ${quote(site.path)}) ? ${inner[1]} : null`,
  ];
}

function setField(field: FieldShape, site: Site, context: Context): string {
  const { type, bits } = field;
  const cursor = advance(HERE, field.offset);
  if (!bits) return write(type, cursor, "value", site, context);
  return setMembers([memberCode(field, "value", site, context)], cursor, "keep");
}
