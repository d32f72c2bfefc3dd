import { counted } from "../../report/wording.js";
import { defineCommand } from "../command.js";
import {
  noLockOption,
  recordFilePositional,
  requiredText,
  switchOption,
  textOption,
} from "../options.js";
import { ProgressLine } from "../progress.js";

export const migrateCommand = defineCommand({
  name: "migrate",
  summary: "Rewrite a record file in a schema's layout",
  examples: [
    ["trades.rec --schema trade.fixrec", "Bring the file up to date"],
    ["trades.rec --schema trade.fixrec --allow-loss", "Also if that drops a field"],
  ],
  positionals: { file: recordFilePositional },
  options: {
    schema: requiredText("The schema to migrate to"),
    record: textOption("The schema's record; by default the one that matches the file's"),
    "allow-loss": switchOption("Drop fields and cut values where needed"),
    "no-lock": noLockOption,
  },

  async run({ file: name, schema: schemaFile, record, allowLoss, noLock }) {
    const { systemDisk } = await import("../../../runtime/node/disk.js");
    const { migrateFile } = await import("../../../runtime/node/migrate.js");
    const { runRewrite } = await import("../../data/rewrite.js");
    const { openStoredFile } = await import("../../data/stored-file.js");
    const { matchingLayout, openSchema } = await import("../schema.js");
    const { store, handle } = openStoredFile(name);
    handle.close();
    const schema = openSchema(schemaFile);
    const layout = matchingLayout(schema, record, store.layout);

    const line = new ProgressLine("Migrating");
    let count = 0;
    const steps = migrateFile(systemDisk, name, layout, { allowLoss, lock: !noLock });
    const changed = await runRewrite(name, steps, (step) => {
      count = step.total;
      line.update(step.done, step.total);
    }).finally(() => line.clear());

    const target = `${layout.name} version ${layout.version}`;
    const note = changed
      ? `migrated ${counted(count, "record")} to ${target}`
      : `already ${target}`;
    return { diagnostics: schema.warnings, notes: [`${name}: ${note}`] };
  },
});
