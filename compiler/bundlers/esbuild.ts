import { createEsbuildPlugin } from "unplugin";
import { pluginFactory } from "./plugin.js";

export default createEsbuildPlugin(pluginFactory);
