// Protocols came to C, Python and Java after their first release, so a protocol never fails a build
// there. One that cannot be generated is left out with a warning.
import type { UnionShape } from "../../../runtime/layout/shape.js";
import { problems } from "../../diagnostics/catalogue.js";
import { Reporter } from "../../diagnostics/reporter.js";
import { displayPath } from "../../diagnostics/source.js";
import { rootShapes, type SchemaModule } from "../../layout/notes.js";
import type { IsForeign } from "../back-end.js";

/** How a back end generates one protocol. */
interface Attempt<Code> {
  /** Messages call the language by this title. */
  readonly title: string;
  /** The absolute paths of the files that are written only for the sake of protocols. */
  readonly files?: { readonly paths: readonly string[]; readonly isForeign: IsForeign };
  /** Gives the code, and reports to `trial` what the language cannot express. */
  readonly generate: (trial: Reporter) => Code;
}

/** Lists the protocols that the module declares, in the order of its text. */
export function protocolsOf({ items }: SchemaModule): UnionShape[] {
  return rootShapes(items).flatMap((shape) => (shape.kind === "protocol" ? shape : []));
}

/** Gives a protocol's code, or warns that the protocol is left out and gives undefined. */
export function generateOrLeaveOut<Code>(
  protocol: UnionShape,
  { notes }: SchemaModule,
  reporter: Reporter,
  { title, files, generate }: Attempt<Code>,
): Code | undefined {
  const leaveOut = (reason: string, hint: string): undefined =>
    reporter.report(
      notes.spans.get(protocol)!,
      problems.protocolLeftOut(title, protocol.name, reason, hint),
    );
  const trial = new Reporter();
  const code = generate(trial);
  const error = trial.diagnostics().find(({ severity }) => severity === "error");
  if (error) return leaveOut(error.message, error.hint ?? "Change the protocol.");
  const foreign = files?.paths.find((file) => files.isForeign(file));
  if (foreign === undefined) return code;
  return leaveOut(
    `it would replace ${displayPath(foreign)}, which was not generated for it`,
    "Move that file, or choose another `--out`.",
  );
}
