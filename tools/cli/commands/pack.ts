import type { Compression } from "../../../runtime/internal/files.js";
import { counted } from "../../report/wording.js";
import { defineCommand } from "../command.js";
import { choiceOption, noLockOption, recordFilePositional, switchOption } from "../options.js";
import { confirmAtTerminal } from "../terminal.js";

const outPositional = {
  ...recordFilePositional,
  describe: "The file to write, which may be the same one",
};

const forceOption = switchOption("At a terminal, replace another file without asking");

interface RepackArgs {
  readonly file: string;
  readonly out: string;
  readonly force: boolean | undefined;
  readonly noLock: boolean | undefined;
}

/** The command `fixrec pack`. */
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
    force: forceOption,
    "no-lock": noLockOption,
  },
  run: async (args) => ({ notes: [await repack(args, args.compression)] }),
});

/** The command `fixrec unpack`. */
export const unpackCommand = defineCommand({
  name: "unpack",
  summary: "Write a packed file's records as a file that can be changed",
  examples: [["archive.rec trades.rec", "Undo `pack`"]],
  positionals: { file: recordFilePositional, out: outPositional },
  options: { force: forceOption, "no-lock": noLockOption },
  run: async (args) => ({ notes: [await repack(args, undefined)] }),
});

async function confirmReplacing({ file, out, force }: RepackArgs): Promise<void> {
  const { InputError } = await import("../../data/input-error.js");
  const { inspectOutput, isSameFile } = await import("../../data/replacing.js");
  const occupant = inspectOutput(out, []);
  const holdsData = occupant === "record file" || occupant === "file";
  if (force || !holdsData || isSameFile(out, file)) return;
  if (await confirmAtTerminal(`${out} is another ${occupant}. Replace it?`)) return;
  throw new InputError(`${out} was not replaced; --force replaces it without asking`);
}

async function repack(args: RepackArgs, compression: Compression | undefined): Promise<string> {
  const { file: input, out: output, noLock } = args;
  const { statSync } = await import("node:fs");
  const { systemDisk, repackFile } = await import("../../../runtime/internal/files.js");
  const { runRewrite } = await import("../long-work.js");
  const { openStoredFile } = await import("../../data/stored-file.js");
  // This words the usual mistakes, before anything is written.
  openStoredFile(input).handle.close();
  await confirmReplacing(args);
  const before = statSync(input).size;
  const steps = repackFile(systemDisk, input, output, { compression, lock: !noLock });
  const label = compression ? "Packing" : "Unpacking";
  const { result: count } = await runRewrite(label, steps, input, output);
  const sizes = `from ${before} to ${counted(statSync(output).size, "byte")}`;
  return `${output}: wrote ${counted(count, "record")}, ${sizes}`;
}
