// C pads every struct, but `@aligned` pads only its own type. This module finds where that shows.
import { armOffset, type RootShape, type Shape, sizeOf } from "../../runtime/layout/shape.js";
import type { ChoicesModel, RecordModel } from "../check/model.js";
import { problems } from "../diagnostics/catalogue.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { Notes } from "./notes.js";
import { placeParts } from "./offsets.js";

type Model = RecordModel | ChoicesModel;

/** The first thing that C lays out differently. An offset counts from the start of the whole. */
interface Difference {
  readonly path: string;
  readonly measure: "offset" | "size";
  readonly here: number;
  readonly inC: number;
}

/** A type as C would have it. */
interface CLayout {
  readonly shape: RootShape;
  /** Of its parts alone, since more padding at its end may vanish in the padding that follows. */
  readonly difference: Difference | undefined;
  /** The types without `@aligned`, among itself and all that it holds, which C aligns. */
  readonly unaligned: ReadonlySet<RootShape>;
}

const MOST_NAMED = 8;

const models = new WeakMap<RootShape, Model>();
/** Each type's layouts in C, by the most that anything is aligned to. */
const cLayoutsByShape = new WeakMap<RootShape, Map<number, CLayout>>();

/** Has to see every record and union, each after those that it holds. */
export function warnOfMixedAlignment(shape: RootShape, model: Model, reporter: Reporter): void {
  models.set(shape, model);
  const { maxAlignment } = model;
  if (maxAlignment === undefined) return;
  const cLayout = cLayoutOf(shape, maxAlignment);
  const difference = cLayout.difference ?? sizeDifference("", shape.size, cLayout.shape.size);
  if (!difference) return;
  const names = [...cLayout.unaligned].map(({ name }) => name);
  const subject = shape.name + difference.path;
  reporter.report(model.span, problems.unalignedInside(names, subject, difference, maxAlignment));
  // The types that hold this one take it as it is, so that one cause gives one warning.
  cLayoutsByShape
    .get(shape)!
    .set(maxAlignment, { shape, difference: undefined, unaligned: new Set() });
}

/** A type without `@aligned` is taken to stand under the same `#pragma pack` as its holder. */
function cLayoutOf(shape: RootShape, inherited: number): CLayout {
  const model = models.get(shape)!;
  const maxAlignment = model.maxAlignment ?? inherited;
  const cLayouts = cLayoutsByShape.get(shape) ?? new Map<number, CLayout>();
  cLayoutsByShape.set(shape, cLayouts);
  if (!cLayouts.has(maxAlignment))
    cLayouts.set(maxAlignment, layOutInC(shape, model, maxAlignment));
  return cLayouts.get(maxAlignment)!;
}

function layOutInC(shape: RootShape, model: Model, maxAlignment: number): CLayout {
  const inner = new Map<RootShape, CLayout>();
  // C has no lists and no optionals, so what they hold is only bytes to it.
  // Nothing in a tail is aligned.
  const asInC = (type: Shape): Shape => {
    if (type.kind === "array") return { ...type, element: asInC(type.element) };
    if (type.kind !== "record" && type.kind !== "union") return type;
    const cLayout = cLayoutOf(type.definition, maxAlignment);
    inner.set(type.definition, cLayout);
    return { ...type, definition: cLayout.shape } as Shape;
  };
  const placed = placeParts({ ...model, maxAlignment }, new Notes(), asInC) as RootShape;
  const held = [...inner.values()].flatMap(({ unaligned }) => [...unaligned]);
  const own = shape.alignment === undefined && placed.alignment! > 1 ? [shape] : [];
  return {
    shape: placed,
    difference: differenceOfParts(shape, placed, inner),
    unaligned: new Set([...own, ...held].slice(0, MOST_NAMED)),
  };
}

function placedParts(root: RootShape): { name: string; offset: number; type: Shape }[] {
  if (root.kind === "record") return [...root.fields];
  return root.arms.flatMap(({ name, type }) =>
    type ? { name, offset: armOffset(root), type } : [],
  );
}

function differenceOfParts(
  shape: RootShape,
  placed: RootShape,
  cLayouts: ReadonlyMap<RootShape, CLayout>,
): Difference | undefined {
  const partsInC = placedParts(placed);
  for (const [i, { name, offset, type }] of placedParts(shape).entries()) {
    const inC = partsInC[i]!;
    const path = `.${name}`;
    if (offset !== inC.offset) return { path, measure: "offset", here: offset, inC: inC.offset };
    const found = differenceWithin(type, inC.type, cLayouts);
    if (!found) continue;
    const start = found.measure === "offset" ? offset : 0;
    return { ...found, path: path + found.path, here: start + found.here, inC: start + found.inC };
  }
  return undefined;
}

function differenceWithin(
  type: Shape,
  inC: Shape,
  cLayouts: ReadonlyMap<RootShape, CLayout>,
): Difference | undefined {
  if (type.kind === "record" || type.kind === "union")
    return cLayouts.get(type.definition)!.difference;
  if (type.kind !== "array" || inC.kind !== "array") return undefined;
  const found = differenceWithin(type.element, inC.element, cLayouts);
  if (found) return { ...found, path: `[0]${found.path}` };
  return type.length > 1
    ? sizeDifference("[0]", sizeOf(type.element), sizeOf(inC.element))
    : undefined;
}

function sizeDifference(path: string, here: number, inC: number): Difference | undefined {
  return here === inC ? undefined : { path, measure: "size", here, inC };
}
