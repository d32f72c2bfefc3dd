// The lock file's format, which docs/changing-a-schema.md describes.
import { isFixrecError } from "../../runtime/errors.js";
import { usesExtendedTypes } from "../../runtime/layout/extended.js";
import { TypeTable } from "../../runtime/layout/flatten.js";
import { fingerprintOf } from "../../runtime/layout/fingerprint.js";
import { Linker } from "../../runtime/layout/link.js";
import { MAX_VERSION, type RootShape } from "../../runtime/layout/shape.js";
import { Untrusted } from "../../runtime/layout/untrusted.js";
import { problems } from "../diagnostics/catalogue.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { type Source, wholeFile } from "../diagnostics/source.js";
import { repeatedKey } from "./repeated-key.js";

/** A lock has the later format only while it holds a layout that the first release cannot read. */
const [FIRST_FORMAT, EXTENDED_FORMAT] = [1, 2];

export interface RecordedVersion {
  readonly version: number;
  /** The schema's own records, unions and protocols. */
  readonly roots: readonly RootShape[];
  readonly table: TypeTable;
}

export interface FormerName {
  /** The key of the type that had this field, member or arm. Left out for a type's own name. */
  readonly in?: string;
  readonly name: string;
  /** The first version without it. */
  readonly goneIn: number;
  /** Today's name, unless it was removed. */
  readonly became?: string;
}

export interface Lock {
  /** The recorded versions, oldest first. */
  readonly versions: readonly RecordedVersion[];
  readonly formerNames: readonly FormerName[];
}

/** What a lock should now hold. */
export interface LockFile {
  /** The lock file's absolute path. */
  readonly path: string;
  readonly text: string;
}

/** Gives undefined if the lock is damaged, which is reported. */
export function parseLock(source: Source, reporter: Reporter): Lock | undefined {
  try {
    const json: unknown = JSON.parse(source.text);
    const repeated = repeatedKey(source.text);
    if (!repeated) return linkLock(new Untrusted(json, "lock"));
    const { text, start } = repeated;
    const problem = problems.damagedLock(`it has the key ${text} twice`);
    return reporter.report({ source, start, end: start + text.length }, problem);
  } catch (error) {
    if (isFixrecError(error))
      return reporter.report(wholeFile(source.path), problems.damagedLock(error.message));
    if (!(error instanceof SyntaxError)) throw error;
    const marker = source.text.search(/^(<{7}|={7}|>{7})/m);
    const start = marker >= 0 ? marker : Number(/position (\d+)/.exec(error.message)?.[1] ?? 0);
    const cause =
      marker >= 0 ? "it has merge markers" : `it is not JSON (${error.message.split("\n")[0]})`;
    return reporter.report({ source, start, end: start + 1 }, problems.damagedLock(cause));
  }
}

function linkLock(json: Untrusted): Lock {
  if (json.get("format") !== FIRST_FORMAT && json.get("format") !== EXTENDED_FORMAT)
    json.refuse(
      "format",
      `${FIRST_FORMAT} or ${EXTENDED_FORMAT}, the formats that this release knows`,
    );
  const entries = json.object("versions");
  const versions = entries.keys().map((key) => {
    if (!/^[1-9]\d*$/.test(key) || Number(key) > MAX_VERSION)
      entries.refuse(key, "a version's number as its key");
    return linkVersion(Number(key), entries.object(key));
  });
  const formerNames = json.objects("formerNames", 0, 2 ** 24).map((item): FormerName => {
    const owner = item.get("in");
    if (owner !== undefined && typeof owner !== "string") return item.refuse("in", "a type's key");
    return {
      ...(owner !== undefined && { in: owner }),
      name: item.name("name"),
      goneIn: item.integer("goneIn", 1, MAX_VERSION),
      ...(item.has("became") && { became: item.name("became") }),
    };
  });
  return { versions: versions.sort((a, b) => a.version - b.version), formerNames };
}

function linkVersion(version: number, json: Untrusted): RecordedVersion {
  const linker = new Linker(json.object("types"));
  const fingerprints = json.object("fingerprints");
  const roots = fingerprints.keys().map((name) => {
    const root = linker.root(name);
    if (root.name !== name) fingerprints.refuse(name, `the key ${root.name}, its type's name`);
    const actual = fingerprintOf(root);
    if (fingerprints.get(name) !== actual)
      fingerprints.refuse(name, `the fingerprint of its layout, ${actual}`);
    return root;
  });
  return { version, roots, table: new TypeTable(roots) };
}

export function lockText({ versions, formerNames }: Lock): string {
  const entries = versions.map(({ version, roots, table }) => {
    const fingerprints = Object.fromEntries(roots.map((root) => [root.name, fingerprintOf(root)]));
    return [version, { fingerprints, types: table.typesOf(roots) }] as const;
  });
  const format = versions.some(({ roots }) => usesExtendedTypes(roots))
    ? EXTENDED_FORMAT
    : FIRST_FORMAT;
  return `${printJson({ format, versions: Object.fromEntries(entries), formerNames }, "")}\n`;
}

/** Each element of an array takes one line, so a changed field is one line in a diff. */
function printJson(value: unknown, indent: string): string {
  const inner = `${indent}  `;
  const block = (open: string, lines: string[], close: string): string =>
    lines.length === 0
      ? open + close
      : `${open}\n${inner}${lines.join(`,\n${inner}`)}\n${indent}${close}`;
  if (Array.isArray(value)) return block("[", value.map(oneLine), "]");
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  return block(
    "{",
    Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}: ${printJson(item, inner)}`),
    "}",
  );
}

function oneLine(value: unknown): string {
  // `@ref` gives the bytes no meaning, so a lock stays as it is when one comes or goes.
  const withoutRef = (key: string, item: unknown): unknown => (key === "ref" ? undefined : item);
  return JSON.stringify(value, withoutRef, 1).replace(/\n */g, " ");
}
