// The canonical form is specified in docs/layout.md. Stored data depends on it: it can never change.
import { toHex } from "../buffer/hex.js";
import type { Member, Ordered } from "./layout.js";
import { orderSuffix, scalarFacts } from "./scalars.js";
import { sha256 } from "./sha256.js";
import {
  type ArmShape,
  countSize,
  type FieldShape,
  isScalar,
  type NamedShape,
  type Shape,
  sizeOf,
  spellWidth,
} from "./shape.js";

const digests = /* @__PURE__ */ new WeakMap<NamedShape, string>();

export function fingerprintOf(definition: NamedShape): string {
  return digestOf(definition).slice(0, 16);
}

/** A nested type stands in its parent's form as its digest, so each type is spelled out once. */
function digestOf(definition: NamedShape): string {
  let digest = digests.get(definition);
  if (digest === undefined) {
    digest = toHex(sha256(new TextEncoder().encode(canonicalForm(definition))));
    digests.set(definition, digest);
  }
  return digest;
}

function canonicalForm(definition: NamedShape): string {
  return canonicalLines(definition).join("\n") + "\n";
}

function canonicalLines(definition: NamedShape): string[] {
  if (definition.kind === "enum") {
    return [
      `enum ${spellWidth(definition)} ${definition.open ? "open" : "closed"}`,
      ...byNumber(definition.members).map(({ number, name }) => `${number} ${name}`),
    ];
  }
  const head = `${definition.kind} ${definition.name} ${definition.size}`;
  if (definition.kind === "record") return [head, ...definition.fields.map(canonicalField)];
  return [
    `${head} ${unsignedUnit(definition.tagSize, definition)}`,
    ...byNumber(definition.arms).map(canonicalArm),
  ];
}

function canonicalArm({ number, name, type, reply }: ArmShape): string {
  if (!reply) return `${number} ${name}${type ? ` ${canonicalType(type)}` : ""}`;
  const sides = [type, reply.type].map((side) => (side ? canonicalType(side) : "()"));
  return `${number} ${name} ${sides.join(" -> ")}`;
}

function canonicalField({ offset, name, type, bits }: FieldShape): string {
  if (!bits) return `${offset} ${name} ${canonicalType(type)}`;
  // The unit has the byte order, so its member has none.
  const member = canonicalType(type).replace(/[lb]e$/, "");
  return `${offset} ${name} bits(${unsignedUnit(bits.unitSize, bits)},${bits.shift},${member})`;
}

export function canonicalType(shape: Shape): string {
  if (isScalar(shape)) return scalarFacts(shape).canonical(shape);
  switch (shape.kind) {
    case "array":
      return `array(${shape.length},${canonicalType(shape.element)})`;
    case "list":
      return `list(${unsignedUnit(countSize(shape), shape)},${shape.length},${canonicalType(shape.element)})`;
    case "tailList":
      return `list(..,${canonicalType(shape.element)})`;
    case "optional":
      return shape.null === undefined
        ? `optional(${canonicalType(shape.value)})`
        : `nullable(${shape.null},${canonicalType(shape.value)})`;
    case "enum":
      return `enum(${digestOf(shape.definition)})${orderSuffix(sizeOf(shape), shape)}`;
    case "record":
    case "union":
      return `${shape.kind}(${digestOf(shape.definition)})`;
  }
}

function unsignedUnit(size: number, order: Ordered): string {
  return `u${size * 8}${orderSuffix(size, order)}`;
}

function byNumber<T extends Member>(choices: readonly T[]): T[] {
  return [...choices].sort((a, b) => a.number - b.number);
}
