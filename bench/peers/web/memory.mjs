// node memory.mjs JOB: shows `cameras` in turn, and prints the tab's memory after each, over that of a blank page.
// JOB is as for drive.mjs.
//
// Playwright has Chromium keep a copy of every response in the tab, up to some hundreds of megabytes. So this speaks
// the DevTools protocol itself, and turns nothing on.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { host } from "./host.mjs";

const given = JSON.parse(readFileSync(process.argv[2], "utf8"));
const site = await host(given.folder);
const profile = mkdtempSync(join(tmpdir(), "gangway-"));
const browser = spawn(given.chromium, [
  ...given.flags, "--headless", "--remote-debugging-pipe", `--user-data-dir=${profile}`, "--no-first-run",
  "--disable-background-networking", "--disable-component-update", "--disable-sync",
  ...process.getuid() === 0 ? ["--no-sandbox"] : [], "about:blank",
], { stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"] });

const waiting = [];
let unread = "";
browser.stdio[4].setEncoding("utf8").on("data", (text) => {
  const messages = (unread + text).split("\0");
  unread = messages.pop();
  for (const message of messages.map((one) => JSON.parse(one))) waiting[message.id]?.(message);
});

async function send(method, params, sessionId) {
  const { result, error } = await new Promise((resolve) => {
    browser.stdio[3].write(`${JSON.stringify({ id: waiting.push(resolve) - 1, method, params, sessionId })}\0`);
  });
  if (error ?? result.exceptionDetails) throw new Error(JSON.stringify(error ?? result.exceptionDetails));
  return result;
}

// The proportional set size of the processes that run pages and draw for them.
async function tabBytes() {
  const { processInfo } = await send("SystemInfo.getProcessInfo");
  return processInfo.filter(({ type }) => ["renderer", "gpu"].includes(type.toLowerCase()))
    .reduce((sum, { id }) => sum + 1024 * readFileSync(`/proc/${id}/smaps_rollup`, "utf8").match(/^Pss: +(\d+)/m)[1], 0);
}

try {
  const { targetId } = await send("Target.createTarget", { url: "about:blank" });
  const { sessionId } = await send("Target.attachToTarget", { targetId, flatten: true });
  const inPage = (method, params) => send(method, params, sessionId);
  const evaluate = async (expression) =>
    (await inPage("Runtime.evaluate", { expression, awaitPromise: true, returnByValue: true })).result.value;
  await inPage("Emulation.setDeviceMetricsOverride", { width: given.side, height: given.side, deviceScaleFactor: 1, mobile: false });
  await inPage("Page.captureScreenshot");
  const blank = await tabBytes();
  await inPage("Page.navigate", { url: site.address + given.page });
  while (!["refined", "failed"].includes(await evaluate("document.body?.dataset.state"))) await setTimeout(100);
  const sizes = [];
  for (const camera of given.cameras) {
    const state = await evaluate(`gangway.show(${JSON.stringify(camera)}).then(() => document.body.dataset.state)`);
    if (state === "failed") throw new Error("the page failed");
    sizes.push(await tabBytes() - blank);
  }
  console.log(JSON.stringify({ tab_bytes: sizes }));
} catch (error) {
  console.error(error);
  process.exitCode = 1;
}
browser.kill();
await once(browser, "exit");
rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
process.exit();
