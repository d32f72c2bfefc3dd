import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { text } from "node:stream/consumers";
import { connect, Peer } from "fixrec";
import { generate } from "fixrec/compiler";
import { beforeAll, describe, expect, test } from "vitest";
import { layoutsOf } from "../support/layouts.js";
import { generated, hex, scratch, seed, write } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { describeWithTool } from "../support/tools.js";
import { compileJava, fixture, show } from "./java/program.js";

const STORE = fixture("store.fixrec");
const FINGERPRINT = layoutsOf(STORE, scratch()).Store.fingerprint;
const bare = (spacedHex) => spacedHex.replaceAll(" ", "");
const many = (length, make) => Array.from({ length }, (_, i) => make(i)).join(" ");
const HELLO = bare(`89465850 0100 1f000000 0500 53746f7265 0100 01000000 ${FINGERPRINT}`);

/** Each frame as Echo.java shows it, and its bytes, which were worked out by hand. */
const KNOWN_CALLS = [
  ["GetCall 7 258", "0100 00 07000000 0102"],
  ["GetCall 8 0", "0100 00 08000000 0000"],
  ["GetCall 9 0", "0100 00 09000000 0000"],
  ["PutCall 4294967295 [x6162,1]", "0200 00 ffffffff 61620000 00000001"],
  ["PutCall 1 [x,0]", "0200 00 01000000 00000000 00000000"],
  ["CountCall 256", "0300 00 00010000"],
  ["SplitCall 2 x6869", "0500 00 02000000 00000000 02000000 02000000 6869"],
  ["GetCancel 8", "0100 05 08000000"],
  ["NoticeMessage 5", "0400 05"],
  ["NoteMessage x", "0700 00000000 00000000 00000000"],
  ["ByeMessage", "0201"],
];
const KNOWN_ANSWERS = [
  ["SplitReply 2 [x68]", "0500 01 02000000 00000000 01000000 09000000 08000000 01000000 68"],
  ["GetReply 7 5", "0100 01 07000000 0105"],
  ["GetFailure 8 FAILED", "0100 02 08000000"],
  ["GetFailure 9 UNHANDLED", "0100 03 09000000"],
  ["PutFailure 1 BUSY", "0200 04 01000000"],
  ["PutReply 4294967295", "0200 01 ffffffff"],
  ["CountReply 256 3", "0300 01 00010000 00000003"],
  ["GetCancel 7", "0100 05 07000000"],
];

const helloOf = (rest) => {
  const size = (10 + bare(rest).length / 2).toString(16).padStart(2, "0");
  return `89465850 0100 ${size}000000 ${rest}`;
};
const OTHER = "0011223344556677";
const GET = "0100 00 07000000 0000";
/** The input, with a comma where the peer gets to send, and how the conversation ends. */
const ENDINGS = [
  [helloOf(`0500 53746f7265 0200 01000000 ${FINGERPRINT} 02000000 ${OTHER} ffff`), /^end$/],
  ["", /^PROTOCOL the input ended before/],
  ["8946", /^PROTOCOL the input ended inside the other side's hello/],
  ["47", /^PROTOCOL expected a fixrec hello .* start with 47$/],
  ["89465850 0200", /^INCOMPATIBLE .* has format 2/],
  ["89465850 0100 01000100", /^PROTOCOL .* claims 65537 bytes/],
  ["89465850 0100 0d000000", /^PROTOCOL .* claims 13 bytes/],
  [helloOf("ffff 0000"), /^PROTOCOL .* run past its 14 bytes/],
  [helloOf("0100 41 0100"), /^PROTOCOL .* run past its 15 bytes/],
  [helloOf("0100 0a 0000"), /^PROTOCOL .* not that of a protocol/],
  [helloOf(`0100 41 0200 01000000 ${OTHER} 01000000 ${OTHER}`), /^PROTOCOL .* rising order/],
  [helloOf("0100 41 0000"), /^INCOMPATIBLE .* different protocols: .* A at version none$/],
  [helloOf(`0500 53746f7265 0100 02000000 ${OTHER}`), /^INCOMPATIBLE .* no version in common/],
  [helloOf(`0500 53746f7265 0100 01000000 ${OTHER}`), /^INCOMPATIBLE .* different layouts/],
  [`${HELLO} 0100 00`, /^PROTOCOL the input ended inside a frame/],
  [`${HELLO} 0900`, /^PROTOCOL version 1 of Store has no message number 9/],
  [`${HELLO} 0100 06`, /^PROTOCOL Store.get: expected a state from 0 to 5, got 6/],
  [`${HELLO} 0100 ff`, /^PROTOCOL Store.get: expected a state from 0 to 5, got 255/],
  [`${HELLO} 0100 04 07000000`, /^PROTOCOL Store.get: .* id 7, .* no unanswered call/],
  [`${HELLO} ${GET}, 0100 04 07000000 0100 04 07000000`, /^PROTOCOL .* no unanswered call/],
  [`${HELLO} ${GET}, 0200 01 07000000`, /^PROTOCOL Store.put: .* a call of Store.get/],
  [`${HELLO} 0600 0200`, /^INVALID_BYTES Store.flag: /],
  [`${HELLO} ${GET}, 0100 01 07000000 0200`, /^INVALID_BYTES Store.get.reply: /],
  [`${HELLO} 0700 00000000 00000000 01000000 00`, /^INVALID_BYTES .* 1 bytes left over/],
  [
    `${HELLO} 0700 00000000 00000000 ffffffff`,
    /^PROTOCOL .* 4294967309 bytes, and maxMessageBytes/,
  ],
  // The heap is too small for the 16 MiB that this frame claims.
  [`${HELLO} 0700 00000000 00000001 00000001 61`, /^PROTOCOL the input ended inside a frame/],
];

/** A schema of random types, with protocols `P0` and so on that use them. */
function randomProtocols(random, count) {
  const schema = randomSchema(seed, 30, { tails: true });
  const names = schema.declarations.filter(({ kind }) => kind !== "enum").map(({ name }) => name);
  const type = () => random.chance(0.85) && random.pick(names);
  const arm = (i) => {
    const request = type();
    const reply = random.chance(0.6) ? ` -> ${type() || "()"}` : "";
    return `m${i}${request ? `: ${request}` : ""}${reply} = ${i * 8000 + random.integer(0, 7999)};`;
  };
  return `${printSchema(schema)} ${many(count, (i) => `protocol P${i} { ${many(8, arm)} }`)}`;
}

/** Gives Echo.java's input for random frames that TypeScript sends, and what it has to print. */
function randomConversation(protocol, random) {
  const { layout, name } = protocol;
  const [peer, mirror] = [new Peer(protocol), new Peer(protocol)];
  for (const side of [peer, mirror]) side.receive(side.hello());
  const frame = (arm, suffix, type, head, shownHead) => {
    const types = { ...layout.types, Box: { kind: "record", fields: [{ name: "value", type }] } };
    const box = type ? randomValue({ name: "Box", types }, random) : {};
    const bytes = peer.send({ kind: arm.name, ...head, ...box });
    // The mirror plays Java's part, so that both know which calls await an answer.
    const [{ value }] = mirror.receive(bytes);
    if (suffix === "Call") peer.receive(mirror.send({ kind: arm.name, ...head, ...box }));
    const parts = [...shownHead, ...(type ? [show(layout, type, value)] : [])];
    return { bytes: hex(bytes), shown: [`M${arm.name.slice(1)}${suffix}`, ...parts].join(" ") };
  };
  const arms = random.many(30, 30, () => random.pick(layout.types[name].arms));
  const first = arms.map((arm, id) =>
    arm.reply
      ? frame(arm, "Call", arm.type, { call: id }, [id])
      : frame(arm, "Message", arm.type, {}, []),
  );
  const answers = arms.flatMap((arm, id) =>
    arm.reply ? frame(arm, "Reply", arm.reply.type, { reply: id }, [id]) : [],
  );
  const stream = (frames) => frames.map(({ bytes }) => bytes).join("");
  const hello = hex(peer.hello());
  const chunkSize = random.pick([1, 2, 7, 64, 5000]);
  return {
    line: `${name} ${chunkSize} ${hello}${stream(first)} ${stream(answers)}`,
    expected: [hello, ...[...first, ...answers].map((f) => `${f.shown} ${f.bytes}`), "end"],
  };
}

describeWithTool(["javac"], "protocols in Java", (javac) => {
  const random = new Random(seed);
  const randomText = randomProtocols(random, 6);
  let program;
  const echo = (lines, flags) =>
    program.run("Echo", lines.join("\n"), flags).map((line) => line.split(" | "));

  beforeAll(async () => {
    const schemas = { "store.fixrec": STORE, "random.fixrec": randomText };
    program = await compileJava(javac, ["Driver", "Echo", "Sending", "StoreClient"], schemas);
  }, 120_000);

  test("frames have the known bytes, however the stream is cut", () => {
    const stream = (frames) => bare(frames.map(([, bytes]) => bytes).join(""));
    const input = `${HELLO}${stream(KNOWN_CALLS)} ${stream(KNOWN_ANSWERS)}`;
    const lines = Array.from({ length: 170 }, (_, i) => `Store ${i + 1} ${input}`);
    const frames = [...KNOWN_CALLS, ...KNOWN_ANSWERS].map(
      ([shown, bytes]) => `${shown} ${bare(bytes)}`,
    );
    expect(echo(lines)).toEqual(lines.map(() => [HELLO, ...frames, "end"]));
  });

  test.each([1, 100])("bad input in chunks of %i ends with its cause", (chunkSize) => {
    const lines = ENDINGS.map(([input]) => `Store ${chunkSize} ${bare(input).replace(",", " ")}`);
    const endings = echo(lines, ["-Xmx12m"]).map((parts) => parts.at(-1));
    expect(endings).toEqual(ENDINGS.map(([, ending]) => expect.stringMatching(ending)));
  });

  test("a fault keeps the good frames before it", () => {
    const [parts] = echo([`Store 100 ${HELLO}0400050900`]);
    expect(parts.slice(1)).toEqual(["NoticeMessage 5", expect.stringContaining("number 9")]);
  });

  test("a peer refuses what it cannot send, and stays usable until the input is bad", () => {
    const invalid = "IllegalArgumentException";
    const fault = "version 1 of Store has no message number 9";
    expect(program.run("Sending")).toEqual([
      "early=IllegalStateException cannot send before the other side's hello has been received",
      "ready=false [] true",
      `null=${invalid} Store: expected one of its frames, got null`,
      `range=${invalid} Store.get: expected an integer from 0 to 65535, got 65536`,
      `nested=${invalid} Store.put: expected a value, got null`,
      `id=${invalid} Store.get: expected an id from 0 to 4294967295, got -1`,
      `failure=${invalid} Store.get: expected a failure, got null`,
      `long=${invalid} Store.note: the frame takes 21 bytes, and maxMessageBytes is 20`,
      "longest=20",
      "call=010000010000000102",
      `again=${invalid} Store.count: the call with id 1 is still unanswered`,
      "ids=0 2",
      "part=[GetFailure[id=1, failure=BUSY]]",
      "freed=03000001000000",
      `fault=PeerException ${fault}`,
      `receive=PeerException ${fault}`,
      `send=IllegalStateException cannot send after a fault: ${fault}`,
      `limit=${invalid} maxMessageBytes: expected a number above 0, got 0`,
      "equal=SplitReply[id=1, value=[a]] true false",
    ]);
  });

  test(`reads and writes the frames that TypeScript does (seed ${seed})`, async () => {
    const protocols = Object.entries(await generated(randomText)).filter(([name]) =>
      /^P\d$/.test(name),
    );
    expect(protocols).toHaveLength(6);
    const cases = protocols.flatMap(([, protocol]) =>
      random.many(4, 4, () => randomConversation(protocol, random)),
    );
    // The bits of a NaN are left open.
    const comparable = (parts) => parts.map((part) => part.replace(/(NaN.*) \w+$/, "$1"));
    expect(echo(cases.map(({ line }) => line)).map(comparable)).toEqual(
      cases.map(({ expected }) => comparable(expected)),
    );
  }, 60_000);

  const NEWER = STORE.replace("version 1", "version 2")
    .replace("u16 -> u8?", "u32 -> u16?")
    .replace("bye =", "clear -> () = 9; bye =");

  test.each([
    ["the same version", [STORE]],
    ["a newer version", [STORE, NEWER]],
  ])(
    "calls and is called by TypeScript of %s, over a socket",
    async (_, versions) => {
      const folder = scratch();
      let Store;
      for (const version of versions) ({ Store } = await generated(version, folder));
      const server = net.createServer().listen(0, "127.0.0.1");
      await once(server, "listening");
      const client = program.start("StoreClient", `${server.address().port}`);
      try {
        const printed = text(client.stdout);
        const [socket] = await once(server, "connection");
        const handlers = { get: (key) => key + 1, split: (words) => words.split(" ") };
        const channel = await connect(Store, socket, { handlers });
        expect(channel.version).toBe(1);
        expect([await channel.call("get", 0), await channel.call("get", 9)]).toEqual([null, 1]);
        const words = ["é".repeat(200_000), "b"];
        expect(await channel.call("split", words.join(" "))).toEqual(words);
        const busy = { code: "remote", failure: "busy" };
        await expect(channel.call("put", { key: "a", value: 1 })).rejects.toMatchObject(busy);
        await channel.send({ kind: "notice", value: 4 });
        const { value: echoed } = await channel[Symbol.asyncIterator]().next();
        expect(echoed).toEqual({ kind: "notice", value: 5 });
        await channel.close();
        expect((await printed).trim().split(/\r?\n/).sort()).toEqual([
          "CountFailure[id=2, failure=UNHANDLED]",
          "GetReply[id=0, value=8]",
          "SplitReply[id=1, value=[a, b]]",
        ]);
      } finally {
        client.kill();
        server.close();
      }
    },
    60_000,
  );

  test("a protocol's names make way for the schema's, and the largest protocol compiles", async () => {
    const taken = "Protocol CallFrame Wire GetCall Peer builder id frame fixrec".split(" ");
    const schemas = {
      "a.fixrec": `${taken.map((name) => `record ${name} { a: u8; }`).join(" ")}
        protocol Awkward { get: Peer -> u8; get_: u8 -> u8; _1; ${taken.map((name, i) => `m${i}: ${name} -> ${name};`).join(" ")} }
        protocol AWire { a; } protocol String { a: string(..); } protocol PingMessage { ping; }`,
      "b.fixrec": `protocol Awkward { a; } protocol Large { ${many(1000, (i) => `m${i}: string(..);`)} }`,
    };
    const { folder, warnings } = await compileJava(javac, [], schemas, { package: "com.example" });
    expect(warnings).toEqual([]);
    const classes = [
      "AWire_",
      "Awkward_",
      "String_",
      "Large",
      "Awkward$GetCall_",
      "Awkward$GetCall__",
    ];
    expect(fs.readdirSync(path.join(folder, "com/example"))).toEqual(
      expect.arrayContaining(["fixrec_", ...classes.map((name) => `${name}.class`)]),
    );
  }, 120_000);
});

describe("a protocol is left out of Java with a warning", () => {
  const SCHEMA = "record A { a: u8; } protocol Chat { a: A; }";
  const run = (schema, out) => generate(schema, { target: "java", out });
  const leftOut = (reason) => [{ code: "FX706", message: expect.stringMatching(reason) }];

  test.each(["Chat.java", "fixrec/Peer.java", "fixrec"])(
    "while the user has a %s",
    async (name) => {
      const [schema, out] = [write(scratch(), "a.fixrec", SCHEMA), scratch({ [name]: "mine" })];
      for (let i = 0; i < 2; i++)
        expect(
          (await run(schema, out)).warnings.filter(({ code }) => code !== "FX708"),
        ).toMatchObject(leftOut(/`Chat`.* would replace/));
      expect(
        fs
          .readdirSync(out)
          .filter((file) => file !== name && file !== "fixrec")
          .sort(),
      ).toEqual(["A.java", "AWire.java"]);
      expect(fs.existsSync(path.join(out, "fixrec/Hello.java"))).toBe(false);
      expect(fs.readFileSync(path.join(out, name), "utf8")).toBe("mine");
      fs.rmSync(path.join(out, name));
      expect((await run(schema, out)).changed).toContain(path.join(out, "Chat.java"));
    },
  );

  test("if another run has a class of its name in the package", async () => {
    const out = scratch();
    await run(write(scratch(), "b.fixrec", "record Chat { a: u8; }"), out);
    const { warnings } = await run(write(scratch(), "a.fixrec", SCHEMA), out);
    expect(warnings).toMatchObject(leftOut(/would replace .*Chat.java/));
    expect(fs.readFileSync(path.join(out, "Chat.java"), "utf8")).toContain("final class Chat");
  });

  test.each([
    ["too large", many(251, (i) => `m${i} -> ();`)],
    ["more than 249 characters", `${"m".repeat(240)};`],
  ])("for what is %s, and its earlier file goes", async (reason, messages) => {
    const [folder, out] = [scratch(), scratch()];
    await run(write(folder, "a.fixrec", SCHEMA), out);
    const schema = write(folder, "a.fixrec", SCHEMA.replace("a: A;", messages));
    expect((await run(schema, out)).warnings).toMatchObject(leftOut(reason));
    expect(fs.readdirSync(out).sort()).toEqual(["A.java", "AWire.java", "fixrec"]);
  });
});
