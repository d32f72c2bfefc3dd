// Generated code under TypeScript's strictest flags, with neither the DOM's nor Node's types.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { seed, write } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { typeErrors } from "../support/type-errors.js";
import { AWKWARD, CUSTOM, IMPORTS, project } from "./projects.js";

/** Each `@ts-expect-error` is itself an error if the types are too loose. */
const USAGE = `
  import type { Codec } from "fixrec";
  import { deserializeHost, Host, HostView, serializeHost, type Target } from "./out/host.js";
  import type { Point } from "./out/main.js";

  const host: Host = deserializeHost(new Uint8Array(Host.size));
  export const codec: Codec<Host> = Host;
  export const owned: Uint8Array<ArrayBuffer> = serializeHost(host);
  export const shared: SharedArrayBuffer = serializeHost(host, new Uint8Array(new SharedArrayBuffer(99))).buffer;
  export const gateway: number[] | null = new HostView(owned).$moveTo(0).gateway;
  export const target: Target = { kind: "address", value: [1, 2, 3, 4] };
  export const units: Point["units"] = ["mm", "cm"];
  // @ts-expect-error
  export const wire: number = host.address;
  // @ts-expect-error
  export const unit: Point["unit"] = "mm";
  // @ts-expect-error
  serializeHost({ port: 1 });`;

const FILES = {
  ...AWKWARD.files,
  ...IMPORTS,
  ...CUSTOM,
  "random.fixrec": printSchema(randomSchema(seed, 30)),
};

test.each([
  { target: "ts", standalone: false },
  { target: "js", standalone: false },
  { target: "ts", standalone: true },
  { target: "js", standalone: true },
])(`target $target, standalone $standalone, seed ${seed}`, async (options) => {
  const { folder, written } = await project(
    options.standalone ? { ...IMPORTS, ...CUSTOM } : FILES,
    options,
  );
  const typed = written.filter((file) => file.endsWith(".ts"));
  expect(typeErrors([...typed, write(folder, "usage.ts", USAGE)])).toEqual([]);
  for (const file of typed) {
    expect(fs.readFileSync(file, "utf8"), path.basename(file)).not.toMatch(/(: |as |<)any\b|@ts-/);
  }
});
