// Reloads, and what can go wrong.

import assert from "node:assert/strict";
import { test } from "node:test";
import { limitset } from "./pictures.js";
import { Tab, eventually, useSite } from "./tab.js";

const site = useSite();

async function withUnsavedWork(t) {
  const tab = await site.open(t, "#koch");
  const scene = 'version = 2\n[[object]]\nmesh.file = "ring.stl"\n';
  await tab.drop({ "lace.toml": scene, "ring.stl": limitset("export torus --depth 1 -o ring.stl") });
  await tab.titled("lace");
  await tab.press("3");
  await tab.titled("lace*");
  return tab;
}

async function assertRestored(tab) {
  await tab.started();
  await tab.titled("lace*");
  assert.match(await tab.saved(), /off = \[3\]/);
}

test("unsaved work and its files outlive two reloads", async (t) => {
  const tab = await withUnsavedWork(t);
  await tab.page.reload();
  await tab.started();
  await tab.page.reload();
  await assertRestored(tab);
});

test("the work of a closed tab is offered by the next one", async (t) => {
  const closed = await withUnsavedWork(t);
  await closed.page.close();
  const tab = await new Tab(await closed.page.context().newPage(), site.address).open("#torus");
  await tab.press("Enter");
  await assertRestored(tab);
});

test("unsaved work outlives a lost context", async (t) => {
  const tab = await withUnsavedWork(t);
  const lose = () =>
    document.querySelector("canvas").getContext("webgl2").getExtension("WEBGL_lose_context").loseContext();
  await Promise.all([tab.page.waitForEvent("load"), tab.page.evaluate(lose)]);
  await assertRestored(tab);
});

test("a panic shows a message, and a reload brings the work back", async (t) => {
  const tab = await withUnsavedWork(t);
  await tab.page.evaluate(() => window.limitsetHost.page.send({ type: "unheard of" }));
  await tab.page.waitForSelector("#reload");
  assert.match(await tab.page.innerText("#cover"), /limitset has stopped[^]*panicked/);
  await Promise.all([tab.page.waitForEvent("load"), tab.page.click("#reload")]);
  await assertRestored(tab);
});

test("a picture and a progress bar show while the module loads", async (t) => {
  const tab = await site.tab(t);
  await tab.page.route("**/*.wasm", () => {});
  await tab.page.goto(site.address);
  await eventually("the picture is there", () => tab.page.$eval("#cover img", (image) => image.naturalWidth));
  assert.ok(await tab.page.isVisible("#progress"));
});

test("without WebGL 2 the page says so", async (t) => {
  const tab = await site.tab(t);
  await tab.page.addInitScript(() => (HTMLCanvasElement.prototype.getContext = () => null));
  await tab.page.goto(site.address);
  await tab.page.getByText("needs WebGL 2").waitFor();
});
