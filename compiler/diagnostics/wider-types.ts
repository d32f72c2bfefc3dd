// Finds what would make a refused change of type acceptable. The rules themselves judge each idea.
import { takesLiteral } from "../../runtime/layout/defaults.js";
import type { DecimalType, Literal, StringType } from "../../runtime/layout/layout.js";
import { MAX_DECIMAL_DIGITS } from "../../runtime/layout/link-scalars.js";
import { stringConflict } from "../../runtime/layout/scalars.js";
import { innermost, isText, type RecordShape, type Shape } from "../../runtime/layout/shape.js";
import { Comparison } from "../../runtime/version/rules.js";
import { judgeScalar, meetsSentinel, roomNeeded } from "../../runtime/version/scalar-rules.js";

function isAllowed(from: Shape, to: Shape, literal: Literal | undefined): boolean {
  const holding = (type: Shape): RecordShape => ({
    kind: "record",
    name: "",
    size: 0,
    fields: [{ name: "", offset: 0, type, ...(literal !== undefined && { default: literal }) }],
  });
  const owner = holding(to);
  return new Comparison().add(holding(from), owner).objections.every((one) => one.owner !== owner);
}

/** Whether a default is all that the change lacks. Which default it is makes no difference. */
export function lacksOnlyDefault(from: Shape, to: Shape): boolean {
  return takesLiteral(to) && isAllowed(from, to, 0);
}

/** Gives the type nearest to `to` that `from` may become, if there is one of that kind. */
export function widerType(from: Shape, to: Shape, literal: Literal | undefined): Shape | undefined {
  const wider = widened(from, to, literal !== undefined);
  return isAllowed(from, wider, literal) ? wider : undefined;
}

function widened(from: Shape, to: Shape, hasLiteral: boolean): Shape {
  if (to.kind === "optional") {
    const source = from.kind === "optional" ? from.value : from;
    const value = widened(source, to.value, hasLiteral);
    const keepsNull =
      value === to.value && judgeScalar(source, value) === "allowed" && !meetsSentinel(from, to);
    return keepsNull ? to : { kind: "optional", value };
  }
  if ("element" in from && "element" in to) {
    const element = widened(from.element, to.element, hasLiteral);
    if (from.kind === "tailList" || to.kind === "tailList") return { kind: "tailList", element };
    const length = Math.max(from.length, to.length);
    const kind = length > from.length && !hasLiteral ? "list" : to.kind;
    return { kind, length, element };
  }
  if (innermost(to) !== to || judgeScalar(from, to) === "allowed") return to;
  return widerScalars(from, to).find((wider) => judgeScalar(from, wider) === "allowed") ?? to;
}

function widerScalars(from: Shape, to: Shape): Shape[] {
  if (from.kind === "string" && to.kind === "string") return roomierStrings(from, to);
  if (isText(from) && isText(to))
    return [
      { kind: "tailString", ...(to.encoding && { encoding: to.encoding }) },
      { kind: "tailString" },
    ];
  if (to.kind === "bytes") return [{ kind: "tailBytes" }];
  if (to.kind === "decimal") return longerDecimals(from, to);
  if (to.kind === "date") return [{ kind: "date" }];
  if (to.kind !== "timestamp") return [];
  const plain = { kind: to.kind, ...(to.unit && { unit: to.unit }) };
  // Only nanoseconds outgrow the usual integer.
  return [plain, { ...plain, stored: { bits: 128, signed: true } }];
}

/** An encoding that lacks some of the earlier characters gives way to UTF-8. */
function roomierStrings(from: StringType, to: StringType): StringType[] {
  const utf8: StringType = { kind: "string", size: to.size, ...(to.pad && { pad: to.pad }) };
  return [to, utf8]
    .map((type) => ({ ...type, size: Math.max(type.size, Math.ceil(roomNeeded(from, type))) }))
    .filter((type) => Number.isFinite(type.size) && !stringConflict(type));
}

function longerDecimals(from: Shape, to: DecimalType): DecimalType[] {
  const scale = Math.max(to.scale, from.kind === "decimal" ? from.scale : 0);
  const lengths = Array.from({ length: MAX_DECIMAL_DIGITS }, (_, i) => i + 1);
  const plain = lengths
    .filter((precision) => precision >= Math.max(to.precision, scale))
    .map((precision): DecimalType => ({ kind: "decimal", precision, scale }));
  return [...plain.map((type) => ({ ...to, ...type })), ...plain];
}
