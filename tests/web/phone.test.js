// A phone's screen, and fingers.

import assert from "node:assert/strict";
import { test } from "node:test";
import { PHONE, numberIn, useSite } from "./tab.js";

const site = useSite();
const focusOf = (scene) => scene.match(/look_at = .*/)[0];

/** Each step has the place of every finger, and gets a frame of its own. */
async function touch(tab, ...steps) {
  const device = await tab.page.context().newCDPSession(tab.page);
  for (const [index, fingers] of steps.entries()) {
    const touchPoints = fingers.map(([x, y], id) => ({ x, y, id }));
    await device.send("Input.dispatchTouchEvent", { type: index ? "touchMove" : "touchStart", touchPoints });
    await tab.nextFrame();
  }
  await device.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await tab.settle();
}

test("a tap switches a map, one finger orbits, and two pan and pinch", async (t) => {
  const tab = await site.open(t, "#loop-triangle", { ...PHONE, deviceScaleFactor: 1 });
  // It comes after a rest, which must not count as part of it.
  await tab.page.waitForTimeout(1500);
  await touch(tab, [[195, 245]]);
  assert.match(await tab.saved(), /off = \[4\]/);

  await touch(tab, ...[100, 120, 140, 160].map((y) => [[195, y]]));
  const turned = await tab.saved();
  assert.ok(numberIn(turned, "pitch") > 55, turned);
  const moved = await tab.page.evaluate(() => [
    scrollY,
    getComputedStyle(document.documentElement).overscrollBehaviorY,
  ]);
  assert.deepEqual(moved, [0, "none"], "a swipe down neither scrolls nor pulls to refresh");

  const apart = ([half, y]) => [-half, half].map((offset) => [195 + offset, y]);
  await touch(tab, ...[40, 40, 40, 60, 80, 80].map((half) => apart([half, 160 + half])));
  const pinched = await tab.saved();
  assert.ok(Math.abs(numberIn(pinched, "zoom") - 2) < 0.1 && focusOf(pinched) !== focusOf(turned), pinched);
  assert.equal(numberIn(pinched, "pitch"), numberIn(turned, "pitch"));
  assert.equal(await tab.page.evaluate(() => visualViewport.scale), 1);
});

test("a screen with more pixels than a texture has the same picture, and takes taps", async (t) => {
  const area = { x: 0, y: 60, width: 390, height: 330 };
  const usual = await site.open(t, "#loop-triangle", { ...PHONE, deviceScaleFactor: 3 });
  const expected = await usual.picture(area);
  await usual.page.close();

  const tab = await site.tab(t, { ...PHONE, deviceScaleFactor: 3 });
  await tab.page.addInitScript(() => {
    const { getParameter, MAX_TEXTURE_SIZE } = WebGL2RenderingContext.prototype;
    WebGL2RenderingContext.prototype.getParameter = function (name) {
      return name === MAX_TEXTURE_SIZE ? 2048 : getParameter.call(this, name);
    };
  });
  await tab.open("#loop-triangle");
  assert.ok((await tab.canvasSize())[1] <= 2048);
  assert.ok((await tab.picture(area)).difference(expected) < 4);
  await tab.page.touchscreen.tap(195, 245);
  await tab.titled("loop-triangle*");
  assert.match(await tab.saved(), /off = \[4\]/);
});
