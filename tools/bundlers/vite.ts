import { createVitePlugin } from "unplugin";
import type { Plugin } from "vite";
import type { PluginOptions } from "./options.js";
import { pluginFactory } from "./plugin.js";

// The factory makes one plug-in, though unplugin's type allows for several.
const createPlugin = createVitePlugin(pluginFactory) as (options?: PluginOptions) => Plugin;

/** The plug-in for Vite, which lets a program and its workers import schemas. */
const fixrec = (options?: PluginOptions): Plugin | Plugin[] => ({
  ...createPlugin(options),
  // Vite bundles each worker apart, with only `worker.plugins`. It adds these to the user's own.
  config: () => ({ worker: { plugins: () => [createPlugin(options)] } }),
});
export default fixrec;
