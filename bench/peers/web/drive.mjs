// node drive.mjs JOB: opens a page in a new Chromium, does one job with it, and prints the figures as JSON.
// `npm install --ignore-scripts` in this folder, or in a copy of it, comes first.
//
// JOB is a JSON file: `job` (a name of JOBS), `chromium` and its `flags`, `folder` and `page` (what to serve and to
// open), `side` (in pixels), and what that job takes.
// A page draws a camera when it is asked with `window.gangway.show`.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { host } from "./host.mjs";

const PATIENCE_MS = 300_000;

const given = JSON.parse(readFileSync(process.argv[2], "utf8"));
const site = await host(given.folder, given.link);
const browser = await chromium.launch({ executablePath: given.chromium, args: given.flags });
const page = await browser.newPage({ viewport: { width: given.side, height: given.side } });
page.setDefaultTimeout(PATIENCE_MS);
const failed = new Promise((_, reject) => {
  page.on("pageerror", reject);
  page.on("crash", () => reject(new Error("the page crashed")));
});

const open = () => page.goto(site.address + given.page, { waitUntil: "commit" });

// Returns when that was.
async function refined() {
  const state = await page.waitForSelector("body[data-state=refined], body[data-state=failed]", { state: "attached" });
  const time = Date.now();
  if (await state.getAttribute("data-state") === "failed") throw new Error(`the page failed: ${await state.innerText()}`);
  return time;
}

// Returns how long it took, by the page's own clock.
const show = (camera) => page.evaluate(async (asked) => {
  const start = performance.now();
  await window.gangway.show(asked);
  return performance.now() - start;
}, camera);

const JOBS = {
  // Times `cameras`, and saves their pictures if there is an `out`.
  async walk() {
    await open();
    await refined();
    const times = [];
    for (const [number, camera] of given.cameras.entries()) {
      times.push(await show(camera));
      if (given.out) await page.screenshot({ path: join(given.out, `frame-${String(number).padStart(4, "0")}.png`) });
    }
    return { frame_ms: times };
  },

  // Over `link`: the first picture, and the error of the one that is shown at `atMs`.
  async first() {
    // The worker that draws tells the page the error of each picture.
    await page.addInitScript((atMs) => {
      let errorPixels;
      window.Worker = class extends Worker {
        constructor(...words) {
          super(...words);
          this.addEventListener("message", ({ data }) => { errorPixels = data?.errorPixels ?? errorPixels; });
        }
      };
      window.errorThen = new Promise((resolve) => setTimeout(() => resolve(errorPixels), atMs - performance.now()));
    }, given.atMs);
    await open();
    await page.waitForFunction(() => performance.getEntriesByName("first-picture").length, null, { polling: 100 });
    const [origin, ms, errorPixels] = await page.evaluate(async () => [
      performance.timeOrigin, performance.getEntriesByName("first-picture")[0].startTime, await window.errorThen]);
    return { seconds: ms / 1000, bytes: site.bytesBy(origin + ms), error_pixels: errorPixels };
  },

  // Over `link`: the view that `page` names.
  async refine() {
    await open();
    const time = await refined();
    return { seconds: (time - await page.evaluate(() => performance.timeOrigin)) / 1000, bytes: site.bytesBy(time) };
  },
};

const rendererName = () => page.evaluate(() => {
  const gl = new OffscreenCanvas(1, 1).getContext("webgl2");
  return gl.getParameter(gl.getExtension("WEBGL_debug_renderer_info").UNMASKED_RENDERER_WEBGL);
});

try {
  const figures = await Promise.race([JOBS[given.job](), failed]);
  console.log(JSON.stringify({ ...figures, renderer: await rendererName() }));
} catch (error) {
  console.error(error);
  process.exitCode = 1;
}
await browser.close();
process.exit();
