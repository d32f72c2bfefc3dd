import { DamageList } from "../../data/damage.js";
import { counted } from "../../report/wording.js";
import { defineCommand } from "../command.js";
import { recordFilePositional, repeatedOption, textOption } from "../options.js";
import { UsageError } from "../outcome.js";
import { ProgressLine } from "../progress.js";

/** The command `fixrec verify`. */
export const verifyCommand = defineCommand({
  name: "verify",
  summary: "Check a record file's checksums and indexes, and that its records decode",
  examples: [
    ["trades.rec", "List the damaged records, if there are any"],
    [
      "orders.rec --ref Customer=customers.rec",
      "And the references that point past that file's end",
    ],
  ],
  positionals: { file: recordFilePositional },
  options: {
    ref: repeatedOption("TYPE=FILE: check the references to a type against its file"),
    schema: textOption("With --ref: take the references from this schema, not from the file"),
    record: textOption("The schema's record, if it has several"),
  },

  async run({ file: name, ref = [], schema, record }) {
    const targets = parseTargets(ref);
    if (schema !== undefined && targets.size === 0) throw new UsageError("--schema needs --ref");
    const { ReferenceCheck } = await import("../../data/references.js");
    const { openWithSchema } = await import("../export-input.js");
    const { withProgress } = await import("../long-work.js");
    const { faultsOf } = await import("../../data/stored-file.js");
    const { indexFaultsOf } = await import("../../../runtime/internal/files.js");
    const { storedSource } = await import("../../data/stored-source.js");
    const { countIn } = await import("../../data/record-source.js");
    const { fileFacts } = await import("../../report/file-info.js");
    const { file, inSchema } = await openWithSchema({ file: name, schema, record, salvage: true });
    const layout = inSchema?.(file.store.layout);
    const line = new ProgressLine("Verifying the indexes");
    const indexFaults = indexFaultsOf(file, (done) => line.update(done, file.store.count));
    line.clear();
    const damage = new DamageList();
    const { batches, root } = withProgress("Verifying", storedSource(file, { damage, layout }));
    // The targets are counted after this file, so a record that is added to both is no fault.
    const origin = { name: schema ?? name, isSchema: schema !== undefined };
    const references = targets.size > 0 ? new ReferenceCheck(root, targets, origin) : undefined;
    let sound = 0;
    for await (const batch of batches) {
      sound += countIn(batch, root);
      references?.add(batch);
    }

    const { count, checksums } = fileFacts(file);
    const notes = [...faultsOf(file), ...damage.lines(), ...indexFaults].map(
      (fault) => `${name}: ${fault}`,
    );
    const failed = notes.length > 0;
    if (sound < count) notes.push("`fixrec export --salvage` gets out the sound records.");
    const total = counted(count, "record");
    const { checkedCount = 0, brokenCount = 0 } = references ?? {};
    const checked = counted(checkedCount, "reference");
    const verdict = [
      failed
        ? `damaged, ${sound} of ${total} sound`
        : brokenCount > 0
          ? `broken, ${total}`
          : `ok, ${total}`,
      ...(references
        ? [brokenCount > 0 ? `${brokenCount} of ${checked} past the end` : checked]
        : []),
    ].join(", ");
    notes.push(...(references?.lines() ?? []).map((line) => `${name}: ${line}`));
    const caveat = checksums ? "" : " (without checksums, a changed value can go unseen)";
    return { output: `${verdict}${caveat}\n`, notes, failed: failed || brokenCount > 0 };
  },
});

/** Gives the file of each type that `--ref` names. */
function parseTargets(pairs: readonly string[]): Map<string, string> {
  const targets = new Map<string, string>();
  for (const pair of pairs) {
    const [type, file] = pair.split(/=(.*)/s);
    if (!type || !file)
      throw new UsageError(
        `--ref must be a type and its file, as Customer=customers.rec, not "${pair}"`,
      );
    if (targets.has(type)) throw new UsageError(`--ref names ${type} more than once`);
    targets.set(type, file);
  }
  return targets;
}
