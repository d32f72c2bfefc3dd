// Node.js has no call that locks a file, so the writer's lock comes from a native add-on. A bundle
// cannot hold native code, so the add-on is looked up when the program runs, and not imported.
import nodeModule from "node:module";
import { FixrecError } from "../errors.js";
import { hasCode } from "./system-errors.js";

/** The calls that fixrec uses of the package fs-native-extensions. */
export interface LockAddOn {
  tryLock(descriptor: number, offset?: number, length?: number): boolean;
  unlock(descriptor: number, offset?: number, length?: number): void;
}

const ADD_ON = "fs-native-extensions";
const EVAL_FLAG = /^(-e|-p|-pe|--eval|--print)(=|$)/;

/** webpack rewrites a direct call of `createRequire`, and would bundle the add-on's loader. */
const requireFrom = (file: string): NodeJS.Require =>
  Reflect.apply(nodeModule.createRequire, undefined, [file]);

/** The program's main file, with links followed. Under `--eval`, `argv[1]` is a mere argument. */
function mainFile(): string | undefined {
  const [, main] = process.argv;
  if (!main || process.execArgv.some((flag) => EVAL_FLAG.test(flag))) return undefined;
  return requireFrom(main).resolve(main);
}

/** The files from which the add-on is looked up, in order. The working folder is never searched. */
const STARTING_FILES: (() => string | undefined)[] = [
  // This is the module or its bundle, but esbuild leaves it undefined in CommonJS.
  () => import.meta.url,
  // This is a CommonJS bundle. An ES module has no such name, and throws.
  () => __filename,
  // webpack fixes `import.meta.url` to a path on the machine that built the bundle.
  mainFile,
];

function findAddOn(): NodeJS.Require | undefined {
  for (const startingFile of STARTING_FILES) {
    try {
      const file = startingFile();
      const load = file === undefined ? undefined : requireFrom(file);
      if (load?.resolve(ADD_ON)) return load;
    } catch {
      // The next starting file may lead to the add-on.
    }
  }
  return undefined;
}

/** The code is not `locked`, which would tell the caller that another try may work. */
function unavailable(reason: string, details?: { cause: unknown }): FixrecError {
  const lastResort = "pass { lock: false } or --no-lock only if no other writer can run";
  const message = `the writer's lock needs the package ${ADD_ON}, ${reason}; ${lastResort}`;
  return new FixrecError("read-only", message, details);
}

let loaded: LockAddOn | undefined;

/** Loads the add-on once. Where it cannot, the error has the code `read-only` and says what to do. */
export function lockAddOn(): LockAddOn {
  if (loaded) return loaded;
  const load = findAddOn();
  const howToShip = `run \`npm install ${ADD_ON}\` and ship node_modules beside the program or its bundle`;
  if (!load) throw unavailable(`which was not found: ${howToShip}`);
  try {
    return (loaded = load(ADD_ON) as LockAddOn);
  } catch (cause) {
    if (hasCode(cause, "MODULE_NOT_FOUND"))
      throw unavailable(`which lacks a package that it depends on: ${howToShip}`, { cause });
    const needs = "shipped with its prebuilds folder to a system that it has a build for";
    throw unavailable(`${needs}, and the installed copy did not load`, { cause });
  }
}
