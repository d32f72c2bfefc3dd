import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { RecordReader } from "fixrec";
import { generate } from "fixrec/compiler";
import { RecordFile } from "fixrec/node";
import { expect, onTestFinished, test } from "vitest";
import { bytesOf, collected, failure, fileOf, opened, repacked } from "../files/files.js";
import { generated, scratch, write } from "../support/project.js";
import { typeErrors } from "../support/type-errors.js";

const SCHEMA = `record User @index(team, rank) {
  email: string(..) @unique; team: u16?; rank: i32;
}`;
const { User } = await generated(SCHEMA);
const user = (i) => ({ email: `user${i}@example.com`, team: i % 7 || null, rank: 0 - i });
const users = (count) => Array.from({ length: count }, (_, i) => user(i));
const indexesOf = async (found) => (await collected(found)).map(({ index }) => index);

/** Serves `bytes` in ranges, and lists the size of each answer in `sizes`. */
async function served(bytes) {
  const state = { sizes: [], isDown: false };
  const server = http.createServer((request, response) => {
    if (state.isDown) return response.writeHead(503).end();
    const [start, last] = request.headers.range.match(/\d+/g).map(Number);
    const part = bytes.subarray(start, last + 1);
    const range = `bytes ${start}-${start + part.length - 1}/${bytes.length}`;
    state.sizes.push(part.length);
    response.writeHead(206, { "content-range": range }).end(part);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return Object.assign(state, { url: new URL(`http://127.0.0.1:${server.address().port}/`) });
}

test.each(["plain", "packed"])("finds values, null and ranges in a %s file", async (kind) => {
  const name = fileOf(User, users(5000));
  opened(
    name,
    User,
    (file) => {
      file.set(3, { ...user(3), email: "new@example.com" });
      file.commit();
      file.append(user(5000));
    },
    { write: true },
  );
  const bytes = fs.readFileSync(kind === "packed" ? repacked(name, "deflate") : name);
  const reader = await RecordReader.open(bytes, User);
  const emails = [user(4321).email, user(5000).email, user(3).email, "new@example.com"];
  const found = await Promise.all(emails.map((email) => reader.indexOf({ email })));
  expect(found).toEqual([4321, 5000, -1, 3]);
  expect(await collected(reader.find({ team: null, rank: { from: -7 } }))).toEqual([
    { index: 7, value: user(7) },
    { index: 0, value: user(0) },
  ]);
  const query = { team: 2, rank: { to: -4979 } };
  expect(await indexesOf(reader.find(query))).toEqual([5000, 4993, 4986]);
  expect(await indexesOf(reader.find(query, { reverse: true }))).toEqual([4986, 4993, 5000]);
});

test("queries that overlap do not disturb each other, even without a cache", async () => {
  const reader = await RecordReader.open(bytesOf(User, users(3000)), User, { cacheBytes: 0 });
  const teams = [1, 2, 3, 4];
  const found = await Promise.all(teams.map((team) => indexesOf(reader.find({ team }))));
  const all = [...Array(3000).keys()].reverse();
  expect(found).toEqual(teams.map((team) => all.filter((i) => i % 7 === team)));
});

test("refuses a query that no key serves, or whose key the file lacks", async () => {
  const reader = await RecordReader.open(bytesOf(User, users(3)), User);
  await expect(reader.indexOf({ rank: 1 })).rejects.toEqual(
    failure("invalid-value", /@index\(rank\)/),
  );
  expect(() => reader.find({ rank: 1 })).toThrow(failure("invalid-value"));

  const keyless = await RecordReader.open(bytesOf({ ...User, $keys: [] }, users(3)), User);
  expect(await keyless.get(2)).toEqual(user(2));
  await expect(keyless.indexOf({ team: 1 })).rejects.toEqual(failure("incompatible", /migrate/));
});

test("a query works again after a failed request", async () => {
  const server = await served(bytesOf(User, users(5000)));
  const reader = await RecordReader.open(server.url, User);
  const query = { email: user(77).email };
  server.isDown = true;
  await expect(reader.indexOf(query)).rejects.toEqual(failure("protocol", /503/));
  server.isDown = false;
  expect(await reader.indexOf(query)).toBe(77);
});

test("one key among a million takes at most 6 requests and 256 KiB", async () => {
  const name = path.join(scratch(), "users.rec");
  const file = RecordFile.create(name, User);
  for (let i = 0; i < 1_000_000; i++) file.append(user(i));
  file.close();
  const server = await served(fs.readFileSync(name));
  for (const index of [0, 123_456, 999_999, 1_000_000]) {
    const reader = await RecordReader.open(server.url, User);
    server.sizes.length = 0;
    expect(await collected(reader.find({ email: user(index).email }))).toEqual(
      index < reader.length ? [{ index, value: user(index) }] : [],
    );
    expect(server.sizes.length).toBeLessThanOrEqual(6);
    expect(server.sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(256 * 1024);

    server.sizes.length = 0;
    await reader.indexOf({ email: user(index).email });
    expect(server.sizes).toEqual([]);
  }
});

test("a reader's queries have the type of its codec's keys", async () => {
  const folder = scratch();
  await generate(write(folder, "user.fixrec", SCHEMA), { out: folder });
  const program = `import { RecordReader } from "fixrec";
    import { User } from "./user.js";
    const reader = await RecordReader.open(new Uint8Array(), User);
    export const plain: RecordReader<User> = reader;
    export const index: number = await reader.indexOf({ team: null, rank: { from: 1 } });
    for await (const { value } of reader.find({ team: 1 }, { reverse: true })) value.rank.toFixed();
    // @ts-expect-error: no key starts with this field.
    reader.find({ rank: 1 });
    // @ts-expect-error: an email is a string.
    await reader.indexOf({ email: 1 });`;
  expect(typeErrors([write(folder, "main.ts", program)])).toEqual([]);
});
