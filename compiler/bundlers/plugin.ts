import fs from "node:fs";
import path from "node:path";
import type { UnpluginFactory, UnpluginMessage } from "unplugin";
import { renderDiagnostics } from "../diagnostics/render.js";
import type { Diagnostic } from "../diagnostics/reporter.js";
import { bundleSchema } from "./bundle.js";

export interface PluginOptions {
  /** Whether a stale lock fails the build. By default it does, except in watch or development mode. */
  readonly production?: boolean | undefined;
  /** False leaves out the `NAME.d.fixrec.ts` beside each schema. */
  readonly types?: boolean | undefined;
}

export const pluginFactory: UnpluginFactory<PluginOptions | undefined, false> = (
  options = {},
  { framework },
) => {
  // esbuild does not say whether it is watching.
  let isProduction = process.env.NODE_ENV !== "development";
  const noteWatchMode = {
    options(this: { meta: { watchMode: boolean } }): void {
      isProduction = !this.meta.watchMode;
    },
  };
  return {
    name: "fixrec",
    rollup: noteWatchMode,
    vite: {
      configResolved({ command, build }) {
        isProduction = command === "build" && !build.watch;
      },
    },
    webpack(compiler) {
      isProduction = (compiler.options.mode ?? "production") === "production";
    },
    load: {
      filter: { id: /\.fixrec$/ },
      async handler(id) {
        const { production = isProduction, types = true } = options;
        const { code, diagnostics, dependencies } = await bundleSchema(path.resolve(id), {
          production,
          types,
        });
        // Vite takes a watched file for an import, which it has to be able to find.
        for (const file of dependencies)
          if (framework !== "vite" || fs.existsSync(file)) this.addWatchFile(file);
        if (code === undefined) this.error(messageOf(diagnostics));
        else if (diagnostics.length > 0) this.warn(messageOf(diagnostics));
        // esbuild and webpack go on after an error.
        return code ?? "export {};";
      },
    },
  };
};

function messageOf(diagnostics: readonly Diagnostic[]): UnpluginMessage {
  const first = diagnostics.find(({ severity }) => severity === "error") ?? diagnostics[0]!;
  const loc = { file: path.resolve(first.path), line: first.line, column: first.column - 1 };
  return { message: renderDiagnostics(diagnostics), loc };
}
