// A protocol is read, written and converted as three unions: its messages, requests and replies.
import { type ArmShape, armSize, CALL_HEAD_BYTES, type UnionShape } from "./shape.js";

export { CALL_HEAD_BYTES };

/** Whether any of a protocol's arms is a call. */
export function hasCalls(protocol: UnionShape): boolean {
  return protocol.arms.some(({ reply }) => reply);
}

/** Gives the protocol without its calls. */
export function messagesOf(protocol: UnionShape): UnionShape {
  const arms = protocol.arms.filter(({ reply }) => !reply);
  return arms.length === protocol.arms.length ? protocol : withArms(protocol, arms);
}

/** Gives the protocol's calls, each as an arm that has the type of its request. */
export function requestsOf(protocol: UnionShape): UnionShape {
  const arms = protocol.arms.flatMap(({ reply, ...arm }) => (reply ? arm : []));
  return withArms({ ...protocol, alignment: CALL_HEAD_BYTES }, arms);
}

/** Gives the protocol's calls, each as an arm that has the type of its reply. */
export function repliesOf(protocol: UnionShape): UnionShape {
  const arms = protocol.arms.flatMap(({ name, was, number, reply }) =>
    reply ? { name, ...(was && { was }), number, ...reply } : [],
  );
  return withArms({ ...protocol, alignment: CALL_HEAD_BYTES }, arms);
}

/** An arm's value starts at the union's alignment, which so leaves room for a call's head. */
function withArms(protocol: UnionShape, arms: readonly ArmShape[]): UnionShape {
  const { tagSize, alignment = tagSize } = protocol;
  const size = alignment + arms.reduce((most, arm) => Math.max(most, armSize(arm)), 0);
  return { ...protocol, arms, size };
}
