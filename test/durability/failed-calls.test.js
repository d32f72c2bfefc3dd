import { expect, test } from "vitest";
import { seed } from "../support/project.js";
import { Random } from "../support/random-source.js";
import {
  callsOf,
  checkCopy,
  checkGoesOn,
  checkState,
  filled,
  kinds,
  PATH,
  scenarios,
} from "./scenarios.js";
import { systemError } from "./simulated-disk.js";

const fail = (code) => () => {
  throw systemError(code);
};

/** What happens to the chosen call, and to the one after it. */
function faultsFor(callName) {
  const errors = [[fail("EIO")], [fail("ENOSPC")]];
  const short = () => 5;
  if (callName === "read") return [...errors, [short], [short, fail("EIO")]];
  if (callName === "write") return [...errors, [short], [short, fail("ENOSPC")], [() => 0]];
  return errors;
}

/** Gives the error that reached the caller, if any. */
function runWithFault(session, steps, at, fault) {
  const calls = [];
  session.disk.beforeCall = (name) => fault[calls.push(name) - 1 - at]?.();
  try {
    session.run(steps);
    return undefined;
  } catch (error) {
    return error;
  } finally {
    session.disk.beforeCall = () => undefined;
  }
}

let tried = 0;

test.each(scenarios)(`any call may fail: $name (seed ${seed})`, (scenario) => {
  const random = new Random(seed);
  for (const [at, callName] of callsOf(scenario).entries()) {
    for (const fault of faultsFor(callName)) {
      const session = scenario.start();
      const { disk } = session;
      const error = runWithFault(session, scenario.steps, at, fault);
      const place = `call ${at}, ${callName}: ${error?.stack}`;
      if (error) expect(["EIO", "ENOSPC"], place).toContain(error.code);
      if (callName.startsWith("sync")) expect(error, place).toBeDefined();
      session.closeAfterFailure();
      expect(disk.handles.size, place).toBe(0);
      expect(
        [...disk.names.keys()].filter((name) => name !== PATH),
        place,
      ).toEqual([]);
      for (const cut of disk.afterPowerCuts(random)) checkCopy(cut, session);
      if (checkCopy(disk.afterKill(), session)) checkGoesOn(disk, session, random);
      tried++;
    }
  }
});

test("as many failures were tried as the docs say", () => {
  expect(tried).toBeGreaterThanOrEqual(8000);
});

function failOnce(disk, callName, code) {
  disk.beforeCall = (name) => {
    if (name !== callName) return;
    disk.beforeCall = () => undefined;
    throw systemError(code);
  };
}

test.each(kinds)("a commit of $name that met a full disk can be tried again", (kind) => {
  function start() {
    const session = filled(kind);
    session.run("open, append 30, set 1");
    return session;
  }
  const calls = callsOf({ start, steps: "commit" });
  for (const at of calls.slice(0, calls.indexOf("sync")).keys()) {
    const session = start();
    expect(runWithFault(session, "commit", at, [fail("ENOSPC")])?.code).toBe("ENOSPC");
    session.run("append 1, readBack, close");
    expect(checkState(session.disk, session).records).toHaveLength(35);
  }
  expect(calls.indexOf("sync")).toBeGreaterThan(1);
});

test.each(kinds)("after a failed sync of $name every write is refused", (kind) => {
  const session = filled(kind);
  session.run("open, append 1");
  failOnce(session.disk, "sync", "EIO");
  expect(() => session.commit()).toThrow("EIO");
  for (const step of ["append 1", "set 0", "commit", "rollback"])
    expect(() => session.run(step)).toThrow("open the file again");
  session.file.close();
  expect(checkState(session.disk, session).records).toHaveLength(4);
});

test.each(kinds)(
  "what a writer of $name finds after a failed sync survives any power cut",
  (kind) => {
    const random = new Random(seed);
    const scenario = { start: () => filled(kind), steps: "open, append 1, set 1, commit" };
    for (const [at, callName] of callsOf(scenario).entries()) {
      if (callName !== "sync") continue;
      const session = scenario.start();
      const { disk, codecs } = session;
      runWithFault(session, scenario.steps, at, [fail("EIO")]);
      session.closeAfterFailure();
      // The header that it finds may be in the system's cache alone.
      session.open();
      const records = [...session.file];
      const allowed = [records, [...records, kind.entry(98)]].map((all) => ({
        version: 0,
        records: all,
      }));
      const moments = [];
      disk.beforeCall = () => void moments.push(disk.afterKill());
      session.file.append(kind.entry(98));
      session.file.close();
      for (const moment of moments)
        for (const cut of moment.afterPowerCuts(random)) checkCopy(cut, { allowed, codecs });
    }
  },
);
