import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { root } from "../support/project.js";
import { describeWithTool } from "../support/tools.js";

describeWithTool(["python3"], "the store example", () => {
  test("answers Python at version 2, and an old client at version 1", () => {
    const options = { cwd: root, encoding: "utf8" };
    const output = execFileSync(process.execPath, ["examples/run.js", "store"], options);
    expect(output.trim().split("\n")).toEqual([
      "Python and the server agree on version 2.",
      "  bob: 70000",
      "  count: 2",
      "The old client and the server agree on version 1.",
      "  ann: 7",
      "  cy: 3",
      "  dee: null",
      expect.stringMatching(/^ {2}The server logs: Store\.value: .*65535.*70000/),
      expect.stringMatching(/^ {2}bob: the call "get" got no reply: .*handler failed$/),
    ]);
  });
});
