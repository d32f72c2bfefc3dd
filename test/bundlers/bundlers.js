// Each real bundler behind one interface. `build` bundles a folder's main.js into out/main.js, or
// rejects with the bundler's errors. `watch` calls `report` after each build, with the text of its
// errors or "", and gives a function that stops it.
import path from "node:path";
import { promisify } from "node:util";
import * as esbuild from "esbuild";
import esbuildPlugin from "fixrec/esbuild";
import rollupPlugin from "fixrec/rollup";
import vitePlugin from "fixrec/vite";
import webpackPlugin from "fixrec/webpack";
import * as rollup from "rollup";
import * as vite from "vite";
import webpack from "webpack";

const textOf = (errors) => errors.map((error) => error.text ?? error.message).join("\n");

function follow(watcher, report) {
  watcher.on("event", ({ code, error }) => {
    if (code === "BUNDLE_END" || code === "ERROR") report(error?.message ?? "");
  });
  return () => watcher.close();
}

export const viteConfig = (folder, options, build) => ({
  root: folder,
  configFile: false,
  logLevel: "silent",
  cacheDir: path.join(folder, ".vite"),
  plugins: [vitePlugin(options)],
  build: { outDir: "out", lib: { entry: "main.js", formats: ["es"], fileName: "main" }, ...build },
});

const rollupConfig = (folder, options) => ({
  input: path.join(folder, "main.js"),
  external: [`${options?.runtime ?? "fixrec"}/codegen`],
  plugins: [rollupPlugin(options)],
  output: { dir: path.join(folder, "out") },
});

const esbuildConfig = (folder, ...plugins) => ({
  absWorkingDir: folder,
  entryPoints: ["main.js"],
  outdir: "out",
  bundle: true,
  logLevel: "silent",
  plugins,
});

const webpackConfig = (folder, options) => ({
  context: folder,
  entry: "./main.js",
  mode: "production",
  optimization: { minimize: false },
  output: { path: path.join(folder, "out") },
  plugins: [webpackPlugin(options)],
});

export const bundlers = {
  vite: {
    build: (folder, options) => vite.build(viteConfig(folder, options)),
    watch: async (folder, report) =>
      follow(await vite.build(viteConfig(folder, {}, { watch: {} })), report),
  },
  rollup: {
    async build(folder, options) {
      const config = rollupConfig(folder, options);
      await (await rollup.rollup(config)).write(config.output);
    },
    watch: (folder, report) => follow(rollup.watch(rollupConfig(folder)), report),
  },
  esbuild: {
    build: (folder, options) => esbuild.build(esbuildConfig(folder, esbuildPlugin(options))),
    async watch(folder, report) {
      const setup = (build) => build.onEnd(({ errors }) => report(textOf(errors)));
      const plugins = [esbuildPlugin({ production: false }), { name: "report", setup }];
      const context = await esbuild.context(esbuildConfig(folder, ...plugins));
      await context.watch();
      return () => context.dispose();
    },
  },
  webpack: {
    async build(folder, options) {
      const { errors } = (await promisify(webpack)(webpackConfig(folder, options))).compilation;
      if (errors.length > 0) throw new Error(textOf(errors));
    },
    watch(folder, report) {
      const watching = webpack(webpackConfig(folder)).watch({}, (error, stats) =>
        report(textOf(error ? [error] : stats.compilation.errors)),
      );
      return () => new Promise((resolve) => watching.close(resolve));
    },
  },
};
