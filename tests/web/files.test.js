// Files in, and downloads out.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { Picture, limitset } from "./pictures.js";
import { CANCEL, FIND_A_CAGE, FOR_A_PRINTER, MENU, PRINT_NAME, RECORDING, VIEW } from "./places.js";
import { eventually, useSite } from "./tab.js";

const site = useSite();
const SHORT = "--set timeline.seconds=0.5 --set timeline.fps=12";

const ring = (depth) => limitset(`export torus --depth ${depth} -o ring.stl`);

async function typeInto(tab, place, text) {
  await tab.click(place);
  await tab.press("Control+a");
  await tab.keyboard.type(text);
  await tab.press("Enter");
}

test("a scene opens with the mesh beside it, by dropping and by the chooser", async (t) => {
  const tab = await site.open(t, "#koch");
  const scene = 'version = 2\n[[object]]\noff = [4]\nmesh.file = "parts/Ring.stl"\n';
  await tab.drop({ "ring.stl": ring(1), "lace.toml": scene });
  await tab.titled("lace");

  const [chooser] = await Promise.all([tab.page.waitForEvent("filechooser"), tab.press("Control+o")]);
  await chooser.setFiles([{ name: "指輪.stl", mimeType: "model/stl", buffer: ring(2) }]);
  await tab.titled("指輪");
});

test("an export and a still are those of the desktop program", async (t) => {
  const tab = await site.open(t, limitset(`link icosahedron --depth 3 --site ${site.address}`));
  await tab.press("Control+e");
  const exported = await tab.download(() => tab.press("Enter"));
  const counts = (ply) => ply.toString("latin1").match(/element \w+ \d+/g);
  assert.deepEqual(counts(exported.bytes), counts(limitset("export icosahedron --depth 3 -o a.ply")));

  await tab.press("Control+p");
  const still = await tab.download(() => tab.press("Enter"));
  const again = limitset("render still.png -o a.png", { "still.png": still.bytes });
  assert.ok(still.name === "link.png" && Picture.decode(still.bytes).difference(Picture.decode(again)) < 4);
});

test("a video has every frame, in each format", async (t) => {
  const tab = await site.open(t, limitset(`link loop-gasket ${SHORT} --site ${site.address}`));
  const first = Picture.decode(limitset(`record loop-gasket ${SHORT} --size 320x180 -o a.mp4`));
  for (const [format, codec] of Object.entries({ mp4: "h264", webm: "vp9", gif: "gif" })) {
    await tab.click(MENU.record);
    await typeInto(tab, RECORDING.width, "320");
    await typeInto(tab, RECORDING.height, "180");
    if (format in RECORDING) await tab.click(RECORDING[format]);
    await tab.click(RECORDING.name);
    const video = await tab.download(() => tab.press("Enter"));
    const call = "-v error -count_frames -of json -show_streams -show_format".split(" ");
    const found = JSON.parse(execFileSync("ffprobe", [...call, video.path]));
    const { codec_name, width, height, nb_read_frames } = found.streams[0];
    assert.deepEqual([video.name, codec_name, width, height, nb_read_frames], [`link.${format}`, codec, 320, 180, "6"]);
    assert.ok(Math.abs(found.format.duration - 0.5) < 0.1, `${format} lasts ${found.format.duration}`);
    const difference = Picture.decode(video.bytes).difference(first);
    assert.ok(difference < 4, `${format}: ${difference}`);
  }
});

test("a recording leaves the page usable, and can be cancelled", async (t) => {
  const tab = await site.open(t, limitset(`link loop-triangle --set timeline.seconds=300 --site ${site.address}`));
  await eventually("the gallery is drawn", () => tab.page.workers().length === 0);
  await tab.click(MENU.record);
  const [worker] = await Promise.all([tab.page.waitForEvent("worker"), tab.keyboard.press("Enter")]);
  await tab.keyboard.press("4");
  await eventually("the map is off", async () => (await tab.page.title()).includes("*"));
  await Promise.all([worker.waitForEvent("close"), tab.mouse.click(...CANCEL)]);
  await tab.settle();
});

test("a worker fits a cage", async (t) => {
  const tab = await site.open(t, "#torus");
  await tab.drop({ "ring.stl": ring(4) });
  await tab.titled("ring");
  await tab.mouse.click(...FIND_A_CAGE);
  await tab.titled("ring*");
  const info = JSON.parse(limitset("info a.toml --json", { "a.toml": await tab.saved(), "ring.stl": ring(4) }));
  assert.ok(Math.abs(info.faces - 300) < 25 && info.fit.faces === 300, `${info.faces}`);
});

test("a model that is dropped with its material and its texture shows that", async (t) => {
  const files = {
    "card.obj": "mtllib card.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n",
    "card.mtl": "newmtl a\nmap_Kd textures/Face.png\n",
    "face.png": limitset("render bicubic --look night --size 256x256 -o a.png"),
  };
  const tab = await site.open(t, "#koch");
  await tab.press("Escape");
  await tab.drop(files);
  await tab.titled("card");
  await tab.press("Escape");
  const expected = Picture.decode(limitset(`render card.obj --size ${VIEW.width}x${VIEW.height} -o a.png`, files));
  const difference = (await tab.picture(VIEW)).difference(expected);
  assert.ok(difference < 4, `${difference}`);
});

test("the solid for a printer is shown, and is that of the desktop program", async (t) => {
  const tab = await site.open(t, "#koch");
  await tab.press("Escape");
  await tab.press("Control+e");
  const beside = { ...VIEW, x: 450, width: 550 };
  const before = await tab.picture(beside);
  await tab.click(FOR_A_PRINTER);
  await eventually("the solid is shown", async () => (await tab.picture(beside)).difference(before) > 10);
  await tab.click(PRINT_NAME);
  const solid = await tab.download(() => tab.press("Enter"));
  const sizeOf = (bytes) => {
    const [low, high] = JSON.parse(limitset("info a.3mf --json", { "a.3mf": bytes })).control_bounds;
    return high.map((own, axis) => (own - low[axis]).toFixed(1));
  };
  assert.equal(solid.name, "koch.3mf");
  assert.deepEqual(sizeOf(solid.bytes), sizeOf(limitset("export koch --print -o a.3mf")));
});
