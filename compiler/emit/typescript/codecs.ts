// The Codec constants, and the layouts that they carry as data. Only these refer to the layouts, so
// a bundler drops all of it from a program that imports just the functions.
import type { StatementStructures } from "ts-morph";
import { hasCalls } from "../../../runtime/layout/calls.js";
import type { Definition, Layout } from "../../../runtime/layout/layout.js";
import {
  type FieldShape,
  isCoded,
  type RecordShape,
  rootHasTail,
  type RootShape,
} from "../../../runtime/layout/shape.js";
import { deserializeName, serializeName, viewName } from "../../generated-names.js";
import { removedFieldsOf } from "../../layout/notes.js";
import { constantOf, type Context, quote } from "./context.js";
import { boundsArguments } from "./entry-points.js";
import { keyMembers, queryType } from "./keys.js";
import { OlderReaders } from "./older.js";
import { sideName } from "./union.js";
import { writeFields } from "./write-fields.js";

/** Each definition is written once, however many layouts and versions hold it. */
class Definitions {
  readonly statements: StatementStructures[] = [];
  readonly #byIdentity = new Map<Definition, string>();
  readonly #byText = new Map<string, string>();

  layoutLiteral({ types, ...head }: Layout, isEarlier: boolean): string {
    const suffix = isEarlier ? `$v${head.version}` : "";
    const entries = Object.entries(types).map(
      ([key, definition]) =>
        `${quote(key)}: ${this.#constant(definition, key.replace("~", "$") + suffix)}`,
    );
    return `${JSON.stringify(head).slice(0, -1)}, types: { ${entries.join(", ")} } }`;
  }

  #constant(definition: Definition, label: string): string {
    const known = this.#byIdentity.get(definition);
    if (known) return known;
    const text = JSON.stringify(definition);
    const name = this.#byText.get(text) ?? `definition$${label}`;
    if (!this.#byText.has(text))
      this.statements.push(constantOf(name, text, { type: "$.Definition" }));
    this.#byText.set(text, name);
    this.#byIdentity.set(definition, name);
    return name;
  }
}

export function codecStatements(
  roots: readonly RootShape[],
  context: Context,
): StatementStructures[] {
  const { table, version, history } = context.module;
  const definitions = new Definitions();
  const older = new OlderReaders(context);
  const layouts = roots.map((root) => table.layoutOf(root, version));
  // Today's go first, so that a definition which never changed carries no version in its name.
  const literals = layouts.map((layout) => definitions.layoutLiteral(layout, false));
  const codecs = roots.map((root, i) => {
    const { name, size } = root;
    const earlier = (history.get(name) ?? []).map((layout) =>
      definitions.layoutLiteral(layout, true),
    );
    const isRecord = root.kind === "record";
    const isCodec = root.kind !== "protocol";
    const withCalls = root.kind === "protocol" && hasCalls(root);
    const removed = isCodec ? removedFieldsOf(context.module, root) : [];
    const keys = context.notes.keys.get(root);
    const members = [
      `name: ${quote(name)}, ${isCodec ? `size: ${size}, ` : ""}version: ${version}`,
      `fingerprint: ${quote(layouts[i]!.fingerprint)}, layout: ${literals[i]}`,
      ...(earlier.length > 0 ? [`history: [${earlier.join(", ")}]`] : []),
      ...older.table("$readers", root),
      ...(removed.length > 0 ? [`$removed: ${JSON.stringify(removed)}`] : []),
      ...(isRecord && keys ? keyMembers(root, keys, context) : []),
      ...(isCodec
        ? [`serialize: ${serializeName(name)}, deserialize: ${deserializeName(name)}`]
        : []),
      ...(isCodec && rootHasTail(root)
        ? [
            `sizeOf: (value) => $.sizeOfWhole(write$${name}, value, ${size})`,
            `sizeAt: (bytes, offset = 0) => $.sizeAt(bytes, ${boundsArguments(root)})`,
          ]
        : []),
      `$read: read$${name}, $write: write$${name}`,
      ...(isCodec && !rootHasTail(root) ? loopMembers(root, context) : []),
      ...(withCalls ? [callsMember(root, older)] : []),
      ...(isRecord ? [`View: ${viewName(name)}`] : []),
    ];
    const protocolKind = withCalls ? "ProtocolWithCalls" : "Protocol";
    const kind = !isCodec ? protocolKind : rootHasTail(root) ? "TailCodec" : "AllocatingCodec";
    const typeArguments = [
      name,
      ...(withCalls ? [sideName(name, "Request"), sideName(name, "Reply")] : []),
      ...(isRecord ? [viewName(name)] : []),
      ...(isRecord && keys ? [queryType(root, keys)] : []),
    ];
    const type = `$.${kind}<${typeArguments.join(", ")}>`;
    return { ...constantOf(name, `{ ${members.join(", ")} }`, { type }), isExported: true };
  });
  return [...context.takeHelpers(), ...definitions.statements, ...codecs];
}

/** A loop that all types shared would make a slow, indirect call for each value. */
function loopMembers(root: RootShape, context: Context): string[] {
  const { name, size } = root;
  // A record's fields become variables within the loop that writes, so its own names end in `$`.
  const item = `items$[i$]${context.ts("!")}`;
  const writeItem =
    root.kind === "record" && isWrittenInLoop(root)
      ? `{ const value = ${item}; ${writeFields(root, context).join(" ")} }`
      : `write$${name}(view, at, ${item});`;
  return [
    `$readAll(view, at, count) { const items = new Array${context.ts(`<${name}>`)}(count); for (let i = 0; i < count; i++, at += ${size}) items[i] = read$${name}(view, at); return items; }`,
    `$writeAll(view, at, items$, count$) { for (let i$ = 0; i$ < count$; i$++, at += ${size}) ${writeItem} }`,
  ];
}

/** V8 inlines the writer of fewer numbers itself. Beside more, or beside other types, a call costs little. */
function isWrittenInLoop({ fields }: RecordShape): boolean {
  const isNumber = ({ type }: FieldShape): boolean => isCoded(type) || type.kind === "float";
  return fields.length >= 6 && fields.length <= 24 && fields.every(isNumber);
}

function callsMember(protocol: RootShape, older: OlderReaders): string {
  const verbs = ["readRequest", "writeRequest", "readReply", "writeReply"];
  const members = [
    ...verbs.map((verb) => `${verb}: ${verb}$${protocol.name}`),
    ...older.table("requestReaders", protocol, "Request"),
    ...older.table("replyReaders", protocol, "Reply"),
  ];
  return `$calls: { ${members.join(", ")} }`;
}
