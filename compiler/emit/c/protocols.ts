// A protocol gives a header only constants. None is a macro, which could replace a name of the schema's
// or of the program's.
import { CALL_HEAD_BYTES } from "../../../runtime/layout/calls.js";
import {
  type ArmShape,
  type Shape,
  sizeOf,
  type UnionShape,
} from "../../../runtime/layout/shape.js";
import type { SchemaModule } from "../../layout/notes.js";
import { docLines, factsOf } from "../common/modules.js";
import { protocolsOf } from "../common/protocols.js";
import { constantDeclaration } from "./types.js";

/** One constant of a protocol. */
export interface ProtocolConstant {
  readonly name: string;
  readonly value: number | string;
  readonly doc: readonly string[];
}

/** Lists each module's constants, in a group for each protocol. Their names meet no others. */
export function protocolConstants(
  modules: readonly SchemaModule[],
  claim: (name: string) => string,
): Map<SchemaModule, ProtocolConstant[][]> {
  return new Map(
    modules.map((module) => [
      module,
      protocolsOf(module).map((protocol) => constantsOf(protocol, module, claim)),
    ]),
  );
}

/** Declares a protocol's constant by the given name. */
export function declareProtocolConstant(name: string, { value }: ProtocolConstant): string {
  return typeof value === "string"
    ? `static const char ${name}[] = "${value}";`
    : constantDeclaration(name, BigInt(value))!;
}

function constantsOf(
  protocol: UnionShape,
  module: SchemaModule,
  claim: (name: string) => string,
): ProtocolConstant[] {
  const constant = (suffix: string, value: number | string, owner?: object): ProtocolConstant => ({
    name: claim(`${protocol.name}_${suffix}`),
    value,
    doc: owner ? docLines(owner, module.notes) : [],
  });
  const frameSize = (arm: ArmShape, type: Shape | undefined): number =>
    (arm.reply ? CALL_HEAD_BYTES : protocol.tagSize) + (type ? sizeOf(type) : 0);
  const { size, version, fingerprint } = factsOf(protocol, module);
  // The messages' names are the schema's own, so they are claimed first.
  const numbers = protocol.arms.map((arm) => constant(arm.name, arm.number, arm));
  return [
    constant("NAME", protocol.name, protocol),
    constant("VERSION", version),
    constant("FINGERPRINT", fingerprint),
    constant("SIZE", size),
    ...protocol.arms.flatMap((arm, i) => [
      numbers[i]!,
      constant(`${arm.name}_SIZE`, frameSize(arm, arm.type)),
      ...(arm.reply ? [constant(`${arm.name}_REPLY_SIZE`, frameSize(arm, arm.reply.type))] : []),
    ]),
  ];
}
