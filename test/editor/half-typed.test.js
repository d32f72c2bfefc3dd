import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { Reporter } from "../../dist/compiler/diagnostics/reporter.js";
import { completionsAt } from "../../dist/tools/editor/completion.js";
import { definitionAt, hoverAt, inlayHints } from "../../dist/tools/editor/navigation.js";
import { Workspace } from "../../dist/tools/editor/workspace.js";
import { formatSchema } from "../../dist/compiler/syntax/format.js";
import { scratch } from "../support/project.js";

const SCHEMA = `version 1; endian big;
import { Point } from "./point.fixrec";
const N = 0x10;
type Label = string(N) @pad(space);
type Nibble = u4;
open enum Side : u8 { buy = 'B', sell }
/// Döc
record Order @aligned @was(Old) {
  label: Label = "a\\n"; /* note */
  at: [Point?; ..N];
  tags: [string(..); ..];
  side: Side = sell;
  pad(2);
  bits u8 { on: bit = true; low: Nibble; pad(3); }
  price: decimal(9, 2) = 1.5;
}
union Event : u8 { placed: Order = 1; lost }
protocol Feed { event: Event = 1; }
`;
const EVERYTHING = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };

test.each([
  ["every prefix", (cut) => SCHEMA.slice(0, cut)],
  ["every missing character", (cut) => SCHEMA.slice(0, cut) + SCHEMA.slice(cut + 1)],
])("%s of a schema gets answers", { timeout: 30_000 }, (_, textAt) => {
  const folder = scratch({ "point.fixrec": "record Point { x: i16; }" });
  const uri = pathToFileURL(path.join(folder, "order.fixrec")).href;
  const workspace = new Workspace();
  let hints;
  for (let cut = 0; cut <= SCHEMA.length; cut++) {
    const text = textAt(cut);
    workspace.set(uri, text);
    for (const { range } of workspace.diagnostics().get(uri))
      expect(range.end.line, text).toBeLessThan(text.split("\n").length);
    const scope = workspace.scopeOf(uri);
    for (let offset = cut; offset >= 0; offset -= 23) {
      hoverAt(scope, offset);
      definitionAt(scope, offset);
      completionsAt(scope, workspace, offset);
    }
    formatSchema(scope.file.source, new Reporter());
    hints = inlayHints(scope, EVERYTHING);
  }
  expect(workspace.diagnostics().get(uri)).toEqual([]);
  expect(hints).toHaveLength(7);
});
