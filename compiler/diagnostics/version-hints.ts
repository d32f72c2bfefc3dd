// What to do about a refused change. Each cure is offered only where the compiler then accepts it.
import { takesLiteral } from "../../runtime/layout/defaults.js";
import type { ArmShape, FieldShape } from "../../runtime/layout/shape.js";
import { spellInFull } from "../../runtime/layout/spelling.js";
import type { Objection } from "../../runtime/version/rules.js";
import { lacksOnlyDefault, widerType } from "./wider-types.js";

type Refusal = Pick<Objection, "kind"> & Partial<Objection>;

/** The hint for an objection to a new version. */
export function hintForRefusal(refusal: Refusal): string {
  const { kind, owner, part } = refusal;
  const ways = waysToWiden(refusal);
  switch (kind) {
    case "no-default":
      return `${waysToFill(part as FieldShape)} If it was renamed, add \`@was(name)\` instead.`;
    case "narrowed":
      return `A type can only widen. ${ways ? `${ways} Or keep it` : "Keep it"}${addAnother(refusal)}.`;
    case "retyped":
      if (ways) return `${ways} Keep the type if that does not suit${addAnother(refusal)}.`;
      return part
        ? `Keep the type${addAnother(refusal)}. A record or a union that was only renamed needs \`@was\`.`
        : "Keep the type, and give the new one another name.";
    case "ambiguous":
      return "Each earlier name can lead to only one name of today. Keep them apart, each with its own name or `@was`.";
    case "choice-removed": {
      const successor = owner?.kind === "enum" ? (owner.open ? "number" : undefined) : "type";
      return `Old data may hold it. Keep it, or name it in the \`@was\` of a new successor${successor ? ` of the same ${successor}` : ""}.`;
    }
    case "call-changed":
      return `A message stays a message, and a call a call. Keep it as it was${addAnother(refusal)}.`;
    case "enum-changed":
      return "An open enum stays open and keeps its numbers, since old data may hold any of them.";
  }
}

/** Says how the new type could hold every earlier value, if a small change would do that. */
function waysToWiden({ change, owner, part }: Refusal): string | undefined {
  if (!change || !part) return undefined;
  const { from, to } = change;
  const isField = owner?.kind === "record";
  const literal = isField ? (part as FieldShape).default : undefined;
  const wider = widerType(from, to, literal);
  const losesDefault = wider && literal !== undefined && !takesLiteral(wider);
  const type = wider && `\`${spellInFull(wider)}\`${losesDefault ? " without a default" : ""}`;
  if (isField && lacksOnlyDefault(from, to))
    return `Give the array a default, which its new elements take${type ? `, or write ${type}` : ""}.`;
  // A reply has no attributes of its own.
  const needsAlias = (part as ArmShape).reply?.type === to && type?.includes("@");
  return (
    type && `Write ${needsAlias ? "an alias of " : ""}${type}, which holds every earlier value.`
  );
}

/** A member of `bits` cannot be optional, and a record or a union takes no stated default. */
function waysToFill({ type, bits }: FieldShape): string {
  if (bits) return "Give it a default.";
  return takesLiteral(type)
    ? "Give it a default, or make it optional with `?`."
    : "Make it optional with `?`.";
}

function addAnother({ owner, part }: Refusal): string {
  if (!part) return "";
  if (owner?.kind === "protocol")
    return `, and add a ${(part as ArmShape).reply ? "call" : "message"} of another name`;
  if (owner?.kind === "union") return ", and add an arm of another name";
  const filled = (part as FieldShape).bits ? "with a default" : "as an optional";
  return `, and add a field of another name ${filled}`;
}
