import { readdirSync } from "node:fs";
import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** What each part of compiler/ may import of the others. With `type:`, only their types. */
const COMPILER_PARTS = {
  "diagnostics/": "",
  "io/": "",
  "syntax/": "diagnostics/",
  "check/": "diagnostics/ syntax/ layout/ generated-names type:load",
  "layout/": "diagnostics/ type:check/",
  "history/": "diagnostics/ io/ layout/ schema-path",
  "emit/": "diagnostics/ layout/ generated-names schema-path",
  "report/": "generated-names schema-path",
  "data/": "io/ report/",
  "editor/": "diagnostics/ syntax/ check/ layout/ report/ pipeline schema-path",
  "bundlers/": "diagnostics/ io/ history/ emit/ pipeline build outputs schema-path",
};

/** The one folder that may import each. */
const PACKAGE_HOMES = {
  chevrotain: "syntax/",
  "ts-morph|prettier": "emit/typescript/",
  yargs: "cli/",
  "vscode-": "editor/",
  unplugin: "bundlers/",
};

const ONE_WAY = "Data runs one way: text, tree, model, layout, code. See docs/architecture.md.";
const ban = (regex, message) => ({ regex, message });
const border = (files, patterns) => ({
  files: [files],
  rules: { "no-restricted-imports": ["error", { patterns }] },
});

function packageBans(folder) {
  return Object.entries(PACKAGE_HOMES)
    .filter(([, home]) => home !== folder)
    .map(([names, home]) => ban(`^(${names})`, `It lives in compiler/${home}.`));
}

const parts = readdirSync(new URL("compiler", import.meta.url), { withFileTypes: true }).map(
  (entry) => (entry.isDirectory() ? `${entry.name}/` : entry.name.replace(/\.ts$/, "")),
);

/** One entry a depth, since the way up to compiler/ tells a part from a subfolder of its name. */
function partBorders(folder) {
  const own = folder.replace(/\/.*/, "/");
  const allowed = [own, ...COMPILER_PARTS[own].split(" ")];
  return [0, 1, 2].map((depth) => {
    const up = "\\.\\./".repeat(folder.split("/").length - 1 + depth);
    const bans = parts
      .filter((part) => !allowed.includes(part))
      .map((part) => ({
        ...ban(`^${up}${part}${part.endsWith("/") ? "" : "\\.js"}`, ONE_WAY),
        allowTypeImports: allowed.includes(`type:${part}`),
      }));
    return border(`compiler/${folder}${"*/".repeat(depth)}*.ts`, [...bans, ...packageBans(folder)]);
  });
}

const noCompiler = ban("/compiler/", "The runtime never imports the compiler.");

export default defineConfig(
  globalIgnores(["dist", "**/generated", ".scratch", "test/fixtures", "test/golden"]),
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { "no-eval": "error", "no-new-func": "error", eqeqeq: "error" },
  },
  { files: ["**/*.ts"], extends: [typescript.configs.recommended] },
  {
    files: ["compiler/**/*.ts", "runtime/**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  border("runtime/**", [
    noCompiler,
    ban("^[^.]", "The portable runtime has no dependencies."),
    ban("/node/", "The portable runtime must run in a browser."),
  ]),
  border("runtime/node/**", [noCompiler]),
  border("compiler/**", [
    ...packageBans(""),
    ban("^\\./(cli|editor|bundlers|data)/", "These call the compiler, never the other way."),
  ]),
  border("compiler/cli/**", packageBans("cli/")),
  [...Object.keys(COMPILER_PARTS), "emit/typescript/"].flatMap(partBorders),
);
