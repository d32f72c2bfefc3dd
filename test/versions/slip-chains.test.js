// After any slip, every stored value reads back as the model says, or the user was told.
import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { codecFromLayout, deserializeTagged, serializeTagged } from "fixrec";
import { RecordFile } from "fixrec/node";
import { expect, test } from "vitest";
import { analyse } from "../../dist/compiler/pipeline.js";
import { scratch, seed, write } from "../support/project.js";
import { Editor, stemOf } from "../support/random-edits.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { valueIn } from "../support/value-model.js";

const CHAINS = 10;
const VERSIONS = 3;
const text = (version, schema) => `version ${version};\n${printSchema(schema)}`;

/** A random schema may also mix aligned and unaligned records. */
const aboutHistory = (reporter) =>
  reporter.diagnostics().filter(({ code }) => code.startsWith("FX6"));

/** What `generate` does, without the code: gives the diagnostics, and a codec for each type. */
function build(folder) {
  const { reporter, modules, locks } = analyse([folder]);
  const diagnostics = aboutHistory(reporter);
  if (reporter.errorCount > 0) return { diagnostics, codecs: [] };
  for (const lock of locks) fs.writeFileSync(lock.path, lock.text);
  const codecs = modules.flatMap(({ items, table, version, history }) =>
    items
      .filter(({ kind, shape }) => kind === "named" && shape.kind !== "enum")
      .map(({ shape }) => ({
        ...codecFromLayout(table.layoutOf(shape, version)),
        history: history.get(shape.name) ?? [],
      })),
  );
  expect(aboutHistory(analyse([folder]).reporter), "once it is recorded").toEqual([]);
  return { diagnostics, codecs };
}

const heirIn = (codecs, name) => codecs.find((codec) => stemOf(codec.name) === stemOf(name));

/** A healthy project, and a tagged message and a file of each type in each of its versions. */
function shippedProject(schema, editor, random) {
  const [folder, files] = [scratch(), scratch()];
  const stored = [];
  let codecs;
  for (let version = 1; version <= VERSIONS; version++) {
    if (version > 1)
      schema = editor.edited(editor.edited(schema, 8), 6, ["add a field", "rename a part"]);
    write(folder, "s.fixrec", text(version, schema));
    ({ codecs } = build(folder));
    for (const codec of codecs) {
      const value = randomValue(codec.layout, random);
      const file = RecordFile.create(path.join(files, `${stored.length}.rec`), codec, {
        lock: false,
      });
      file.append(value);
      file.close();
      stored.push({
        name: codec.name,
        version,
        value,
        file: path.join(files, `${stored.length}.rec`),
        message: serializeTagged(codec, value),
      });
    }
  }
  const lastRead = ({ name, value }) => valueIn(heirIn(codecs, name).layout, value);
  return { folder, schema, stored: stored.map((item) => ({ ...item, value: lastRead(item) })) };
}

const lockIn = (folder) => path.join(folder, "s.fixrec.lock");
const edit = (kind, version) => (folder, schema, editor) =>
  void write(folder, "s.fixrec", text(version, editor.edited(schema, 1, [kind])));

/** Each gives the versions that it retires, whose data may then be refused. */
const SLIPS = {
  "a forgotten @was": edit("forget @was", VERSIONS + 1),
  "an edited default": edit("edit a default", VERSIONS),
  "an edited default in a new version": edit("edit a default", VERSIONS + 1),
  "a lost lock": (folder) => fs.rmSync(lockIn(folder)),
  "a lock left behind": (folder, schema) => {
    fs.rmSync(path.join(folder, "s.fixrec"));
    write(folder, "sub/t.fixrec", text(1, schema));
  },
  "moved types": (folder, schema) => {
    write(folder, "s.fixrec", `version ${VERSIONS + 1};`);
    write(folder, "t.fixrec", text(1, schema));
  },
  "retired versions": (folder, schema, editor) => {
    const lock = JSON.parse(fs.readFileSync(lockIn(folder), "utf8"));
    lock.versions = { [VERSIONS]: lock.versions[VERSIONS] };
    fs.writeFileSync(lockIn(folder), JSON.stringify(lock));
    edit("drop every @was", VERSIONS)(folder, schema, editor);
    return [1, 2];
  },
};

function readFirst(name, codec) {
  const file = RecordFile.open(name, codec);
  try {
    return file.get(0);
  } finally {
    file.close();
  }
}

/** The stored values that do not read as the model says. A refusal of retired data is as it says. */
function misread(stored, codecs, retired) {
  return stored.filter(({ name, version, value, file, message }) => {
    const codec = heirIn(codecs, name);
    return [() => readFirst(file, codec), () => deserializeTagged(codec, message)].some((read) => {
      try {
        return !isDeepStrictEqual(read(), valueIn(codec.layout, value));
      } catch (error) {
        if (error.code !== "incompatible") throw error;
        return !retired.includes(version);
      }
    });
  });
}

test(`no slip changes or loses a value in silence (seed ${seed})`, () => {
  const harmful = new Set();
  for (let chain = 0; chain < CHAINS; chain++) {
    const random = new Random(`slips ${seed + chain}`);
    const editor = new Editor(random, true);
    const {
      folder: shipped,
      schema,
      stored,
    } = shippedProject(randomSchema(seed + chain, 4), editor, random);
    for (const [kind, slip] of Object.entries(SLIPS)) {
      const folder = scratch();
      fs.cpSync(shipped, folder, { recursive: true });
      const retired = slip(folder, schema, editor) ?? [];
      const { diagnostics, codecs } = build(folder);
      if (codecs.length === 0) continue;
      const wrong = misread(stored, codecs, retired).map(
        ({ name, version }) => `${name} ${version}`,
      );
      if (diagnostics.length === 0) expect(wrong, `seed ${seed + chain}: ${kind}`).toEqual([]);
      else if (wrong.length > 0) harmful.add(kind);
    }
  }
  // Without its warning, each of these would have failed the test.
  expect(Object.keys(SLIPS).filter((kind) => !harmful.has(kind))).toEqual(["retired versions"]);
});
