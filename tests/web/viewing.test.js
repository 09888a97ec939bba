// The picture, and the mouse and keys.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Picture, limitset } from "./pictures.js";
import { MENU, MIDDLE, RECORDING, VIEW } from "./places.js";
import { numberIn, useSite } from "./tab.js";

const site = useSite();

test("the page's picture is the processor's", async (t) => {
  const tab = await site.open(t, "#loop-gasket");
  await tab.press("Escape");
  for (const input of [
    "loop-gasket",
    "genus-two --look studio",
    "glass-vase",
    "menger --look night",
    "fern",
    "koch",
    "loop-gasket --set camera.zoom=1e12",
  ]) {
    const link = limitset(`link ${input} --set timeline.track=[] --site ${site.address}`);
    await tab.open(link);
    await tab.press("Escape");
    const expected = Picture.decode(limitset(`render ${link} --size ${VIEW.width}x${VIEW.height} -o a.png`));
    const difference = (await tab.picture(VIEW)).difference(expected);
    t.diagnostic(`${input}: ${difference.toFixed(2)}`);
    assert.ok(difference < 4, `${input}: ${difference}`);
  }
});

test("a drag orbits, and a key or a click switches a map", async (t) => {
  const tab = await site.open(t, "#loop-triangle");
  await tab.keyboard.down("Control");
  await tab.click(MIDDLE);
  await tab.keyboard.up("Control");
  const before = await tab.picture(VIEW);
  await tab.drag(MIDDLE, [MIDDLE[0] + 120, MIDDLE[1]]);
  assert.ok((await tab.picture(VIEW)).difference(before) > 10);
  await tab.press("2");
  assert.match(await tab.saved(), /off = \[2, 4\][^]*yaw = /);
});

test("a notch of the wheel zooms alike however it is counted, and scrolls nothing", async (t) => {
  const tab = await site.open(t, "#loop-triangle");
  await tab.mouse.move(...MIDDLE);
  for (const notch of [{ deltaY: -120 }, { deltaY: -53 }, { deltaY: -3, deltaMode: 1 }]) {
    await tab.press("f");
    const isLeftToBrowser = await tab.page.evaluate((notch) => {
      const wheel = new WheelEvent("wheel", { ...notch, bubbles: true, cancelable: true });
      return document.querySelector("canvas").dispatchEvent(wheel);
    }, notch);
    await tab.settle();
    const zoom = numberIn(await tab.saved(), "zoom");
    assert.ok(!isLeftToBrowser && zoom > 1.2 && zoom < 1.35, `${JSON.stringify(notch)}: ${zoom}`);
  }
});

test("the browser keeps its own keys", async (t) => {
  const tab = await site.open(t, "#koch");
  await tab.page.evaluate(() => addEventListener("keydown", (event) => (window.lastKey = event), true));
  const isSwallowed = async (keys) => {
    await tab.keyboard.press(keys);
    return tab.page.evaluate(() => window.lastKey.defaultPrevented);
  };
  // Playing gives an empty timeline a turntable, which is then undone.
  assert.ok(await isSwallowed("Space"));
  // Two presses within one frame would count as one, and leave it playing.
  await tab.page.waitForFunction(() => document.title.startsWith("koch*"), null, { timeout: 120_000 });
  assert.ok(await isSwallowed("Space"));
  await tab.titled("koch*");
  assert.ok(await isSwallowed("Control+z"));
  await tab.titled("koch");
  for (const keys of [
    "F5",
    "F12",
    "Control+r",
    "Meta+r",
    "Control+t",
    "Control+2",
    "Control+Tab",
    "Control+l",
    "Tab",
  ]) {
    assert.ok(!(await isSwallowed(keys)), keys);
  }
  assert.equal(await tab.page.title(), "koch - limitset");
});

test("a text field has the keyboard and the clipboard", async (t) => {
  const tab = await site.open(t, "#koch");
  await tab.click(MENU.record);
  await tab.click(RECORDING.name);
  await tab.page.evaluate(() => navigator.clipboard.writeText("é"));
  await tab.press("Control+a");
  await tab.keyboard.type("1 Caf");
  await tab.settle();
  for (const keys of ["Control+v", "Control+a", "Control+c"]) await tab.press(keys);
  assert.equal(await tab.page.evaluate(() => navigator.clipboard.readText()), "1 Café");
  assert.equal(await tab.page.title(), "koch - limitset");
});

test("the canvas follows the window and its pixel ratio", async (t) => {
  const tab = await site.open(t, "#koch", { viewport: { width: 800, height: 500 }, deviceScaleFactor: 1.5 });
  assert.deepEqual(await tab.canvasSize(), [1200, 750]);
  await tab.page.setViewportSize({ width: 600, height: 700 });
  await tab.settle();
  assert.deepEqual(await tab.canvasSize(), [900, 1050]);
});
