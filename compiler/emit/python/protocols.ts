// A protocol becomes a dataclass for each message, call and reply, and a subclass of the support
// module's `Peer` with a table of their frames.
import { hasCalls } from "../../../runtime/layout/calls.js";
import {
  type ArmShape,
  hasTail,
  type Shape,
  sizeOf,
  type UnionShape,
} from "../../../runtime/layout/shape.js";
import { type Lines, spaced } from "../common/code.js";
import { factsOf } from "../common/modules.js";
import type { Scope } from "./scope.js";
import { comments, docstring, wrap } from "./syntax.js";
import { annotation, fromBytes, toBytes } from "./values.js";

/** What the code takes from the support module: for any protocol, and for one with calls. */
const SUPPORT_NAMES = ["Form", "Peer"];
const SUPPORT_NAMES_FOR_CALLS = ["CALL", "REPLY", "Cancel", "Failure", ...SUPPORT_NAMES];
/** Where a type or a class is named below, one of these would hide it. */
export const RESERVED_BESIDE_PROTOCOLS = [
  ...SUPPORT_NAMES_FOR_CALLS,
  "KIND",
  "NAME",
  "_FORMS",
  "id",
];

/** One class of a protocol: a plain message, a call or a reply. */
interface Form {
  readonly name: string;
  readonly arm: ArmShape;
  readonly state?: "CALL" | "REPLY";
  readonly type: Shape | undefined;
}

/** Gives the code of one module's protocols, the names that it exports, and those that it needs. */
export function protocolCode(
  protocols: readonly UnionShape[],
  scope: Scope,
): { exported: string[]; needed: string[]; blocks: Lines[] } {
  // The schema's own names are claimed first, and all names before the code asks for a helper.
  const named = protocols
    .map((protocol) => ({ protocol, union: scope.claimFree(protocol.name) }))
    .map(({ protocol, union }) => ({
      protocol,
      union,
      peer: scope.claimFree(`${protocol.name}Peer`),
      forms: protocol.arms.flatMap((arm) => formsOf(protocol, arm, scope)),
    }));
  return {
    exported: named.flatMap(({ union, peer, forms }) => [union, peer, ...forms.map(nameOf)]),
    needed: protocols.some(hasCalls) ? SUPPORT_NAMES_FOR_CALLS : SUPPORT_NAMES,
    blocks: named.flatMap(({ protocol, union, peer, forms }) => [
      ...forms.map((form) => messageClass(form, scope)),
      [...comments(scope.docOf(protocol)), ...unionAlias(union, forms, scope)],
      [`class ${peer}(Peer[${union}]):${scope.typeIgnore()}`, peerBody(protocol, forms, scope)],
    ]),
  };
}

const nameOf = ({ name }: Form): string => name;

function formsOf(protocol: UnionShape, arm: ArmShape, scope: Scope): Form[] {
  const words = arm.name.replace(/(?:^|_)+(.?)/g, (_, first: string) => first.toUpperCase());
  const claim = (suffix: string): string => scope.claimFree(`${protocol.name}${words}${suffix}`);
  if (!arm.reply) return [{ name: claim(""), arm, type: arm.type }];
  return [
    { name: claim("Call"), arm, state: "CALL", type: arm.type },
    { name: claim("Reply"), arm, state: "REPLY", type: arm.reply.type },
  ];
}

function messageClass({ name, arm, state, type }: Form, scope: Scope): Lines {
  return [
    `@${scope.standard("dataclasses", "dataclass")}(slots=True)`,
    `class ${name}:`,
    spaced([
      docstring(state === "REPLY" ? [] : scope.docOf(arm)),
      [...(state ? ["id: int"] : []), ...(type ? [`value: ${annotation(type, scope)}`] : [])],
      [`KIND: ${scope.standard("typing", "ClassVar")}[str] = "${arm.name}"`],
    ]),
  ];
}

function unionAlias(name: string, forms: readonly Form[], scope: Scope): Lines {
  const shared = forms.some(({ state }) => state) ? ["Failure", "Cancel"] : [];
  // A chain of `|` over thousands of classes would be too deep for Python's compiler.
  const classes = [...forms.map(nameOf), ...shared].join(", ");
  return wrap(`${name}: ${scope.standard("typing", "TypeAlias")} = typing.Union[${classes}]`, 0);
}

function peerBody(protocol: UnionShape, forms: readonly Form[], scope: Scope): Lines {
  const { size, version, fingerprint } = factsOf(protocol, scope.module);
  return spaced([
    docstring([`One side of the protocol ${protocol.name}. It does no I/O: you carry its bytes.`]),
    [
      `NAME = "${protocol.name}"`,
      `VERSION = ${version}`,
      `FINGERPRINT = "${fingerprint}"`,
      `SIZE = ${size}`,
    ],
    ["_FORMS = (", forms.flatMap((form) => formEntry(form, scope)), ")"],
  ]);
}

function formEntry({ name, arm, state, type }: Form, scope: Scope): Lines {
  const head = [name, `number=${arm.number}`, ...(state ? [`state=${state}`] : [])];
  if (!type) return wrap(`Form(${head.join(", ")}),`, 2);
  const path = `"${name}.value"`;
  return [
    "Form(",
    [
      ...head.map((argument) => `${argument},`),
      `size=${sizeOf(type)},`,
      hasTail(type) && "has_tail=True,",
      ...wrap(`write=lambda value, ${scope.tail}: ${toBytes(type, "value", path, scope)},`, 3),
      ...wrap(`read=lambda data, ${scope.tail}: ${fromBytes(type, "data", path, scope)},`, 3),
    ],
    "),",
  ];
}
