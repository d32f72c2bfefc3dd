// Python and Node.js share record files.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { codecFromLayout } from "fixrec";
import { RecordFile } from "fixrec/node";
import { generate } from "fixrec/compiler";
import { expect, onTestFinished, test } from "vitest";
import { filled, kinds, PATH, recordsOn } from "../durability/scenarios.js";
import { bytesOf, POST, posts, TRADE } from "../files/files.js";
import { SCHEMA as MEMBER, TALLY } from "../keys/fixture-records.js";
import { fixrec, generated, hex, root, scratch, seed, write } from "../support/project.js";
import { Random } from "../support/random-source.js";
import { describeWithTool } from "../support/tools.js";
import { fixture, project, pythonsWithNumpy, run } from "./python/support.js";

const fixtures = path.join(root, "test/fixtures");
const SCHEMA = `${TRADE} ${POST} ${MEMBER} ${TALLY}
  ${kinds[0].schema("u32", 60)}
  record Aligned @aligned { n: u8; wide: f64 }
  record Wide { n: u128; text: string(6) = "é'\\\\"; }`;
const schemas = {
  "schema.fixrec": SCHEMA,
  "tailed.fixrec": kinds[1].schema("u32", 60),
  "sample.fixrec": fs.readFileSync(path.join(fixtures, "extended/sample.fixrec"), "utf8"),
  "notes.fixrec": "record Note { id: u16; title: string(4); body: string(..); marks: [u8; ..]; }",
  ...Object.fromEntries(
    ["none", "zeros", "deflate"].map((name) => [`packed_${name}.fixrec`, elementSchema(name)]),
  ),
};
const codecs = await generated(SCHEMA);
const { Entry, Post, Aligned, Wide } = codecs;
const { entry } = kinds[0];
const out = path.join(await project(schemas), "out");
const at = (name) => path.join(out, name);

function layoutIn(name) {
  const bytes = fs.readFileSync(name);
  const start = 8192 * bytes.readUInt32LE(8);
  return JSON.parse(bytes.subarray(start, start + bytes.readUInt32LE(48)));
}

function elementSchema(compression) {
  const { types } = layoutIn(path.join(fixtures, `packed/${compression}.rec`));
  const { kind, signed, bits } = types.Element.fields[0].type;
  return `record Element { value: ${kind === "float" ? "f" : signed ? "i" : "u"}${bits}; }`;
}

function opened(name, codec) {
  const file = RecordFile.open(name, codec);
  try {
    return [...file];
  } finally {
    file.close();
  }
}

const serialized = (codec, values) => values.map((value) => hex(codec.serialize(value)));

function packed(name, compression) {
  const target = `${name}.${compression}`;
  expect(fixrec(["pack", name, target, "--compression", compression]).status).toBe(0);
  return target;
}

const READ = `
import importlib, json, sys
from fixrec_files import RecordFile
def read(module, name, path):
    with RecordFile.open(path, getattr(importlib.import_module(module), name)) as file:
        values = [value.serialize().hex() for value in file]
        assert values == [value.serialize().hex() for value in file[:]]
        return values
print(json.dumps([read(*case) for case in json.load(sys.stdin)]))`;

const FLIP = `
import json, sys, schema
from fixrec_files import RecordFile, RecordFileError
def outcomes(name, path):
    def read():
        with RecordFile.open(path, getattr(schema, name)) as file:
            return list(file)
    right, found = read(), set()
    with open(path, "r+b", buffering=0) as raw:
        data = raw.read()
        for at, byte in enumerate(data):
            # Most of a small file is padding and layouts, of which a sample is enough.
            if at % 61 and not (at < 200 or any(data[at - 4 : at + 4]) and at >= len(data) - 2500):
                continue
            raw.seek(at); raw.write(bytes([byte ^ 1 << at % 8]))
            try:
                found.add("right" if read() == right else "wrong")
            except RecordFileError as error:
                found.add(error.code)
            raw.seek(at); raw.write(bytes([byte]))
    return sorted(found)
print(json.dumps([outcomes(*case) for case in json.load(sys.stdin)]))`;

/** Each commit appends a record, and gives the first two the new length. */
const BUSY_WRITER = `
from fixrec_files import RecordFile
from schema import Entry
file = RecordFile.open("busy.rec", Entry, write=True)
while True:
    length = len(file) + 1
    file.append(Entry(length, f"entry {length}"))
    file[0] = file[1] = Entry(length, f"entry {length}")
    file.commit()
    print(length, flush=True)`;

describeWithTool(["python3"], "Python's record files", (python) => {
  test("are read from the fixtures as Node.js reads them", async () => {
    const names = fs.readdirSync(fixtures, { recursive: true }).filter((n) => n.endsWith(".rec"));
    const modules = { extended: "sample", "tails-and-calls": "notes" };
    const cases = names.map((name) => {
      const file = path.join(fixtures, name);
      const [folder, stem] = [path.dirname(name), path.basename(name, ".rec")];
      const codec = codecFromLayout(layoutIn(file));
      const module = folder === "packed" ? `packed_${stem}` : (modules[folder] ?? "schema");
      return {
        input: [module, codec.layout.name, file],
        expected: serialized(codec, opened(file, codec)),
      };
    });
    expect(cases.length).toBeGreaterThanOrEqual(13);
    const inputs = cases.map(({ input }) => input);
    expect(run(python, out, READ, inputs)).toEqual(cases.map(({ expected }) => expected));
  });

  test("are read in many extents and blocks, and without checksums", () => {
    const values = posts(4000);
    const plain = write(out, "posts.rec", bytesOf(Post, values, { checksums: false }));
    const cases = [plain, packed(plain, "zeros"), packed(plain, "deflate")];
    const inputs = cases.map((name) => ["schema", "Post", name]);
    expect(run(python, out, READ, inputs)).toEqual(cases.map(() => serialized(Post, values)));
  });

  test(`are read and recovered after a crash of Node.js (seed ${seed})`, () => {
    const random = new Random(seed);
    const cases = kinds.flatMap((kind, k) => {
      const session = filled(kind);
      const disks = [];
      session.disk.beforeCall = (call) => {
        if (call === "sync") disks.push(...session.disk.afterPowerCuts(random));
      };
      session.run("open, append 2, set 5 1, commit, append 1, close");
      const [codec] = kind.codecs;
      return disks.map((disk, i) => ({
        kind,
        input: [
          k === 1 ? "tailed" : "schema",
          "Entry",
          write(out, `${k}-${i}.rec`, disk.bytesOf(PATH)),
        ],
        expected: serialized(codec, recordsOn(disk, codec)),
      }));
    });
    expect(cases.length).toBeGreaterThan(100);
    const inputs = cases.map(({ input }) => input);
    expect(run(python, out, READ, inputs)).toEqual(cases.map(({ expected }) => expected));

    const writable = cases.filter(({ kind }) => kind.version === 1);
    const program = `
import json, sys
from fixrec_files import RecordFile
from schema import Entry
for path in json.load(sys.stdin):
    with RecordFile.open(path, Entry, write=True) as file:
        file.append(Entry(99, "entry 99"))
print("null")`;
    run(
      python,
      out,
      program,
      writable.map(({ input }) => input[2]),
    );
    for (const { input, expected } of writable) {
      const last = serialized(Entry, [entry(99)]);
      expect(serialized(Entry, opened(input[2], Entry))).toEqual([...expected, ...last]);
    }
  });

  test("give no wrong record for a flipped bit", () => {
    const entries = write(out, "flip-entries.rec", bytesOf(Entry, [1, 2, 3].map(entry)));
    const tails = write(out, "flip-posts.rec", bytesOf(Post, posts(4)));
    const cases = [
      ["Entry", entries],
      ["Entry", packed(entries, "zeros")],
      ["Post", tails],
      ["Post", packed(tails, "deflate")],
    ];
    expect(run(python, out, FLIP, cases)).toEqual(cases.map(() => ["corrupt", "right"]));
  });

  test("are written with the bytes that Node.js writes", () => {
    const program = `
from fixrec_files import RecordFile
from schema import *
for name, value, checksums in [
    ("Entry", Entry(1, "entry 1"), False), ("Aligned", Aligned(1, 0.5), True), ("Wide", Wide(7, "a"), True)
]:
    with RecordFile.create(f"{name}.rec", type(value), checksums=checksums) as file:
        file.append(value)
print("null")`;
    run(python, out, program);
    for (const [codec, value, checksums] of [
      [Entry, entry(1), false],
      [Aligned, { n: 1, wide: 0.5 }, true],
      [Wide, { n: 7n, text: "a" }, true],
    ]) {
      const name = at(`${codec.layout.name}.rec`);
      const ours = bytesOf(codec, [value], { checksums });
      // A wide character is escaped in Python's copy of the layout, so only the rest is the same.
      const compared = (bytes) => hex(codec === Wide ? bytes.subarray(0, 48) : bytes);
      expect(compared(fs.readFileSync(name))).toBe(compared(ours));
      expect(layoutIn(name)).toEqual(codec.layout);
      expect(fixrec(["verify", name]).status).toBe(0);
    }
  });

  test("have one writer, whose commits outlive a kill", async () => {
    const name = write(out, "busy.rec", bytesOf(Entry, [2, 2].map(entry)));
    const ours = RecordFile.open(name, Entry, { write: true });
    const attempt = `try: exec(${JSON.stringify(BUSY_WRITER)})\nexcept BlockingIOError: print("true")`;
    expect(run(python, out, attempt)).toBe(true);
    ours.close();
    for (let round = 0; round < 4; round++) {
      const writer = spawn(python, ["-B", "-c", BUSY_WRITER], { cwd: out });
      onTestFinished(() => writer.kill("SIGKILL"));
      let printed = "";
      writer.stdout.on("data", (chunk) => (printed += chunk));
      await once(writer.stdout, "data");
      expect(() => RecordFile.open(name, Entry, { write: true })).toThrow(
        expect.objectContaining({ code: "locked" }),
      );
      const beside = `
from fixrec_files import RecordFile
from schema import Entry
def is_whole():
    with RecordFile.open("busy.rec", Entry) as file:
        return all(each.note == f"entry {each.id}" and each.id >= len(file) for each in file[:2])
print(str(all(is_whole() for _ in range(200))).lower())`;
      expect(run(python, out, beside)).toBe(true);
      writer.kill("SIGKILL");
      await once(writer, "close");
      const records = opened(name, Entry);
      const { length } = records;
      expect([0, 1]).toContain(length - Number(printed.trim().split("\n").at(-1)));
      expect(records).toEqual(records.map((_, i) => entry(i < 2 ? length : i + 1)));
    }
  });

  test("of an older version are read as today's type, and not changed", async () => {
    const first = "version 1; record Bar { id: u16; story: string(..); }";
    const folder = await project({ "bar.fixrec": first });
    const { Bar } = await generated(first);
    const old = write(folder, "old.rec", bytesOf(Bar, [{ id: 7, story: "once" }]));
    const second = 'version 2; record Bar { note: string(4) = "new"; key: u32 @was(id); }';
    const options = { out: path.join(folder, "out"), target: "python" };
    await generate(write(folder, "bar.fixrec", second), options);
    const program = `
import json, sys
from out.bar import Bar
from out.fixrec_files import RecordFile, RecordFileError
def outcome(path, write):
    try:
        with RecordFile.open(path, Bar, write) as file:
            return repr(list(file))
    except RecordFileError as error:
        return str(error)
print(json.dumps([outcome(path, write) for path in json.load(sys.stdin) for write in (False, True)]))`;
    expect(run(python, folder, program, [old, packed(old, "zeros")])).toEqual([
      "[Bar(note='new', key=7)]",
      expect.stringContaining("has the older version 1. Run `fixrec migrate` first"),
      "[Bar(note='new', key=7)]",
      expect.stringContaining("is packed. Run `fixrec unpack` first"),
    ]);
  });

  test("give way to a schema", async () => {
    const folder = scratch({ "fixrec_files.fixrec": "record A { a: u8; }" });
    const options = { out: path.join(folder, "out"), target: "python", strict: true };
    await generate(path.join(folder, "fixrec_files.fixrec"), options);
    const program = `
from out import fixrec_files, fixrec_files_
with fixrec_files_.RecordFile.create("a.rec", fixrec_files.A) as file:
    print([file.append(fixrec_files.A(3)), file[0].a])`;
    expect(run(python, folder, program)).toEqual([0, 3]);
  });
});

test.each(["fixrec_files/__init__.py", "fixrec_files", "fixrec_files.py"])(
  "RecordFile is left out of Python with a warning while the user has a %s",
  async (name) => {
    const out = scratch({ [name]: "mine" });
    const schema = path.join(scratch({ "a.fixrec": "record A { a: u8; }" }), "a.fixrec");
    const { warnings, changed } = await generate(schema, { target: "python", out });
    expect(warnings).toMatchObject([
      { code: "FX708", message: expect.stringContaining(name), path: path.relative(".", schema) },
    ]);
    expect(changed).toEqual([path.join(out, "a.py")]);
  },
);

describeWithTool(pythonsWithNumpy(), "Python's RecordFile", (python) => {
  test("passes its own tests", () => {
    const program = `${fixture("file_cases.py")}
import json
result = unittest.TestResult()
unittest.defaultTestLoader.loadTestsFromTestCase(Files).run(result)
print(json.dumps([result.testsRun, [text for _, text in result.errors + result.failures]]))`;
    expect(run(python, out, program)).toEqual([11, []]);
  });

  test("maps a file with a journal as it was committed", () => {
    const program = `
import json, sys
from fixrec_files import RecordFile
from schema import Trade
with RecordFile.open(json.load(sys.stdin), Trade) as file:
    print(json.dumps([Trade.deserialize(row.tobytes()) for row in file.array()] == list(file)))`;
    expect(run(python, out, program, path.join(fixtures, "files/trades-journal.rec"))).toBe(true);
  });
});
