import { counted } from "../../report/wording.js";
import { defineCommand } from "../command.js";
import {
  noLockOption,
  recordFilePositional,
  requiredText,
  switchOption,
  textOption,
} from "../options.js";
import { UsageError } from "../outcome.js";

/** The command `fixrec migrate`. */
export const migrateCommand = defineCommand({
  name: "migrate",
  summary: "Rewrite a record file in a schema's layout",
  examples: [
    ["trades.rec --schema trade.fixrec", "Bring the file up to date"],
    ["trades.rec --schema trade.fixrec --drop fax,address.zip", "Even if that drops these fields"],
  ],
  positionals: { file: recordFilePositional },
  options: {
    schema: requiredText("The schema to migrate to"),
    record: textOption("The schema's record; by default the one that matches the file's"),
    drop: textOption("The fields that may be lost, with commas between them"),
    "allow-loss": switchOption("Drop any field or key, and cut values where needed"),
    "no-lock": noLockOption,
  },

  async run({ file: name, schema: schemaFile, record, drop, allowLoss, noLock }) {
    const options = { drop: drop === undefined ? [] : parseNames(drop), allowLoss, lock: !noLock };
    const { systemDisk, migrateFile } = await import("../../../runtime/internal/files.js");
    const { runRewrite } = await import("../long-work.js");
    const { openStoredFile } = await import("../../data/stored-file.js");
    const { knownLayouts, matchingLayout, openSchema } = await import("../schema.js");
    const { store, handle } = openStoredFile(name);
    handle.close();
    const schema = openSchema(schemaFile);
    const layout = matchingLayout(schema, record, store.layout);

    const warnings: string[] = [];
    const steps = migrateFile(systemDisk, name, knownLayouts(schema, layout), options, (message) =>
      warnings.push(`warning: ${message}`),
    );
    const { result: changed, count } = await runRewrite("Migrating", steps, name);
    const target = `${layout.name} version ${layout.version}`;
    const note = changed
      ? `migrated ${counted(count, "record")} to ${target}`
      : `already ${target}`;
    return { diagnostics: schema.warnings, notes: [...warnings, `${name}: ${note}`] };
  },
});

function parseNames(list: string): string[] {
  const names = list.split(",").map((name) => name.trim());
  if (!names.includes("")) return names;
  throw new UsageError(`--drop must be field names with commas between them, not "${list}"`);
}
