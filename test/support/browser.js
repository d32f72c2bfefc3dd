// Real pages in headless Chromium, served on loopback.
import path from "node:path";
import { build } from "esbuild";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { serveFolder } from "../../examples/scroll/server.js";
import { scratch } from "./project.js";
import { describeWithTool } from "./tools.js";

const COMMANDS = ["chromium", "chromium-browser", "google-chrome"];
const OFFLINE_FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-gpu",
  "--disable-quic",
  "--disable-sync",
  "--no-first-run",
];

/**
 * A `describe` with one browser. Its body gets `openPage(url)`, for use inside a test, which gives
 * Playwright's `page`, and `problems`: the page's uncaught errors and breaches of its policy.
 */
export function describeInBrowser(title, defineTests) {
  describeWithTool(COMMANDS, title, (executablePath) => {
    let browser;
    beforeAll(async () => {
      const { chromium } = await import("playwright-core");
      browser = await chromium.launch({ executablePath, args: OFFLINE_FLAGS });
    });
    afterAll(() => browser?.close());
    defineTests((url) => openPage(browser, url));
  });
}

async function openPage(browser, url) {
  const page = await browser.newPage({ viewport: { width: 900, height: 600 } });
  onTestFinished(() => page.close());
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  await page.exposeFunction("reportBreach", (directive) => problems.push(`Breach of ${directive}`));
  await page.addInitScript(() => {
    globalThis.addEventListener("securitypolicyviolation", (event) =>
      globalThis.reportBreach(event.effectiveDirective),
    );
  });
  await page.goto(url);
  return { page, problems };
}

/**
 * Bundles the module at `entry`, and serves a page that runs it until the test ends. Gives its URL.
 * The policy is `default-src 'self'`, unless `headers` has another.
 */
export async function serveModule(entry, headers = {}) {
  const site = scratch({
    "index.html": '<!doctype html><script type="module" src="main.js"></script>',
  });
  const outfile = path.join(site, "main.js");
  await build({ entryPoints: [entry], outfile, bundle: true, format: "esm" });
  const { url, close } = await serveFolder(site, headers);
  onTestFinished(() => void close());
  return url;
}
