// A statement that checks and writes any type. It evaluates `value` once, so a getter cannot pass
// the check with one value and have another written.
import { sentinelOf, spellSentinel } from "../../../runtime/layout/nulls.js";
import {
  capacityOf,
  type CodedShape,
  countSize,
  type FieldShape,
  hasTail,
  isCoded,
  isLittle,
  isSubByte,
  type OptionalShape,
  presenceSize,
  type ElementsShape,
  type Shape,
  sizeOf,
  widthOf,
} from "../../../runtime/layout/shape.js";
import { isVerbatim, typedArrayOf } from "../../../runtime/layout/typed-arrays.js";
import type { MemberCode } from "./bits.js";
import {
  advance,
  at,
  type Context,
  type Cursor,
  functionOf,
  quote,
  type Site,
  START,
  TAIL,
  tailArgument,
  tailParameter,
  VIEW_AND_AT,
} from "./context.js";
import { encode, setInteger, unsigned } from "./integers.js";
import { isSentinel, writeSentinel } from "./nulls.js";
import { writeScalar } from "./scalars.js";
import {
  elementAt,
  elementSite,
  firstElement,
  isCopiedInBulk,
  loop,
  rethrowing,
} from "./sequences.js";
import { customOf, typeOf } from "./types.js";

export function write(
  shape: Shape,
  cursor: Cursor,
  value: string,
  site: Site,
  context: Context,
): string {
  const [wire, wireValue] = toWire(shape, value, site, context);
  const place = `${cursor.view}, ${at(cursor)}`;
  const tail = tailArgument(hasTail(wire));
  const viaHelper = (statements: () => string[]): string => {
    const helper = context.helper(`write$${site.name}`, (name) =>
      functionOf(
        name,
        [...VIEW_AND_AT, ["value", typeOf(wire, context)], ...tailParameter(hasTail(wire))],
        "void",
        statements(),
      ),
    );
    return `${helper}(${place}, ${wireValue}${tail});`;
  };
  switch (wire.kind) {
    case "optional":
      return viaHelper(() => writeOptional(wire, site, context));
    case "array":
    case "list":
    case "tailList":
      return viaHelper(() => writeSequence(wire, site, context));
    case "record":
    case "union": {
      const writer = context.refer(wire.definition, `write$${wire.definition.name}`, "internal");
      if (site.path === "") return `${writer}(${place}, ${wireValue}${tail});`;
      return viaHelper(() => [rethrowing(`${writer}(view, at, value${tail});`, quote(site.path))]);
    }
    default:
      return writeScalar(wire, cursor, wireValue, site.path, context);
  }
}

function writeOptional(optional: OptionalShape, site: Site, context: Context): string[] {
  const isNull = "value === null || value === undefined";
  const valueSite = { ...site, name: `${site.name}$value` };
  const present = write(
    optional.value,
    advance(START, presenceSize(optional)),
    "value",
    valueSite,
    context,
  );
  const sentinel = sentinelOf(optional);
  if (sentinel === undefined)
    return [
      `if (${isNull}) return $.zero(view, at, ${sizeOf(optional)});`,
      "view.setUint8(at, 1);",
      present,
    ];
  return [
    `if (${isNull}) { ${writeSentinel(optional, START)} return; }`,
    present,
    `if (${isSentinel(optional, START)}) $.badNull(${quote(spellSentinel(sentinel))}, ${quote(site.path)});`,
  ];
}

/** Gives a member of `bits` with the expression that checks its value. */
export function memberCode(
  field: FieldShape,
  value: string,
  site: Site,
  context: Context,
): MemberCode {
  const type = field.type as CodedShape;
  const code = encode(type, toWire(type, value, site, context)[1], site.path, context);
  return { place: field.bits!, width: widthOf(type), code };
}

export function zero(cursor: Cursor, size: number): string {
  if ([1, 2, 4].includes(size)) return setInteger(unsigned(size), false, cursor, "0");
  return size > 0 ? `$.zero(${cursor.view}, ${at(cursor)}, ${size});` : "";
}

/** Gives the shape on the wire, and an expression that passes `value` through its `@custom` modules. */
export function toWire(shape: Shape, value: string, site: Site, context: Context): [Shape, string] {
  const custom = customOf(shape, context);
  if (!custom) return [shape, value];
  const { alias, inner } = custom;
  const types = context.ts(`<${typeOf(shape, context)}, ${typeOf(inner, context)}>`);
  const call = `$.toWire${types}(${context.imports.customModule(alias)}.toWire, ${value}, ${quote(site.path)})`;
  return toWire(inner, call, site, context);
}

function writeSequence(shape: ElementsShape, site: Site, context: Context): string[] {
  if (shape.kind === "array") {
    return [
      `${checkLength(shape, site)};`,
      ...writeElements(shape, `${shape.length}`, site, context),
    ];
  }
  if (shape.kind === "tailList") {
    const reserve = `${TAIL}.reserve(view, at, count, ${contentSize(shape)}, ${quote(site.path)})`;
    return [
      `const count = ${checkLength(shape, site)};`,
      `at = ${reserve}; view = ${TAIL}.view;`,
      ...writeElements(shape, "count", site, context),
    ];
  }
  const unused = `(${shape.length} - count) * ${sizeOf(shape.element)}`;
  return [
    `const count = ${checkLength(shape, site)};`,
    setInteger(unsigned(countSize(shape)), isLittle(shape), START, "count"),
    ...writeElements(shape, "count", site, context),
    isSubByte(shape.element) ? "" : `$.zero(view, ${at(elementAt(shape, "count"))}, ${unused});`,
  ];
}

/** Gives an expression for the bytes of `count` elements. */
function contentSize({ element }: ElementsShape): string {
  const size = sizeOf(element);
  return isSubByte(element) ? `(count * ${8 * size} + 7) >>> 3` : `count * ${size}`;
}

function checkLength(shape: ElementsShape, { path }: Site): string {
  const { kind, element, typed } = shape;
  const length = capacityOf(shape);
  if (!typed) return `$.${kind === "array" ? kind : "list"}(value, ${length}, ${quote(path)})`;
  const className = quote(typedArrayOf(element)!.name);
  return `$.typed(value, ${className}, ${kind === "array" ? length : 0}, ${length}, ${quote(path)})`;
}

function writeElements(
  shape: ElementsShape,
  length: string,
  site: Site,
  context: Context,
): string[] {
  const { element } = shape;
  const start = firstElement(shape);
  if (isCopiedInBulk(shape))
    return [`$.writeTyped(view, ${at(start)}, value, ${isLittle(element)});`];
  const item = `value[i]${context.ts("!")}`;
  const itemSite = elementSite(site);
  if (!isCoded(element) || !isSubByte(element)) {
    return loop(
      length,
      write(element, elementAt(shape, "i"), item, itemSite, context),
      site,
      !shape.typed || !isVerbatim(element),
    );
  }
  const code = encode(element, toWire(element, item, itemSite, context)[1], "", context);
  const put = `$.putBits(view, ${at(start)}, i, ${widthOf(element).bits}, ${code});`;
  const clear =
    shape.kind === "tailList"
      ? `$.zero(view, at, ${contentSize(shape)});`
      : zero(start, sizeOf(shape) - start.offset);
  return [clear, ...loop(length, put, site, true)];
}
