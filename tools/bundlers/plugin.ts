import fs from "node:fs";
import path from "node:path";
import type { UnpluginFactory, UnpluginMessage } from "unplugin";
import {
  type Diagnostic,
  renderDiagnostics,
  optionMistake,
  SCHEMA_PATH,
} from "../../compiler/internal/basics.js";
import { type BundledSchema, bundleSchema } from "./bundle.js";
import type { PluginOptions } from "./options.js";
import { followDependencies } from "./vite-server.js";

/** Vite's server adds `?v=` under node_modules. Another query, such as `?raw`, is not for us. */
const SCHEMA_ID = /\.fixrec(\?v=\w+)?$/i;

/** The one plug-in, which unplugin adapts to each bundler. */
export const pluginFactory: UnpluginFactory<PluginOptions | undefined, false> = (
  options = {},
  { framework },
) => {
  const { runtime } = options;
  const mistake = optionMistake({ runtime });
  if (mistake) throw new TypeError(mistake);
  let isDevelopment = (): boolean => process.env.NODE_ENV === "development";
  let isViteServer = false;
  const loaded = new Map<string, BundledSchema>();
  return {
    name: "fixrec",
    // esbuild does not say whether it is watching.
    esbuild: { onLoadFilter: SCHEMA_PATH },
    rollup: {
      buildStart() {
        if (this.meta.watchMode) isDevelopment = () => true;
      },
    },
    vite: {
      configResolved({ command, mode, build }) {
        isViteServer = command === "serve";
        isDevelopment = () => isViteServer || mode === "development" || Boolean(build.watch);
      },
      configureServer: (server) => followDependencies(server, loaded),
    },
    webpack(compiler) {
      isDevelopment = () => compiler.watchMode || compiler.options.mode === "development";
    },
    load: {
      filter: { id: SCHEMA_ID },
      async handler(id) {
        // For webpack, unplugin filters the path without its query.
        if (!SCHEMA_ID.test(id)) return undefined;
        const { production = !isDevelopment(), types = true } = options;
        const file = id.replace(/\?v=\w+$/, "");
        const schema = await bundleSchema(path.resolve(file), { production, types, runtime });
        if (isViteServer) loaded.set(file, schema);
        const { code, diagnostics, dependencies } = schema;
        // Vite's server takes a watched file for an import, which it has to be able to find.
        for (const dependency of dependencies)
          if (!isViteServer || fs.existsSync(dependency)) this.addWatchFile(dependency);
        if (code !== undefined) {
          if (diagnostics.length > 0) this.warn(messageOf(diagnostics));
          return code;
        }
        const failure = messageOf(diagnostics);
        // After `this.error`, webpack would go on to report each imported name as missing.
        if (framework === "webpack") throw Object.assign(new Error(failure.message), { stack: "" });
        this.error(failure);
        // esbuild's `this.error` returns, and is lost unless the module has a text.
        return "";
      },
    },
  };
};

function messageOf(diagnostics: readonly Diagnostic[]): UnpluginMessage {
  const first = diagnostics.find(({ severity }) => severity === "error") ?? diagnostics[0]!;
  const loc = { file: path.resolve(first.path), line: first.line, column: first.column - 1 };
  return { message: renderDiagnostics(diagnostics), loc };
}
