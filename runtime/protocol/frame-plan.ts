// What is worked out once for each agreed version of a protocol, and shared by its connections.
import type { OlderReaders } from "../codec.js";
import { messagesOf, repliesOf, requestsOf } from "../layout/calls.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import {
  armOffset,
  type ArmShape,
  armSize,
  hasTail,
  rootHasTail,
  type UnionShape,
} from "../layout/shape.js";
import { match } from "../version/match.js";
import { olderReader } from "../version/older-reader.js";
import { convertingWriter } from "../version/plan.js";
import type { AnyProtocol, Protocol } from "./protocol.js";

export const NUMBER_BYTES = 2;

/** One message's frame, as the agreed version has it. */
export interface FrameForm {
  readonly number: number;
  /** The message's name of today. */
  readonly kind: string;
  /** The size of the frame's head and of its value's fixed part. */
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
  /** What an error calls the arms of `today`. */
  readonly noun: "message" | "call";
  readonly today: UnionShape;
  /** Today's messages and calls together, to tell when one is taken for the other. */
  readonly allArms: readonly ArmShape[];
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

/** Requests and replies are planned as messages are, each from a union of their own. */
export interface ProtocolPlan<Message> {
  readonly messages: FramePlan<Message>;
  /** Only if today's version has calls. */
  readonly calls?: { readonly requests: FramePlan<unknown>; readonly replies: FramePlan<unknown> };
}

const lossyPlans = /* @__PURE__ */ new WeakMap<Layout, ProtocolPlan<unknown>>();
const losslessPlans = /* @__PURE__ */ new WeakMap<Layout, ProtocolPlan<unknown>>();

/** Gives the plan for the version whose layout this is. */
export function protocolPlanOf<Message>(
  protocol: AnyProtocol<Message>,
  layout: Layout,
  allowLoss: boolean,
): ProtocolPlan<Message> {
  const known = allowLoss ? lossyPlans : losslessPlans;
  const plan =
    (known.get(layout) as ProtocolPlan<Message> | undefined) ??
    newProtocolPlan(protocol, layout, allowLoss);
  known.set(layout, plan);
  return plan;
}

function newProtocolPlan<Message>(
  protocol: AnyProtocol<Message>,
  layout: Layout,
  allowLoss: boolean,
): ProtocolPlan<Message> {
  const [stored, today] = [rootOf(layout), rootOf(protocol.layout)] as [UnionShape, UnionShape];
  function planOf<T>(
    noun: FramePlan<T>["noun"],
    partOf: (whole: UnionShape) => UnionShape,
    { read, write }: FrameAccess<T>,
    readers: OlderReaders<T> | undefined,
  ): FramePlan<T> {
    return newFramePlan(noun, today.arms, partOf(stored), partOf(today), (from, to) =>
      layout.fingerprint === protocol.fingerprint
        ? { read, write }
        : {
            read: olderReader(from, to, read, readers?.[layout.fingerprint], { allowLoss }),
            write: convertingWriter(from, to, write, { allowLoss }),
          },
    );
  }
  const messages = planOf(
    "message",
    messagesOf,
    { read: protocol.$read, write: protocol.$write },
    protocol.$readers,
  );
  if (!protocol.$calls) return { messages };
  const { readRequest, writeRequest, readReply, writeReply, requestReaders, replyReaders } =
    protocol.$calls;
  const requests = planOf(
    "call",
    requestsOf,
    { read: readRequest, write: writeRequest },
    requestReaders,
  );
  const replies = planOf("call", repliesOf, { read: readReply, write: writeReply }, replyReaders);
  return { messages, calls: { requests, replies } };
}

function newFramePlan<Message>(
  noun: FramePlan<Message>["noun"],
  allArms: readonly ArmShape[],
  stored: UnionShape,
  today: UnionShape,
  accessBetween: (from: UnionShape, to: UnionShape) => FrameAccess<Message>,
): FramePlan<Message> {
  const formOf = (arm: ArmShape, kind = arm.name): FrameForm => ({
    number: arm.number,
    kind,
    fixedBytes: armOffset(stored) + armSize(arm),
    hasTail: arm.type !== undefined && hasTail(arm.type),
  });
  const { pairs } = match(stored.arms, today.arms);
  const plainPairs = pairs.filter((pair) => !pair.some((arm) => formOf(arm).hasTail));
  const plainSizesByNumber = new Int32Array(
    1 + stored.arms.reduce((most, arm) => Math.max(most, arm.number), 0),
  );
  for (const [arm] of plainPairs) plainSizesByNumber[arm.number] = formOf(arm).fixedBytes;
  const general = accessBetween(stored, today);
  const kinds = new Map(pairs.map(([arm, { name }]) => [arm, name]));
  return {
    noun,
    allArms,
    today,
    general,
    formsByNumber: new Map(stored.arms.map((arm) => [arm.number, formOf(arm, kinds.get(arm))])),
    formsByKind: new Map(pairs.map(([arm, { name }]) => [name, formOf(arm, name)])),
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
