// Every diagnostic. A code keeps its meaning for good: FX0 files, FX1 syntax, FX2 names, FX3 types,
// FX4 attributes and defaults, FX5 sizes, FX6 versions, FX7 output.
import type { Objection } from "../../runtime/version/rules.js";
import { placeOf, type Span } from "./source.js";

export interface Problem {
  readonly code: string;
  readonly message: string;
  readonly hint?: string | undefined;
  readonly warning?: true;
}

function error(code: string, message: string, hint?: string): Problem {
  return { code, message, hint };
}

const quoted = ({ source, start, end }: Span): string =>
  `\`${source.text.slice(start, end).replace(/\s+/g, " ")}\``;
const firstAt = (first: Span): string => `The other one is at ${placeOf(first)}.`;

const WAYS_ON: Record<Objection["kind"], string> = {
  "no-default": "Give it a default, make it optional, or say with `@was(name)` what it used to be.",
  narrowed: "A type can only widen. Keep it, or add a field of another name with a default.",
  retyped:
    "Keep the type, or add a field of another name with a default. A renamed type needs `@was`.",
  ambiguous: "Each earlier name can lead to only one name of today. Choose another name.",
  "choice-removed": "Old data may hold it. Keep it, or name it in the `@was` of its successor.",
  "enum-changed":
    "An open enum stays open and keeps its numbers, since old data may hold any of them.",
};

export const problems = {
  unreadable: (path: string, cause: string, meant?: string) =>
    error("FX001", `cannot read ${path}: ${cause}`, meant && `Did you mean ${meant}?`),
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
      "A string takes double quotes.",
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
        : "Every type has one size, so nothing can be recursive. Store an index instead.",
    ),
  wrongKind: (name: string, is: string, wanted: string) =>
    error("FX207", `\`${name}\` is ${is}, not ${wanted}`),
  badImportPath: () =>
    error("FX208", "an import's path is relative to this file", 'Write it as "./money.fixrec".'),

  typeArguments: (name: string, form: string, example: string) =>
    error("FX301", `\`${name}\` is written \`${form}\``, example),
  outOfRange: (what: string, min: bigint | number, max: bigint | number, got: bigint) =>
    error("FX302", `${what} must be from ${min} to ${max}, not ${got}`),
  notAnInteger: (what: string, found: Span) =>
    error("FX303", `${what} must be an integer or a constant, not ${quoted(found)}`),
  badWidth: (name: string) =>
    error("FX304", `there is no \`${name}\``, "Widths are u1 to u32, i2 to i32, 40, 48 and 64."),
  needsBits: (type: string) =>
    error(
      "FX305",
      `\`${type}\` is not whole bytes`,
      "Put it in `bits u8 { … }` or directly in an array, or use a type such as `u8` or `bool`.",
    ),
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
      used < unitBits ? `Add \`pad(${unitBits - used});\`.` : "Use a wider unit, or a second one.",
    ),
  notAllowed: (what: string, allowed: string, found: Span) =>
    error("FX308", `${what} must be ${allowed}, not ${quoted(found)}`),
  empty: (kind: string, name: string, part: string) =>
    error("FX309", `${kind} \`${name}\` needs at least one ${part}`),
  doubleOptional: () =>
    error("FX310", "this type is already optional", "There is only one null, so use one `?`."),
  duplicateNumber: (number: bigint, owner: string, first: Span) =>
    error("FX311", `the number ${number} already belongs to \`${owner}\``, firstAt(first)),

  misplacedAttribute: (name: string, belongs: string) =>
    error("FX401", `\`@${name}\` does not apply here`, `It belongs on ${belongs}.`),
  attributeArguments: (name: string, form: string) =>
    error("FX402", `\`@${name}\` is written \`${form}\``),
  conflictingAttribute: (name: string, reason: string) =>
    error("FX403", `\`@${name}\` cannot be used here: ${reason}`),
  badDefault: (reason: string, hint?: string) =>
    error("FX404", `the field cannot hold this default: ${reason}`, hint),
  needlessDefault: (type: string) =>
    error(
      "FX405",
      `\`${type}\` takes no such default`,
      "An optional defaults to null, a list to empty, and a record to its fields' defaults.",
    ),
  earlierNameTaken: (name: string, by: string, other: Span) =>
    error("FX406", `\`@was(${name})\` names ${by}`, firstAt(other)),

  wrongSize: (name: string, stated: number, actual: number) =>
    error(
      "FX501",
      `\`${name}\` takes ${actual} bytes, not the ${stated} of its \`@size\``,
      actual < stated ? `\`pad(${stated - actual});\` would make up the difference.` : undefined,
    ),
  tooLarge: (name: string, size: number) =>
    error(
      "FX502",
      `\`${name}\` takes ${Number.isSafeInteger(size) ? size : "too many"} bytes, past the limit of 16 MiB`,
    ),
  tooManyFields: (name: string, count: number) =>
    error(
      "FX503",
      `\`${name}\` has ${count} fields, past the limit of 4,096`,
      "Group them into arrays or nested records.",
    ),
  tooDeep: () => error("FX504", "types nest more than 64 deep"),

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
      `Add \`version ${highest};\`, or delete the lock if no data was ever stored.`,
    ),
  versionTooLow: (version: number, highest: number) =>
    error(
      "FX603",
      `version ${version} is lower than the lock's highest, ${highest}`,
      `Versions only go up. If version ${highest} never shipped, delete its entry from the lock.`,
    ),
  versionChanged: (version: number, changes: string[]) => {
    const listed =
      changes.length > 20 ? [...changes.slice(0, 20), `and ${changes.length - 20} more`] : changes;
    return error(
      "FX604",
      `version ${version} is already recorded, and its layout has changed:\n  - ${listed.join("\n  - ")}`,
      `Write \`version ${version + 1};\`, or run \`generate --amend\` if version ${version} never shipped.`,
    );
  },
  refusedChange: (
    subject: string,
    { kind, reason }: Pick<Objection, "kind" | "reason">,
    version: number,
  ) =>
    error(
      "FX605",
      `\`${subject}\` ${reason}, so data of version ${version} could not be read`,
      WAYS_ON[kind],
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
      `Keep it and give it a default. It can go once version ${version} is retired.`,
    ),
  probableRename: (subject: string, gone: string): Problem => ({
    ...error(
      "FX609",
      `\`${subject}\` is new and \`${gone}\`, of the same type, is gone`,
      `If this is a rename, add \`@was(${gone})\`. Otherwise old data gives the default.`,
    ),
    warning: true,
  }),
  staleLock: (lockPath: string) =>
    error(
      "FX610",
      `${lockPath} does not record this version as it stands`,
      "Run `fixrec generate` on the schema, and commit the lock. A bundler never writes it.",
    ),

  outputClash: (path: string, reason: string) =>
    error("FX701", `cannot write ${path}: ${reason}`, "Rename one, or choose another `--out`."),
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
} satisfies Record<string, (...parts: never[]) => Problem>;
