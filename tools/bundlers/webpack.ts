import { createWebpackPlugin } from "unplugin";
import type { WebpackPluginInstance } from "webpack";
import type { PluginOptions } from "./options.js";
import { pluginFactory } from "./plugin.js";

/** The plug-in for webpack, which lets a program import schemas. */
const fixrec: (options?: PluginOptions) => WebpackPluginInstance =
  createWebpackPlugin(pluginFactory);
export default fixrec;
