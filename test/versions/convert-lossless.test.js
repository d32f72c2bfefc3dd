import { atVersion, deserializeTagged, Peer, serializeTagged } from "fixrec";
import { describe, expect, test } from "vitest";
import { released } from "../protocol/chat.js";
import { hex, unhex } from "../support/project.js";

const LOSSLESS = { allowLoss: false };
const refusal = (path, text = "") =>
  expect.objectContaining({ code: "invalid-value", path, message: expect.stringContaining(text) });

const [old, { R, Link }] = await released(
  `record In { key: string(2); }
   union U : u8 { none; inner: In; ratio: f32; }
   record R { key: string(2); ratio: f32; padded: string(2) @pad(space); spaced: string(2);
     list: [In; ..1]; maybe: In?; choice: U; gone: u8 = 9; }
   protocol Link { put: In = 1; note: string(2) = 2; }`,
  `enum Tier : u8 { basic, gold }
   record Extra { n: u8 = 4; pad(1); text: string(3) = "x"; }
   record In { key: string(4); once: bool = false; }
   union U : u8 { none; inner: In; ratio: f64; }
   record R { key: string(4); ratio: f64; padded: string(2); spaced: string(2) @pad(space);
     list: [In; ..1]; maybe: In?; choice: U;
     bits u8 { flag: bit = true; level: i3 = -2; pad(4); }
     tier: Tier = gold; big: u64 = 7; note: string(40)?; some: u8? = 3; marks: [u16; ..3];
     pair: [u4; 3] = 5; extra: Extra; }
   protocol Link { put: In = 1; note: string(2) = 2 @pad(space); }`,
);
const inner = (more) => ({ key: "k", once: false, ...more });
// prettier-ignore
const FITS = {
  key: "é", ratio: 1.5, padded: "p", spaced: "s", list: [inner()], maybe: null,
  choice: { kind: "none" }, flag: true, level: -2, tier: "gold", big: 7n, note: null, some: 3,
  marks: [], pair: [5, 5, 5], extra: { n: 4, text: "x" },
};
const BYTES = hex(unhex("c3a9 3fc00000 7020 7300 016b00 000000 0000000000 09"));
const exact = atVersion(R, 1, LOSSLESS);

describe("writing an older version", () => {
  test.each([
    [{ key: "abc" }, "R.key", "up to 2 bytes"],
    [{ key: "aé" }, "R.key", "up to 2 bytes"],
    [{ ratio: 0.1 }, "R.ratio", "f32 holds exactly"],
    [{ ratio: 1e-60 }, "R.ratio", "f32 holds exactly"],
    [{ padded: "p " }, "R.padded", "trailing spaces"],
    [{ list: [inner({ key: "abc" })] }, "R.list[0].key"],
    [{ list: [inner({ once: true })] }, "R.list[0].once", "its default (false)"],
    [{ maybe: inner({ once: true }) }, "R.maybe.once"],
    [{ choice: { kind: "inner", value: inner({ once: true }) } }, "R.choice.value.once"],
    [{ choice: { kind: "ratio", value: 0.1 } }, "R.choice.value"],
    [{ flag: false }, "R.flag"],
    [{ level: 2 }, "R.level", "(-2)"],
    [{ tier: "basic" }, "R.tier", '("gold")'],
    [{ big: 7n + 2n ** 63n }, "R.big", "(7n)"],
    [{ note: "" }, "R.note", "(null)"],
    [{ some: null }, "R.some", "(3)"],
    [{ marks: [0] }, "R.marks", "(an empty list)"],
    [{ pair: [5, 5, 4] }, "R.pair"],
    [{ extra: { n: 4, text: "xy" } }, "R.extra"],
  ])("refuses %o, which is lost by default", (change, path, text) => {
    const value = { ...FITS, ...change };
    expect(() => exact.serialize(value)).toThrow(refusal(path, text));
    expect(() => serializeTagged(exact, value)).toThrow(refusal(path, text));
    const lossy = atVersion(R, 1);
    expect(lossy.deserialize(lossy.serialize(value))).not.toEqual(value);
    // The refused value leaves nothing behind that could spoil the next one.
    expect(hex(exact.serialize(FITS))).toBe(BYTES);
  });

  test.each([NaN, Infinity, -0, Math.fround(0.1)])("keeps the float %d", (ratio) => {
    expect(exact.deserialize(exact.serialize({ ...FITS, ratio })).ratio).toBe(ratio);
  });
});

describe("reading an older version", () => {
  const stored = (change) => ({ ...old.R.deserialize(unhex(BYTES)), ...change });

  test("passes over a field that has been removed", () => {
    expect(exact.deserialize(old.R.serialize(stored({ gone: 1 })))).toEqual(FITS);
  });

  test("refuses spaces that today's padding would take", () => {
    const value = stored({ spaced: "s " });
    expect(() => exact.deserialize(old.R.serialize(value))).toThrow(refusal("R.spaced"));
    const tagged = serializeTagged(old.R, value);
    expect(deserializeTagged(R, tagged)).toEqual(FITS);
    expect(() => deserializeTagged(R, tagged, LOSSLESS)).toThrow(refusal("R.spaced"));
  });
});

test("each setting has one codec, and today's version needs none", () => {
  expect(atVersion(atVersion(R, 1), 1, LOSSLESS)).toBe(exact);
  expect(atVersion(R, 1, { allowLoss: true })).toBe(atVersion(R, 1));
  expect(atVersion(R, 2, LOSSLESS)).toBe(R);
});

test.each(["false", 0, null])("an allowLoss of %o is refused", (allowLoss) => {
  for (const call of [
    () => atVersion(R, 1, { allowLoss }),
    () => atVersion(R, 2, { allowLoss }),
    () => deserializeTagged(R, serializeTagged(R, FITS), { allowLoss }),
    () => new Peer(Link, { allowLoss }),
  ])
    expect(call).toThrow(refusal("allowLoss", "a boolean"));
});

describe("a Peer", () => {
  function meet(options) {
    const [newer, older] = [new Peer(Link, options), new Peer(old.Link)];
    newer.receive(older.hello());
    older.receive(newer.hello());
    return { newer, older };
  }
  const put = (more) => ({ kind: "put", value: inner(more) });

  test("refuses a send and stays usable, while another peer still cuts", () => {
    const { newer } = meet(LOSSLESS);
    expect(() => newer.send(put({ key: "abc" }))).toThrow(refusal("Link.value.key"));
    expect(() => newer.send(put({ once: true }))).toThrow(refusal("Link.value.once"));
    expect(hex(newer.send(put()))).toBe("01006b00");
    expect(hex(meet().newer.send(put({ key: "abc" })))).toBe("01006162");
  });

  test("refuses a message that it would change, and keeps those before it", () => {
    const { newer, older } = meet(LOSSLESS);
    const frames = ["a", "b "].map((value) => older.send({ kind: "note", value }));
    const messages = [{ kind: "note", value: "a" }];
    expect(() => newer.receive(Buffer.concat(frames))).toThrow(
      expect.objectContaining({ code: "invalid-value", path: "Link.value", messages }),
    );
  });
});
