// A slot is one item of a record's `struct.Struct`: a field, or a unit of `bits`.
import {
  type CodedShape,
  type FieldShape,
  fieldSize,
  isLittle,
  type RecordShape,
  type Shape,
  sizeOf,
  widthOf,
} from "../../../runtime/layout/shape.js";
import { numberCode } from "./numbers.js";
import { isNullable } from "./sentinels.js";

/**
 * The struct takes the byte order of the record's `bits`, which all have one, or else of its first
 * wide number.
 */
export function isLittleStruct({ fields }: RecordShape): boolean {
  const unit = fields.find(({ bits }) => bits && bits.unitSize > 1)?.bits;
  const number = fields
    .map(({ type, bits }) => (bits ? undefined : packedAs(type)))
    .find((type) => type && numberCode(type) && sizeOf(type) > 1);
  return isLittle(unit ?? number ?? {});
}

/** Gives the type that `struct` sees. A float under `@null` stays bytes, which keep −0 from 0. */
function packedAs(type: Shape): Shape {
  return isNullable(type) && type.value.kind !== "float" ? type.value : type;
}

/** Gives the letter with which a struct of this byte order takes the type as a number, if it can. */
export function slotCode(type: Shape, little: boolean): string | undefined {
  const packed = packedAs(type);
  return isLittle(packed) === little || sizeOf(type) === 1 ? numberCode(packed) : undefined;
}

/** `codes` has an entry for each of the groups. All other bytes are padding. */
export function formatOf(
  record: RecordShape,
  groups: readonly FieldShape[][],
  codes: readonly string[],
): string {
  const padding = (size: number): string[] => (size > 0 ? [`${size}x`] : []);
  let end = 0;
  const items = groups.flatMap(([field], i) => {
    const gap = field!.offset - end;
    end = field!.offset + fieldSize(field!);
    return [...padding(gap), codes[i]!];
  });
  return (isLittleStruct(record) ? "<" : ">") + [...items, ...padding(record.size - end)].join(" ");
}

/** Gives a member's bits as an unsigned number. `unit` binds as tightly as a call. */
export function memberBits(type: CodedShape, shift: number, unit: string): string {
  return `${shift === 0 ? unit : `${unit} >> ${shift}`} & ${maskOf(type)}`;
}

export function maskOf(type: CodedShape): string {
  return `0x${(2 ** widthOf(type).bits - 1).toString(16).toUpperCase()}`;
}
