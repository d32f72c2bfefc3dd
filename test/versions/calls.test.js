// A call's request and reply are held to the rules for a message.
import { describe, expect, test } from "vitest";
import { fixrec } from "../support/project.js";
import { LockProject } from "./lock-project.js";

const protocol = (body, others = "") => `protocol P { ${body} } ${others}`;

async function problemsOf(before, after, version = 2) {
  return (await LockProject.of(before)).edit(version, after).problems();
}

describe("a new version", () => {
  test.each([
    ["a: u8 -> u8", "a: u16 -> u32?"],
    ["a -> ()", "b -> () = 7 @was(a)"],
    ["a", "a; b -> u8"],
  ])("may go from `%s` to `%s`", async (before, after) => {
    expect(await problemsOf(protocol(before), protocol(after))).toEqual([]);
  });

  test.each([
    ["a: u8", "a: u8 -> ()", "changes from a message to a call"],
    ["a -> ()", "a", "changes from a call to a message"],
    ["a -> ()", "b @was(a)", "changes from a call to a message"],
    ["a: u16 -> u8", "a: u8 -> u8", "changes from u16 to u8.*add a call of another name"],
    ["a -> u16", "a -> u8", "changes its reply from u16 to u8"],
    ["a -> [u8; 3]", "a -> [u8; ..2]", "Write `.u8; ..3.`"],
    ["a -> u8", "a -> ()", "loses its reply's value"],
    ["a -> ()", "a -> u8?", "gains its reply's value"],
    ["a -> (); b", "b", "is gone"],
  ])("may not go from `%s` to `%s`", async (before, after, text) => {
    expect(await problemsOf(protocol(before), protocol(after))).toEqual([
      expect.stringMatching(`^FX605 .*${text}`),
    ]);
  });

  test.each([
    ["FX608", "a -> R", "record R { x: u8; y: u8 }", "record R { x: u8 }"],
    ["FX605", "a -> [E; 2]", "enum E : u8 { x, y }", "enum E : u8 { x }"],
    ["FX612", "a -> T", "type T = u64;", "type T = u64 @number;"],
  ])("gets %s for a type that only a reply holds", async (code, body, before, after) => {
    expect(await problemsOf(protocol(body, before), protocol(body, after))).toEqual([
      expect.stringMatching(`^${code}`),
    ]);
  });

  test("is told that a reply needs an alias for its attributes", async () => {
    const text = (encoding) => protocol("a -> T", `type T = string(4) @encoding(${encoding});`);
    expect(await problemsOf(text("latin1"), text("utf16"))).toEqual([
      expect.stringContaining("Write an alias of `string(8) @encoding(utf16)`"),
    ]);
  });

  test("is described", async () => {
    const project = await LockProject.of(protocol("a -> u8"));
    project.edit(2, protocol("a -> u16; b -> ()"));
    const { stdout, stderr } = fixrec(["generate", project.schema, "--out", project.out]);
    expect(stdout + stderr).toContain(
      "P.b is new. A program of version 1 cannot answer that call.",
    );
    expect(stdout + stderr).toContain("The reply of P.a changes from u8 to u16.");
  });
});

describe("the lock", () => {
  test.each([
    ["a -> u8", "a -> i8", "P.a changes its reply from u8 to i8"],
    ["a", "a -> ()", "P.a changes its reply from none to ()"],
  ])("notices `%s` becoming `%s` in a recorded version", async (before, after, text) => {
    const [problem] = await problemsOf(protocol(before), protocol(after), 1);
    expect(problem).toMatch(/^FX604/);
    expect(problem).toContain(text);
  });

  test("has format 2 only while it holds a call", async () => {
    const project = await LockProject.of(protocol("a"));
    expect(project.lock().format).toBe(1);
    await project.edit(2, protocol("a; b -> ()")).generate();
    expect(project.lock().format).toBe(2);
    await project.edit(2, protocol("a")).generate({ amend: true });
    expect(project.lock().format).toBe(1);
  });
});
