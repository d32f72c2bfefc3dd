// Programs and CI scripts go by a diagnostic's code, and an error that was a warning breaks a build.
import { expect, test } from "vitest";
import { problems } from "../../dist/compiler/diagnostics/catalogue.js";

test("each diagnostic has its promised code and severity", async () => {
  const lines = Object.entries(problems).map(([name, describe]) => {
    const [, severity, code] = /\b(error|warning)\(\s*"(FX\d+)"/.exec(String(describe));
    return `${code} ${severity} ${name}\n`;
  });
  await expect(lines.sort().join("")).toMatchFileSnapshot("promised/diagnostics.txt");
});
