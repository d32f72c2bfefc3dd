// An expression that reads any type. What needs statements becomes a helper function.
import {
  countSize,
  type FieldShape,
  hasTail,
  isCoded,
  isLittle,
  isSubByte,
  type OptionalShape,
  partsOf,
  presenceSize,
  type RootShape,
  type ElementsShape,
  type Shape,
  sizeOf,
  widthOf,
} from "../../../runtime/layout/shape.js";
import { typedArrayOf } from "../../../runtime/layout/typed-arrays.js";
import { extractBits, getMember } from "./bits.js";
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
import { decode, getInteger, unsigned } from "./integers.js";
import { isSentinel } from "./nulls.js";
import { readScalar } from "./scalars.js";
import {
  elementAt,
  elementSite,
  firstElement,
  isCopiedInBulk,
  loop,
  rethrowing,
  sharingTexts,
} from "./sequences.js";
import { customOf, typeOf } from "./types.js";

/** `cursor` is the record's start. */
export function readField(field: FieldShape, cursor: Cursor, site: Site, context: Context): string {
  const { type, bits } = field;
  const place = advance(cursor, field.offset);
  if (!bits || !isCoded(type)) return read(type, place, site, context);
  const code = getMember(bits, widthOf(type), place);
  return fromWire(type, site, context, () => decode(type, code, site.path, context));
}

export function read(shape: Shape, cursor: Cursor, site: Site, context: Context): string {
  return fromWire(shape, site, context, (wire) => readWire(wire, cursor, site, context));
}

/** Hands what `readBare` reads to the module of each `@custom` alias that the shape was written as. */
export function fromWire(
  shape: Shape,
  site: Site,
  context: Context,
  readBare: (wire: Shape) => string,
): string {
  const custom = customOf(shape, context);
  if (!custom) return readBare(shape);
  const wire = fromWire(custom.inner, site, context, readBare);
  return `$.fromWire(${context.imports.customModule(custom.alias)}.fromWire, ${wire}, ${quote(site.path)})`;
}

function readWire(shape: Shape, cursor: Cursor, site: Site, context: Context): string {
  const place = `${cursor.view}, ${at(cursor)}`;
  const tail = tailArgument(hasTail(shape));
  const viaHelper = (statements: () => string[]): string => {
    const helper = context.helper(`read$${site.name}`, (name) =>
      functionOf(
        name,
        [...VIEW_AND_AT, ...tailParameter(hasTail(shape))],
        typeOf(shape, context),
        statements(),
      ),
    );
    return `${helper}(${place}${tail})`;
  };
  const aliased = context.notes.aliases.get(shape);
  if (aliased) return readWire(aliased.inner, cursor, site, context);
  switch (shape.kind) {
    case "optional": {
      const value = read(shape.value, advance(cursor, presenceSize(shape)), site, context);
      return orNull(shape, cursor, site, value);
    }
    case "array":
    case "list":
    case "tailList":
      return viaHelper(() => readSequence(shape, site, context));
    case "record":
    case "union": {
      const reader = context.refer(shape.definition, `read$${shape.definition.name}`, "internal");
      if (site.path === "" || !canFail(shape, context)) return `${reader}(${place}${tail})`;
      return viaHelper(() => [rethrowing(`return ${reader}(view, at${tail});`, quote(site.path))]);
    }
    default:
      return readScalar(shape, cursor, site.path, context);
  }
}

/** Gives `value` where the optional at `cursor` has one. */
export function orNull(shape: OptionalShape, cursor: Cursor, site: Site, value: string): string {
  if (shape.null !== undefined) return `${isSentinel(shape, cursor)} ? null : ${value}`;
  return `$.isPresent(${cursor.view}, ${at(cursor)}, ${quote(site.path)}) ? ${value} : null`;
}

/** Gives the statements that set `count`, and for a list in the tail move `view` and `at` there. */
export function findElements(shape: ElementsShape, { path }: Site): string {
  if (shape.kind === "array") return "";
  if (shape.kind === "tailList")
    return `at = ${TAIL}.followList(view, at, ${8 * sizeOf(shape.element)}, ${quote(path)}); view = ${TAIL}.view; const count = ${TAIL}.length;`;
  const stored = getInteger(unsigned(countSize(shape)), isLittle(shape), START);
  return `const count = $.count(${stored}, ${shape.length}, ${quote(path)});`;
}

export function newItems(
  { element, typed }: ElementsShape,
  length: string,
  context: Context,
): string {
  const arrayClass = typed
    ? typedArrayOf(element)!.name
    : `Array${context.ts(`<${typeOf(element, context)}>`)}`;
  return `new ${arrayClass}(${length})`;
}

/** Gives the integer of the element `i`, or undefined if the elements are whole bytes. */
export function subByteElement(shape: ElementsShape): string | undefined {
  const { element } = shape;
  if (!isCoded(element) || !isSubByte(element)) return undefined;
  const width = widthOf(element);
  const bits = `$.getBits(view, ${at(firstElement(shape))}, i, ${width.bits})`;
  return extractBits(bits, width.bits, 0, width);
}

function readSequence(shape: ElementsShape, site: Site, context: Context): string[] {
  const { element } = shape;
  const head = findElements(shape, site);
  const length = shape.kind === "array" ? `${shape.length}` : "count";
  const items = newItems(shape, length, context);
  const start = at(firstElement(shape));
  if (isCopiedInBulk(shape))
    return [head, `return $.readTyped(view, ${start}, ${items}, ${isLittle(element)});`];
  if (element.kind === "bit" && !customOf(element, context))
    return [head, `return $.readFlags(view, ${start}, ${length});`];

  const itemSite = elementSite(site);
  const code = subByteElement(shape);
  const item =
    code && isCoded(element)
      ? fromWire(element, itemSite, context, () => decode(element, code, "", context))
      : read(element, elementAt(shape, "i"), itemSite, context);
  const fill = loop(length, `items[i] = ${item};`, site, canFail(element, context));
  return [head, `const items = ${items};`, ...sharingTexts(shape, length, fill), "return items;"];
}

const failingRoots = new WeakMap<RootShape, boolean>();

/** Whether some bytes are no value of this type. If none are, no error needs its path mended. */
function canFail(shape: Shape, context: Context): boolean {
  if (customOf(shape, context)) return true;
  switch (shape.kind) {
    case "float":
    case "bool":
    case "bit":
    case "bytes":
    case "uuid":
      return false;
    case "integer":
      return shape.number === true;
    case "string":
      return shape.strict === true;
    case "enum":
      return !shape.definition.open;
    case "array":
      return canFail(shape.element, context);
    case "record": {
      const { definition } = shape;
      const fails =
        failingRoots.get(definition) ?? partsOf(definition).some((part) => canFail(part, context));
      failingRoots.set(definition, fails);
      return fails;
    }
    case "tailString":
    case "tailBytes":
    case "date":
    case "timestamp":
    case "decimal":
    case "optional":
    case "list":
    case "tailList":
    case "union":
      return true;
  }
}
