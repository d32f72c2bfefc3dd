import { execFileSync, spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { crc32 } from "node:zlib";
import { generate } from "fixrec/compiler";
import { RecordFile } from "fixrec/node";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { PATH, recordsOn, scenarios } from "../durability/scenarios.js";
import { readByTheBook } from "../files/by-the-book.js";
import { SAMPLES } from "../files/extended-sample.js";
import * as files from "../files/files.js";
import { MEMBERS, SCHEMA as MEMBER } from "../keys/fixture-records.js";
import { codecOf } from "../support/file-formats.js";
import { layoutsOf } from "../support/layouts.js";
import { fixrec, hex, root, scratch, seed, write } from "../support/project.js";
import { Random } from "../support/random-source.js";
import { describeWithTool } from "../support/tools.js";
import { startDriver } from "./java/file-driver.js";
import { compileJava } from "./java/program.js";

const { bytesOf, fileOf, newPath, post, posts, recordsIn, repacked, saved, trade, trades } = files;
const fixture = (name) => path.join(root, "test/fixtures", name);

const SCHEMA = `${files.TRADE} ${files.POST} ${MEMBER}
  record Entry { id: u32; note: string(60); }
  record Header @aligned { n: u8; wide: f64; flag: bool; }
  record Zero { n: u8; }
  record Keyed { id: u32 @index; }
  record Large { ${Array.from({ length: 260 }, (_, i) => `f${i}: string(200) = "é😀\\"";`).join(" ")} }
  union Event : u8 { trade: Trade = 1; none = 2; }`;
const EXTENDED = fs.readFileSync(fixture("extended/sample.fixrec"), "utf8");
const codecs = Object.fromEntries(
  Object.entries({ ...layoutsOf(SCHEMA), ...layoutsOf(EXTENDED) }).map(([name, layout]) => [
    name,
    codecOf(name === "Keyed" ? { keys: [{ fields: ["id"] }] } : {}, layout),
  ]),
);
const { Trade, Post, Keyed } = codecs;

const hexOf = (codec, values) => values.map((value) => hex(codec.serialize(value)));
const listed = (codec, values) => `[${hexOf(codec, values).join("|")}]`;
const tradeHex = (i) => hex(Trade.serialize(trade(i)));

/** Changes every copy of the header, and gives each its checksums again. */
function withHeader(bytes, change) {
  const copy = Buffer.from(bytes);
  for (let page = 0; page < 2 * bytes[8]; page++) {
    const header = copy.subarray(page * 4096);
    change(header);
    header.writeUInt32LE(crc32(header.subarray(128, 128 + header.readUInt32LE(96))), 100);
    header.writeUInt32LE(crc32(header.subarray(0, 124)), 124);
  }
  return copy;
}

describeWithTool(["javac"], "record files in Java", (javac) => {
  let folder, java;
  beforeAll(async () => {
    const schemas = { "a.fixrec": SCHEMA, "b.fixrec": EXTENDED };
    ({ folder } = await compileJava(javac, ["FileDriver"], schemas));
    java = startDriver(javac, folder);
  }, 120_000);
  afterAll(() => java?.kill());

  const scratchFile = newPath();
  function readBytes(type, bytes) {
    fs.writeFileSync(scratchFile, bytes);
    return java.ask("read", type, scratchFile);
  }
  async function succeed(...commands) {
    for (const words of commands) expect(await java.ask(...words), words[0]).toBe("ok");
  }

  describe("reading", () => {
    const numbers = [...Array(420).keys()].with(1, 71);
    test.each([
      ["files/trades.rec", "Trade", trades(5)],
      ["files/trades-journal.rec", "Trade", [0, 71, 2, 73, 4, 5].map(trade)],
      ["files/posts.rec", "Post", numbers.map(post)],
      ["files/posts-journal.rec", "Post", [...numbers.with(0, 901).with(300, 902), 903].map(post)],
      ["files/posts-zeros.rec", "Post", numbers.map(post)],
      ["files/posts-deflate.rec", "Post", numbers.map(post)],
      ["keys/plain.rec", "Member", MEMBERS],
      ["keys/packed.rec", "Member", MEMBERS],
      ["extended/plain.rec", "Sample", SAMPLES],
      ["extended/packed.rec", "Sample", SAMPLES],
    ])("takes the fixture %s", async (name, type, values) => {
      expect(await java.ask("read", type, fixture(name))).toBe(listed(codecs[type], values));
    });

    const long = { id: 1, title: "long ".repeat(40_000), tags: ["\0".repeat(150_000)] };
    test.each([
      ["Trade", trades(9001)],
      ["Trade", []],
      ["Post", [...posts(4000), long, post(1)]],
      ["Post", []],
      ["Keyed", Array.from({ length: 600 }, (_, id) => ({ id: 600 - id }))],
      ["Zero", Array(70_000).fill({ n: 0 })],
      ["Header", [1, 2].map((n) => ({ n, wide: n / 3, flag: true }))],
      ["Event", [{ kind: "none" }, { kind: "trade", value: trade(1) }]],
    ])("takes each kind of file of %s that Node.js writes", async (type, values) => {
      const plain = fileOf(codecs[type], values);
      const bare = fileOf(codecs[type], values, { checksums: false });
      const packed = ["none", "zeros", "deflate"].map((how) => repacked(plain, how));
      const expected = listed(codecs[type], values);
      for (const name of [plain, bare, ...packed])
        expect(await java.ask("read", type, name)).toBe(expected);
    });

    test("reaches past 4 GiB, as does writing", async () => {
      const count = 2 ** 32 + 5;
      const name = saved(
        withHeader(bytesOf(Trade, []), (h) => h.writeBigUInt64LE(BigInt(count), 24)),
      );
      fs.truncateSync(name, files.DATA_OFFSET + count * files.TRADE_STRIDE);
      await succeed(["openToWrite", "w", "Trade", name], ["append", "w", tradeHex(1)]);
      await succeed(["set", "w", count - 1, tradeHex(2)], ["commit", "w"], ["close", "w"]);
      files.opened(name, Trade, (file) =>
        expect([...file.scan(count - 1)]).toEqual([2, 1].map(trade)),
      );
      await succeed(["open", "r", "Trade", name]);
      expect(await java.ask("get", "r", count)).toBe(tradeHex(1));
      await succeed(["close", "r"]);
      fs.rmSync(name);
    });

    test("sees a live writer's commits, and its length holds until a refresh", async () => {
      const name = fileOf(Post, posts(2));
      const writer = RecordFile.open(name, Post, { write: true });
      await succeed(["open", "r", "Post", name]);
      writer.set(0, post(7));
      writer.append(post(9));
      writer.close();
      expect(await java.ask("scan", "r")).toBe(listed(Post, [7, 1].map(post)));
      await succeed(["refresh", "r"]);
      expect(await java.ask("scan", "r")).toBe(listed(Post, [7, 1, 9].map(post)));
      await succeed(["close", "r"]);
    });

    test.each([
      ["Trade", undefined],
      ["Trade", "zeros"],
      ["Post", undefined],
      ["Post", "deflate"],
    ])("gives no wrong %s for a flipped bit or a cut (packed: %s)", async (type, compression) => {
      const values = type === "Trade" ? trades(4) : posts(4);
      const plain = fileOf(codecs[type], values);
      const bytes = fs.readFileSync(compression ? repacked(plain, compression) : plain);
      const expected = hexOf(codecs[type], values);
      const dataOffset = bytes.readUInt32LE(32);
      let faults = 0;
      for (let at = 0; at < bytes.length; at++) {
        // Every byte of the records is tried, and a sample of what comes before them.
        if (at < dataOffset && (at % 4096 > 400 || at % 7 > 0)) continue;
        const answer = await readBytes(type, bytes.with(at, bytes[at] ^ (1 << (at % 8))));
        const results = answer.slice(1, -1).split("|");
        expect(results, answer).toHaveLength(4);
        results.forEach((result, i) => {
          if (result !== expected[i]) expect(result).toMatch(`CORRUPT@${i} record ${i}: `);
        });
        if (answer.includes("CORRUPT")) faults++;
        if (at % 16 === 0)
          expect(await readBytes(type, bytes.subarray(0, at))).toMatch(/^CORRUPT /);
      }
      expect(faults).toBeGreaterThan(40);
    });

    test("names the cause for a file that it cannot use", async () => {
      const bytes = bytesOf(Trade, trades(2));
      const keyed = bytesOf(Keyed, []);
      const packed = fs.readFileSync(repacked(saved(bytes), "zeros"));
      const invalid = bytesOf(codecs.Event, [{ kind: "none" }], { checksums: false });
      for (const [type, given, expected] of [
        ["Trade", "", "CORRUPT the file is empty"],
        ["Trade", "id,lots\n".repeat(2000), "CORRUPT not a fixrec record file"],
        ["Trade", bytes.subarray(0, -1), "CORRUPT the file is cut off: it has 16427 of 16428"],
        ["Post", bytes, `INCOMPATIBLE its records have the fingerprint ${Trade.fingerprint}`],
        ["Trade", withHeader(bytes, (h) => (h[8] = 3)), "INCOMPATIBLE unknown format version 3"],
        ["Trade", withHeader(bytes, (h) => (h[12] |= 8)), "INCOMPATIBLE unknown flags 0x8"],
        ["Trade", withHeader(packed, (h) => (h[80] = 9)), "INCOMPATIBLE unknown compression 9"],
        ["Keyed", withHeader(keyed, (h) => (h[160] = 7)), "INCOMPATIBLE unknown section of type 7"],
        ["Event", invalid.with(-19, 9), "INVALID_BYTES@0 record 0: Event: expected"],
      ])
        expect(await readBytes(type, given)).toMatch(expected);
      expect(await java.ask("read", "Trade", newPath())).toMatch("NoSuchFileException");
      expect(await java.ask("read", "Trade", scratch())).toMatch("not an ordinary file");
    });

    test("believes no number in a header", async () => {
      for (const [type, name] of [
        ["Trade", fixture("files/trades-journal.rec")],
        ["Post", fileOf(Post, posts(3))],
        ["Post", repacked(fileOf(Post, posts(3)), "zeros")],
      ]) {
        const bytes = fs.readFileSync(name);
        for (let at = 12; at < 168; at += 4) {
          for (const word of at === 96
            ? [0, 36]
            : [0, 1, 2 ** 20, 2 ** 26, 2 ** 31 - 1, 2 ** 32 - 1]) {
            const answer = await readBytes(
              type,
              withHeader(bytes, (h) => h.writeUInt32LE(word, at)),
            );
            expect(answer, `${word} at ${at}`).toMatch(/^(\[|CORRUPT |INCOMPATIBLE )/);
          }
        }
      }
    });
  });

  describe("writing", () => {
    test.each([
      ["Trade", trades(20_000)],
      ["Header", [1, 2].map((n) => ({ n, wide: n / 3, flag: true }))],
      ["Event", [{ kind: "none" }, { kind: "trade", value: trade(1) }]],
      ["Sample", SAMPLES],
      ["Large", Array(7).fill(codecs.Large.deserialize(new Uint8Array(52_000)))],
    ])("gives the bytes that Node.js gives for %s", async (type, values) => {
      const [codec, name] = [codecs[type], newPath()];
      await succeed(["create", "w", type, name], ["append", "w", ...hexOf(codec, values)]);
      expect(await java.ask("scan", "w")).toBe(listed(codec, values));
      await succeed(["commit", "w"], ["close", "w"]);
      expect(fs.readFileSync(name).equals(bytesOf(codec, values))).toBe(true);
      expect(fs.readdirSync(path.dirname(name))).toEqual(["file.rec"]);
    });

    test.each([true, false])(`follows a model (checksums: %s, seed ${seed})`, async (checksums) => {
      const [random, name] = [new Random(seed), fileOf(Trade, trades(2), { checksums })];
      let [committed, working] = [trades(2), trades(2)];
      await succeed(["openToWrite", "w", "Trade", name]);
      for (let step = 0; step < 120; step++) {
        const verb = random.pick(["append", "append", "set", "set", "commit", "rollback"]);
        const index = verb === "set" ? random.integer(0, working.length - 1) : working.length;
        if (verb === "commit") committed = working.slice();
        else if (verb === "rollback") working = committed.slice();
        else working[index] = trade(step);
        await succeed([verb, "w", ...(verb === "set" ? [index] : []), tradeHex(step)]);
        expect(await java.ask("scan", "w")).toBe(listed(Trade, working));
        expect(recordsIn(name, Trade)).toEqual(committed);
      }
      expect(await java.ask("setAhead", "w", tradeHex(500))).toBe(tradeHex(500));
      await succeed(["commit", "w"], ["close", "w"]);
      expect(fixrec(["verify", name])).toMatchObject({ status: 0 });
    });

    test("refuses what it cannot do, and leaves the file as it was", async () => {
      const name = fileOf(Trade, trades(2));
      const before = fs.readFileSync(name);
      for (const [words, expected] of [
        [["create", "w", "Trade", name], "FileAlreadyExistsException"],
        [["create", "w", "Post", newPath()], "IllegalArgumentException Post has a tail"],
        [["openToWrite", "w", "Trade", repacked(name, "zeros")], "INCOMPATIBLE a packed file"],
        [["openToWrite", "w", "Keyed", fileOf(Keyed, [])], "INCOMPATIBLE it has keys"],
        [["open", "r", "Trade", name], "ok"],
        [["append", "r", tradeHex(1)], "not open to write"],
        [["get", "r", 2], "IndexOutOfBoundsException"],
        [["close", "r"], "ok"],
        [["get", "r", 0], "the file is closed"],
        [["openToWrite", "w", "Trade", name], "ok"],
        [["appendNull", "w"], "IllegalArgumentException Trade: expected a value"],
        [["set", "w", -1, tradeHex(1)], "IndexOutOfBoundsException"],
        [["length", "w"], /^2$/],
        [["append", "w", ...hexOf(Trade, trades(20_000))], "ok"],
        [["close", "w"], /^IllegalStateException .*dropped uncommitted changes/],
        [["close", "w"], "ok"],
      ])
        expect(await java.ask(...words)).toMatch(expected);
      expect(fs.readFileSync(name).equals(before)).toBe(true);
    });

    test.each([20, 4096 + 20, 8192, 12288])(
      "repairs the copy that is damaged at %i",
      async (at) => {
        const bytes = bytesOf(Trade, trades(2));
        const name = saved(bytes.with(at, 255));
        await succeed(["openToWrite", "w", "Trade", name], ["close", "w"]);
        expect(fs.readFileSync(name).equals(bytes)).toBe(true);
      },
    );

    test("removes the temporary file that a killed writer has left", async () => {
      const digits = createHash("sha256").update("b.rec").digest("hex").slice(0, 12);
      const mine = createHash("sha256").update("a.rec").digest("hex").slice(0, 12);
      const out = scratch({ [`.fixrec-${mine}.tmp`]: "half", [`.fixrec-${digits}.tmp`]: "other" });
      await succeed(["create", "w", "Trade", path.join(out, "a.rec")], ["close", "w"]);
      expect(fs.readdirSync(out).sort()).toEqual([`.fixrec-${digits}.tmp`, "a.rec"]);
    });
  });

  describe("after a crash", () => {
    /** Gives each different file that a kill or a power cut can leave in a scenario. */
    function crashImages(name) {
      const { start, steps } = scenarios.find((scenario) => scenario.name === name);
      const [session, random, moments, images] = [start(), new Random(seed), [], new Map()];
      session.disk.beforeCall = () => void moments.push(session.disk.afterKill());
      session.run(steps);
      for (const disk of moments.flatMap((moment) => [moment, ...moment.afterPowerCuts(random)]))
        images.set(crc32(disk.bytesOf(PATH)), disk);
      expect(images.size).toBeGreaterThan(20);
      const [codec] = session.codecs;
      return [...images.values()].map((disk) => [
        disk.bytesOf(PATH),
        recordsOn(disk, codec),
        codec,
      ]);
    }

    test.each(["with", "without"])(
      "reads and recovers format 1 %s checksums",
      async (how) => {
        for (const [bytes, values, codec] of crashImages(
          `fixed records, append and set, ${how} checksums`,
        )) {
          expect(await readBytes("Entry", bytes)).toBe(listed(codec, values));
          await succeed(["openToWrite", "w", "Entry", scratchFile], ["close", "w"]);
          const found = readByTheBook(fs.readFileSync(scratchFile));
          expect([found.journalCount, found.records.map(hex)]).toEqual([0, hexOf(codec, values)]);
        }
      },
      120_000,
    );

    test("reads format 2", async () => {
      const schema = "record Entry { id: u32; note: string(60); story: string(..); }";
      const program = await compileJava(javac, ["FileDriver"], {
        "a.fixrec": `${files.TRADE} ${schema}`,
      });
      const driver = startDriver(javac, program.folder);
      try {
        for (const [bytes, values, codec] of crashImages("tails, append and set, with checksums")) {
          fs.writeFileSync(scratchFile, bytes);
          expect(await driver.ask("read", "Entry", scratchFile)).toBe(listed(codec, values));
        }
      } finally {
        await driver.kill();
      }
    }, 120_000);

    test("a killed writer leaves its last commit, and readers beside it see no damage", async () => {
      const name = fileOf(Trade, []);
      for (let round = 0; round < 4; round++) {
        const writer = startDriver(javac, folder);
        let last = Number(await writer.ask("churn", name));
        try {
          for (let i = 0; i < 20; i++)
            expect(await java.ask("read", "Trade", name)).toMatch(/^\[[\da-f|]+\]$/);
        } finally {
          const killed = writer.kill();
          for (let line; (line = await writer.nextLine());) last = Number(line);
          await killed;
        }
        const records = recordsIn(name, Trade);
        expect([last, last + 1]).toContain(records.length);
        expect(records.map(({ lots }) => lots)).toEqual(
          records.map((_, i) => (i ? i + 1 : records.length)),
        );
      }
    }, 120_000);
  });

  describe.runIf(process.platform === "linux")("the lock", () => {
    describeWithTool(["python3"], "beside Python", (python) => {
      test("each keeps the other out, and reads what the other has written", async () => {
        const [out, name] = [scratch(), newPath()];
        await generate(write(out, "schema.fixrec", files.TRADE), { target: "python", out });
        const program = `
import sys
from fixrec_files import RecordFile
from schema import Trade
with RecordFile.open(sys.argv[1], Trade, write=True) as file:
    file.append(file[0])
    file.commit()
    print(flush=True)
    sys.stdin.read()`;
        const args = ["-B", "-c", program, name];
        await succeed(
          ["create", "w", "Trade", name],
          ["append", "w", tradeHex(1)],
          ["commit", "w"],
        );
        expect(spawnSync(python, args, { cwd: out, encoding: "utf8" }).stderr).toMatch(
          "BlockingIOError",
        );
        await succeed(["close", "w"]);
        const writer = spawn(python, args, { cwd: out });
        onTestFinished(() => writer.kill());
        await once(writer.stdout, "data");
        expect(await java.ask("openToWrite", "w", "Trade", name)).toMatch("LOCKED");
        expect(await java.ask("read", "Trade", name)).toBe(listed(Trade, [1, 1].map(trade)));
      });
    });

    const openInNode = (name) => () => RecordFile.open(name, Trade, { write: true }).close();

    test("keeps Java out while Node.js has it", async () => {
      const name = fileOf(Trade, trades(1));
      const writer = RecordFile.open(name, Trade, { write: true });
      expect(await java.ask("openToWrite", "w", "Trade", name)).toMatch("LOCKED another writer");
      writer.close();
      await succeed(["openToWrite", "w", "Trade", name], ["close", "w"]);
    });

    test("outlasts the JVM's readers, a refused writer and an interrupt", async () => {
      const name = fileOf(Trade, trades(1));
      const link = newPath();
      fs.symlinkSync(name, link);
      await succeed(
        ["open", "early", "Trade", name],
        ["interrupted", "openToWrite", "w", "Trade", name],
      );
      expect(await java.ask("openToWrite", "x", "Trade", link)).toMatch("LOCKED");
      expect(await java.ask("interrupted", "read", "Trade", link)).toBe(listed(Trade, trades(1)));
      await succeed(
        ["close", "early"],
        ["append", "w", tradeHex(1)],
        ["interrupted", "commit", "w"],
      );
      expect(openInNode(name)).toThrow(files.failure("locked"));
      await succeed(["open", "late", "Trade", name], ["close", "w"]);
      openInNode(name)();
      expect(await java.ask("scan", "late")).toBe(listed(Trade, trades(2)));
      await succeed(["close", "late"]);
    });

    test("is held from a file's creation, and a writer that has lost it spares the next one's commit", async () => {
      const name = newPath();
      await succeed(["create", "w", "Trade", name], ["append", "w", tradeHex(9)]);
      expect(openInNode(name)).toThrow(files.failure("locked"));
      await succeed(["copy", name]);
      files.opened(name, Trade, (file) => file.append(trade(0)), { write: true });
      for (const verb of ["commit", "close"])
        expect(await java.ask(verb, "w")).toMatch("LOCKED the lock was lost");
      expect(recordsIn(name, Trade)).toEqual(trades(1));
    });
  });

  test("the types compile without the support, and CODEC gives way to their names", async () => {
    const [out, classes] = [scratch(), scratch()];
    const schema = `record Codec { CODEC: u8; CODEC_: u8; } record CODEC_ { a: Codec; } record List { a: u8; }
      record Function { a: List; } union Map : u8 { a: CODEC_ = 1; } record Version { a: string(..); }`;
    await generate(write(scratch(), "a.fixrec", schema), { target: "java", out });
    write(
      out,
      "Main.java",
      "class Main { Object[] all = { Codec.CODEC__.atVersion(0), Map.CODEC }; }",
    );
    const sources = fs.readdirSync(out).filter((name) => name.endsWith(".java"));
    execFileSync(
      javac,
      ["-Xlint:all", "-Werror", "-d", ".", ...sources.map((name) => path.join(out, name))],
      { cwd: classes },
    );
    expect(fs.readdirSync(classes)).not.toContain("fixrec");
  }, 60_000);
});

test.each(["fixrec/Header.java", "fixrec", "fixrec.java"])(
  "RecordFile is left out of Java with a warning while the user has a %s",
  async (name) => {
    const out = scratch({ [name]: "mine" });
    const schema = write(scratch(), "a.fixrec", files.TRADE);
    const { warnings } = await generate(schema, { target: "java", out });
    expect(warnings).toMatchObject([{ code: "FX708", message: expect.stringContaining(name) }]);
    expect(fs.readFileSync(path.join(out, name), "utf8")).toBe("mine");
    expect(fs.existsSync(path.join(out, "fixrec/RecordFile.java"))).toBe(false);
    expect(fs.existsSync(path.join(out, "Trade.java"))).toBe(true);
  },
);
