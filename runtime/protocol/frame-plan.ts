// What is worked out once for each agreed version of a protocol, and shared by its connections.
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import { type ArmShape, armSize, hasTail, rootHasTail, type UnionShape } from "../layout/shape.js";
import { match } from "../version/match.js";
import { convertingReader, convertingWriter } from "../version/plan.js";
import type { Protocol } from "./protocol.js";

export const NUMBER_BYTES = 2;

/** One message's frame, as the agreed version has it. */
export interface FrameForm {
  /** The size of the message's number and of its value's fixed part. */
  readonly fixedBytes: number;
  /** Whether a tail's size and a tail follow. */
  readonly hasTail: boolean;
}

/** Reads and writes the agreed version's bytes as today's messages. */
export interface FrameAccess<Message> {
  readonly read: Protocol<Message>["$read"];
  readonly write: Protocol<Message>["$write"];
}

/**
 * A message is plain if it has a tail neither in the agreed version nor today. Plain messages have a
 * route of their own, so that they pay nothing for the tails of the others.
 */
export interface FramePlan<Message> {
  readonly today: UnionShape;
  /** The access to every message. */
  readonly general: FrameAccess<Message>;
  readonly formsByNumber: ReadonlyMap<number, FrameForm>;
  /** A kind is the message's name of today. */
  readonly formsByKind: ReadonlyMap<unknown, FrameForm>;
  /** The access to plain messages alone. */
  readonly plain: FrameAccess<Message>;
  /** The size of each plain message's frame, and 0 for any other number. */
  readonly plainSizesByNumber: Int32Array;
  readonly plainSizesByKind: ReadonlyMap<unknown, number>;
}

const lossyPlans = /* @__PURE__ */ new WeakMap<Layout, FramePlan<unknown>>();
const losslessPlans = /* @__PURE__ */ new WeakMap<Layout, FramePlan<unknown>>();

/** Gives the plan for the version whose layout this is. */
export function framePlanOf<Message>(
  protocol: Protocol<Message>,
  layout: Layout,
  allowLoss: boolean,
): FramePlan<Message> {
  const known = allowLoss ? lossyPlans : losslessPlans;
  const plan =
    (known.get(layout) as FramePlan<Message> | undefined) ?? newPlan(protocol, layout, allowLoss);
  known.set(layout, plan);
  return plan;
}

function formOf(arm: ArmShape): FrameForm {
  return {
    fixedBytes: NUMBER_BYTES + armSize(arm),
    hasTail: arm.type !== undefined && hasTail(arm.type),
  };
}

function newPlan<Message>(
  protocol: Protocol<Message>,
  layout: Layout,
  allowLoss: boolean,
): FramePlan<Message> {
  const [stored, today] = [rootOf(layout), rootOf(protocol.layout)] as [UnionShape, UnionShape];
  const accessBetween = (from: UnionShape, to: UnionShape): FrameAccess<Message> =>
    layout.fingerprint === protocol.fingerprint
      ? { read: protocol.$read, write: protocol.$write }
      : {
          read: convertingReader(from, to, protocol.$read, { allowLoss }),
          write: convertingWriter(from, to, protocol.$write, { allowLoss }),
        };
  const { pairs } = match(stored.arms, today.arms);
  const plainPairs = pairs.filter((pair) => !pair.some((arm) => formOf(arm).hasTail));
  const plainSizesByNumber = new Int32Array(
    1 + stored.arms.reduce((most, arm) => Math.max(most, arm.number), 0),
  );
  for (const [arm] of plainPairs) plainSizesByNumber[arm.number] = formOf(arm).fixedBytes;
  const general = accessBetween(stored, today);
  return {
    today,
    general,
    formsByNumber: new Map(stored.arms.map((arm) => [arm.number, formOf(arm)])),
    formsByKind: new Map(pairs.map(([arm, { name }]) => [name, formOf(arm)])),
    plain:
      rootHasTail(stored) || rootHasTail(today)
        ? accessBetween(
            { ...stored, arms: plainPairs.map(([arm]) => arm) },
            { ...today, arms: plainPairs.map(([, arm]) => arm) },
          )
        : general,
    plainSizesByNumber,
    plainSizesByKind: new Map(plainPairs.map(([arm, { name }]) => [name, formOf(arm).fixedBytes])),
  };
}
