import { readdirSync } from "node:fs";
import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import { noImportCycles } from "./scripts/no-import-cycles.js";

/** What each part may import of its siblings. With `type:`, only their types. */
const PARTS = {
  compiler: {
    "diagnostics/": "",
    "syntax/": "diagnostics/",
    "source/": "diagnostics/ syntax/ history/",
    "check/": "diagnostics/ syntax/ generated-names type:source/",
    "layout/": "diagnostics/ check/",
    "history/": "diagnostics/ layout/ source/schema-path",
    "emit/": "diagnostics/ layout/ generated-names source/schema-path",
    "build/": "diagnostics/ source/ syntax/ layout/ emit/ pipeline",
  },
  tools: {
    "report/": "",
    "data/": "report/",
    "editor/": "report/",
    "bundlers/": "",
    "cli/": "report/ data/ editor/",
  },
};

/** The one folder that may import each. */
const PACKAGE_HOMES = {
  chevrotain: "compiler/syntax/",
  "ts-morph|prettier": "compiler/emit/typescript/",
  yargs: "tools/cli/",
  "vscode-": "tools/editor/",
  unplugin: "tools/bundlers/",
};

const ONE_WAY = "Data runs one way: text, tree, model, layout, code. See docs/architecture.md.";
const ban = (regex, message) => ({ regex, message });
const border = (files, patterns) => ({
  files: [files],
  rules: { "no-restricted-imports": ["error", { patterns }] },
});

const noCompiler = ban("/compiler/", "The runtime never imports the compiler.");
const noTools = ban("/tools/", "Tools call the compiler and the runtime, never the other way.");
const onlyInternal = ban(
  "/(compiler|runtime)/(?!internal/|codegen\\.js)",
  "Tools use the modules in compiler/internal/ and runtime/internal/.",
);

/** The bans that hold for a folder, whichever siblings it may import. */
function outerBans(folder) {
  const packages = Object.entries(PACKAGE_HOMES)
    .filter(([, home]) => home !== folder)
    .map(([names, home]) => ban(`^(${names})`, `It lives in ${home}.`));
  return [folder.startsWith("tools/") ? onlyInternal : noTools, ...packages];
}

function partsOf(top) {
  return readdirSync(new URL(top, import.meta.url), { withFileTypes: true }).map((entry) =>
    entry.isDirectory() ? `${entry.name}/` : entry.name.replace(/\.ts$/, ""),
  );
}

/** One entry a depth, since the way up to the top tells a part from a subfolder of its name. */
function partBorders(folder) {
  const [top, name, ...below] = folder.slice(0, -1).split("/");
  const allowed = [`${name}/`, ...PARTS[top][`${name}/`].split(" ")];
  const modules = allowed.filter((entry) => /\/./.test(entry)).map((entry) => `(?!${entry}\\.js)`);
  return [0, 1, 2].map((depth) => {
    const up = "\\.\\./".repeat(1 + below.length + depth);
    const bans = partsOf(top)
      .filter((part) => !allowed.includes(part))
      .map((part) => ({
        ...ban(`^${up}${modules.join("")}${part}${part.endsWith("/") ? "" : "\\.js"}`, ONE_WAY),
        allowTypeImports: allowed.includes(`type:${part}`),
      }));
    return border(`${folder}${"*/".repeat(depth)}*.ts`, [...bans, ...outerBans(folder)]);
  });
}

const folders = Object.entries(PARTS).flatMap(([top, parts]) =>
  Object.keys(parts).map((part) => `${top}/${part}`),
);

export default defineConfig(
  globalIgnores(["dist", "**/generated", ".scratch", "test/fixtures", "test/golden"]),
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { "no-eval": "error", "no-new-func": "error", eqeqeq: "error" },
  },
  { files: ["**/*.ts"], extends: [typescript.configs.recommended] },
  {
    files: ["compiler/**/*.ts", "runtime/**/*.ts", "tools/**/*.ts"],
    plugins: { local: { rules: { "no-import-cycles": noImportCycles } } },
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "local/no-import-cycles": "error",
      "@typescript-eslint/switch-exhaustiveness-check": [
        "error",
        { considerDefaultExhaustiveForUnions: true },
      ],
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  border("runtime/**", [
    noCompiler,
    noTools,
    ban("^[^.]", "The portable runtime has no dependencies."),
    ban("/(node|internal)/", "The portable runtime must run in a browser."),
  ]),
  border("runtime/{node,internal}/**", [noCompiler, noTools]),
  border("compiler/**", outerBans("compiler/")),
  border("tools/**", outerBans("tools/")),
  [...folders, "compiler/emit/typescript/"].flatMap(partBorders),
);
