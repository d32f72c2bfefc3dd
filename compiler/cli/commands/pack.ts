import type { Compression } from "../../../runtime/file/header.js";
import { counted } from "../../report/wording.js";
import { defineCommand } from "../command.js";
import { choiceOption, noLockOption, recordFilePositional } from "../options.js";
import { ProgressLine } from "../progress.js";

const outPositional = {
  ...recordFilePositional,
  describe: "The file to write, which may be the same one",
};

export const packCommand = defineCommand({
  name: "pack",
  summary: "Write a compressed, read-only copy of a record file",
  examples: [
    ["trades.rec archive.rec", "Leave out the zeros"],
    ["trades.rec archive.rec --compression deflate", "Smaller for text, and slower"],
  ],
  positionals: { file: recordFilePositional, out: outPositional },
  options: {
    compression: choiceOption("How to compress", ["zeros", "deflate"]),
    "no-lock": noLockOption,
  },
  run: async ({ file, out, compression, noLock }) => ({
    notes: [await repack(file, out, compression, !noLock)],
  }),
});

export const unpackCommand = defineCommand({
  name: "unpack",
  summary: "Write a packed file's records as a file that can be changed",
  examples: [["archive.rec trades.rec", "Undo `pack`"]],
  positionals: { file: recordFilePositional, out: outPositional },
  options: { "no-lock": noLockOption },
  run: async ({ file, out, noLock }) => ({ notes: [await repack(file, out, undefined, !noLock)] }),
});

async function repack(
  input: string,
  output: string,
  compression: Compression | undefined,
  lock: boolean,
): Promise<string> {
  const { statSync } = await import("node:fs");
  const { systemDisk } = await import("../../../runtime/node/disk.js");
  const { repackFile } = await import("../../../runtime/node/repack.js");
  const { runRewrite } = await import("../../data/rewrite.js");
  const { openStoredFile } = await import("../../data/stored-file.js");
  // This words the usual mistakes, before anything is written.
  openStoredFile(input).handle.close();
  const before = statSync(input).size;
  const line = new ProgressLine(compression ? "Packing" : "Unpacking");
  const steps = repackFile(systemDisk, input, output, { compression, lock });
  const count = await runRewrite(input, steps, ({ done, total }) =>
    line.update(done, total),
  ).finally(() => line.clear());
  const sizes = `from ${before} to ${counted(statSync(output).size, "byte")}`;
  return `${output}: wrote ${counted(count, "record")}, ${sizes}`;
}
