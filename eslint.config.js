import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

const ban = (regex, message) => ({ regex, message });
const bans = {
  packages: ban("^[^.]", "The portable runtime has no dependencies."),
  nodeRuntime: ban("/node/", "The portable runtime must run in a browser."),
  compiler: ban("/compiler/", "The runtime never imports the compiler."),
  parser: ban("^chevrotain", "chevrotain lives in compiler/syntax."),
  printer: ban("^(ts-morph|prettier)", "These live in compiler/emit/typescript."),
  tree: ban("/(syntax|check)/", "An emitter sees layouts and notes, never the tree."),
  commands: ban("/cli/", "The command line calls the rest, never the other way."),
  later: ban("/(emit|cli)/", "Data runs one way: text, tree, model, layout, code."),
};
const border = (files, ...patterns) => ({
  files: [files],
  rules: { "no-restricted-imports": ["error", { patterns }] },
});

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
  border("runtime/**", bans.packages, bans.compiler, bans.nodeRuntime),
  border("runtime/node/**", bans.compiler),
  border("compiler/**", bans.parser, bans.printer),
  border("compiler/syntax/**", bans.printer, bans.later),
  border("compiler/{check,layout}/**", bans.parser, bans.printer, bans.later),
  border("compiler/{data,editor,history,io}/**", bans.parser, bans.printer, bans.commands),
  border("compiler/emit/**", bans.parser, bans.printer, bans.tree),
  border("compiler/emit/typescript/**", bans.parser, bans.tree),
);
