import { DamageList } from "../../data/damage.js";
import { counted } from "../../report/wording.js";
import { defineCommand } from "../command.js";
import { recordFilePositional } from "../options.js";
import { withProgress } from "../progress.js";

/** The command `fixrec verify`. */
export const verifyCommand = defineCommand({
  name: "verify",
  summary: "Check a record file's checksums, and that its records decode",
  examples: [["trades.rec", "List the damaged records, if there are any"]],
  positionals: { file: recordFilePositional },
  options: {},

  async run({ file: name }) {
    const { faultsOf, openStoredFile } = await import("../../data/stored-file.js");
    const { storedSource } = await import("../../data/stored-source.js");
    const { countIn } = await import("../../data/record-source.js");
    const { fileFacts } = await import("../../report/file-info.js");
    const file = openStoredFile(name, { salvage: true });
    const damage = new DamageList();
    const { batches, root } = withProgress("Verifying", storedSource(file, { damage }));
    let sound = 0;
    for await (const batch of batches) sound += countIn(batch, root);

    const { count, checksums } = fileFacts(file);
    const notes = [...faultsOf(file), ...damage.lines()].map((fault) => `${name}: ${fault}`);
    const failed = notes.length > 0;
    if (sound < count) notes.push("`fixrec export --salvage` gets out the sound records.");
    const total = counted(count, "record");
    const verdict = failed ? `damaged, ${sound} of ${total} sound` : `ok, ${total}`;
    const caveat = checksums ? "" : " (without checksums, a changed value can go unseen)";
    return { output: `${verdict}${caveat}\n`, notes, failed };
  },
});
