import { createEsbuildPlugin } from "unplugin";
import type { Plugin } from "esbuild";
import type { PluginOptions } from "./options.js";
import { pluginFactory } from "./plugin.js";

/** The plug-in for esbuild, which lets a program import schemas. */
const fixrec: (options?: PluginOptions) => Plugin = createEsbuildPlugin(pluginFactory);
export default fixrec;
