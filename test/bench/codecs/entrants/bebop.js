import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { BebopView } from "bebop";
import { generatedPath, importGenerated } from "../../harness/generate.js";

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

export async function generate() {
  const system = { darwin: "macos", win32: "windows" }[process.platform] ?? process.platform;
  const compiler = beside(`../../node_modules/bebop-tools/tools/${system}/${process.arch}/bebopc`);
  const source = generatedPath("bebop", "records.ts");
  mkdirSync(generatedPath("bebop"), { recursive: true });
  execFileSync(compiler, ["-i", beside("../schemas/records.bop"), "build", "-g", `ts:${source}`], {
    env: { ...process.env, DOTNET_SYSTEM_GLOBALIZATION_INVARIANT: "1" },
  });
  const { build } = await import("esbuild");
  await build({
    entryPoints: [source],
    outfile: generatedPath("bebop", "records.js"),
    tsconfigRaw: {},
  });
}

const typeOf = async (record) => (await importGenerated("bebop", "records.js"))[record];
const view = BebopView.getInstance();

// `encodeInto` and `readFrom` spare the frozen copy that `decode` makes.
export const modes = {
  async reused(record) {
    const type = await typeOf(record);
    let written;
    return {
      write(value, start) {
        if (start === 0) view.startWriting();
        written = undefined;
        type.encodeInto(value, view);
        return view.length;
      },
      read(start) {
        if (start === 0) view.startReading((written ??= view.toArray()));
        return type.readFrom(view);
      },
    };
  },
  async new(record) {
    const type = await typeOf(record);
    return {
      // The next message would overwrite the bytes that `encode` gives.
      write: (value) => Buffer.from(type.encode(value)),
      read(message) {
        view.startReading(message);
        return type.readFrom(view);
      },
    };
  },
};
