// Two sides call each other at random over a wire that is cut anywhere, and each outcome is held to a model.
import { once } from "node:events";
import { Duplex } from "node:stream";
import { expect, test } from "vitest";
import { released } from "../protocol/chat.js";
import { Random } from "../support/random-source.js";
import { connectPatiently, drain, turns } from "./links.js";

const VERSIONS = await released(
  `protocol Work { triple: u16 -> u16 = 1; spell: string(..) -> string(..) = 2; absent: u16 -> () = 3;
     note: u16 = 4; }`,
  `protocol Work { triple: u32 -> u32 = 4; spell: string(..) -> string(..) = 1; absent: u32 -> () = 3;
     note: u32 = 2; }`,
);
const SEEDS_PER_ENDING = 40;
const SECRET = "a handler's secret";
const HELLO_BYTES = 50;

/** A call's request holds its index in the plan, so that no other call has the same reply. */
const KINDS = {
  triple: { request: (index) => index, reply: (index) => 3 * index },
  spell: { request: (index) => `${index}`, reply: (index) => `é${index}`.repeat(index) },
  absent: { request: (index) => index },
};
const HANDLINGS = ["now", "slow", "callsBack", "throws", "rejects", "badValue", "waitsForAbort"];
const FAILING = ["throws", "rejects", "badValue"];

function planOf(random) {
  return random.many(1, 40, (index) => {
    const handling = random.pick(HANDLINGS);
    const isAborted = handling === "waitsForAbort" || random.chance(0.15);
    return {
      index,
      handling,
      from: random.integer(0, 1),
      kind: random.pick(["triple", "triple", "spell", "spell", "absent"]),
      startTurn: random.integer(0, 20),
      handlerTurns: random.integer(0, 10),
      abortTurns: isAborted ? random.integer(0, 20) : undefined,
      runs: 0,
    };
  });
}

/** The outcome that the model gives a call which is not given up, refused or cut off. */
function answerTo({ kind, handling }) {
  if (kind === "absent") return "unhandled";
  if (handling === "waitsForAbort") return "aborted";
  return FAILING.includes(handling) ? "failed" : "replied";
}

/** Two ends that pass bytes in random pieces. `cut` gets both once `cutAt` bytes have passed. */
function wireOf(random, cutAt, cut) {
  const written = [[], []];
  let passedBytes = 0;
  async function carry(bytes, to) {
    for (let at = 0; at < bytes.length && passedBytes < cutAt;) {
      const size = Math.min(random.pick([1, 2, 5, 30, 1000]), cutAt - passedBytes);
      const piece = bytes.subarray(at, (at += size));
      passedBytes += piece.length;
      to.push(piece);
      if (passedBytes === cutAt) cut(ends);
      if (random.chance(0.3)) await turns(1);
    }
  }
  const ends = [0, 1].map(
    (side) =>
      new Duplex({
        read() {},
        write(bytes, _, done) {
          written[side].push(bytes);
          carry(bytes, ends[1 - side]).then(() => done());
        },
        final(done) {
          ends[1 - side].push(null);
          done();
        },
      }),
  );
  return { ends, written };
}

function handlersOf(plan, callBack) {
  const later = {
    slow: (call, reply) => turns(call.handlerTurns).then(() => reply),
    rejects: (call) => turns(call.handlerTurns).then(() => Promise.reject(new Error(SECRET))),
    callsBack: (call, reply) => callBack(call).then(() => reply),
    async waitsForAbort(call, reply, signal) {
      if (!signal.aborted) await once(signal, "abort");
      return reply;
    },
  };
  const handlerOf =
    (kind) =>
    (request, { signal }) => {
      const call = plan[Number(request)];
      const reply = KINDS[kind].reply(call.index);
      call.runs++;
      if (call.handling === "throws") throw new Error(SECRET);
      if (call.handling === "badValue") return { SECRET };
      if (call.handling === "now") return reply;
      return (call.handled = later[call.handling](call, reply, signal));
    };
  return { triple: handlerOf("triple"), spell: handlerOf("spell") };
}

/** Makes the call, and notes its `outcome` once it has settled. */
async function make(channel, call) {
  const { kind, index, abortTurns } = call;
  const controller = new AbortController();
  const { signal } = controller;
  if (abortTurns !== undefined) void turns(abortTurns).then(() => controller.abort());
  try {
    call.reply = await channel.call(kind, KINDS[kind].request(index), { signal });
    call.outcome = "replied";
  } catch (error) {
    call.outcome = error.code === "remote" ? error.failure : error.code;
    if (error === signal.reason) call.outcome = "aborted";
  }
  call.wasAborted = signal.aborted;
}

/** Each has the outcomes that it allows beside the model's. */
const ENDINGS = {
  "both close when all is done": { allows: [] },
  "few calls are handled at once": { allows: ["busy"], maxCalls: 2 },
  "one side closes early": { allows: ["busy", "closed"], closesEarly: true },
  "the connection breaks": {
    allows: ["closed"],
    cut: (ends) => ends.forEach((end) => end.destroy(new Error("broken"))),
  },
  "both inputs end at any byte": {
    allows: ["closed"],
    cut: (ends) => ends.forEach((end) => end.push(null)),
  },
};

/** Runs one conversation. It ends only if every call, handler, loop and connection does. */
async function converse(random, { maxCalls, closesEarly, cut }) {
  const plan = planOf(random);
  const cutAt = cut ? 2 * HELLO_BYTES + random.integer(0, 30 * plan.length) : Infinity;
  const { ends, written } = wireOf(random, cutAt, cut);
  const whenReleased = ends.map((end) => new Promise((resolve) => end.on("close", resolve)));
  const logged = [];
  function callBack({ from }) {
    const call = { index: plan.length, from: 1 - from, kind: "triple", handling: "now", runs: 0 };
    plan.push(call);
    return make(channels[call.from], call);
  }
  const handlers = handlersOf(plan, callBack);
  // Only the time-out ends a handler that waits for an abort which was lost in a cut.
  const timeoutMs = cut ? 20 : Infinity;
  const options = { handlers, maxCalls, onError: (error) => logged.push(error), timeoutMs };
  const channels = await Promise.all(
    ends.map((end) => connectPatiently(random.pick(VERSIONS).Work, end, options)),
  );
  const notes = [[], []];
  const loops = channels.map((channel) => turns(random.pick([0, 15])).then(() => drain(channel)));
  const closing = closesEarly && turns(random.integer(0, 25)).then(() => channels[0].close());
  await Promise.all(
    plan.map(async (call) => {
      await turns(call.startTurn);
      const note = { kind: "note", value: call.index };
      const noteAsSent = () => notes[call.from].push(note);
      if (random.chance(0.5)) channels[call.from].send(note).then(noteAsSent, () => {});
      await make(channels[call.from], call);
    }),
  );
  const closings = await Promise.allSettled([closing, ...channels.map((side) => side.close())]);
  await Promise.all(whenReleased);
  await Promise.allSettled(plan.map(({ handled }) => handled));
  await turns(1);
  return { plan, notes, heard: await Promise.all(loops), logged, written, closings };
}

function checkCall(call, allows) {
  const { kind, index, outcome, runs, wasAborted } = call;
  const isCallBack = call.startTurn === undefined;
  // A handler whose caller gave up may call back while both sides are closing.
  const allowed = [answerTo(call), ...allows, ...(isCallBack ? ["busy", "closed"] : [])];
  expect(wasAborted ? ["aborted", ...allowed] : allowed).toContain(outcome);
  if (outcome === "replied") expect(call.reply).toBe(KINDS[kind].reply(index));
  const possibleRuns = { replied: [1], failed: [1], busy: [0], unhandled: [0] };
  expect(possibleRuns[outcome] ?? [0, 1]).toContain(runs);
}

function checkRest({ plan, notes, heard, logged, written, closings }, { cut }) {
  for (const side of [0, 1]) {
    const { messages, error } = heard[1 - side];
    expect(messages).toEqual(cut ? notes[side].slice(0, messages.length) : notes[side]);
    if (!cut) expect(error).toBeUndefined();
    expect(Buffer.concat(written[side]).includes(SECRET)).toBe(false);
  }
  if (cut) return;
  expect(closings.filter(({ reason }) => reason)).toEqual([]);
  expect(logged).toHaveLength(
    plan.filter((call) => call.runs && answerTo(call) === "failed").length,
  );
}

test.each(Object.entries(ENDINGS))("each call gets its own answer if %s", async (name, ending) => {
  const outcomes = new Set();
  for (let seed = 0; seed < SEEDS_PER_ENDING; seed++) {
    try {
      const result = await converse(new Random(`${name} ${seed}`), ending);
      for (const call of result.plan) {
        checkCall(call, ending.allows);
        outcomes.add(call.outcome);
      }
      checkRest(result, ending);
    } catch (cause) {
      throw new Error(`The seed is ${seed}`, { cause });
    }
  }
  const expected = ["replied", "failed", "unhandled", "aborted", ...ending.allows];
  expect([...outcomes]).toEqual(expect.arrayContaining(expected));
});
