// Apart from plugin.ts, because unplugin's declarations import every bundler, and a user has one.

/** The options of the plug-ins for Vite, Rollup, esbuild and webpack. */
export interface PluginOptions {
  /** Whether a stale lock fails the build. By default it does, except in watch or development mode. */
  readonly production?: boolean | undefined;
  /** False leaves out the `NAME.d.fixrec.ts` beside each schema. */
  readonly types?: boolean | undefined;
  /** The package that the modules import, such as `fixrec-runtime`. `fixrec` by default. */
  readonly runtime?: string | undefined;
}
