// The files that an earlier run generated, and that this one does not write.
import fs from "node:fs";
import path from "node:path";
import { Reporter } from "../diagnostics/reporter.js";
import { type Problem, problems } from "../diagnostics/catalogue.js";
import { displayPath } from "../diagnostics/source.js";
import type { EmitOptions } from "../emit/back-end.js";
import {
  bannerName,
  nameFromOutput,
  nameInBanner,
  packageFolder,
  sourceName,
} from "../emit/paths.js";
import { filesIn } from "../source/find.js";
import { commonFolder, isInside, isSystemError } from "../source/files.js";
import { isSchemaPath } from "../source/schema-path.js";

/** The output folder may be a whole project, so only the start of each file is read. */
const BANNER_WITHIN_BYTES = 4096;
/** How far below the project's folder the schemas of another run are looked for. */
const PROJECT_DEPTH = 6;

/** The inputs and outputs of one run of `generate`. Paths are absolute. */
export interface Run {
  /** The inputs that are folders. */
  readonly folders: readonly string[];
  readonly schemas: readonly string[];
  readonly written: readonly string[];
}

interface Leftover {
  readonly file: string;
  /** The schema that its banner names. */
  readonly source: string;
}

/** What is to be done about the files that a run does not write. */
export interface Leftovers {
  /** The files to remove. */
  readonly obsolete: readonly string[];
  /** The files that the user has to judge. */
  readonly warnings: readonly { readonly file: string; readonly problem: Problem }[];
}

type Warn = (file: string, problem: Problem) => void;

/** Searches the output folder for leftovers. A run that is answered from the cache does so too. */
export async function findLeftovers(run: Run, options: EmitOptions): Promise<Leftovers> {
  const warnings: Leftovers["warnings"][number][] = [];
  const warn: Warn = (file, problem) => void warnings.push({ file, problem });
  if (options.target === "java") return { obsolete: checkClasses(run, options, warn), warnings };
  if (run.folders.length > 0) await checkModules(run, options, warn);
  return { obsolete: options.target === "python" ? oldProtocols(run, options) : [], warnings };
}

/** Lists the Python modules of protocols that a schema of this run no longer generates. */
function oldProtocols(run: Run, options: EmitOptions): string[] {
  const sources = new Set(run.schemas.map((schema) => bannerName(sourceName(schema, options))));
  const candidates = filesIn(options.out, (name) => /_protocols_*\.py$/.test(name));
  return leftoversAmong(candidates, run)
    .filter((leftover) => sources.has(leftover.source) && isInPlace(leftover, options))
    .map(({ file }) => file);
}

/** At another depth lies the output of a run whose folder is inside this one's. */
function isInPlace({ file, source }: Leftover, { out }: EmitOptions): boolean {
  return path.relative(out, file).split(path.sep).length === source.split("/").length;
}

/** Warns of each module whose schema was deleted from an input folder. */
async function checkModules(run: Run, options: EmitOptions, warn: Warn): Promise<void> {
  const extensions = new Set(run.written.map((file) => path.extname(file)));
  const candidates = filesIn(options.out, (name) => extensions.has(path.extname(name)));
  let nearbySchemas: string[] | undefined;
  for (const leftover of leftoversAmong(candidates, run)) {
    const { file, source } = leftover;
    const schema = path.resolve(options.root, source);
    if (!isInPlace(leftover, options) || !isDeleted(schema, run)) continue;
    nearbySchemas ??= filesIn(
      commonFolder([path.dirname(options.root), options.out]),
      isSchemaPath,
      { depth: PROJECT_DEPTH },
    );
    const others = nearbySchemas.filter((other) => !run.schemas.includes(other));
    if (!(await hasSourceAmong(leftover, others)))
      warn(file, problems.outputOfDeletedSchema(displayPath(schema)));
  }
}

/** Java has a file for each type, and `javac` fails on one whose helpers have gone. */
function checkClasses(run: Run, options: EmitOptions, warn: Warn): string[] {
  const namesBy = (name: typeof sourceName): Set<string> =>
    new Set(run.schemas.map((schema) => bannerName(name(schema, options))));
  const [names, namesOfFirstRelease] = [namesBy(nameFromOutput), namesBy(sourceName)];
  const classes = filesIn(packageFolder(options), (name) => name.endsWith(".java"), { depth: 0 });
  const leftovers = leftoversAmong(classes, run);
  for (const { file, source } of leftovers.filter(({ source }) => !names.has(source))) {
    const schema = path.resolve(options.out, source);
    // The first release gave no folder, so its class may belong to another schema of that name.
    if (namesOfFirstRelease.has(source)) warn(file, problems.classOfEarlierRelease(source));
    else if (/^\.\.?\//.test(source) && isDeleted(schema, run))
      warn(file, problems.outputOfDeletedSchema(displayPath(schema)));
  }
  return leftovers.filter(({ source }) => names.has(source)).map(({ file }) => file);
}

function leftoversAmong(files: readonly string[], run: Run): Leftover[] {
  const written = new Set(run.written);
  return files.flatMap((file) => {
    const source = written.has(file) ? undefined : nameInBanner(startOf(file));
    return source !== undefined && isSchemaPath(source) ? { file, source } : [];
  });
}

/** A file that cannot be read is none of this run's business. */
function startOf(file: string): string {
  const bytes = Buffer.alloc(BANNER_WITHIN_BYTES);
  let descriptor: number | undefined;
  try {
    if (!fs.statSync(file).isFile()) return "";
    descriptor = fs.openSync(file, "r");
    return bytes.toString("utf8", 0, fs.readSync(descriptor, bytes));
  } catch (error) {
    if (isSystemError(error)) return "";
    throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function isDeleted(schema: string, { folders }: Run): boolean {
  return folders.some((folder) => isInside(folder, schema)) && !fs.existsSync(schema);
}

/** Two runs can share an output folder, and a module's banner does not say which one wrote it. */
async function hasSourceAmong(
  { file, source }: Leftover,
  schemas: readonly string[],
): Promise<boolean> {
  const namesakes = schemas.filter((schema) =>
    bannerName(schema.replaceAll(path.sep, "/")).endsWith(`/${source}`),
  );
  if (namesakes.length === 0) return false;
  // A run that is answered from the cache seldom gets here, and is otherwise spared the parser.
  const { readSchema } = await import("../source/load.js");
  const { parseSchema } = await import("../syntax/parser.js");
  const words = new Set(fs.readFileSync(file, "utf8").match(/\w+/g));
  return namesakes.some((schema) => {
    const ignored = new Reporter();
    const text = readSchema(schema, ignored);
    const declarations = text ? parseSchema(text, ignored).declarations : [];
    return declarations.length === 0 || declarations.some(({ name }) => words.has(name.text));
  });
}
