// An enum is a Java enum. An open one is a Java record around its number, with a constant for each member.
import type { EnumDefinition } from "../../../runtime/layout/layout.js";
import { nameList } from "../../../runtime/layout/shape.js";
import { type Lines, spaced } from "../common/code.js";
import type { ClassContext } from "./context.js";
import { inRange } from "./integers.js";
import { className } from "./names.js";
import { block, caseLabel, integerLiteral, override, quote, switchHead } from "./syntax.js";
import { integerType } from "./types.js";
import type { WireClass } from "./wire.js";

export function enumClass(context: ClassContext, shape: EnumDefinition): Lines {
  return [...context.doc(shape), ...(shape.open ? openEnum : closedEnum)(context, shape)];
}

/** A `u32` has been checked by here, so its low bits tell the members apart. */
function switchOnNumber(shape: EnumDefinition, results: string[], otherwise: string): Lines {
  return [
    switchHead(integerType(shape), "number"),
    shape.members.map(({ number }, i) => `${caseLabel(number)} -> ${results[i]};`),
    [`default -> ${otherwise};`],
    "};",
  ];
}

/** Returns the method that gives, for the number of each member of `shape`, one of `results`. */
export function memberLookup(
  wire: WireClass,
  shape: EnumDefinition,
  type: string,
  results: string[],
): Lines {
  const expected = quote(`the number of one of ${nameList(shape.members)}`);
  return block(
    `static ${type} of(${integerType(shape)} number, String path)`,
    switchOnNumber(shape, results, `throw ${wire.call("invalid", "path", expected, "number")}`),
  );
}

function closedEnum(context: ClassContext, shape: EnumDefinition): Lines {
  const { wire } = context;
  const type = className(shape);
  const integer = integerType(shape);
  const names = context.claimParts(shape);
  const path = quote(shape.name);
  const checked = integer === "long" ? inRange(wire, shape, "number", path) : "number";
  const constants = shape.members.flatMap((member, i) => [
    ...context.doc(member),
    `${names.get(member)}(${integerLiteral(member.number)})${i < shape.members.length - 1 ? "," : ";"}`,
  ]);
  const results = [...names.values()].map((name) => `${type}.${name}`);
  return block(
    `public enum ${type}`,
    spaced([
      constants.length > 0 ? constants : [";"],
      [`private final ${integer} number;`],
      block(`${type}(${integer} number)`, ["this.number = number;"]),
      block(`public ${integer} number()`, ["return number;"]),
      block(`public static ${type} of(${integer} number)`, [`return of(${checked}, ${path});`]),
      memberLookup(wire, shape, type, results),
    ]),
  );
}

function openEnum(context: ClassContext, shape: EnumDefinition): Lines {
  const type = className(shape);
  const names = context.claimParts(shape);
  const check = inRange(context.wire, shape, "number", quote(shape.name));
  const labels = [...names.values()].map(quote);
  return block(
    `public record ${type}(${integerType(shape)} number)`,
    spaced([
      shape.members.flatMap((member) => [
        ...context.doc(member),
        `public static final ${type} ${names.get(member)} = new ${type}(${integerLiteral(member.number)});`,
      ]),
      check === "number" ? [] : block(`public ${type}`, [`${check};`]),
      override("String toString()", switchOnNumber(shape, labels, "String.valueOf(number)")),
    ]),
  );
}
