// The statements that check and write the fields of a record.
import {
  type CodedShape,
  type FieldShape,
  gapsOf,
  isCoded,
  isLittle,
  type RecordShape,
  sizeOf,
  widthOf,
} from "../../../runtime/layout/shape.js";
import { fieldGroups } from "../common/modules.js";
import { setMembers } from "./bits.js";
import { checkInPlace, checkType, isCheckedInPlace, localName } from "./checks.js";
import { advance, type Context, START } from "./context.js";
import { encode } from "./integers.js";
import { customOf } from "./types.js";
import { fieldSite } from "./view.js";
import { memberCode, write, zero } from "./write.js";

/** The sizes of the stores that several fields may share, the larger first. */
const SHARED_STORE_BYTES = [4, 2];

/** Writes `value` in the order of its bytes, padding included. */
export function writeFields(record: RecordShape, context: Context): string[] {
  const byOffset = new Map(
    gapsOf(record).map(({ offset, size }) => [offset, zero(advance(START, offset), size)]),
  );
  for (const fields of storesOf(record, context))
    byOffset.set(fields[0]!.offset, writeStore(fields, record, context));
  const inOrder = [...byOffset].sort(([a], [b]) => a - b).map(([, statement]) => statement);
  const locals = record.fields.map(({ name }) =>
    localName(name) === name ? name : `${name}: ${localName(name)}`,
  );
  return [
    checkType("value", "object", record.name),
    `const { ${locals.join(", ")} } = value;`,
    ...inOrder,
  ];
}

/**
 * Groups the fields that one store writes: the members of one `bits`, or neighbours that fill a word.
 * V8 checks a DataView anew for each store, which takes longer than joining small integers does.
 */
function storesOf({ fields }: RecordShape, context: Context): FieldShape[][] {
  const stores: FieldShape[][] = [];
  const groups = fieldGroups(fields);
  const leaders = groups.map((group) => group[0]!);
  for (let i = 0; i < groups.length;) {
    const word = SHARED_STORE_BYTES.map((size) => fillingOf(leaders, i, size, context)).find(
      (filling) => filling.length > 1,
    );
    stores.push(word ?? groups[i]!);
    i += word?.length ?? 1;
  }
  return stores;
}

/** Gives the integers, enums and booleans from `first` on that fill `size` bytes in one byte order, or none. */
function fillingOf(
  fields: readonly FieldShape[],
  first: number,
  size: number,
  context: Context,
): FieldShape[] {
  const start = fields[first]!.offset;
  const filling: FieldShape[] = [];
  let filled = 0;
  for (const field of fields.slice(first, first + size)) {
    const { type, offset, bits } = field;
    const isNext = offset === start + filled && filled < size;
    if (!isNext || bits || !isCoded(type) || customOf(type, context)) break;
    filling.push(field);
    filled += sizeOf(type);
  }
  return filled === size && new Set(byteOrders(filling)).size <= 1 ? filling : [];
}

/** Says for each field of several bytes whether it is little-endian. */
function byteOrders(fields: readonly FieldShape[]): boolean[] {
  return fields.filter(({ type }) => sizeOf(type) > 1).map(({ type }) => isLittle(type));
}

function writeStore(fields: readonly FieldShape[], record: RecordShape, context: Context): string {
  const first = fields[0]!;
  const cursor = advance(START, first.offset);
  if (first.bits) {
    const members = fields.map((field) =>
      memberCode(field, localName(field.name), fieldSite(record, field), context),
    );
    return setMembers(members, cursor, "clear");
  }
  if (fields.length > 1) return writeNeighbours(fields, record, context);
  return write(first.type, cursor, localName(first.name), fieldSite(record, first), context);
}

/** Checks the fields in their order, and stores them as if they were the members of one `bits`. */
function writeNeighbours(
  fields: readonly FieldShape[],
  record: RecordShape,
  context: Context,
): string {
  const start = fields[0]!.offset;
  const unitSize = fields.reduce((sum, { type }) => sum + sizeOf(type), 0);
  const isBig = byteOrders(fields).includes(false);
  const members = fields.map((field) => {
    const type = field.type as CodedShape;
    const before = field.offset - start;
    const shift = 8 * (isBig ? unitSize - before - sizeOf(type) : before);
    const { path } = fieldSite(record, field);
    const variable = localName(field.name);
    const code = `code$${field.name}`;
    return {
      place: { unitSize, shift, ...(isBig && { bigEndian: true as const }) },
      width: widthOf(type),
      ...(isCheckedInPlace(type)
        ? checkInPlace(type, variable, path)
        : { check: `const ${code} = ${encode(type, variable, path, context)};`, code }),
    };
  });
  const checks = members.map(({ check }) => check).join(" ");
  return `${checks} ${setMembers(members, advance(START, start), "clear")}`;
}
