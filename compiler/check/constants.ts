import { problems } from "../diagnostics/catalogue.js";
import type { Span } from "../diagnostics/source.js";
import { didYouMean } from "../diagnostics/suggest.js";
import type { Declaration, Value } from "../syntax/tree.js";
import type { Scope } from "./model.js";

/** Whether a value is one of an attribute's fixed words. */
export function isWord({ kind, text }: Value, word: string): boolean {
  return kind === "name" && text === word;
}

/** `what` names the value in a message, such as "an array's length". `hint` is for any other value. */
export function evaluate(
  value: Value,
  what: string,
  scope: Scope,
  hint?: string,
): bigint | undefined {
  const { reporter, names } = scope;
  if (value.kind === "integer") return value.integer;
  if (value.kind === "invalid") return undefined;
  if (value.kind !== "name")
    return reporter.report(value.span, problems.notAnInteger(what, value.span, hint));
  if (!names.has(value.text)) {
    if (reporter.isFull) return undefined;
    const near = didYouMean(value.text, usableNames(scope, value.span, ["constant"]));
    return reporter.report(value.span, problems.unknownName("constant", value.text, near ?? hint));
  }
  const declared = names.get(value.text);
  if (declared && declared.node.kind !== "constant" && declared.node.kind !== "broken") {
    return reporter.report(value.span, problems.wrongKind(value.text, "a type", "a constant"));
  }
  return declared?.meaning?.kind === "constant" ? declared.meaning.value : undefined;
}

/** The names of these kinds that a hint may offer at `span`. A declaration cannot use its own. */
export function* usableNames(
  { names, own }: Scope,
  span: Span,
  kinds: readonly Declaration["kind"][],
): Iterable<string> {
  const around = own.findLast(({ node }) => node.name.span.start < span.start);
  for (const [name, declared] of names) {
    if (declared && declared !== around && kinds.includes(declared.node.kind)) yield name;
  }
}

export function evaluateWithin(
  value: Value,
  [min, max]: readonly [number, number],
  what: string,
  scope: Scope,
  hint?: string,
): number | undefined {
  const integer = evaluate(value, what, scope, hint);
  if (integer === undefined) return undefined;
  if (integer >= min && integer <= max) return Number(integer);
  return scope.reporter.report(value.span, problems.outOfRange(what, min, max, integer, hint));
}
