import { createVitePlugin } from "unplugin";
import { pluginFactory } from "./plugin.js";

export default createVitePlugin(pluginFactory);
