// Work on a file, done beside a model that says what the file may hold at each moment.
import assert from "node:assert/strict";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { RecordFile } from "fixrec/node";
import { IndexWriter } from "../../dist/runtime/node/index-writer.js";
import { DISK } from "../../dist/runtime/node/options.js";
import { matchesOf } from "../keys/key-model.js";
import { codecOf, formats } from "../support/file-formats.js";
import { layoutsOf } from "../support/layouts.js";
import { SimulatedDisk } from "./simulated-disk.js";

// Hundreds of simulated power cuts tear both copies of a header, and each gives the same warning.
const { emitWarning } = process;
process.emitWarning = (message, ...rest) => {
  if (!String(message).includes("both copies of one header")) emitWarning(message, ...rest);
};

// A few uncommitted records are then enough for their entries to be written as runs.
IndexWriter.memoryBytes = 120;

export const PATH = path.resolve("/simulated/entries.rec");

const entryCodec = (schema, format = {}) => codecOf(format, layoutsOf(schema).Entry);

/** Adds an older and a newer codec to a format. Each of them reads the other's files. */
function withCodecs(format, noteBytes) {
  return {
    ...format,
    codecs: ["u32", "u48"].map((id) => entryCodec(format.schema(id, noteBytes), format)),
  };
}

export const kinds = formats.map((format) => withCodecs(format, 60));
const [fixed, tailed, keyed] = kinds;
export const { codecs: narrow, entry } = fixed;

/** Gives a file's records, and checks that each of the codec's keys finds all of them in its order. */
function recordsOf(file, codec) {
  const records = [...file];
  for (const { fields } of codec.$keys ?? []) {
    const query = { [fields[0]]: {} };
    const found = Array.from(file.find(query), ({ index }) => index);
    assert.deepEqual(found, matchesOf(codec, records, query));
  }
  return records;
}

export class Session {
  /** The last commit that returned, and the one under way. Null stands for no file. */
  allowed = [null];
  file;
  #working;
  #lastId = 0;

  constructor({ codecs, entry }, checksums) {
    this.disk = new SimulatedDisk();
    this.codecs = codecs;
    this.entry = entry;
    this.options = { [DISK]: this.disk, checksums };
  }

  #atomically(state, action) {
    this.allowed.push(structuredClone(state));
    action();
    this.allowed = [structuredClone(state)];
    this.#working = state;
  }

  create(overwrite = false) {
    this.#atomically({ version: 0, records: [] }, () => {
      this.file = RecordFile.create(PATH, this.codecs[0], { ...this.options, overwrite });
    });
  }

  /** The file stays as it is, so no further state is allowed yet. */
  rebuild() {
    this.file = RecordFile.create(PATH, this.codecs[0], {
      ...this.options,
      overwrite: "on-commit",
    });
    this.#working = { version: 0, records: [] };
  }

  open() {
    const codec = this.codecs[this.#working.version];
    this.file = RecordFile.open(PATH, codec, { ...this.options, write: true });
  }

  append(count) {
    const records = Array.from({ length: count }, () => this.entry(++this.#lastId));
    this.file.appendAll(records);
    this.#working.records.push(...records);
  }

  set(...indexes) {
    for (const index of indexes) {
      this.file.set(index, this.entry(++this.#lastId));
      this.#working.records[index] = this.entry(this.#lastId);
    }
  }

  commit() {
    this.#atomically(this.#working, () => this.file.commit());
  }

  close() {
    this.#atomically(this.#working, () => this.file.close());
  }

  /** Closing commits if the writer is still healthy, and otherwise writes nothing. */
  closeAfterFailure() {
    if (this.#working) this.allowed.push(this.#working);
    this.file?.close();
  }

  rollback() {
    this.file.rollback();
    this.#working = structuredClone(this.allowed[0]);
  }

  readBack() {
    assert.deepEqual(
      recordsOf(this.file, this.codecs[this.#working.version]),
      this.#working.records,
    );
  }

  migrate() {
    this.#atomically({ ...this.#working, version: 1 }, () =>
      RecordFile.migrate(PATH, this.codecs[1], this.options),
    );
  }

  compact() {
    RecordFile.compact(PATH, this.options);
  }

  /** Each step is a method's name and its arguments, such as "set 0 2". */
  run(steps) {
    for (const [name, ...numbers] of steps.split(", ").map((step) => step.split(" ")))
      this[name](...numbers.map(Number));
  }

  overwrite() {
    this.create(true);
  }
}

/** A closed file of four records. */
export function filled(kind = fixed, checksums = true) {
  const session = new Session(kind, checksums);
  session.run("create, append 4, close");
  return session;
}

const empty = (kind, checksums) => new Session(kind, checksums);

/** The same, after `set` has left some bytes unused. */
export function worn(kind, checksums) {
  const session = filled(kind, checksums);
  session.run("open, set 0 1, close");
  return session;
}

/** An open file whose next small commit is the first to be followed by padding. */
function busy(kind, checksums) {
  const session = filled(kind, checksums);
  session.run(`open${", append 1, commit".repeat(15)}`);
  return session;
}

/** Seven of these records overflow the writer's buffer of slots. */
const wide = (kind) => withCodecs(kind, 40_000);
/** Three of these do, and each has an extent to itself. */
const huge = (kind) => withCodecs(kind, 90_000);
/** An extent has room for two of these records. */
const sparse = (kind) => withCodecs(kind, 900);

const EVERY_FORMAT = [
  ["create", empty, "create, append 2, close"],
  ["overwrite nothing", empty, "overwrite, close"],
  ["overwrite", filled, "overwrite, append 1, close"],
  ["rebuild", filled, "rebuild, append 2, set 0, commit, append 1, close"],
  ["append", filled, "open, append 2, commit, append 1, readBack, close"],
  ["set", filled, "open, set 3 0 1 3, readBack, commit, set 2, close"],
  ["append and set", filled, "open, append 2, set 5 1, commit, append 3, commit, set 0, close"],
  ["rollback", filled, "open, append 2, set 0 4, rollback, readBack, append 1, set 1, close"],
  ["migrate", filled, "migrate, open, set 0, close"],
];

const FORMAT_1 = [
  ["overflow", filled, "open, append 7, rollback, append 7, set 4, readBack, close", wide],
];

const FORMAT_2 = [
  ["overflow", empty, "create, append 3, rollback, append 3, set 0, close", huge],
  [
    "extents",
    filled,
    "open, append 1, commit, append 4, set 1 2 8, commit, append 1, close",
    sparse,
  ],
  ["compact", worn, "compact, open, append 1, close"],
];

const KEYS = [
  ["spill", filled, "open, append 7, rollback, append 7, set 4, readBack, close"],
  ["merge", worn, "open, set 2, commit, append 1, set 0 1 3, commit, set 4, readBack, close"],
  ["compact", worn, "compact, open, append 1, close"],
];

const PADDING = [["padding", busy, "append 1, commit, append 1, set 0, commit, append 1, close"]];

/** The third of these tails in a row overflows the writer's buffer of tails. */
const longTails = {
  ...tailed,
  entry: (id) => ({ ...entry(id), story: id <= 4 ? `${id}` : `${id}`.repeat(270_000) }),
};

/** No scenario gives two records the same id, so that key can be unique. */
const uniquelyKeyed = withCodecs(
  { ...keyed, keys: [{ fields: ["id"], unique: true }, { fields: ["note"] }] },
  60,
);

const anyNote = entryCodec("record Entry { id: u32; note: string(..); }");
const across = (name, codecs) => ({ name, codecs, entry });

function scenariosOf(kind, rows, checksumChoices = [true, false]) {
  return rows.flatMap(([name, start, steps, vary = () => kind]) => {
    const varied = vary(kind);
    return checksumChoices.map((checksums) => ({
      name: `${kind.name}, ${name}, ${checksums ? "with" : "without"} checksums`,
      start: () => start(varied, checksums),
      steps,
    }));
  });
}

const MIGRATE = EVERY_FORMAT.filter(([name]) => name === "migrate");

export const scenarios = [
  ...scenariosOf(fixed, [...EVERY_FORMAT, ...FORMAT_1]),
  ...scenariosOf(tailed, [...EVERY_FORMAT, ...FORMAT_2]),
  ...scenariosOf(uniquelyKeyed, [...EVERY_FORMAT, ...KEYS], [true]),
  ...[fixed, tailed].flatMap((kind) => scenariosOf(kind, PADDING, [false])),
  ...scenariosOf(across("no keys to keys", [narrow[0], keyed.codecs[1]]), MIGRATE, [true]),
  ...scenariosOf(longTails, [["long tails", filled, "open, append 3, readBack, close"]], [true]),
  ...scenariosOf(across("format 1 to 2", [narrow[0], anyNote]), MIGRATE, [true]),
  ...scenariosOf(across("format 2 to 1", [anyNote, narrow[0]]), MIGRATE, [true]),
];

/** The steps that put a new file in the place of one of this kind. */
export function replacements({ version }) {
  return ["migrate", "overwrite, close", ...(version > 1 ? ["compact"] : [])];
}

function openToWrite(disk, codecs) {
  const open = (version) => ({
    version,
    file: RecordFile.open(PATH, codecs[version], { [DISK]: disk, write: true }),
  });
  try {
    return open(0);
  } catch (error) {
    if (error.code !== "incompatible") throw error;
    return open(1);
  }
}

export function recordsOn(disk, codec = narrow[1]) {
  const file = RecordFile.open(PATH, codec, { [DISK]: disk });
  try {
    return [...file];
  } finally {
    file.close();
  }
}

/** Opens the file to write, which recovers it, and gives what it holds. */
export function recover(disk, codecs) {
  const { version, file } = openToWrite(disk, codecs);
  const records = recordsOf(file, codecs[version]);
  if (records.length > 0 && codecs[version].$keys?.some(({ unique }) => unique))
    assert.throws(() => file.append(records.at(-1)), { index: records.length - 1 });
  file.close();
  return { version, records };
}

/** A reader and then a writer must find the same state. */
function stateOf(disk, codecs) {
  const records = disk.names.has(PATH) ? recordsOn(disk, codecs[1]) : undefined;
  const state = records ? recover(disk, codecs) : null;
  assert.deepEqual(state?.records, records);
  return state;
}

function checkAllowed(state, allowed) {
  if (allowed.some((one) => isDeepStrictEqual(one, state))) return state;
  const expected = allowed.map((one) => JSON.stringify(one));
  assert.fail(`found ${JSON.stringify(state)}, expected ${expected.join(" or ")}`);
}

/** Recovers the disk, whose state must be an allowed one, and gives that state. */
export function checkState(disk, { allowed, codecs }) {
  return checkAllowed(stateOf(disk, codecs), allowed);
}

/** For each pair of codecs, the states that disks have had, by their digests. */
const knownStates = new WeakMap();

/**
 * The same check for a copy of a disk that is not used afterwards. Most crashes leave the very
 * bytes that an earlier one left, so those are recovered only once.
 */
export function checkCopy(disk, { allowed, codecs }) {
  if (!knownStates.has(codecs)) knownStates.set(codecs, new Map());
  const [states, digest] = [knownStates.get(codecs), disk.digest()];
  if (!states.has(digest)) states.set(digest, stateOf(disk, codecs));
  return checkAllowed(states.get(digest), allowed);
}

/** The file takes one more commit, and no power cut after that loses it. */
export function checkGoesOn(disk, { codecs, entry }, random) {
  const { version, file } = openToWrite(disk, codecs);
  const records = [...file, entry(999)];
  file.append(entry(999));
  file.close();
  for (const cut of disk.afterPowerCuts(random))
    checkCopy(cut, { allowed: [{ version, records }], codecs });
}

/** The names of the calls that a scenario makes when nothing goes wrong. */
export function callsOf({ start, steps }) {
  const session = start();
  const calls = [];
  session.disk.beforeCall = (name) => void calls.push(name);
  session.run(steps);
  return calls;
}
