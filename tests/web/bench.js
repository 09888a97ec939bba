// Prints the page's size, and the time from a cached load to its first full picture.

import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { BUILT, CHROMIUM, serve } from "./site.js";

const LOADS = 3;

/** Runs in the page. Reading a pixel waits for the adapter. */
function secondsUntilDrawn() {
  if (!document.getElementById("cover")?.hidden) return undefined;
  const gl = document.querySelector("canvas").getContext("webgl2");
  gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
  return performance.now() / 1000;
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
    await page.goto(`${server.address}#${scene}`);
    times.push(await (await page.waitForFunction(secondsUntilDrawn, null, { timeout: 0 })).jsonValue());
    await page.close();
  }
  const cached = times.slice(1).sort((a, b) => a - b);
  console.log(`${scene}: ${cached[LOADS >> 1].toFixed(1)} s`);
}
await browser.close();
server.close();
rmSync(profile, { recursive: true });
