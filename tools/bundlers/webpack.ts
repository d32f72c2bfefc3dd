import { createWebpackPlugin } from "unplugin";
import type { WebpackPluginInstance } from "webpack";
import type { PluginOptions } from "./options.js";
import { pluginFactory } from "./plugin.js";

const fixrec: (options?: PluginOptions) => WebpackPluginInstance =
  createWebpackPlugin(pluginFactory);
export default fixrec;
