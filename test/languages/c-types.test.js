import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { describeWithTool } from "../support/tools.js";
import { COMPILE_TIME, compileAndRun, COMPILERS, fixture, headersOf } from "./c-compile.js";

const PRINT_CODE_PAGES = `
stored = bytes(range(1, 256))
print(stored.decode("cp037").encode("latin1").hex())
print(stored.hex())`;

describeWithTool(["python3"], "C's numbers, sentinels and encodings", (python) => {
  for (const { command, flags } of COMPILERS) {
    describeWithTool([command], `under ${command}`, (compiler) => {
      test(
        "give known bytes, name the field at fault, and hold every half and each code page",
        async () => {
          const folder = await headersOf({ "types.fixrec": fixture("c-types.fixrec") });
          const output = compileAndRun(compiler, [...flags, "-O2"], folder, fixture("c-types.c"));
          expect(output).toBe(execFileSync(python, ["-c", PRINT_CODE_PAGES], { encoding: "utf8" }));
        },
        COMPILE_TIME,
      );
    });
  }
});
