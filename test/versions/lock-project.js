// A schema that a test takes through its versions.
import fs from "node:fs";
import path from "node:path";
import { compile, generate } from "fixrec/compiler";
import { scratch, write } from "../support/project.js";

export class LockProject {
  folder = scratch();
  schema = path.join(this.folder, "s.fixrec");
  lockPath = `${this.schema}.lock`;
  out = path.join(this.folder, "out");

  /** With `bodies` recorded as versions 1, 2 and so on. */
  static async of(...bodies) {
    const project = new LockProject();
    for (const [i, body] of bodies.entries()) await project.edit(i + 1, body).generate();
    return project;
  }

  edit(version, body) {
    write(this.folder, "s.fixrec", `${version ? `version ${version};` : ""}\n${body}\n`);
    return this;
  }

  generate(options) {
    return generate(this.schema, { out: this.out, target: "js", ...options });
  }

  /** One line for each diagnostic: its code, message and hint. */
  problems() {
    const { diagnostics } = compile(this.schema);
    return diagnostics.map(({ code, message, hint }) => `${code} ${message} | ${hint}`);
  }

  lock() {
    return JSON.parse(fs.readFileSync(this.lockPath, "utf8"));
  }

  retire(version) {
    const lock = this.lock();
    delete lock.versions[version];
    fs.writeFileSync(this.lockPath, JSON.stringify(lock));
    return this;
  }

  /** Every file's content, by name. */
  files() {
    const names = fs.readdirSync(this.folder, { recursive: true });
    const files = names.map((name) => path.join(this.folder, name));
    return Object.fromEntries(
      files
        .filter((file) => fs.statSync(file).isFile())
        .map((file) => [file, fs.readFileSync(file, "hex")]),
    );
  }
}

/** The record `R`, with a field that never changes and then `fields`. */
export const record = (fields = "") => `record R { id: u64; ${fields} }`;
