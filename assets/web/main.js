// Loads the module, gives it its host, and starts the viewer.

import { distrustEmulatedPixels, keepWithin, probeGraphics, reloadWhenLost, watchSight } from "./canvas.js";
import { addProgress, element, showFailure, showStarting, uncover } from "./cover.js";
import { Files } from "./files.js";
import { shareKeys, waitForClick } from "./input.js";
import { Job, allJobsEnded, isBusy, sleep } from "./jobs.js";
import initialise, { chordLetters, maxFileBytes, startPage } from "./limitset.js";
import { Page } from "./page.js";
import { State } from "./state.js";
import { chooseFiles, download, guardClipboard, onDrop } from "./transfer.js";
import { encodableContainers } from "./video.js";

/** The viewer has handed over its last backup by then. */
const BACKUP_MILLISECONDS = 700;

const canvas = element("view", HTMLCanvasElement);
const isEmbedded = new URLSearchParams(location.search).has("embed");
const page = new Page();
const warn = (/** @type {string} */ text) => page.send({ type: "warned", text });
// The viewer compares a scene with its file before it saves again.
const files = new Files((name, bytes) => {
  files.keep(name, bytes);
  download(name, bytes);
});
const state = new State(files, () => page.status, warn);

/** @param {unknown} cause */
function reportFault(cause) {
  const remedy = state.isKept() ? " Reloading brings back your work, as of a moment ago." : "";
  showFailure(`limitset has stopped. It ran out of memory, or has a fault of its own.${remedy}`, {
    detail: String(cause),
  });
}

async function compileModule() {
  const response = await fetch(new URL("limitset_bg.wasm", import.meta.url));
  if (!response.ok) throw new Error(`${response.url}: ${response.status} ${response.statusText}`);
  const counter = new WritableStream({ write: (chunk) => addProgress(chunk.length), close: showStarting });
  response.clone().body?.pipeTo(counter).catch(console.error);
  // Only then does it compile while it loads, but not every host knows the type.
  const isTyped = response.headers.get("Content-Type") === "application/wasm";
  return isTyped ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

/** @param {File[]} given */
function take(given) {
  return files.add(given, maxFileBytes()).catch((error) => {
    warn(`The browser could not read ${given.map((file) => file.name).join(", ")}: ${error.message}`);
    return [];
  });
}

/**
 * All that the module calls.
 * @param {WebAssembly.Module} module
 * @param {string[]} containers
 */
function hostFor(module, containers) {
  return {
    files,
    state,
    page,
    sleep,
    reportPanic: reportFault,
    chooseFiles: () => chooseFiles().then(take),
    canEncode: (/** @type {string} */ container) => containers.includes(container),
    /** @type {(request: string, isMinor: boolean) => Job} */
    startJob: (request, isMinor) =>
      isMinor
        ? new Job({ module, request, files: new Map() }, page.firstPicture)
        : new Job({ module, request, files: files.inUse() }),
  };
}

function listen() {
  const hasOnlyCopy = () => page.status.holdsWork && !state.isKept() && !isEmbedded;
  shareKeys(canvas, { isTyping: () => page.status.isTyping, wake: () => page.wake(), chordLetters: chordLetters() });
  guardClipboard();
  onDrop(async (dropped) => page.send({ type: "dropped", names: await take(dropped) }));
  addEventListener(
    "hashchange",
    () => location.hash && page.send({ type: "followed", fragment: location.hash.slice(1) }),
  );
  addEventListener("beforeunload", (event) => (isBusy() || hasOnlyCopy()) && event.preventDefault());
  reloadWhenLost(canvas, async () => {
    await Promise.all([sleep(BACKUP_MILLISECONDS), allJobsEnded()]);
    await state.flush();
    return !hasOnlyCopy();
  });
  // The browser's extensions fail too, so only a trap of the module counts.
  const onError = (/** @type {unknown} */ error) =>
    (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) && reportFault(error);
  addEventListener("error", (event) => onError(event.error));
  addEventListener("unhandledrejection", (event) => onError(event.reason));
}

async function start() {
  const site = `${location.origin}${location.pathname}`;
  const firstSight = watchSight(canvas, () => page.send({ type: "outOfSight" }));
  if (isEmbedded) {
    waitForClick();
    Object.assign(element("whole", HTMLAnchorElement), { href: `${site}${location.hash}`, hidden: false });
    // Lecture notes may hold a dozen of these.
    await firstSight;
  }
  const graphics = probeGraphics();
  if ("lacks" in graphics) {
    const advice = "Try another browser, or switch on graphics acceleration in this one's settings.";
    return showFailure(`limitset needs ${graphics.lacks}, which this browser does not offer. ${advice}`, {
      offersReload: false,
    });
  }
  keepWithin(canvas, graphics.longestSide, (factor) => page.send({ type: "stretched", factor }));
  const opened =
    isEmbedded || state.open().catch(() => warn("This browser keeps nothing, so a reload loses unsaved work."));
  const measured = distrustEmulatedPixels(canvas);
  const [module, containers] = await Promise.all([compileModule(), encodableContainers(), opened, measured]);
  Object.assign(globalThis, { limitsetHost: hostFor(module, containers) });
  await initialise({ module_or_path: module });
  listen();
  /** @type {import("./page.js").PageOptions} */
  const options = { site, fragment: location.hash.slice(1), isEmbedded, userAgent: navigator.userAgent };
  await startPage(JSON.stringify(options));
  await page.firstPicture;
  uncover();
  if (!isEmbedded) canvas.focus();
}

start().catch((error) => showFailure("limitset could not be started.", { detail: String(error) }));
