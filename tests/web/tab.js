// A tab with the viewer in it, driven as a person would.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, before } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Picture } from "./pictures.js";
import { launch, serve } from "./site.js";

/** Only a test that would otherwise hang waits this long. */
const PATIENCE = 120_000;
export const DESKTOP = { viewport: { width: 1000, height: 640 } };
export const PHONE = { viewport: { width: 390, height: 844 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true };

export async function eventually(what, attempt) {
  for (const start = Date.now(); Date.now() - start < PATIENCE; await sleep(100)) {
    const found = await attempt();
    if (found) return found;
  }
  assert.fail(`it never happened that ${what}`);
}

/** The value of a key in the text of a scene. */
export const numberIn = (scene, key) => Number(scene.match(new RegExp(`^${key} = (.*)`, "m"))?.[1]);

/** Runs in the page. Every frame ends with such a call. */
function countFrames() {
  const { drawArrays } = WebGL2RenderingContext.prototype;
  window.drawn = 0;
  WebGL2RenderingContext.prototype.drawArrays = function (...given) {
    window.drawn += 1;
    drawArrays.apply(this, given);
  };
}

/** Gives the tests of a file a host and a browser. */
export function useSite(more) {
  let [server, browser] = [];
  const site = {
    /** A tab in a new profile. The test fails if it asks any other site for anything. */
    async tab(test, screen = DESKTOP) {
      const context = await browser.newContext({ ...screen, permissions: ["clipboard-read", "clipboard-write"] });
      const asked = [];
      context.on("request", (request) => asked.push(request.url().replace(/^blob:/, "")));
      context.setDefaultTimeout(PATIENCE);
      await context.addInitScript(countFrames);
      test.after(async () => {
        await context.close();
        const foreign = asked.filter((url) => !url.startsWith(new URL(site.address).origin));
        assert.deepEqual(foreign, []);
      });
      return new Tab(await context.newPage(), site.address);
    },
    async open(test, ending, screen) {
      return (await site.tab(test, screen)).open(ending);
    },
  };
  before(async () => {
    [server, browser] = await Promise.all([serve(more), launch()]);
    site.address = server.address;
  });
  after(() => Promise.all([browser.close(), server.close()]));
  return site;
}

export class Tab {
  constructor(page, site) {
    Object.assign(this, { page, site, frame: page.mainFrame(), mouse: page.mouse, keyboard: page.keyboard });
  }

  async open(ending) {
    await this.page.goto(new URL(ending, this.site).href);
    return this.started();
  }

  async started() {
    await this.frame.waitForSelector("#cover", { state: "hidden" });
    await this.settle();
    return this;
  }

  drawCalls() {
    return this.frame.evaluate(() => window.drawn);
  }

  canvasSize() {
    return this.frame.$eval("canvas", ({ width, height }) => [width, height]);
  }

  nextFrame() {
    return this.page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  }

  /** Waits until the viewer has drawn nothing for a while. */
  async settle() {
    await eventually("the viewer came to rest", async () => {
      const calls = await this.drawCalls();
      await sleep(400);
      await this.nextFrame();
      return calls === (await this.drawCalls());
    });
  }

  async picture(clip) {
    return Picture.decode(await this.page.screenshot({ clip }));
  }

  async click([x, y]) {
    await this.mouse.move(x, y);
    await this.settle();
    await this.mouse.click(x, y);
    await this.settle();
  }

  async press(keys) {
    // bevy_egui takes the modifiers of a key to be those that are down at the end of its frame.
    const chord = keys.split("+");
    for (const key of chord) await this.keyboard.down(key);
    await this.nextFrame();
    for (const key of chord.reverse()) await this.keyboard.up(key);
    await this.settle();
  }

  async drag(from, to) {
    await this.mouse.move(...from);
    await this.mouse.down();
    await this.settle();
    await this.mouse.move(...to, { steps: 3 });
    await this.settle();
    await this.mouse.up();
    await this.settle();
  }

  /** `files` holds their bytes by their names. */
  async drop(files) {
    const listed = Object.entries(files).map(([name, bytes]) => [name, Buffer.from(bytes).toString("base64")]);
    await this.frame.evaluate((listed) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of listed) {
        dataTransfer.items.add(new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], name));
      }
      const drop = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
      document.querySelector("canvas").dispatchEvent(drop);
    }, listed);
  }

  async titled(name) {
    await eventually(`it is called ${name}`, async () => (await this.page.title()) === `${name} - limitset`);
    await this.settle();
  }

  /** What is downloaded after an action. */
  async download(act) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), act()]);
    const path = await download.path();
    return { name: download.suggestedFilename(), path, bytes: await readFile(path) };
  }

  /** The text of the scene, with the present camera. */
  async saved() {
    return String((await this.download(() => this.press("Control+s"))).bytes);
  }
}
