import type { ViteDevServer } from "vite";
import type { BundledSchema } from "./bundle.js";

/**
 * Vite's server keeps a module's code when one of its imports changes. A schema's code holds the
 * offsets of what it imports, so it has to be made again. `loaded` is keyed by path, as Vite spells it.
 */
export function followDependencies(
  server: ViteDevServer,
  loaded: ReadonlyMap<string, BundledSchema>,
): void {
  server.watcher.on("all", (_event, file) => {
    for (const [id, { code, dependencies }] of loaded) {
      if (!dependencies.includes(file)) continue;
      for (const { moduleGraph } of Object.values(server.environments))
        moduleGraph.onFileChange(id);
      // A module that failed to load has no imports in Vite's graph, so a repair would go unseen.
      if (code === undefined) server.environments.client.hot.send({ type: "full-reload" });
    }
  });
}
