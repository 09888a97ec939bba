// Prints the page's size, and the time from a cached load to its first full picture.

import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { BUILT, CHROMIUM, serve } from "./site.js";

const LOADS = 3;

/** The view of a window of 1280×720, above the offer of the tour. */
const VIEW = { x: 310, y: 30, width: 960, height: 520 };
const REST_MILLISECONDS = 4000;

/** Until the end of the first screenshot that shows what the view comes to rest with. */
async function secondsToLoad(page, address) {
  const start = performance.now();
  await page.goto(address);
  await page.waitForFunction(() => document.getElementById("cover").hidden, null, { timeout: 0 });
  let [shown, since] = [Buffer.alloc(0), performance.now()];
  while (performance.now() - since < REST_MILLISECONDS) {
    const picture = await page.screenshot({ clip: VIEW });
    if (!picture.equals(shown)) [shown, since] = [picture, performance.now()];
  }
  return (since - start) / 1000;
}

const sizes = readdirSync(BUILT).map((name) => gzipSync(readFileSync(new URL(name, BUILT))).length);
console.log(`all files: ${(sizes.reduce((sum, size) => sum + size) / 1e6).toFixed(2)} MB with gzip`);

// Only a profile on disk caches so large a file.
const [server, profile] = [await serve(), mkdtempSync(join(tmpdir(), "limitset-"))];
const browser = await chromium.launchPersistentContext(profile, CHROMIUM);
for (const scene of ["loop-gasket", "genus-two", "gold-lace"]) {
  const times = [];
  for (let load = 0; load <= LOADS; load++) {
    const page = await browser.newPage();
    times.push(await secondsToLoad(page, `${server.address}#${scene}`));
    await page.close();
  }
  const cached = times.slice(1).sort((a, b) => a - b);
  console.log(`${scene}: ${cached[LOADS >> 1].toFixed(1)} s`);
}
await browser.close();
server.close();
rmSync(profile, { recursive: true });
