import { once } from "node:events";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { cliPath, scratch, write } from "../support/project.js";
import { Client } from "./client.js";

const FOLDER = "my schémas 日本";
const POINT = "/// A place.\nrecord Point { x: i16; y: i16; }\n";
const SHAPE = `import { Point } from "./pö int.fixrec";
record Shape {
  id: u8;
  /* 😀 */ at: Point;
  bits u8 { on: bit; level: u7; }
}
`;

const at = (line, character) => ({ line, character });
const range = (line, from, to) => ({ start: at(line, from), end: at(line, to) });
const codes = (diagnostics) => diagnostics.map(({ code }) => code);

let client;
beforeAll(() => {
  client = new Client([cliPath]);
  const workspace = {
    didChangeWatchedFiles: { dynamicRegistration: true },
    inlayHint: { refreshSupport: true },
  };
  return client.initialize({ workspace });
});
afterAll(async () => expect(await client.shutDown()).toBe(0));

/** Only the imported file is on the disk. */
function project(pointText = POINT) {
  const folder = path.join(scratch(), FOLDER);
  const point = pathToFileURL(write(folder, "pö int.fixrec", pointText)).href;
  return { folder, point, shape: pathToFileURL(path.join(folder, "shape.fixrec")).href };
}

async function hintsOf(uri) {
  const hints = await client.ask("inlayHint", uri, { range: { start: at(0, 0), end: at(99, 0) } });
  return hints.map(({ position, label }) => [position.line, position.character, label]);
}

test.each(["\n", "\r\n"])("diagnostics follow the typing, with lines ending in %j", async (end) => {
  const { shape } = project();
  expect(await client.open(shape, SHAPE.replaceAll("\n", end))).toEqual([]);
  const [found, ...others] = await client.edit(shape, "long", range(3, 15, 20));
  expect(others.filter(({ severity }) => severity === 1)).toEqual([]);
  expect(found).toMatchObject({ code: "FX202", severity: 1, range: range(3, 15, 19) });
  expect(found.message).toBe("unknown type `long`\nWrite `i64`.");
  expect(await client.edit(shape, "Point", range(3, 15, 19))).toEqual([]);
});

test.each(["\n", "\r\n"])("definition, hover and hints, with lines ending in %j", async (end) => {
  const { shape, point } = project(POINT.replaceAll("\n", end));
  await client.open(shape, SHAPE.replaceAll("\n", end));
  const ask = (method, line, column) => client.ask(method, shape, { position: at(line, column) });
  expect(await ask("definition", 3, 16)).toEqual({ uri: point, range: range(1, 7, 12) });
  expect(await ask("definition", 0, 26)).toEqual({ uri: point, range: range(0, 0, 0) });
  expect(await ask("definition", 2, 7)).toBeNull();
  expect((await ask("hover", 3, 11)).contents.value).toBe("at: Point\noffset 1, 4 bytes");
  expect((await ask("hover", 3, 16)).contents.value).toMatch(
    /^record Point: 4 bytes, fingerprint [0-9a-f]{16}\n\nA place\.$/,
  );
  expect(await ask("hover", 99, 99)).toBeNull();
  expect(await hintsOf(shape)).toEqual([
    [2, 8, "offset 0, 1 byte"],
    [3, 20, "offset 1, 4 bytes"],
    [4, 19, "offset 5, 1 bit from bit 0"],
    [4, 30, "offset 5, 7 bits from bit 1"],
  ]);
});

test("a key leads to its fields, and a reference to its type", async () => {
  const uri = "untitled:keys";
  const lines = ["record A @index(next, b) {", "next: u8? @ref(A) @unique;", "b: u8; }"];
  expect(await client.open(uri, lines.join("\n"))).toEqual([]);
  const ask = (method, line, text) =>
    client.ask(method, uri, { position: at(line, lines[line].indexOf(text)) });
  expect(await ask("definition", 0, "b)")).toEqual({ uri, range: range(2, 0, 1) });
  expect(await ask("definition", 1, "A)")).toEqual({ uri, range: range(0, 7, 8) });
  expect((await ask("hover", 1, "A)")).contents.value).toMatch(/^record A: 3 bytes/);
  for (const line of [0, 1])
    expect((await ask("hover", line, "next")).contents.value).toBe(
      "next: u8? @ref(A) @unique\noffset 0, 2 bytes\nin @index(next, b)",
    );
  await client.close(uri);
});

test("a declaration hides the built-in type of its name, and hovers show stored forms", async () => {
  const uri = "untitled:hidden";
  const lines = [
    "type u128 = u16; const nan = 1;",
    "record A { a: u128; b: f16? @null(nan); c: date @stored(u128);",
    "bits u16 @msbFirst { d: u3; pad(13); } }",
  ];
  expect(await client.open(uri, lines.join("\n"))).toEqual([]);
  const ask = (method, text) =>
    client.ask(method, uri, { position: at(1, lines[1].indexOf(text)) });
  for (const use of ["u128;", "u128)"])
    expect(await ask("definition", use)).toEqual({ uri, range: range(0, 5, 9) });
  for (const word of ["f16", "nan"]) expect(await ask("definition", word)).toBeNull();
  expect((await ask("hover", "f16")).contents.value).toBe("b: f16? @null(nan)\noffset 2, 2 bytes");
  expect((await ask("completion", "f16")).filter(({ label }) => label === "u128")).toHaveLength(1);
  expect((await hintsOf(uri)).at(-1)[2]).toBe("offset 6, 3 bits from bit 13");
  await client.close(uri);
});

test("hovers and hints tell of content in the tail", async () => {
  const uri = "untitled:tails";
  const lines = ["type T = [u16; ..];", "record A { a: u8; b: T?; }"];
  expect(await client.open(uri, lines.join("\n"))).toEqual([]);
  const hover = async (text) =>
    (await client.ask("hover", uri, { position: at(1, lines[1].indexOf(text)) })).contents.value;
  expect(await hover("A")).toMatch(/^record A: 10 bytes and a tail, fingerprint/);
  expect(await hover("T")).toBe("type T = [u16; ..]: 8 bytes and content in the tail");
  expect((await hintsOf(uri)).map(([, , label]) => label)).toEqual([
    "offset 0, 1 byte",
    "offset 1, 9 bytes and content in the tail",
  ]);
  await client.close(uri);
});

test("a reply's type has a definition and a hover", async () => {
  const uri = "untitled:calls";
  expect(await client.open(uri, "type T = u16;\nprotocol P { a -> [T; 2] }")).toEqual([]);
  const ask = (method) => client.ask(method, uri, { position: at(1, 19) });
  expect(await ask("definition")).toEqual({ uri, range: range(0, 5, 6) });
  expect((await ask("hover")).contents.value).toBe("type T = u16: 2 bytes");
  await client.close(uri);
});

test("a mistake in an imported file shows there, until it is mended on the disk", async () => {
  const { folder, shape, point } = project("record Point { x: long; }");
  await client.open(shape, SHAPE);
  await vi.waitFor(() => expect(codes(client.shown.get(point))).toEqual(["FX202"]));
  expect(client.asked).toContain("client/registerCapability");
  write(folder, "pö int.fixrec", POINT);
  const changes = [{ uri: point, type: 2 }];
  expect(await client.notify("workspace/didChangeWatchedFiles", { changes }, point)).toEqual([]);
});

test("an unsaved import stands in for its file until it is closed", async () => {
  const { shape, point } = project();
  await client.open(shape, SHAPE);
  await client.open(point, "record Point { x: u64; }");
  expect((await hintsOf(shape))[1][2]).toBe("offset 1, 8 bytes");
  expect(client.asked).toContain("workspace/inlayHint/refresh");
  await client.edit(point, "record Dot { x: u64; }");
  expect(client.shown.get(shape)).toMatchObject([{ range: range(0, 9, 14) }]);
  await client.close(point);
  expect(client.shown.get(shape)).toEqual([]);
});

test("a document that was never saved is checked, and cleared when it closes", async () => {
  const uri = "untitled:Untitled-1";
  expect(codes(await client.open(uri, "record A { a: long; }"))).toEqual(["FX202"]);
  expect(await client.close(uri)).toEqual([]);
});

test("a document whose URI is too long for a file's name is checked as any other", async () => {
  const uri = `git:/a.fixrec?${"ref".repeat(200)}`;
  expect(await client.open(uri, "version 1; record A { a: u8; }")).toEqual([]);
  await client.ask("hover", uri, { position: at(0, 0) });
  expect([...client.shown.keys()].filter((shown) => shown.endsWith(".lock"))).toEqual([]);
  await client.close(uri);
});

test("the editor's own spelling of a URI comes back", async () => {
  const uri = project().shape.replace("%C3%A9", "%c3%a9");
  expect(codes(await client.open(uri, "record A { a: long; }"))).toEqual(["FX202"]);
});

test.each([
  ["record A { a: |", ["Side", "u8", "string"], ["N", "record"]],
  ["record A { a: Si| }", ["Side"], ["N"]],
  ["record A { a: string(|", ["N", ".."], ["u8"]],
  ["record A { a: bytes(..|", [], ["N", ".."]],
  ["record A { a: decimal(|", ["N"], [".."]],
  ["record A { a: [string(..); ..|", ["N"], [".."]],
  ["record A { a: [string(..); ..]; |", ["pad"], [".."]],
  ["record A { a: [u8; |", ["N", ".."], ["pad"]],
  ["record A { a: Side = |", ["buy", "sell"], ["N"]],
  ["record A { a: [Side; 2]? = |", ["buy", "sell"], ["N"]],
  ["record A { a: bool? = |", ["true", "false"], ["N"]],
  ["record A { a: u8 @|", ["was", "endian"], ["u8"]],
  ["record A { a: u16 @endian(|", ["big", "little"], ["N"]],
  ["record A { a: string(4) @encoding(la|", ["ascii", "latin1"], ["N"]],
  ["record A { a: |", ["u128", "f16", "string(..)", "bytes(..)"], []],
  ["record A { a: timestamp(|", ["s", "ms", "us", "ns"], ["N"]],
  ["record A { a: f32? @null(|", ["nan", "N"], ["Side"]],
  ["record A { a: string(2) @pad(|", ["space", "N"], ["Side"]],
  ["type W = u16; record A { a: date @stored(|", ["u32", "W"], ["N", "Side"]],
  ["union U : u32 @aligned(|", ["1", "8", "N"], ["Side"]],
  ["record A { a: u8; bits |", ["u8", "u72"], ["Side"]],
  ["record A { bits u8 @msbFirst { |", ["pad"], ["bits"]],
  ["record A { a: u8 @|", ["index", "unique", "ref"], []],
  ["record B { b: u8 } record A { a: u8 @ref(|", ["B"], ["Side", "N"]],
  ["record A { a: u8 @ref(|); }", ["A"], ["Side", "N"]],
  [
    "record A @index(|) { a: u8; bits u8 { b: u8 } c: u8 } record B { d: u8 }",
    ["a", "b", "c"],
    ["d", "N"],
  ],
  ["record A @unique(a, | { a: u8; b: u8 }", ["b"], ["a"]],
  ["record A @size(|", ["N"], ["big"]],
  ["record A { a: u8 @was(b, |", [], ["N"]],
  ["type S = [Side; 2]; record A { a: S = |", ["buy", "sell"], ["N"]],
  ["type B = bool; record A { a: B = |", ["true", "false"], ["N"]],
  ["record A @was(B, C) { |", ["pad", "bits"], ["record"]],
  ["record A { bits u8 { |", ["pad"], ["bits"]],
  ["enum E : u8 { |", [], ["pad", "record"]],
  ["rec|", ["record", "import"], ["pad"]],
  ["// a: |", [], ["u8"]],
  ['import { | } from "./pö int.fixrec";', ["Point"], ["Side"]],
  ["protocol P { a: u8 -> |", ["Side", "u8", "()"], ["N", "P"]],
])("completion at %s", async (line, offered, withheld) => {
  const { shape } = project();
  await client.open(shape, `const N = 4; enum Side : u8 { buy, sell }\n${line.replace("|", "")}`);
  const items = await client.ask("completion", shape, { position: at(1, line.indexOf("|")) });
  await client.close(shape);
  const labels = items.map(({ label }) => label);
  expect(labels).toEqual(expect.arrayContaining(offered));
  expect(labels.filter((label) => withheld.includes(label))).toEqual([]);
});

test.each(["\n", "\r\n"])("formatting keeps the line end %j, and spares a mistake", async (end) => {
  const { shape } = project();
  const format = () =>
    client.ask("formatting", shape, { options: { tabSize: 8, insertSpaces: false } });
  const newText = ["record A {", "  a: u8; // kept", "}", ""].join(end);
  await client.open(shape, `record A{a:u8, // kept${end}}`);
  expect(await format()).toEqual([{ range: { start: at(0, 0), end: at(1, 1) }, newText }]);
  await client.edit(shape, newText);
  expect(await format()).toEqual([]);
  await client.edit(shape, "record A{a:");
  expect(await format()).toEqual([]);
});

test("the server ends when its editor goes away", async () => {
  const abandoned = new Client([cliPath]);
  await abandoned.initialize();
  abandoned.server.stdin.end();
  expect(await once(abandoned.server, "exit")).toEqual([1, null]);
});

test("only messages between `initialize` and `shutdown` count", async () => {
  const own = new Client([cliPath]);
  const textDocument = { uri: "untitled:a", text: POINT, languageId: "fixrec", version: 1 };
  const hover = () => own.ask("hover", textDocument.uri, { position: at(1, 7) });
  const shutDown = () => own.connection.sendRequest("shutdown");
  const unknown = () => own.ask("references", textDocument.uri);
  const initialize = () => own.initialize();
  for (const request of [hover, unknown, shutDown])
    await expect(request()).rejects.toMatchObject({ code: -32002 });
  await own.connection.sendNotification("textDocument/didOpen", { textDocument });
  await initialize();
  expect(await hover()).toBeNull();
  await expect(initialize()).rejects.toMatchObject({ code: -32600 });
  await shutDown();
  for (const request of [initialize, hover, unknown, shutDown])
    await expect(request()).rejects.toMatchObject({ code: -32600 });
  await own.connection.sendNotification("exit");
  expect(await once(own.server, "exit")).toEqual([0, null]);
});
