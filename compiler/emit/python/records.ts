// A record is one `struct.Struct`. A field that `struct` has no letter for passes through it as bytes.
import {
  type CodedShape,
  type FieldShape,
  isLittle,
  type RecordShape,
  sizeOf,
  widthOf,
} from "../../../runtime/layout/shape.js";
import type { Lines } from "../common/code.js";
import { fieldGroups, placeNote, unsignedShape } from "../common/modules.js";
import { isNumber } from "../common/numbers.js";
import { ClassBody } from "./class-body.js";
import { dataclass } from "./dataclass.js";
import { dtypeOf } from "./dtype.js";
import { fieldNamesOf } from "./names.js";
import {
  fromBits,
  fromNumber,
  isStructNative,
  numberCode,
  numberFromBytes,
  numberToBytes,
  toNumber,
} from "./numbers.js";
import type { Scope } from "./scope.js";
import { isNullable, nullableFromInteger, nullableToInteger } from "./sentinels.js";
import { formatOf, isLittleStruct, maskOf, memberBits, slotCode } from "./slots.js";
import { comments, wrap } from "./syntax.js";
import { annotation, fromBytes, toBytes } from "./values.js";

interface Field extends FieldShape {
  /** `value` and `path` are Python expressions. */
  readonly value: string;
  readonly path: string;
}

/** A member of `bits` always has a type that is stored as an integer. */
interface BitField extends Field {
  readonly type: CodedShape;
}

interface Slot {
  readonly code: string;
  readonly write: string;
  /** Each field in the slot has one expression that reads it. */
  readonly reads: readonly string[];
  /** This statement names the field in an error, after `struct` has refused it. */
  readonly check?: string;
}

const PACK_ERRORS = "except (struct.error, OverflowError, TypeError):";

export function recordClass(record: RecordShape, scope: Scope): Lines {
  const names = scope.partNames(record.fields, fieldNamesOf(record));
  const located = (field: FieldShape): Field => ({
    ...field,
    value: `self.${names.get(field)}`,
    path: `"${scope.typeName(record)}.${names.get(field)}"`,
  });
  const little = isLittleStruct(record);
  const groups = fieldGroups(record.fields);
  const slots = groups.map((group, i) =>
    group[0]!.bits
      ? bitsSlot(group.map(located) as BitField[], `raw[${i}]`, scope)
      : fieldSlot(located(group[0]!), `raw[${i}]`, little, scope),
  );
  const struct = scope.structName(record);
  const writes = slots.map(({ write }) => write).join(", ");
  const reads = slots.flatMap((slot) => slot.reads);
  const isFlat = reads.every((read, i) => read === `raw[${i}]`);
  const checks = slots.flatMap(({ check }) => check ?? []);
  const packing = `return ${struct}.pack(${writes})`;
  const body = new ClassBody(record, names.values(), scope);
  const parts = {
    struct,
    body,
    format: formatOf(
      record,
      groups,
      slots.map(({ code }) => code),
    ),
    fields: record.fields.flatMap((field) => [
      ...comments([...scope.docOf(field), placeNote(field)]),
      `${names.get(field)}: ${body.outside(annotation(field.type, scope))}`,
    ]),
    dtype: dtypeOf(record, scope),
    serialize:
      checks.length === 0
        ? wrap(packing, 2)
        : ["try:", wrap(packing, 3), PACK_ERRORS, [...checks, "raise"]],
    shortcut: isFlat ? packingInPlace(struct, writes) : [],
    deserialize: wrap(`return cls(${isFlat ? "*raw" : reads.join(", ")})`, 2),
  };
  return dataclass(record, parts, scope);
}

/** Where fields need no conversion, a second call and a copy would be most of the work. */
function packingInPlace(struct: string, writes: string): Lines {
  return [
    "try:",
    ["if offset >= 0:", wrap(`return ${struct}.pack_into(buffer, offset, ${writes})`, 4)],
    "except (struct.error, IndexError, OverflowError, TypeError):",
    ["pass  # The line below finds the cause."],
  ];
}

function fieldSlot(field: Field, raw: string, little: boolean, scope: Scope): Slot {
  const { type, value, path } = field;
  const code = slotCode(type, little);
  if (isNullable(type) && code !== undefined) {
    const write = nullableToInteger(type, value, path, scope);
    return { code, write, reads: [nullableFromInteger(type, raw, path, scope)] };
  }
  if (!isNumber(type) || code === undefined) {
    const write = toBytes(type, value, path, scope);
    return { code: `${sizeOf(type)}s`, write, reads: [fromBytes(type, raw, path, scope)] };
  }
  const checked = toNumber(type, value, path, scope);
  if (isStructNative(type)) return { code, write: value, reads: [raw], check: checked };
  if (type.kind === "bool") return { code: "?", write: checked, reads: [raw] };
  return { code, write: checked, reads: [fromNumber(type, raw, path, scope)] };
}

function bitsSlot(fields: readonly BitField[], raw: string, scope: Scope): Slot {
  const writes = fields.map(({ type, value, path, bits }) => {
    const number = toNumber(type, value, path, scope);
    const low = widthOf(type).signed ? `(${number} & ${maskOf(type)})` : number;
    return bits!.shift === 0 ? low : `${low} << ${bits!.shift}`;
  });
  const place = fields[0]!.bits!;
  const unit = unsignedShape(place.unitSize, isLittle(place));
  const code = numberCode(unit);
  const reads = fields.map(({ type, path, bits }, i) => {
    // A unit that passes as bytes is converted once, where its first member is read.
    const whole = code ? raw : i === 0 ? `(data := ${numberFromBytes(unit, raw, scope)})` : "data";
    return fromBits(type, memberBits(type, bits!.shift, whole), path, scope);
  });
  const write = writes.join(" | ");
  if (code) return { code, write, reads };
  return { code: `${place.unitSize}s`, write: numberToBytes(unit, `(${write})`, scope), reads };
}
