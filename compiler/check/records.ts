import { isCoded, MAX_FIELDS, spell, widthOf } from "../../runtime/layout/shape.js";
import { problems, unitToHold } from "../diagnostics/catalogue.js";
import { shapeOf } from "./shapes.js";
import {
  type BitsNode,
  type FieldNode,
  fieldsOf,
  type PadNode,
  type RecordNode,
} from "../syntax/tree.js";
import {
  type AttributeName,
  describedBy,
  readAttributes,
  statedAlignment,
  statedEndian,
  statedSize,
  TYPE_ATTRIBUTES,
} from "./attributes.js";
import { evaluateWithin } from "./constants.js";
import { checkFieldDefault } from "./defaults.js";
import { checkKeys, declaresKey, KEY_ATTRIBUTES } from "./keys.js";
import type { BitsModel, FieldModel, PadModel, RecordModel, Scope, TypeModel } from "./model.js";
import { checkMemberNames } from "./names.js";
import { checkType, checkWholeBytes, SIZE_RANGE, type TypeLimit } from "./types.js";
import { applyAttributes } from "./type-attributes.js";

/** The bytes of each unit of `bits`, by its name. */
export const UNIT_SIZES = new Map(Array.from({ length: 16 }, (_, i) => [`u${8 * (i + 1)}`, i + 1]));

const IN_BITS: TypeLimit = {
  suits: /^(bit|[ui](8|16|24|32))$/,
  kinds: ["enum", "alias"],
  hint: "The members of `bits` are `bit`, integers of up to 32 bits, and enums.",
};

export function checkRecord(node: RecordNode, scope: Scope): RecordModel | undefined {
  const { reporter } = scope;
  // Keys can be repeated and take arguments here, so they are read apart from the rest.
  const others = node.attributes.filter((attribute) => !declaresKey(attribute));
  const attributes = readAttributes(
    { attributes: others },
    ["endian", "aligned", "size", "was", ...KEY_ATTRIBUTES],
    scope,
  );
  const fields = fieldsOf(node);
  const { text: name, span } = node.name;
  if (fields.length > MAX_FIELDS)
    return reporter.report(span, problems.tooManyFields(name, fields.length));
  checkMemberNames("field", fields, reporter);
  const size = statedSize(attributes, scope);
  // A refused attribute may have been meant as `@aligned`, and then the size says nothing.
  const isSizeKnown = Object.keys(attributes).length === others.length;
  const members = node.members.map((member) => {
    if (member.kind === "bits") return checkBits(member, scope);
    return member.kind === "pad" ? checkPad(member, scope) : checkField(member, false, scope);
  });
  const checked = members
    .flatMap<FieldModel | PadModel | undefined>((member) =>
      member?.kind === "bits" ? member.members : [member],
    )
    .filter((member) => member?.kind === "field");
  const keys = checkKeys(node, checked, scope);
  if (node.broken || !members.every((member) => member !== undefined)) return undefined;
  if (fields.length === 0) return reporter.report(span, problems.empty("record", name, "field"));
  return {
    kind: "record",
    ...describedBy(node, attributes),
    endian: statedEndian(attributes) ?? scope.endian,
    maxAlignment: statedAlignment(attributes, scope),
    statedSize: isSizeKnown ? size : undefined,
    members,
    keys,
  };
}

function checkPad(node: PadNode, scope: Scope): PadModel | undefined {
  const size = evaluateWithin(node.size, SIZE_RANGE, "the size of `pad`", scope);
  return size ? { kind: "pad", size } : undefined;
}

function checkField(node: FieldNode, inBits: boolean, scope: Scope): FieldModel | undefined {
  const allowed: AttributeName[] = [
    ...(inBits ? (["ref"] as const) : TYPE_ATTRIBUTES),
    "was",
    ...KEY_ATTRIBUTES,
  ];
  const attributes = readAttributes(node, allowed, scope);
  const bare = checkType(node.type, scope, 1, inBits ? IN_BITS : undefined);
  if (!bare) return undefined;
  const type = applyAttributes(bare, attributes, scope);
  const literal = node.default && checkFieldDefault(node.default, shapeOf(type), scope);
  if (inBits && bitWidth(type) === undefined) {
    return scope.reporter.report(node.type.span, problems.notInBits(spell(shapeOf(type))));
  }
  if (!inBits && !checkWholeBytes(type, node.type.span, scope, node.name.text)) return undefined;
  return { kind: "field", ...describedBy(node, attributes), type, default: literal };
}

function bitWidth(type: TypeModel): number | undefined {
  const shape = shapeOf(type);
  const bits = isCoded(shape) && shape.kind !== "bool" ? widthOf(shape).bits : Infinity;
  return bits <= 32 ? bits : undefined;
}

function bitsUsed(members: readonly (FieldModel | PadModel)[]): number {
  return members.reduce(
    (sum, member) => sum + (member.kind === "pad" ? member.size : bitWidth(member.type)!),
    0,
  );
}

function unitHint(members: readonly (FieldModel | PadModel | undefined)[]): string | undefined {
  const isKnown = members.length > 0 && members.every((member) => member !== undefined);
  return isKnown ? unitToHold(bitsUsed(members)) : undefined;
}

function checkBits(node: BitsNode, scope: Scope): BitsModel | undefined {
  const { text, span } = node.unit;
  const { msbFirst } = readAttributes(node, ["msbFirst"], scope);
  const unitSize = UNIT_SIZES.get(text);
  const members = node.members.map((member) =>
    member.kind === "pad" ? checkPad(member, scope) : checkField(member, true, scope),
  );
  if (!unitSize) {
    return scope.reporter.report(
      span,
      problems.notAllowed(
        "the unit of `bits`",
        "a multiple of 8 bits, from `u8` to `u128`",
        span,
        unitHint(members),
      ),
    );
  }
  if (node.broken || !members.every((member) => member !== undefined)) return undefined;
  const used = bitsUsed(members);
  if (used === unitSize * 8)
    return { kind: "bits", unitSize, msbFirst: msbFirst !== undefined, members };
  return scope.reporter.report(span, problems.bitsNotFilled(unitSize * 8, used));
}
