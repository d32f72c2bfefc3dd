import { createRollupPlugin } from "unplugin";
import type { Plugin } from "rollup";
import type { PluginOptions } from "./options.js";
import { pluginFactory } from "./plugin.js";

const fixrec: (options?: PluginOptions) => Plugin | Plugin[] = createRollupPlugin(pluginFactory);
export default fixrec;
