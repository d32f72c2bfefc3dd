// The files that an earlier run generated, and that this one does not write.
import fs from "node:fs";
import path from "node:path";
import { Reporter } from "../diagnostics/reporter.js";
import { type Problem, problems } from "../diagnostics/catalogue.js";
import { displayPath, wholeFile } from "../diagnostics/source.js";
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
import { readSchema } from "../source/load.js";
import { isSchemaPath } from "../source/schema-path.js";
import { parseSchema } from "../syntax/parser.js";

/** The output folder may be a whole project, so only the start of each file is read. */
const BANNER_WITHIN_BYTES = 4096;
/** How far below the project's folder the schemas of another run are looked for. */
const PROJECT_DEPTH = 6;

/** Paths are absolute. */
interface Run {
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

/** Gives the files to remove, and warns of those that the user has to judge. */
export function checkLeftovers(run: Run, options: EmitOptions, reporter: Reporter): string[] {
  const warn = (file: string, problem: Problem): void =>
    reporter.report(wholeFile(displayPath(file)), problem);
  if (options.target === "java") return checkClasses(run, options, warn);
  if (run.folders.length === 0) return [];

  const extensions = new Set(run.written.map((file) => path.extname(file)));
  const candidates = filesIn(options.out, (name) => extensions.has(path.extname(name)));
  let nearbySchemas: string[] | undefined;
  for (const leftover of leftoversAmong(candidates, run)) {
    const { file, source } = leftover;
    // At another depth lies the output of a run whose folder is inside this one's.
    const isInPlace =
      path.relative(options.out, file).split(path.sep).length === source.split("/").length;
    const schema = path.resolve(options.root, source);
    if (!isInPlace || !isDeleted(schema, run)) continue;
    nearbySchemas ??= filesIn(
      commonFolder([path.dirname(options.root), options.out]),
      isSchemaPath,
      { depth: PROJECT_DEPTH },
    );
    if (!nearbySchemas.some((other) => !run.schemas.includes(other) && isSourceOf(leftover, other)))
      warn(file, problems.outputOfDeletedSchema(displayPath(schema)));
  }
  return [];
}

/** Java has a file for each type, and `javac` fails on one whose helpers have gone. */
function checkClasses(
  run: Run,
  options: EmitOptions,
  warn: (file: string, problem: Problem) => void,
): string[] {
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
function isSourceOf({ file, source }: Leftover, schema: string): boolean {
  if (!bannerName(schema.replaceAll(path.sep, "/")).endsWith(`/${source}`)) return false;
  const ignored = new Reporter();
  const text = readSchema(schema, ignored);
  const declarations = text ? parseSchema(text, ignored).declarations : [];
  const words = new Set(fs.readFileSync(file, "utf8").match(/\w+/g));
  return declarations.length === 0 || declarations.some(({ name }) => words.has(name.text));
}
