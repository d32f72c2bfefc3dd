import { expect, test } from "vitest";
import { MAX_CALL_ID } from "../../dist/runtime/protocol/call-frames.js";
import { Caller } from "../../dist/runtime/protocol/caller.js";

test("ids start again after the largest, and skip those that are still unanswered", async () => {
  expect(MAX_CALL_ID).toBe(2 ** 32 - 1);
  const ids = [];
  const outbox = { add: (_, frame) => void ("call" in frame && ids.push(frame.call)) };
  const caller = new Caller(outbox, () => {}, 3);
  const call = (options) => caller.call(undefined, "count", undefined, options);
  const answer = (id) => caller.takeAnswer(id, { kind: "count", value: id });

  const giveUp = new AbortController();
  const [slow, givenUp] = [call(), call({ signal: giveUp.signal })];
  giveUp.abort(new Error("no longer needed"));
  await expect(givenUp).rejects.toThrow("no longer needed");
  for (let i = 0; i < 4; i++) {
    const reply = call();
    answer(ids.at(-1));
    await reply;
  }
  answer(0);
  expect(await slow).toBe(0);
  void call();
  expect(ids).toEqual([0, 1, 2, 3, 2, 3, 0]);
});
