import { createRollupPlugin } from "unplugin";
import type { Plugin } from "rollup";
import type { PluginOptions } from "./options.js";
import { pluginFactory } from "./plugin.js";

/** The plug-in for Rollup, which lets a program import schemas. */
const fixrec: (options?: PluginOptions) => Plugin | Plugin[] = createRollupPlugin(pluginFactory);
export default fixrec;
