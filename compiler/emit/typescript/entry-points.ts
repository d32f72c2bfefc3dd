// The public functions of a record or union. Each checks its buffer and calls an internal one.
import type { FunctionDeclarationStructure } from "ts-morph";
import type { RecordShape, RootShape } from "../../../runtime/layout/shape.js";
import { deserializeName, intoName, serializeName } from "../../generated-names.js";
import { functionOf, type Parameter, parametersOf, quote } from "./context.js";

export const BYTES_AND_OFFSET: readonly Parameter[] = [
  ["bytes", "Uint8Array"],
  ["offset", "number", "0"],
];

export function boundsArguments({ size, name }: RootShape): string {
  return `offset, ${size}, ${quote(name)}`;
}

const findView = (root: RootShape): string =>
  `const view = $.cheapView(bytes, ${boundsArguments(root)});`;

/** Exported only so that the modules of other schemas can call it. */
export function internal(structure: FunctionDeclarationStructure): FunctionDeclarationStructure {
  return { ...structure, isExported: true };
}

export function serializer(root: RootShape): FunctionDeclarationStructure {
  const { name, size } = root;
  const value: Parameter = ["value", name];
  const parameters: Parameter[] = [
    value,
    ["bytes", "Uint8Array", `new Uint8Array(${size})`],
    ["offset", "number", "0"],
  ];
  return {
    ...functionOf(serializeName(name), parameters, "Uint8Array", [
      findView(root),
      `if (view) write$${name}(view, offset, value);`,
      `else $.writeCopy(write$${name}, bytes, offset, ${size}, value);`,
      "return bytes;",
    ]),
    isExported: true,
    overloads: [
      {
        docs: [`Writes \`value\` into ${size} new bytes.`],
        isExported: true,
        parameters: parametersOf([value]),
        returnType: "Uint8Array<ArrayBuffer>",
      },
      {
        docs: [`Writes \`value\` into the ${size} bytes at \`offset\`, and gives \`bytes\` back.`],
        isExported: true,
        typeParameters: [`${bufferParameter(name)} extends Uint8Array`],
        parameters: [
          ...parametersOf([value, ["bytes", bufferParameter(name)]]),
          { name: "offset", type: "number", hasQuestionToken: true },
        ],
        returnType: bufferParameter(name),
      },
    ],
  };
}

/** The type parameter must not hide a record that is itself named `B`. */
const bufferParameter = (name: string): string => (name === "B" ? "Bytes" : "B");

export function deserializer(root: RootShape): FunctionDeclarationStructure {
  const { name, size } = root;
  return {
    ...functionOf(deserializeName(name), BYTES_AND_OFFSET, name, [
      findView(root),
      `return view ? read$${name}(view, offset) : $.readCopy(read$${name}, bytes, offset);`,
    ]),
    isExported: true,
    docs: [`Reads the ${size} bytes at \`offset\`.`],
  };
}

export function intoDeserializer(record: RecordShape): FunctionDeclarationStructure {
  const { name } = record;
  return {
    ...functionOf(intoName(name), [["target", name], ...BYTES_AND_OFFSET], name, [
      findView(record),
      `return view ? fill$${name}(view, offset, target) : $.readCopy(fill$${name}, bytes, offset, target);`,
    ]),
    isExported: true,
    docs: ["Sets every field of `target` from the bytes at `offset`, and gives `target` back."],
  };
}
