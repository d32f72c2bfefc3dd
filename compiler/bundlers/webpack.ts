import { createWebpackPlugin } from "unplugin";
import { pluginFactory } from "./plugin.js";

export default createWebpackPlugin(pluginFactory);
