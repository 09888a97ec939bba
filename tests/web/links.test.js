// Links, and a view that is embedded in lecture notes.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { deflateSync } from "node:zlib";
import { limitset } from "./pictures.js";
import { MENU, MIDDLE, VIEW } from "./places.js";
import { eventually, useSite } from "./tab.js";

const NOTES = `<!doctype html><body style="margin: 0; height: 5000px">
  <iframe src="./?embed#loop-triangle" width="600" height="400" style="border: 0"></iframe>`;
const site = useSite({ "notes.html": NOTES });

test("a copied link opens the same picture in another browser", async (t) => {
  const sender = await site.open(t, "#icosahedron");
  for (const key of ["Escape", "2"]) await sender.press(key);
  await sender.drag(MIDDLE, [MIDDLE[0] + 60, MIDDLE[1] + 30]);
  await sender.click(MENU.file);
  await sender.click(MENU.copyLink);
  const link = await sender.page.evaluate(() => navigator.clipboard.readText());
  assert.ok(link.startsWith(`${site.address}#s=1.`), link);

  const receiver = await site.open(t, link);
  const aboveNotices = { ...VIEW, height: 450 };
  assert.ok((await receiver.picture(aboveNotices)).difference(await sender.picture(aboveNotices)) < 0.5);
  assert.match(limitset(`export ${link} -o a.toml`).toString(), /off = \[2, 4\]/);
});

test("a bad link loads nothing, and the text of a good one stays text", async (t) => {
  const link = (scene) => `#s=1.${deflateSync(`version = 2\n${scene}`).toString("base64url")}`;
  const tab = await site.tab(t);
  const asked = [];
  tab.page.on("request", (request) => asked.push(request.url()));
  await tab.open(link(`[[object]]\nmesh.file = "${site.address}a.obj"`));
  await tab.titled("loop-hexagon");
  await tab.open(link(`title = "<img src=a.obj>"\n[[object]]\nlattice = { rule = "loop", outline = "triangle" }`));
  await tab.titled("link");
  assert.ok(!asked.some((url) => url.endsWith("a.obj")));
});

test("an embedded view leaves the wheel alone until it is clicked, and rests", async (t) => {
  const tab = await site.tab(t);
  await tab.page.goto(`${site.address}notes.html`);
  tab.frame = tab.page.frames()[1];
  await tab.started();
  const scrolled = () => tab.page.evaluate(() => scrollY);
  const area = { x: 0, y: 40, width: 600, height: 300 };
  const before = await tab.picture(area);
  await tab.mouse.move(300, 200);
  await tab.mouse.wheel(0, 100);
  await eventually("the notes scroll", async () => (await scrolled()) === 100);
  await tab.page.evaluate(() => scrollTo(0, 0));
  assert.equal((await tab.picture(area)).difference(before), 0);

  await tab.click([20, 200]);
  await tab.mouse.wheel(0, 100);
  await tab.settle();
  assert.ok((await scrolled()) === 0 && (await tab.picture(area)).difference(before) > 10);

  const resting = await tab.drawCalls();
  await sleep(1500);
  assert.equal(await tab.drawCalls(), resting);
  await tab.keyboard.press("Space");
  await eventually("it plays", async () => (await tab.drawCalls()) > resting + 30);
  await tab.page.evaluate(() => scrollTo(0, 3000));
  await tab.settle();
});
