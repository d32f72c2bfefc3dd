// What a build is asked to do, and which requests are refused before any file is read.
import path from "node:path";
import { type EmitOptions, IMPORT_EXTENSIONS, TARGETS } from "../emit/back-end.js";
import type { Diagnostic } from "../diagnostics/reporter.js";

/** The options of `generate`, which are also the flags of `fixrec generate`. */
export interface GenerateOptions {
  /** The folder to write to. */
  readonly out: string;
  /** `ts` by default. */
  readonly target?: EmitOptions["target"] | undefined;
  /** How generated modules name each other: `js` by default. */
  readonly importExtension?: (typeof IMPORT_EXTENSIONS)[number] | undefined;
  /** Puts the primitives beside the output, so that it needs no `fixrec` at run time. */
  readonly standalone?: boolean | undefined;
  /** For `ts` and `js`: the package that the code imports, such as `fixrec-runtime`. `fixrec` by default. */
  readonly runtime?: string | undefined;
  /** For Java: the package of the classes, whose folders are made under `out`. */
  readonly package?: string | undefined;
  /** Writes nothing: `changed` then lists what is stale. */
  readonly check?: boolean | undefined;
  /** Replaces the lock's entry for today's version, which must never have shipped. */
  readonly amend?: boolean | undefined;
  /** Makes any warning fail the run, which then writes nothing. */
  readonly strict?: boolean | undefined;
}

/** The options that decide what a build gives, with their defaults. The type keeps the list complete. */
export function buildSettings(options: GenerateOptions): BuildSettings {
  const { target = "ts", importExtension = "js", standalone = false, amend = false } = options;
  const { runtime, package: javaPackage } = options;
  const out = path.resolve(options.out);
  return { out, target, importExtension, standalone, runtime, package: javaPackage, amend };
}

type BuildSettings = Omit<EmitOptions, "root"> & { readonly amend: boolean } & Record<
    Exclude<keyof GenerateOptions, "check" | "strict">,
    unknown
  >;

/** How a message names an option: the command line has `--out` where a program has `out`. */
type OptionName = (option: string) => string;

const inProgram: OptionName = (option) => `\`${option}\``;

/** A name that npm can install, with or without a scope. A dependency may have an alias. */
const PACKAGE_NAME = /^(@[\w~-][\w.~-]*\/)?[a-z\d][\w.~-]*$/i;

/** Throws a `TypeError` if an option is wrong, or does not go with another. */
export function checkOptions(options: GenerateOptions): void {
  const { target = "ts", importExtension = "js" } = options;
  checkChoice("target", target, TARGETS);
  checkChoice("importExtension", importExtension, IMPORT_EXTENSIONS);
  if (!options.out) throw new TypeError("`out` is required: the folder to write to");

  const mistake = optionMistake(options);
  if (mistake) throw new TypeError(mistake);
}

/** Says what is wrong with the options that suit only some targets, or gives undefined. */
export function optionMistake(
  { runtime, package: javaPackage, target = "ts", standalone }: Partial<GenerateOptions>,
  nameOf: OptionName = inProgram,
): string | undefined {
  if (javaPackage !== undefined && target !== "java")
    return `${nameOf("package")} goes with ${nameOf("target")} java, not ${target}`;
  if (runtime === undefined) return undefined;
  const option = nameOf("runtime");
  if (typeof runtime !== "string" || !PACKAGE_NAME.test(runtime))
    return `${option} must be the name of a package, such as fixrec-runtime, not ${JSON.stringify(runtime)}`;
  if (target !== "ts" && target !== "js")
    return `${option} goes with ${nameOf("target")} ts or js, not ${target}`;
  if (standalone)
    return `${option} cannot go with ${nameOf("standalone")}, whose code imports no package`;
  return undefined;
}

function checkChoice(option: string, value: string, choices: readonly string[]): void {
  if (!choices.includes(value))
    throw new TypeError(`\`${option}\` must be one of ${choices.join(", ")}, not "${value}"`);
}

/** What `generate` did. Paths are absolute. */
export interface GenerateResult {
  /** The files that were written or removed, or with `check` are due to be. */
  readonly changed: readonly string[];
  /** The outputs and locks that were up to date. */
  readonly unchanged: readonly string[];
  /** The warnings of the run, as data. */
  readonly warnings: readonly Diagnostic[];
}
