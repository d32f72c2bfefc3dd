import { atVersion, deserializeTagged, serializeTagged } from "fixrec";
import { beforeAll, expect, test } from "vitest";
import { generated, hex, scratch, unhex } from "../support/project.js";

const error = (code, more) => expect.objectContaining({ code, ...more });
const value = { id: 5, label: "ab", tier: 3 };
let First, Item;

beforeAll(async () => {
  const folder = scratch();
  const versionOf = async (version, fields) =>
    (await generated(`version ${version}; record Item { ${fields} }`, folder)).Item;
  First = await versionOf(1, "id: u8; name: string(2); gone: u8");
  await versionOf(2, "id: u8; name: string(2)");
  Item = await versionOf(3, "label: string(3) @was(name); id: u16; tier: u8 = 3");
});

test("atVersion has that version's size, fingerprint and bytes", () => {
  expect(atVersion(Item, 1)).toMatchObject({ version: 1, size: 4, fingerprint: First.fingerprint });
  expect(atVersion(Item, 1).deserialize(unhex("05 6162 09"))).toEqual(value);
  expect(hex(atVersion(Item, 2).serialize(value, unhex("ffffffffff"), 1))).toBe("ff056162ff");
  expect(atVersion(atVersion(Item, 1), 3)).toBe(Item);
});

test("atVersion refuses what it cannot do", () => {
  expect(() => atVersion(Item, 4)).toThrow("Item has no version 4; it has 1, 2, 3");
  expect(() => atVersion(Item, 1).serialize(value)).toThrow(error("incompatible"));
  expect(() => atVersion(Item, 2).serialize({ ...value, id: 256 })).toThrow(
    error("invalid-value", { path: "Item.id" }),
  );
});

test("a tagged message is the fingerprint, then the record", () => {
  const second = atVersion(Item, 2);
  expect(hex(serializeTagged(Item, value))).toBe(`${Item.fingerprint}616200050003`);
  expect(hex(serializeTagged(second, value))).toBe(`${second.fingerprint}056162`);
});

test("a message of any version reads through the codec of any version", () => {
  const old = serializeTagged(First, { id: 5, name: "ab", gone: 1 });
  const large = { id: 999, label: "abc", tier: 0 };
  for (const codec of [Item, atVersion(Item, 2)]) {
    expect(deserializeTagged(codec, Buffer.from(old))).toEqual(value);
    expect(deserializeTagged(codec, serializeTagged(Item, large))).toEqual(large);
  }
});

test("an unknown fingerprint is incompatible", () => {
  const message = expect.stringContaining(Item.fingerprint);
  const newer = serializeTagged(Item, value);
  expect(() => deserializeTagged(First, newer)).toThrow(error("incompatible", { message }));
  for (let i = 0; i < 8; i++) {
    expect(() => deserializeTagged(Item, newer.with(i, newer[i] ^ 1))).toThrow(
      error("incompatible"),
    );
  }
});

test("a short message is an error at every length", () => {
  for (const codec of [Item, atVersion(Item, 2)]) {
    const bytes = serializeTagged(codec, value);
    for (let length = 0; length < bytes.length; length++) {
      expect(() => deserializeTagged(Item, bytes.subarray(0, length))).toThrow(
        error("out-of-bounds"),
      );
    }
  }
});
