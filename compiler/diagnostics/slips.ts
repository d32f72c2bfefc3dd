// The diagnostics about slips that lose data: FX611 to FX620, and FX720 to FX722.
import type { Problem } from "./catalogue.js";

const error = (code: string, message: string, hint?: string): Problem => ({ code, message, hint });
const warning = (code: string, message: string, hint: string): Problem => ({
  ...error(code, message, hint),
  warning: true,
});

/** "version 1", or "versions 1, 2 and 4". */
export function versionList(versions: readonly number[]): string {
  if (versions.length === 1) return `version ${versions[0]}`;
  return `versions ${versions.slice(0, -1).join(", ")} and ${versions.at(-1)}`;
}

export function bulleted(items: readonly string[]): string {
  const listed =
    items.length > 20 ? [...items.slice(0, 20), `and ${items.length - 20} more`] : items;
  return listed.map((item) => `\n  - ${item}`).join("");
}

export const slips = {
  probableRename: (subject: string, gone: string, goneType: string, isNarrower: boolean) =>
    warning(
      "FX609",
      `\`${subject}\` is new and \`${gone}: ${goneType}\` is gone`,
      `If this is a rename, ${isNarrower ? `keep the type \`${goneType}\` and ` : ""}add \`@was(${gone})\`. Otherwise old data gives the default.`,
    ),
  probableTypeRename: (name: string, gone: string) =>
    warning(
      "FX609",
      `\`${name}\` is new and \`${gone}\`, which was much like it, is gone`,
      `If this is a rename, add \`@was(${gone})\`. Otherwise data that was stored as \`${gone}\` no longer reads.`,
    ),
  defaultEdited: (subject: string, before: string, now: string, versions: readonly number[]) =>
    warning(
      "FX611",
      `data of ${versionList(versions)} has no \`${subject}\`, and read it as ${before}; it will now read as ${now}`,
      "If old records should keep their meaning, put the default back, or migrate them first.",
    ),
  numberAdded: (subject: string) =>
    warning(
      "FX612",
      `\`${subject}\` has gained \`@number\`, so a stored value past 2^53 - 1 will no longer read`,
      "Remove `@number`, unless every stored value is that small.",
    ),
  lockLost: (lockPath: string, version: number) =>
    warning(
      "FX613",
      `there is no ${lockPath}, so the history starts at version ${version}, and data of earlier versions will not read`,
      "If there were earlier versions, restore the lock from version control.",
    ),
  lockLeftBehind: (leftPath: string, lockPath: string) =>
    warning(
      "FX614",
      `${leftPath} has no schema, and this schema starts a new history`,
      `If the schema was renamed or moved, put that lock in the place of ${lockPath}.`,
    ),
  historyLeftBehind: (name: string, home: string, lockPath: string, lost: readonly number[]) =>
    warning(
      "FX615",
      `\`${name}\` has moved to ${home} without its history: its bytes and tagged messages of ${versionList(lost)} in ${lockPath} will not read`,
      `Move \`${name}\` back, and import it where it is needed.`,
    ),
  unknownRef: (ref: string, cause: string) =>
    error(
      "FX616",
      `cannot compare with \`${ref}\`: ${cause}`,
      "`--against` needs git, and a branch, tag or commit that has been fetched into the schema's repository.",
    ),
  shippedLockGone: (ref: string) =>
    error(
      "FX617",
      `this lock is in \`${ref}\`, and is gone or has moved without all its versions`,
      `Restore it, or merge \`${ref}\` if it is newer than this branch. A lock can stay when its schema goes.`,
    ),
  shippedVersionChanged: (ref: string, version: number, changes: readonly string[]) =>
    error(
      "FX618",
      `version ${version} differs from the one in \`${ref}\`:${bulleted(changes)}`,
      `Restore the lock from \`${ref}\`, and make the change in a new version.`,
    ),
  shippedVersionUndone: (ref: string, version: number, highest: number) =>
    error(
      "FX619",
      `\`${ref}\` has version ${version}, but this history ends at version ${highest}`,
      `Merge \`${ref}\`. A version that has shipped keeps its number for good.`,
    ),
  shippedNamesFreed: (ref: string, names: readonly string[]) =>
    error(
      "FX620",
      `the lock in \`${ref}\` reserves former names that this one does not:${bulleted(names)}`,
      `Restore the lock from \`${ref}\`. To retire a version, delete only its entry under \`versions\`.`,
    ),

  foreignOutput: (path: string) =>
    error(
      "FX720",
      `cannot write ${path}: a file that fixrec did not generate is there`,
      "Move that file, rename the schema, or choose another `--out`.",
    ),
  outputOfDeletedSchema: (schema: string) =>
    warning(
      "FX721",
      `this file was generated from ${schema}, which is gone`,
      "Delete it. If another run of `generate` writes it, give that run an `--out` of its own.",
    ),
  classOfEarlierRelease: (schema: string) =>
    warning(
      "FX722",
      `an earlier release generated this class from a ${schema}, and this run does not write it`,
      "Delete it, or generate it again if it belongs to another schema of that name.",
    ),
} satisfies Record<string, (...parts: never[]) => Problem>;
