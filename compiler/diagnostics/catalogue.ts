// Every diagnostic. A code keeps its meaning for good: FX0 files, FX1 syntax, FX2 names, FX3 types,
// FX4 attributes and defaults, FX5 sizes, FX6 versions, FX7 output.
import type { Objection } from "../../runtime/version/rules.js";
import { placeOf, type Span, textOf } from "./source.js";
import { hintForRefusal } from "./version-hints.js";

export interface Problem {
  readonly code: string;
  readonly message: string;
  readonly hint?: string | undefined;
  readonly warning?: true;
}

function error(code: string, message: string, hint?: string): Problem {
  return { code, message, hint };
}

function warning(code: string, message: string, hint: string): Problem {
  return { code, message, hint, warning: true };
}

/** "version 1", or "versions 1, 2 and 4". */
export function versionList(versions: readonly number[]): string {
  if (versions.length === 1) return `version ${versions[0]}`;
  return `versions ${versions.slice(0, -1).join(", ")} and ${versions.at(-1)}`;
}

function bulleted(items: readonly string[]): string {
  const listed =
    items.length > 20 ? [...items.slice(0, 20), `and ${items.length - 20} more`] : items;
  return listed.map((item) => `\n  - ${item}`).join("");
}

const quoted = (span: Span): string => `\`${textOf(span)}\``;
const firstAt = (first: Span): string => `The other one is at ${placeOf(first)}.`;

/** The hint that names the smallest unit of `bits` for members of this many bits. */
export function unitToHold(used: number): string {
  const unit = Math.ceil(used / 8) * 8;
  if (unit > 128)
    return "No unit is wider than `u128`. Share the members among several, and fill each.";
  return `Use the unit \`u${unit}\`${unit > used ? `, and add \`pad(${unit - used});\`` : ""}.`;
}

export const problems = {
  unreadable: (path: string, cause: string, meant?: string) =>
    error(
      "FX001",
      `cannot read ${path}: ${cause}`,
      meant && `Did you mean ${meant}? Add \`.fixrec\`.`,
    ),
  fileTooLarge: (path: string) =>
    error(
      "FX002",
      `${path} is larger than a schema's limit of 8 MiB`,
      "Split it, and use imports.",
    ),
  notText: (path: string) => error("FX003", `${path} is not a text file`),
  noSchemas: () => error("FX004", "this folder holds no .fixrec file"),
  wrongExtension: (path: string) =>
    error("FX005", `${path} is not a schema`, "A schema's file name ends in `.fixrec`."),
  tooManyErrors: (limit: number) =>
    error("FX006", `more than ${limit} errors; the rest are not shown`),

  unexpected: (expected: string, found: string, hint?: string) =>
    error("FX101", `expected ${expected}, found ${found}`, hint),
  unclosed: (what: string, closer: string) =>
    error("FX102", `this ${what} is never closed`, `Add \`${closer}\`.`),
  badNumber: (text: string) =>
    error("FX103", `\`${text}\` is not a number`, "Write it as 1_000, 0xff, 0b101, -1.5 or 1e3."),
  badCharacter: () =>
    error(
      "FX104",
      "single quotes hold exactly one ASCII character",
      "Write one, such as `'a'`. The default of a `string` takes double quotes.",
    ),
  badString: () => error("FX105", "this string is not valid", "Strings use JSON's escapes."),
  repeatedSetting: (word: string, first: Span) =>
    error("FX106", `\`${word}\` is set twice`, firstAt(first)),

  duplicate: (what: string, name: string, first: Span) =>
    error("FX201", `the ${what} \`${name}\` appears twice`, firstAt(first)),
  unknownName: (what: string, name: string, hint?: string) =>
    error("FX202", `unknown ${what} \`${name}\``, hint),
  notDeclaredThere: (name: string, path: string, hint?: string) =>
    error("FX203", `${path} does not declare \`${name}\``, hint),
  unusableName: (name: string, reason: string) =>
    error("FX204", `\`${name}\` cannot be a name here: ${reason}`, "Choose another name."),
  generatedClash: (name: string, owner: string, other: Span) =>
    error(
      "FX205",
      `\`${name}\` is also generated for \`${owner}\``,
      `Rename one of the two. ${firstAt(other)}`,
    ),
  circular: (names: string[], isConstant: boolean) =>
    error(
      "FX206",
      `\`${names[0]}\` contains itself: ${names.join(" → ")}`,
      isConstant
        ? "Give one of them a number."
        : "Nothing can be recursive, not even through a list or an optional. Store an index instead, and mark it with `@ref`.",
    ),
  wrongKind: (name: string, is: string, wanted: string) =>
    error("FX207", `\`${name}\` is ${is}, not ${wanted}`),
  badImportPath: () =>
    error("FX208", "an import's path is relative to this file", 'Write it as "./money.fixrec".'),

  typeArguments: (name: string, forms: readonly string[], example: string) =>
    error("FX301", `\`${name}\` is written \`${forms.join("` or `")}\``, example),
  outOfRange: (
    what: string,
    min: bigint | number,
    max: bigint | number,
    got: bigint,
    hint?: string,
  ) => error("FX302", `${what} must be from ${min} to ${max}, not ${got}`, hint),
  notAnInteger: (what: string, found: Span, hint?: string) =>
    error("FX303", `${what} must be an integer or a constant, not ${quoted(found)}`, hint),
  badWidth: (name: string) =>
    error(
      "FX304",
      `there is no \`${name}\``,
      "Widths are u1 to u32, i2 to i32, 40, 48, 64 and 128.",
    ),
  needsBits: (type: string, hint: string) => error("FX305", `\`${type}\` is not whole bytes`, hint),
  notInBits: (type: string) =>
    error(
      "FX306",
      `\`${type}\` cannot stand in \`bits\``,
      "Its members are `bit`, integers of up to 32 bits, and enums.",
    ),
  bitsNotFilled: (unitBits: number, used: number) =>
    error(
      "FX307",
      `the members take ${used} bits, and must fill the unit's ${unitBits} exactly`,
      used < unitBits ? `Add \`pad(${unitBits - used});\`.` : unitToHold(used),
    ),
  notAllowed: (what: string, allowed: string, found: Span, hint?: string) =>
    error("FX308", `${what} must be ${allowed}, not ${quoted(found)}`, hint),
  empty: (kind: string, name: string, part: string) =>
    error("FX309", `${kind} \`${name}\` needs at least one ${part}`),
  doubleOptional: () =>
    error("FX310", "this type is already optional", "There is only one null, so use one `?`."),
  duplicateNumber: (number: bigint, owner: string, first: Span) =>
    error("FX311", `the number ${number} already belongs to \`${owner}\``, firstAt(first)),

  misplacedAttribute: (name: string, belongs: string, cure?: string) =>
    error(
      "FX401",
      `\`@${name}\` does not apply here`,
      `It belongs on ${belongs}.${cure ? ` ${cure}` : ""}`,
    ),
  attributeArguments: (name: string, form: string, hint?: string) =>
    error("FX402", `\`@${name}\` is written \`${form}\``, hint),
  conflictingAttribute: (name: string, reason: string, hint?: string) =>
    error("FX403", `\`@${name}\` cannot be used here: ${reason}`, hint),
  badDefault: (reason: string, hint?: string) =>
    error("FX404", `the field cannot hold this default: ${reason}`, hint),
  needlessDefault: (type: string) =>
    error(
      "FX405",
      `\`${type}\` takes no such default`,
      "Remove it. An optional defaults to null, a list to empty, and a record to its fields' defaults.",
    ),
  earlierNameTaken: (name: string, by: string, other: Span) =>
    error("FX406", `\`@was(${name})\` names ${by}`, firstAt(other)),
  keyWithoutFields: (name: string, example: readonly string[]) =>
    error(
      "FX409",
      `on a record, \`@${name}\` is written \`@${name}(field, …)\``,
      example.length > 0
        ? `Name the key's fields, as in \`@${name}(${example.join(", ")})\`.`
        : undefined,
    ),
  notAKey: (field: string, type: string, cure: string) =>
    error(
      "FX407",
      `\`${field}\` cannot be in a key, since it is \`${type}\``,
      `A key takes integers, decimals, dates, timestamps, enums, \`bool\`, \`uuid\`, strings and bytes. ${cure}`,
    ),
  uniqueMayBeCut: (field: string, size: number) =>
    warning(
      "FX408",
      `\`${field}\` is cut to ${size} ${size === 1 ? "byte" : "bytes"}, which can make two \`@unique\` keys one`,
      `Add \`@strict\` to \`${field}\`, so that longer text is refused.`,
    ),

  wrongSize: (name: string, stated: number, actual: number) =>
    error(
      "FX501",
      `\`${name}\` takes ${actual} bytes, not the ${stated} of its \`@size\``,
      actual < stated
        ? `\`pad(${stated - actual});\` makes up the difference, unless \`@aligned\` rounds the size up.`
        : undefined,
    ),
  tooLarge: (name: string, size: number) =>
    error(
      "FX502",
      `\`${name}\` takes ${Number.isSafeInteger(size) ? size : "too many"} bytes, past the limit of 16 MiB`,
      "Long content can lie in a tail instead, as `string(..)`, `bytes(..)` or `[T; ..]`.",
    ),
  tooManyFields: (name: string, count: number) =>
    error(
      "FX503",
      `\`${name}\` has ${count} fields, past the limit of 4,096`,
      "Group them into arrays or nested records.",
    ),
  tooDeep: () => error("FX504", "types nest more than 64 deep"),
  unalignedInside: (
    names: readonly string[],
    subject: string,
    { measure, here, inC }: { measure: "offset" | "size"; here: number; inC: number },
    maxAlignment: number,
  ) => {
    const inner = names.map((name) => `\`${name}\``).join(" and ");
    const fact =
      measure === "size"
        ? `takes ${here} bytes, and in C ${inC}`
        : `is at offset ${here}, and in C at ${inC}`;
    return warning(
      "FX505",
      `\`${subject}\` ${fact}, since ${inner} ${names.length > 1 ? "are" : "is"} not \`@aligned\``,
      `To match C, add \`@aligned${maxAlignment === Infinity ? "" : `(${maxAlignment})`}\` to ${inner}, which changes the bytes. To keep them as they are, add \`@aligned(1)\` there instead.`,
    );
  },

  damagedLock: (cause: string) =>
    error(
      "FX601",
      `this lock file is damaged: ${cause}`,
      "Restore it from version control. It is the only record of the earlier layouts.",
    ),
  lockBesideDraft: (lockPath: string, highest: number) =>
    error(
      "FX602",
      `this schema has no \`version\`, but ${lockPath} records its history`,
      `Add \`version ${highest};\`, or \`version ${highest + 1};\` if the layout has changed since. If no data was ever stored, delete the lock file instead.`,
    ),
  versionTooLow: (version: number, highest: number) =>
    error(
      "FX603",
      `version ${version} is lower than the lock file's highest, ${highest}`,
      `Write \`version ${highest};\`, or \`version ${highest + 1};\` if the layout has changed since. If no version above ${version} ever shipped, delete their entries from the lock file instead.`,
    ),
  versionChanged: (version: number, changes: string[]) =>
    error(
      "FX604",
      `version ${version} is already recorded, and its layout has changed:${bulleted(changes)}`,
      `Write \`version ${version + 1};\`, or run \`generate --amend\` if version ${version} never shipped.`,
    ),
  refusedChange: (
    subject: string,
    objection: Pick<Objection, "kind" | "reason"> & Partial<Objection>,
    version: number,
  ) =>
    error(
      "FX605",
      `\`${subject}\` ${objection.reason}, so data of version ${version} could not be read`,
      hintForRefusal(objection),
    ),
  nameReused: (
    subject: string,
    { name, goneIn, became }: { name: string; goneIn: number; became?: string },
  ) =>
    error(
      "FX606",
      `\`${subject}\` cannot take the name \`${name}\`, which ${became ? `has been an earlier name of \`${became}\` since` : "was removed in"} version ${goneIn}`,
      "Stored data still uses that name for something else. Choose another.",
    ),
  renameNeeded: (subject: string, name: string, version: number) =>
    error(
      "FX607",
      `\`${subject}\` was \`${name}\` in version ${version}, and no longer says so`,
      `Keep \`${name}\` in its \`@was\` until version ${version} is retired.`,
    ),
  messageFieldRemoved: (subject: string, version: number) =>
    error(
      "FX608",
      `\`${subject}\` cannot be removed: a peer of version ${version} needs it, and has no default for it`,
      "Keep it. It can go once every version in which it has no default is retired.",
    ),
  probableRename: (
    subject: string,
    gone: string,
    goneType: string,
    isNarrower: boolean,
    was: readonly string[],
  ) =>
    warning(
      "FX609",
      `\`${subject}\` is new and \`${gone}: ${goneType}\` is gone`,
      `If this is a rename, ${isNarrower ? `keep the type \`${goneType}\` and ` : ""}${was.length > 0 ? "write" : "add"} \`@was(${[...was, gone].join(", ")})\`. Otherwise old data gives the default.`,
    ),
  probableTypeRename: (name: string, gone: string) =>
    warning(
      "FX609",
      `\`${name}\` is new and \`${gone}\`, which was much like it, is gone`,
      `If this is a rename, add \`@was(${gone})\`. Otherwise data that was stored as \`${gone}\` no longer reads.`,
    ),
  staleLock: (lockPath: string) =>
    error(
      "FX610",
      `${lockPath} does not record this version as it stands`,
      "Run `fixrec generate <schema> --out <folder>`, and commit the lock file. A bundler never writes it.",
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
      "If there were earlier versions, restore the lock file from version control.",
    ),
  lockLeftBehind: (leftPath: string, lockPath: string) =>
    warning(
      "FX614",
      `${leftPath} has no schema, and this schema starts a new history`,
      `If the schema was renamed or moved, put that lock file in the place of ${lockPath}.`,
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
      `this lock file is in \`${ref}\`, and is gone or has moved without all its versions`,
      `Restore it, or merge \`${ref}\` if it is newer than this branch. A lock file can stay when its schema goes.`,
    ),
  shippedVersionChanged: (ref: string, version: number, changes: readonly string[]) =>
    error(
      "FX618",
      `version ${version} differs from the one in \`${ref}\`:${bulleted(changes)}`,
      `Restore the lock file from \`${ref}\`, and make the change in a new version.`,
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
      `the lock file in \`${ref}\` reserves former names that this one does not:${bulleted(names)}`,
      `Restore the lock file from \`${ref}\`. To retire a version, delete only its entry under \`versions\`.`,
    ),

  outputClash: (path: string, reason: string) =>
    error("FX701", `cannot write ${path}: ${reason}`, "Rename the schema."),
  nameClashIn: (language: string, name: string, first: Span) =>
    error(
      "FX702",
      `in ${language}, two things would be named \`${name}\``,
      `Rename one of the two. ${firstAt(first)}`,
    ),
  importCycleIn: (language: string) =>
    error(
      "FX703",
      `this schema needs itself through its imports, which ${language} cannot express`,
      "Move the types that the schemas share into a schema of their own.",
    ),
  unusableIn: (language: string, what: string, hint: string) =>
    error("FX704", `${language} cannot take ${what}`, hint),
  standardModule: (name: string, isFolder: boolean) =>
    warning(
      "FX705",
      isFolder
        ? `Python's standard module \`${name}\` hides this schema's folder when the output is on \`sys.path\``
        : `this schema hides Python's standard module \`${name}\` when the output is on \`sys.path\``,
      isFolder
        ? `Rename the folder, as \`${name}_records\`.`
        : `Rename the schema, as \`${name}_records.fixrec\`, together with its lock file if it has one.`,
    ),
  protocolLeftOut: (language: string, name: string, reason: string, hint: string) =>
    warning(
      "FX706",
      `the protocol \`${name}\` is left out of the ${language} code: ${reason}`,
      hint,
    ),
  versionsLeftOut: (language: string, name: string, versions: readonly number[], reason: string) =>
    warning(
      "FX707",
      `the ${language} code cannot read version${versions.length > 1 ? "s" : ""} ${versions.join(", ")} of \`${name}\`: ${reason}`,
      "Convert such data with `fixrec migrate`, or retire a version of which no bytes are left.",
    ),
  filesLeftOut: (language: string, path: string) =>
    warning(
      "FX708",
      `\`RecordFile\` is left out of the ${language} code: ${path} is in its way, and was not generated for it`,
      "Move that file, or choose another `--out`.",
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
