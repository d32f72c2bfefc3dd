// Packs the project, and drives programs outside the checkout.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { root, write } from "../support/project.js";

export const manifest = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));

export function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: "utf8" });
  expect(status, error?.message ?? stdout + stderr).toBe(0);
  return stdout;
}

export const npm = (cwd, ...args) => run(cwd, "npm", ...args, "--ignore-scripts", "--offline");
export const evaluate = (cwd, code) =>
  JSON.parse(run(cwd, process.execPath, "--input-type=module", "--eval", code));

/** With no types of Node's, and with every declaration checked but TypeScript's own. */
export function typeCheck(folder, ...files) {
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    target: "es2022",
    types: [],
    skipDefaultLibCheck: true,
  };
  write(folder, "tsconfig.json", JSON.stringify({ compilerOptions, files }));
  run(folder, process.execPath, path.join(root, "node_modules/typescript/bin/tsc"));
}

/** Copies the built checkout into `home`, so that packing changes nothing under the other tests. */
export function copyCheckout(home) {
  const clone = path.join(home, "clone");
  const leftOut = /^(node_modules|generated|\.git|\.scratch|bench|fixtures)$/;
  const filter = (file) => file === root || !leftOut.test(path.basename(file));
  fs.cpSync(root, clone, { recursive: true, filter });
  fs.symlinkSync(path.join(root, "node_modules"), path.join(clone, "node_modules"));
  return clone;
}

/** Runs what `npm pack` runs, but for tsc, whose output is there. Returns the tarball's path. */
export function packFixrec(clone, home) {
  run(clone, process.execPath, "scripts/finish-build.js");
  npm(clone, "run", "prepack");
  const tarball = pack(home, clone);
  npm(clone, "run", "postpack");
  return tarball;
}

export function pack(home, folder) {
  return path.join(home, npm(home, "pack", "--silent", folder).trim());
}

/** Installs a tarball without its dependencies, and returns the package's folder. */
export function unpack(tarball, folder, name) {
  const destination = path.join(folder, "node_modules", name);
  fs.mkdirSync(destination, { recursive: true });
  run(folder, "tar", "-xzf", tarball, "--strip-components=1", "-C", destination);
  return destination;
}

/** Stands in for a download. */
export function link(folder, name) {
  const destination = path.join(folder, "node_modules", name);
  fs.mkdirSync(path.dirname(destination), { recursive: true });
  fs.symlinkSync(path.join(root, "node_modules", name), destination);
}

export function checkDeclarations(tarball) {
  // Every Node.js that the packages support can require an ES module.
  const flags = ["--no-definitely-typed", "--ignore-rules", "cjs-resolves-to-esm"];
  run(path.dirname(tarball), path.join(root, "node_modules/.bin/attw"), tarball, ...flags);
}
