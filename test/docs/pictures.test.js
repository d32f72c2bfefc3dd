// `npx vitest run test/docs --update` draws the pictures again.
import { expect, test } from "vitest";
import { fixrec, scratch } from "../support/project.js";
import { schemasOf, textOf } from "./manual.js";
import { speedChart } from "./speed-chart.js";

test("the layout picture is that of the README's schema", async () => {
  const [{ file, code }] = schemasOf("README.md");
  const { stdout } = fixrec(["layout", file, "--format", "svg"], {
    cwd: scratch({ [file]: code }),
  });
  await expect(stdout).toMatchFileSnapshot("../../docs/layout.svg");
});

test("the chart shows the benchmarks' figures", async () => {
  await expect(speedChart(textOf("docs/benchmarks.md"))).toMatchFileSnapshot(
    "../../docs/speed.svg",
  );
});
