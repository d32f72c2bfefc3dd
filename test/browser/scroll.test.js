import { spawn } from "node:child_process";
import path from "node:path";
import readline from "node:readline";
import { afterAll, beforeAll, expect, test } from "vitest";
import { describeInBrowser } from "../support/browser.js";
import { root } from "../support/project.js";

const statusSays = (page, pattern) =>
  page.getByRole("status").filter({ hasText: pattern }).waitFor();
const cellsOf = (page, which) => page.locator(`tbody tr:${which}-child td`).allTextContents();

async function goToRecord(page, index) {
  await page.getByLabel("Go to record").fill(String(index));
  await page.getByRole("button", { name: "Go" }).click();
}

async function findId(page, id) {
  await page.getByLabel("Find ID").fill(id);
  await page.getByRole("button", { name: "Find" }).click();
}

const fetchesOf = (page) =>
  page.evaluate(() =>
    performance
      .getEntriesByType("resource")
      .filter(({ name }) => name.endsWith(".rec"))
      .map(({ responseStatus, decodedBodySize }) => ({ responseStatus, decodedBodySize })),
  );
const bytesIn = (fetches) => fetches.reduce((sum, each) => sum + each.decodedBodySize, 0);

describeInBrowser("the scroll example in a browser", (openPage) => {
  let server;
  let url;
  beforeAll(async () => {
    server = spawn(process.execPath, [path.join(root, "examples/run.js"), "scroll"], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    const { value } = await readline.createInterface(server.stdout)[Symbol.asyncIterator]().next();
    expect(value).toMatch(/^Open http:\/\/127\.0\.0\.1:\d+\/ /);
    url = value.split(" ")[1];
  });
  afterAll(() => server.kill());

  test("shows the start, the middle and the end, and fetches little else", async () => {
    const { page, problems } = await openPage(url);
    await statusSays(page, /^Records 0 to \d+ of 1,000,000$/);
    expect(await cellsOf(page, "first")).toEqual([
      "0",
      "9e3779b1",
      "2024-01-01 00:00:00",
      "Tromsø",
      "-10.0",
      "20%",
    ]);

    await goToRecord(page, 500_003);
    await statusSays(page, /^Records 500,003 to/);
    expect(await cellsOf(page, "first")).toEqual([
      "500,003",
      "772c6de4",
      "2024-01-06 18:53:23",
      "Αθήνα",
      "-0.9",
      "32%",
    ]);

    await page.mouse.wheel(0, 10_000_000);
    await statusSays(page, /to 999,999 of/);
    expect(await cellsOf(page, "last")).toEqual([
      "999,999",
      "fc9d0e40",
      "2024-01-12 13:46:39",
      "Valparaíso",
      "27.4",
      "37%",
    ]);

    const fetched = await fetchesOf(page);
    expect(new Set(fetched.map((each) => each.responseStatus))).toEqual(new Set([206]));
    expect(bytesIn(fetched)).toBeLessThan(1_000_000);
    expect(problems).toEqual([]);
  });

  test("finds a record by its ID in a few requests, or says that there is none", async () => {
    const { page, problems } = await openPage(url);
    await statusSays(page, /^Records 0 to/);
    const before = (await fetchesOf(page)).length;
    await findId(page, await page.getByLabel("Find ID").getAttribute("placeholder"));
    await statusSays(page, /^Records 765,432 to/);
    expect(await page.locator("tr.found td").nth(1).textContent()).toBe("9bccfa29");
    const fetched = (await fetchesOf(page)).slice(before);
    expect(fetched.length).toBeLessThanOrEqual(6);
    expect(bytesIn(fetched)).toBeLessThanOrEqual(256 * 1024);

    await findId(page, "<b>no</b>");
    await page.getByText("No record has <b>no</b>.").waitFor();
    await page.locator("tr.found").waitFor({ state: "detached" });
    expect(problems).toEqual([]);
  });

  test("is served under a policy without unsafe-eval", async () => {
    const { headers } = await fetch(url);
    expect(headers.get("content-security-policy")).toBe("default-src 'self'");
  });

  test("says so when the server fails, and goes on when it is back", async () => {
    const { page, problems } = await openPage(url);
    await statusSays(page, /^Records 0 to/);
    await page.route("**/readings.rec", (route) => route.fulfill({ status: 503 }));
    await goToRecord(page, 700_000);
    await statusSays(page, /^Cannot read the file: .*status 503/);

    await page.unrouteAll();
    await goToRecord(page, 700_001);
    await statusSays(page, /^Records 700,001 to/);
    expect(problems).toEqual([]);
  });
});
