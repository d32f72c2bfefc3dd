// An older record or union is read by a private class with the reading methods of today's class, so
// that the same helpers take either. An older enum is a table from its numbers to today's members.
import {
  type CodedShape,
  type FieldShape,
  hasTail,
  isLittle,
  type RecordShape,
  rootHasTail,
  sizeOf,
} from "../../../runtime/layout/shape.js";
import { type Lines, spaced } from "../common/code.js";
import { fieldGroups, unsignedShape } from "../common/modules.js";
import { safeName } from "../common/names.js";
import { isNumber } from "../common/numbers.js";
import type {
  EnumReader,
  KeptField,
  RecordReader,
  RootReader,
  SkippedField,
  Skipper,
  UnionReader,
} from "../common/readings.js";
import { unionFormat, unionReading } from "./choices.js";
import { ClassBody } from "./class-body.js";
import { unpacking } from "./dataclass.js";
import { defaultOf, memberOf } from "./defaults.js";
import { fieldNamesOf, TYPE_NAMES } from "./names.js";
import { numberFromBytes } from "./numbers.js";
import { readBits, readBytes, readerName, readNumber, skipBytes } from "./older-values.js";
import type { Scope } from "./scope.js";
import { formatOf, isLittleStruct, memberBits, slotCode } from "./slots.js";
import { wrap } from "./syntax.js";

/** `lines` return the value. In them, `raw` is what a struct of this `format` unpacked. */
interface Body {
  readonly format: string;
  readonly lines: Lines;
}

/** Gives the code of all the readers that the module's classes have asked its pairing for. */
export function olderReaders(scope: Scope): Lines[] {
  const { readers, skippers } = scope.pairing;
  return [
    ...skippers.map((skipper) => readerClass(skipper, skipperBody(skipper, scope), scope)),
    ...readers.map((reader) => {
      if (reader.kind === "enum") return enumTable(reader, scope);
      const body = reader.kind === "record" ? recordBody(reader, scope) : unionBody(reader, scope);
      return readerClass(reader, body, scope);
    }),
  ];
}

/** Gives the name with which the paths in errors start. A removed type has only its old one. */
function nameInErrors(reader: RootReader | Skipper): string {
  return safeName(("to" in reader ? reader.to : reader.from).name, TYPE_NAMES);
}

function enumTable(reader: EnumReader, scope: Scope): Lines {
  if (reader.from.open) return [];
  const entries = reader.members.map(
    ({ source, target }) => `${source.number}: ${memberOf(reader.to, target.name, scope)}`,
  );
  return wrap(`${readerName(reader, scope)} = {${entries.join(", ")}}`, 0);
}

function readerClass(reader: RootReader | Skipper, { format, lines }: Body, scope: Scope): Lines {
  const { from, version } = reader;
  const [name, shown] = [readerName(reader, scope), nameInErrors(reader)];
  const struct = scope.unusedName(`_older_struct_${reader.id}`);
  const body = new ClassBody(from, [], scope);
  const type = "to" in reader ? scope.typeName(reader.to) : "typing.Any";
  const returned = body.outside(type);
  const method = (head: string, code: Lines): Lines => [
    "@classmethod",
    `def ${head} -> ${returned}:`,
    code,
  ];
  const deserialize = "deserialize(cls, buffer: typing.Any, offset: int = 0)";
  const path = `"${shown}"`;
  const readWhole = (): Lines =>
    method(deserialize, [
      `value: ${type} = ${scope.call("_read_whole", "cls", "buffer", "offset", path)}`,
      "return value",
    ]);
  const methods = rootHasTail(from)
    ? [
        "to" in reader ? readWhole() : [],
        method(`_read_fixed(cls, buffer: bytes, ${scope.tail}: typing.Any)`, [
          `raw = ${struct}.unpack(buffer)`,
          ...lines,
        ]),
      ]
    : [method(deserialize, [...unpacking(from, struct, path, scope), ...lines])];
  const job = "to" in reader ? "Reads" : "Passes over";
  const doc = `"""${job} ${shown} as version ${version} stored it."""`;
  return spaced(
    [
      body.aliases(() => true),
      [`class ${name}:`, spaced([[doc], [`SIZE = ${from.size}`], ...methods])],
      [`${name}.__name__ = ${path}`, `${struct} = struct.Struct("${format}")`],
    ],
    2,
  );
}

/** Unpacks only the fields of `steps`, and gives the expression that reads or skips each. */
function fieldReads(
  record: RecordShape,
  steps: readonly (KeptField | SkippedField)[],
  pathOf: (step: KeptField | SkippedField) => string,
  scope: Scope,
): { format: string; reads: string[] } {
  const little = isLittleStruct(record);
  const groups = fieldGroups(steps.map(({ source }) => source));
  const unitOf = ({ type, bits }: FieldShape): FieldShape["type"] =>
    bits ? unsignedShape(bits.unitSize, isLittle(bits)) : type;
  const numberCodeOf = (field: FieldShape): string | undefined =>
    isNumber(field.type) ? slotCode(unitOf(field), little) : undefined;
  const slots = new Map(groups.flatMap((group, i) => group.map((field) => [field, `raw[${i}]`])));
  const reads = steps.map((step) => {
    const { source } = step;
    const [raw, path] = [slots.get(source)!, `"${pathOf(step)}"`];
    if ("skip" in step) return skipBytes(step.skip, raw, path, scope);
    const isUnpacked = numberCodeOf(source) !== undefined;
    if (!source.bits) return (isUnpacked ? readNumber : readBytes)(step.reading, raw, path, scope);
    const unit = isUnpacked ? raw : numberFromBytes(unitOf(source) as CodedShape, raw, scope);
    const bits = memberBits(source.type as CodedShape, source.bits.shift, unit);
    return readBits(step.reading, bits, path, scope);
  });
  const codes = groups.map(([field]) => numberCodeOf(field!) ?? `${sizeOf(unitOf(field!))}s`);
  return { format: formatOf(record, groups, codes), reads };
}

function recordBody(reader: RecordReader, scope: Scope): Body {
  const { from, to, steps } = reader;
  const pathOf = (step: KeptField | SkippedField): string => {
    const name = "skip" in step ? step.source.name : safeName(step.target.name, fieldNamesOf(to));
    return `${nameInErrors(reader)}.${name}`;
  };
  const { format, reads } = fieldReads(from, steps, pathOf, scope);
  const values = new Map<FieldShape, string>();
  // Content is taken from the tail in the old order, so it cannot wait for its place in the call.
  const statements = steps.flatMap((step, i) => {
    if ("skip" in step) return wrap(reads[i]!, 2);
    const local = hasTail(step.source.type) ? scope.unusedName(`part${i}`) : undefined;
    values.set(step.target, local ?? reads[i]!);
    return local ? wrap(`${local} = ${reads[i]}`, 2) : [];
  });
  const parts = to.fields.map((field) => values.get(field) ?? defaultOf(field, scope));
  const building = wrap(`return ${scope.typeName(to)}(${parts.join(", ")})`, 2);
  return { format, lines: [...statements, ...building] };
}

function unionBody(reader: UnionReader, scope: Scope): Body {
  const name = nameInErrors(reader);
  const arms = new Map(reader.arms.map((arm) => [arm.source, arm]));
  const lines = unionReading(
    reader.from,
    name,
    (source, data) => {
      const { target, reading } = arms.get(source)!;
      const value = reading ? `, ${readBytes(reading, data, `"${name}.value"`, scope)}` : "";
      return `${scope.typeName(reader.to)}("${target.name}"${value})`;
    },
    scope,
  );
  return { format: unionFormat(reader.from), lines };
}

function skipperBody(skipper: Skipper, scope: Scope): Body {
  const name = nameInErrors(skipper);
  if (skipper.kind === "record") {
    const pathOf = ({ source }: KeptField | SkippedField): string => `${name}.${source.name}`;
    const { format, reads } = fieldReads(skipper.from, skipper.fields, pathOf, scope);
    return { format, lines: reads.flatMap((read) => wrap(read, 2)) };
  }
  const skips = new Map(skipper.arms.map(({ source, skip }) => [source, skip]));
  const lines = unionReading(
    skipper.from,
    name,
    (arm, data) => {
      const skip = skips.get(arm);
      return skip ? skipBytes(skip, data, `"${name}.value"`, scope) : "None";
    },
    scope,
  );
  return { format: unionFormat(skipper.from), lines };
}
