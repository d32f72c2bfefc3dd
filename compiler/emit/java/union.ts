// A union is a sealed interface, with a Java record for each arm.
import {
  type ArmShape,
  armOffset,
  armSize,
  isLittle,
  nameList,
  hasTail,
  rootHasTail,
  type UnionShape,
} from "../../../runtime/layout/shape.js";
import { type Lines, plus, spaced } from "../common/code.js";
import { codecConstant } from "./codec.js";
import type { ClassContext } from "./context.js";
import { entryPoints } from "./entry-points.js";
import { getInteger, type Place, putInteger, unsigned, zeroFill } from "./integers.js";
import { measure } from "./measure.js";
import { className, UNION_PARTS } from "./names.js";
import { block, caseLabel, quote, switchHead } from "./syntax.js";
import { integerType } from "./types.js";
import { valueRecord } from "./value-record.js";
import { placeParameters, read, write } from "./values.js";
import type { WireClass } from "./wire.js";

/** Gives the place of an arm's value in `stored`. Errors call the union `name`. */
export function armPlace(name: string, stored: UnionShape, arm: ArmShape): Place {
  return { at: plus("at", armOffset(stored)), path: quote(`${name}.value`), noun: arm.name };
}

/** Returns the statements that read the tag of `stored`, and choose among `cases` by it. */
export function switchOnTag(
  wire: WireClass,
  name: string,
  stored: UnionShape,
  cases: readonly string[],
  returnsValue = true,
): Lines {
  const tag = unsigned(stored.tagSize, isLittle(stored));
  const expected = quote(`the number of one of ${nameList(stored.arms)}`);
  const head = switchHead(integerType(tag), "tag");
  return [
    `${integerType(tag)} tag = ${getInteger(wire, tag, "at")};`,
    returnsValue ? head : head.replace("return ", ""),
    [...cases, `default -> throw ${wire.call("invalid", quote(name), expected, "tag")};`],
    returnsValue ? "};" : "}",
  ];
}

/** `addOlder` names the method that gives the codec its older versions. */
export function unionInterface(context: ClassContext, union: UnionShape, addOlder?: string): Lines {
  const { wire } = context;
  const type = className(union);
  const names = context.claimParts(union);
  const tag = unsigned(union.tagSize, isLittle(union));
  const path = quote(union.name);
  const start = armOffset(union);
  const placeOf = (arm: ArmShape): Place => armPlace(union.name, union, arm);
  const writes = union.arms.flatMap((arm) => {
    const end = start + armSize(arm);
    return block(`if (value instanceof ${names.get(arm)}${arm.type ? " arm" : ""})`, [
      putInteger(wire, tag, "at", `${arm.number}${integerType(tag) === "long" ? "L" : ""}`),
      start > union.tagSize && zeroFill(wire, plus("at", union.tagSize), start - union.tagSize),
      arm.type && write(context, arm.type, placeOf(arm), "arm.value()"),
      end < union.size && zeroFill(wire, plus("at", end), union.size - end),
      "return;",
    ]);
  });
  const cases = union.arms.map((arm) => {
    const value = arm.type ? read(context, arm.type, placeOf(arm), "null") : "";
    return `${caseLabel(arm.number)} -> new ${names.get(arm)}(${value});`;
  });
  const choices = nameList(union.arms);
  const [constants, ...entries] = entryPoints(context, union);
  const withTail = rootHasTail(union);
  const modifiers = withTail ? "static" : "private static";
  const parts = [
    block(`${modifiers} void write(${placeParameters(withTail)}, ${type} value)`, [
      ...writes,
      `throw ${wire.call("invalid", path, quote(`one of ${choices}`), "value")};`,
    ]),
    block(
      `${modifiers} ${type} read(${placeParameters(withTail)})`,
      switchOnTag(wire, union.name, union, cases),
    ),
  ];
  const measureArm = (): Lines =>
    block(`static long measure(${type} value)`, [
      ...union.arms.map(
        (arm) =>
          arm.type &&
          hasTail(arm.type) &&
          `if (value instanceof ${names.get(arm)} arm) return ${measure(context, arm.type, placeOf(arm), "arm.value()")};`,
      ),
      `${wire.call("required", "value", path)};`,
      "return 0;",
    ]);
  const members = [
    constants!,
    codecConstant(context, union, [], addOlder),
    ...union.arms.map((arm) => [
      ...context.doc(arm),
      ...valueRecord(names.get(arm)!, arm.type, [], type),
    ]),
    ...entries,
    ...(withTail ? [partsClass([...parts, measureArm()])] : parts),
    ...context.methods,
  ];
  return [...context.doc(union), ...block(`public sealed interface ${type}`, spaced(members))];
}

function partsClass(methods: Lines[]): Lines {
  return [
    "/** What the other generated classes call. */",
    ...block(`final class ${UNION_PARTS}`, spaced([...methods, [`private ${UNION_PARTS}() {}`]])),
  ];
}
