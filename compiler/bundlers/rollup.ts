import { createRollupPlugin } from "unplugin";
import { pluginFactory } from "./plugin.js";

export default createRollupPlugin(pluginFactory);
