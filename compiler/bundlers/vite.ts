import { createVitePlugin } from "unplugin";
import type { Plugin } from "vite";
import type { PluginOptions } from "./options.js";
import { pluginFactory } from "./plugin.js";

const fixrec: (options?: PluginOptions) => Plugin | Plugin[] = createVitePlugin(pluginFactory);
export default fixrec;
