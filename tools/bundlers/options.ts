// Apart from plugin.ts, because unplugin's declarations import every bundler, and a user has one.
export interface PluginOptions {
  /** Whether a stale lock fails the build. By default it does, except in watch or development mode. */
  readonly production?: boolean | undefined;
  /** False leaves out the `NAME.d.fixrec.ts` beside each schema. */
  readonly types?: boolean | undefined;
}
