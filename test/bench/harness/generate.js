import { execFileSync } from "node:child_process";
import { existsSync, rmSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const benchFolder = fileURLToPath(new URL("..", import.meta.url));
const projectFolder = join(benchFolder, "..", "..");

/** A tool that an entrant needs is absent. The other entrants can still run. */
export class MissingToolError extends Error {}

/** A path in the git-ignored folder of generated code. */
export function generatedPath(...parts) {
  return join(benchFolder, "generated", ...parts);
}

export function importGenerated(...parts) {
  return import(pathToFileURL(generatedPath(...parts)).href);
}

/** Compiles a schema with the project's current build, for `importFixrec` to load. */
export function generateFixrec(schemaUrl) {
  const command = join(projectFolder, "dist", "tools", "cli", "main.js");
  if (!existsSync(command)) {
    throw new MissingToolError("fixrec is not built; run `npm run build` in the project's root");
  }
  linkProject();
  const out = generatedPath("fixrec", schemaName(schemaUrl));
  execFileSync(
    process.execPath,
    [command, "generate", fileURLToPath(schemaUrl), "--out", out, "--target", "js"],
    { stdio: ["ignore", "ignore", "inherit"] },
  );
}

export function importFixrec(schemaUrl) {
  const name = schemaName(schemaUrl);
  return importGenerated("fixrec", name, `${name}.js`);
}

function schemaName(schemaUrl) {
  return basename(fileURLToPath(schemaUrl), ".fixrec");
}

// A "file:" dependency would run the project's build on install, and copy its dependencies into
// this lock file, where they would go stale.
function linkProject() {
  const link = join(benchFolder, "node_modules", "fixrec");
  rmSync(link, { force: true });
  symlinkSync(projectFolder, link, "junction");
}
