import { expect, test } from "vitest";
import { seed } from "../support/project.js";
import { Random } from "../support/random-source.js";
import {
  callsOf,
  checkGoesOn,
  checkCopy,
  filled,
  kinds,
  PATH,
  recover,
  scenarios,
} from "./scenarios.js";
import { SimulatedDisk } from "./simulated-disk.js";

const tried = { kills: 0, powerCuts: 0, powerCutsInRecovery: 0 };

/** Cuts the power before each call of a recovery that has something to write. */
function interruptRecovery(crashed, session, random) {
  const disk = crashed.afterKill();
  const moments = [];
  disk.beforeCall = (name) => {
    if (/write|sync|truncate/.test(name)) moments.push(disk.afterKill());
  };
  recover(disk, session.codecs);
  if (disk.bytesOf(PATH) === crashed.bytesOf(PATH)) return;
  // The first two are before the syncs that every opening starts with.
  for (const moment of [...moments.slice(2), disk]) {
    for (const cut of moment.afterPowerCuts(random)) {
      checkCopy(cut, session);
      tried.powerCutsInRecovery++;
    }
  }
}

function crash(session, random, callName) {
  const { disk } = session;
  const exists = (crashed) => crashed.names.has(PATH);
  checkCopy(disk.afterKill(), session);
  if (exists(disk)) {
    checkGoesOn(disk.afterKill(), session, random);
    interruptRecovery(disk, session, random);
  }
  tried.kills++;
  for (const cut of disk.afterPowerCuts(random)) {
    // Before a sync the most is at stake.
    if (callName === "sync" && exists(cut)) interruptRecovery(cut, session, random);
    checkCopy(cut, session);
    tried.powerCuts++;
  }
}

test.each(scenarios)(
  `a crash at any call leaves a whole commit: $name (seed ${seed})`,
  (scenario) => {
    const session = scenario.start();
    const random = new Random(seed);
    // A crash is looked at after the run, where the product cannot catch a failed assertion.
    const moments = [];
    const remember = (callName) =>
      moments.push({ callName, disk: session.disk.afterKill(), allowed: [...session.allowed] });
    session.disk.beforeCall = (name) => void remember(name);
    session.run(scenario.steps);
    remember("end");
    for (const moment of moments) crash({ ...session, ...moment }, random, moment.callName);
  },
);

test.each(kinds)("a small commit of $name that only appends takes $appendSyncs syncs", (kind) => {
  function start() {
    const session = filled(kind);
    session.open();
    return session;
  }
  // The last commit needs more room for slots.
  const calls = callsOf({ start, steps: "append 1, commit, append 2, commit, append 30, commit" });
  expect(calls.filter((name) => name.startsWith("sync"))).toHaveLength(3 * kind.appendSyncs);
});

test.each([0, 1])("a power cut while pair %i of the headers is repaired loses nothing", (pair) => {
  const session = filled(kinds.find(({ version }) => version === 2));
  if (pair === 1) session.run("open, append 1, close");
  const bytes = session.disk.bytesOf(PATH).slice();
  for (const page of [pair, pair + 2]) bytes.fill(0, page * 4096, (page + 1) * 4096);
  const random = new Random(seed);
  for (let round = 0; round < 10; round++)
    interruptRecovery(SimulatedDisk.holding(PATH, bytes), session, random);
});

test("as many crashes were tried as the docs say", () => {
  expect(tried.kills).toBeGreaterThanOrEqual(2500);
  expect(tried.powerCuts).toBeGreaterThanOrEqual(9000);
  expect(tried.powerCutsInRecovery).toBeGreaterThanOrEqual(48_000);
});
