// The public functions of a record or union. Each checks its buffer and calls an internal one.
import type { FunctionDeclarationStructure } from "ts-morph";
import { type RecordShape, rootHasTail, type RootShape } from "../../../runtime/layout/shape.js";
import { deserializeName, intoName, serializeName } from "../../generated-names.js";
import { functionOf, type Parameter, parametersOf, quote } from "./context.js";

export const BYTES_AND_OFFSET: readonly Parameter[] = [
  ["bytes", "Uint8Array"],
  ["offset", "number", "0"],
];

export function boundsArguments({ size, name }: RootShape): string {
  return `offset, ${size}, ${quote(name)}`;
}

/** Its result is compared with undefined, because V8 takes longer to ask whether a value is truthy. */
const findView = (root: RootShape): string =>
  `const view = $.cheapView(bytes, ${boundsArguments(root)});`;

/** Exported only so that the modules of other schemas can call it. */
export function internal(structure: FunctionDeclarationStructure): FunctionDeclarationStructure {
  return { ...structure, isExported: true };
}

export function sizeNote(root: RootShape): string {
  return `${root.size} ${root.size === 1 ? "byte" : "bytes"}${rootHasTail(root) ? ", and a tail" : ""}.`;
}

/** Names a value's bytes in a doc comment. */
const extent = (root: RootShape): string => (rootHasTail(root) ? "bytes" : `${root.size} bytes`);

export function serializer(root: RootShape): FunctionDeclarationStructure {
  const { name, size } = root;
  const value: Parameter = ["value", name];
  const bytes = bufferParameter(name);
  const target = "Uint8Array | $.Allocate";
  const offset: Parameter = ["offset", "number", "0"];
  const implementation = rootHasTail(root)
    ? functionOf(
        serializeName(name),
        [value, ["bytes", `${target} | undefined`, "undefined"], offset],
        "Uint8Array",
        [`return $.writeWhole(write$${name}, value, bytes, ${boundsArguments(root)});`],
      )
    : functionOf(
        serializeName(name),
        [value, ["bytes", target, `new Uint8Array(${size})`], offset],
        "Uint8Array",
        [
          `if (typeof bytes === "function") bytes = bytes(${size});`,
          findView(root),
          `if (view !== undefined) write$${name}(view, offset, value);`,
          `else $.writeCopy(write$${name}, bytes, offset, ${size}, value);`,
          "return bytes;",
        ],
      );
  return {
    ...implementation,
    isExported: true,
    overloads: [
      {
        docs: [`Writes \`value\` into ${rootHasTail(root) ? "" : `${size} `}new bytes.`],
        isExported: true,
        parameters: parametersOf([value]),
        returnType: "Uint8Array<ArrayBuffer>",
      },
      {
        docs: [
          `Writes \`value\` into the ${extent(root)} at \`offset\`, and gives \`bytes\` back.\nIn their place it takes a function that gives bytes of a size, such as \`pooledBytes\`.`,
        ],
        isExported: true,
        typeParameters: [`${bytes} extends Uint8Array`],
        parameters: [
          ...parametersOf([value, ["bytes", `${bytes} | $.Allocate<${bytes}>`]]),
          { name: "offset", type: "number", hasQuestionToken: true },
        ],
        returnType: bytes,
      },
    ],
  };
}

/** The type parameter must not hide a record that is itself named `B`. */
const bufferParameter = (name: string): string => (name === "B" ? "Bytes" : "B");

/** Gives the statements that call the internal function `read`, with `target` if that is not empty. */
function reading(root: RootShape, read: string, target = ""): string[] {
  if (rootHasTail(root))
    return [`return $.readWhole(${read}, bytes, ${boundsArguments(root)}${target});`];
  return [
    findView(root),
    `return view !== undefined ? ${read}(view, offset${target}) : $.readCopy(${read}, bytes, offset${target});`,
  ];
}

export function deserializer(root: RootShape): FunctionDeclarationStructure {
  const { name } = root;
  return {
    ...functionOf(deserializeName(name), BYTES_AND_OFFSET, name, reading(root, `read$${name}`)),
    isExported: true,
    docs: [`Reads the ${extent(root)} at \`offset\`.`],
  };
}

export function intoDeserializer(record: RecordShape): FunctionDeclarationStructure {
  const { name } = record;
  return {
    ...functionOf(
      intoName(name),
      [["target", name], ...BYTES_AND_OFFSET],
      name,
      reading(record, `fill$${name}`, ", target"),
    ),
    isExported: true,
    docs: ["Sets every field of `target` from the bytes at `offset`, and gives `target` back."],
  };
}
