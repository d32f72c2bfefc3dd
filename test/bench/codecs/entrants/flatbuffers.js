import { execFileSync } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Builder, ByteBuffer } from "flatbuffers";
import { generatedPath, importGenerated, MissingToolError } from "../../harness/generate.js";
import { BATCH_BYTES } from "../entrants.js";

export async function generate() {
  const schema = fileURLToPath(new URL("../schemas/records.fbs", import.meta.url));
  const folder = generatedPath("flatbuffers");
  rmSync(folder, { recursive: true, force: true });
  try {
    execFileSync("flatc", ["--ts", "--gen-object-api", "-o", folder, schema]);
  } catch (error) {
    if (error.code !== "ENOENT") throw error;
    throw new MissingToolError("flatc is not on the PATH; Debian has it in flatbuffers-compiler");
  }

  // flatc writes only TypeScript, and the name of its index file differs between versions.
  const contents = readdirSync(folder)
    .map((file) => `export * from "./${file}";`)
    .join("\n");
  const { build } = await import("esbuild");
  await build({
    stdin: { contents, resolveDir: folder },
    outfile: generatedPath("flatbuffers", "bundle.js"),
    bundle: true,
    format: "esm",
    packages: "external",
    // Defined class fields would start as undefined, and so box every float.
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
  });
}

async function load(record) {
  const generated = await importGenerated("flatbuffers", "bundle.js");
  const Table = generated[record];
  if (!Table) return undefined;
  const table = new Table();
  const getRoot = Table[`getRootAs${record}`];
  const instance = (name, fields) => Object.assign(new generated[`${name}T`](), fields);
  return {
    toNative(value) {
      const lines = value.lines?.map((line) => instance("Line", line));
      return instance(record, lines ? { ...value, lines } : value);
    },
    unpack: (buffer) => getRoot(buffer, table).unpack(),
  };
}

export const modes = {
  async reused(record) {
    const loaded = await load(record);
    if (!loaded) return undefined;
    const { toNative, unpack } = loaded;
    const builder = new Builder(BATCH_BYTES);
    return {
      toNative,
      write(value, start) {
        if (start === 0) builder.clear();
        builder.finish(value.pack(builder));
        return builder.offset();
      },
      read(start, end) {
        // A builder fills its buffer from the back.
        const buffer = builder.dataBuffer();
        buffer.setPosition(buffer.capacity() - end);
        return unpack(buffer);
      },
    };
  },
  async new(record) {
    const loaded = await load(record);
    if (!loaded) return undefined;
    const { toNative, unpack } = loaded;
    // Copying out of one builder into Node's pool is faster than a builder for each message.
    const builder = new Builder();
    return {
      toNative,
      write(value) {
        builder.clear();
        builder.finish(value.pack(builder));
        return Buffer.from(builder.asUint8Array());
      },
      read: (message) => unpack(new ByteBuffer(message)),
    };
  },
};
