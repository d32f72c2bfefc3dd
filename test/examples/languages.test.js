import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { root } from "../support/project.js";
import { describeWithTool } from "../support/tools.js";

function runsEverywhere() {
  test("writes in Java, and reads the 127th record in the other three", () => {
    const options = { cwd: root, encoding: "utf8" };
    const output = execFileSync(process.execPath, ["examples/run.js", "languages"], options);
    expect(output.trim().split("\n")).toEqual([
      "Java wrote 1000 readings of 24 bytes.",
      ...["TypeScript", "C", "Python"].map(
        (name) => `${name} reads the 127th: 127 sensor-127 31.75`,
      ),
    ]);
  });
}

describeWithTool(["javac"], "the example in Java", () =>
  describeWithTool(["gcc"], "and C", () =>
    describeWithTool(["python3"], "and Python", runsEverywhere),
  ),
);
