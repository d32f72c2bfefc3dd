// The readers of earlier versions, which build today's value straight from the old offsets. Only the
// Codec constants refer to them. When one throws, the runtime reads again with its steps, so nothing
// here has to mend an error's path.
import { messagesOf, repliesOf, requestsOf } from "../../../runtime/layout/calls.js";
import { fingerprintOf } from "../../../runtime/layout/fingerprint.js";
import { rootOf } from "../../../runtime/layout/link.js";
import {
  armOffset,
  type CodedShape,
  type ElementsShape,
  type FieldShape,
  hasTail,
  isLittle,
  nameList,
  presenceSize,
  rootHasTail,
  type RootShape,
  type Shape,
  widthOf,
} from "../../../runtime/layout/shape.js";
import { typedArrayOf } from "../../../runtime/layout/typed-arrays.js";
import { Pairing } from "../common/pairing.js";
import type {
  EnumReader,
  Reading,
  RecordReader,
  RootReader,
  UnionReader,
} from "../common/readings.js";
import { getMember } from "./bits.js";
import {
  advance,
  at,
  type Context,
  functionOf,
  quote,
  type Site,
  START,
  tailArgument,
  tailParameter,
  unused,
  VIEW_AND_AT,
} from "./context.js";
import { defaultOf } from "./defaults.js";
import { decode, getInteger } from "./integers.js";
import { type Place, readCount, readText } from "./older-scalars.js";
import { passOver } from "./older-skips.js";
import { findElements, fromWire, newItems, orNull, read, subByteElement } from "./read.js";
import { returnRecord } from "./record.js";
import { readFloat } from "./scalars.js";
import { elementAt, elementSite, loop, sharingTexts } from "./sequences.js";
import { typeOf } from "./types.js";
import { type Side, sideName, switchOnTag } from "./union.js";
import { fieldSite } from "./view.js";

const SIDES = { "": messagesOf, Request: requestsOf, Reply: repliesOf };

/** Adds each reader to the context's helpers, the first time that a table needs it. */
export class OlderReaders {
  readonly #context: Context;
  readonly #pairing: Pairing;

  constructor(context: Context) {
    this.#context = context;
    this.#pairing = new Pairing(context.module);
  }

  /** Gives the member `name` that lists the readers by fingerprint, unless there are none. */
  table(name: string, root: RootShape, side: Side = ""): string[] {
    const partOf = (whole: RootShape): RootShape =>
      whole.kind === "protocol" ? SIDES[side](whole) : whole;
    const today = partOf(root);
    const entries = new Map<string, string>();
    for (const layout of this.#context.module.history.get(root.name) ?? []) {
      const { fingerprint, version } = layout;
      if (fingerprint === fingerprintOf(root) || entries.has(fingerprint)) continue;
      const reader = this.#pairing.readerOf(partOf(rootOf(layout)), today, version);
      const read = reader
        ? this.#root(reader, sideName(root.name, side))
        : `read${side}$${root.name}`;
      const trims = reader?.trims ? ", trims: true" : "";
      entries.set(fingerprint, `${quote(fingerprint)}: { read: ${read}${trims} }`);
    }
    return entries.size > 0 ? [`${name}: { ${[...entries.values()].join(", ")} }`] : [];
  }

  #root(reader: RootReader, type: string): string {
    return this.#context.helper(`older$${reader.id}`, (name) => {
      const readsNothing = reader.kind === "record" && reader.steps.length === 0;
      const place = readsNothing ? VIEW_AND_AT.map(unused) : VIEW_AND_AT;
      const statements = reader.kind === "record" ? this.#record(reader) : this.#union(reader);
      const tail = tailParameter(rootHasTail(reader.from));
      return functionOf(name, [...place, ...tail], type, statements);
    });
  }

  /** What has content in the tail is read first, in the old order. The rest is read in the literal. */
  #record({ id, from, to, steps }: RecordReader): string[] {
    const context = this.#context;
    const inTurn: string[] = [];
    const values = new Map<FieldShape, string>();
    for (const step of steps) {
      const { name, offset, type, bits } = step.source;
      const cursor = advance(START, offset);
      if ("skip" in step) {
        const site = { path: `${from.name}.${name}`, name: `${id}$${name}` };
        inTurn.push(passOver(step.skip, cursor, site, context));
        continue;
      }
      const { target, reading } = step;
      const code = bits && getMember(bits, widthOf(type as CodedShape), cursor);
      const site = fieldSite(to, target);
      // An unchanged field of one of this module's records shares today's helpers.
      const isShared =
        reading.kind === "same" && context.notes.homes.get(to) === context.module.path;
      const value = this.#read(
        reading,
        { ...cursor, code },
        isShared ? site : { ...site, name: `$${id}$${name}` },
      );
      if (hasTail(type)) inTurn.push(`const ${name}$value = ${value};`);
      values.set(target, hasTail(type) ? `${name}$value` : value);
    }
    const valueOf = (field: FieldShape): string =>
      values.get(field) ?? defaultOf(field, fieldSite(to, field), context);
    const read = to.fields.filter((field) => values.has(field));
    return [...inTurn, ...returnRecord(to, valueOf, context, read)];
  }

  #union({ id, from, to, arms }: UnionReader): string[] {
    const cases = arms.map(({ source, target, reading }) => {
      const site = { path: `${to.name}.value`, name: `$${id}$${source.name}` };
      const value = reading && this.#read(reading, advance(START, armOffset(from)), site);
      return `case ${source.number}: return { kind: ${quote(target.name)}${value ? `, value: ${value}` : ""} };`;
    });
    return switchOnTag(from, cases);
  }

  #enum({ id, from, to, members }: EnumReader): string {
    const cases = members.map(
      ({ source, target }) => `case ${source.number}: return ${quote(target.name)};`,
    );
    const otherwise = `$.badNumber(code, ${quote(nameList(from.members))}, ${quote(to.name)})`;
    return this.#context.helper(`older$${id}`, (name) =>
      functionOf(name, [["code", "number"]], this.#context.refer(to, to.name, "type"), [
        `switch (code) { ${cases.join(" ")} default: return ${otherwise}; }`,
      ]),
    );
  }

  #read(reading: Reading, place: Place, site: Site): string {
    if (reading.kind === "same" && !place.code) return read(reading.to, place, site, this.#context);
    return fromWire(reading.to, site, this.#context, (wire) =>
      this.#readWire(reading, wire, place, site),
    );
  }

  /** `wire` is today's type without its `@custom`. */
  #readWire(reading: Reading, wire: Shape, place: Place, site: Site): string {
    const context = this.#context;
    const { from } = reading;
    const code = (): string =>
      place.code ?? getInteger(widthOf(from as CodedShape), isLittle(from), place);
    const call = (reader: string): string =>
      `${reader}(${place.view}, ${at(place)}${tailArgument(hasTail(from))})`;
    switch (reading.kind) {
      case "same":
      case "flag":
        return decode(wire as CodedShape, code(), site.path, context);
      case "enum":
        return reading.reader.from.open
          ? decode(reading.to, code(), site.path, context)
          : `${this.#enum(reading.reader)}(${code()})`;
      case "count":
        return readCount(reading, place, site.path, context);
      case "float":
        return from.kind === "float" ? readFloat(from.bits, place, isLittle(from)) : code();
      case "text":
        return readText(reading, place, site.path);
      case "bytes":
        return read(from, place, site, context);
      case "present":
        return this.#read(reading.value, place, site);
      case "optional": {
        const value = this.#read(reading.value, advance(place, presenceSize(reading.from)), site);
        return orNull(reading.from, place, site, value);
      }
      case "elements": {
        const plain = plainSequence(reading);
        if (plain) return read(plain, place, site, context);
        const parameters = [...VIEW_AND_AT, ...tailParameter(hasTail(from))];
        return call(
          context.helper(`read$${site.name}`, (name) =>
            functionOf(name, parameters, typeOf(wire, context), this.#elements(reading, site)),
          ),
        );
      }
      case "nested": {
        const { to } = reading.reader;
        return call(this.#root(reading.reader, context.refer(to, to.name, "type")));
      }
    }
  }

  #elements({ from, to, element, added }: Reading & { kind: "elements" }, site: Site): string[] {
    const context = this.#context;
    const length = from.kind === "array" ? `${from.length}` : "count";
    const total = added && to.kind === "array" ? `${to.length}` : length;
    const place = { ...elementAt(from, "i"), code: subByteElement(from) };
    const item = this.#read(element, place, elementSite(site));
    return [
      findElements(from, site),
      `const items = ${newItems(to, total, context)};`,
      ...sharingTexts(from, length, loop(length, `items[i] = ${item};`, site, false)),
      added
        ? `for (let i = ${length}; i < ${total}; i++) items[i] = ${defaultOf(added, site, context)};`
        : "",
      "return items;",
    ];
  }
}

/** Gives a type whose usual reader will do, with its bulk copies, if the elements need no conversion. */
function plainSequence({
  from,
  to,
  element,
  added,
}: Reading & { kind: "elements" }): ElementsShape | undefined {
  if (added) return undefined;
  const stored = { ...from };
  delete stored.typed;
  if (element.kind === "same")
    return { ...stored, element: to.element, ...(to.typed && { typed: true }) };
  const fillsSameArray = to.typed && typedArrayOf(from.element) === typedArrayOf(to.element);
  return fillsSameArray ? { ...stored, typed: true } : undefined;
}
