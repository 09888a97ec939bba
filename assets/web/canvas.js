// The canvas: what the browser's WebGL can do, its size, whether it is seen, and a context that is lost.

import { showFailure } from "./cover.js";

/** A second loss within this time is taken to be the doing of what was drawn. */
const SOON_AGAIN_MILLISECONDS = 60_000;
const LAST_LOSS = "limitset lost its context";

/** @returns {{ longestSide: number } | { lacks: string }} */
export function probeGraphics() {
  const gl = document.createElement("canvas").getContext("webgl2");
  if (!gl) return { lacks: "WebGL 2" };
  const hasHalfFloats = ["EXT_color_buffer_float", "EXT_color_buffer_half_float"].some((name) => gl.getExtension(name));
  const longestSide = Math.min(gl.getParameter(gl.MAX_TEXTURE_SIZE), gl.getParameter(gl.MAX_RENDERBUFFER_SIZE));
  gl.getExtension("WEBGL_lose_context")?.loseContext();
  return hasHalfFloats ? { longestSide } : { lacks: "WebGL 2 with half-precision textures" };
}

/**
 * Where Chromium poses as another device, it gives a canvas's size in the pixels of the real one. winit must then work
 * the size out from the pixel ratio, as it does for Safari.
 * @param {HTMLCanvasElement} canvas
 */
export async function distrustEmulatedPixels(canvas) {
  /** @type {ResizeObserverEntry} */
  const { contentRect, devicePixelContentBoxSize } = await new Promise((resolve) => {
    new ResizeObserver(([entry], observer) => (observer.disconnect(), resolve(entry))).observe(canvas);
  });
  if (Math.abs(devicePixelContentBoxSize?.[0].inlineSize - contentRect.width * devicePixelRatio) > 2) {
    Reflect.deleteProperty(ResizeObserverEntry.prototype, "devicePixelContentBoxSize");
  }
}

/**
 * A window with more pixels than a texture can have gets a smaller canvas, which is stretched over it.
 * @param {HTMLCanvasElement} canvas
 * @param {number} longestSide
 * @param {(factor: number) => void} onStretch
 */
export function keepWithin(canvas, longestSide, onStretch) {
  let factor = 1;
  const fit = () => {
    const needed = Math.max(1, (Math.max(innerWidth, innerHeight) * devicePixelRatio) / (longestSide - 2));
    if (needed === factor) return;
    factor = needed;
    canvas.style.setProperty("--stretch", String(factor));
    onStretch(factor);
  };
  const followRatio = () => {
    fit();
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", followRatio, { once: true });
  };
  addEventListener("resize", fit);
  followRatio();
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {() => void} onOutOfSight
 * @returns {Promise<void>} It ends when the canvas is first seen.
 */
export function watchSight(canvas, onOutOfSight) {
  return new Promise((resolve) => {
    new IntersectionObserver((entries) => (entries.at(-1)?.isIntersecting ? resolve() : onOutOfSight())).observe(
      canvas,
    );
  });
}

/**
 * wgpu cannot take a new context, so the page starts again, and finds its backup.
 * @param {HTMLCanvasElement} canvas
 * @param {() => Promise<boolean>} secureWork Gives whether a reload would now lose nothing.
 */
export function reloadWhenLost(canvas, secureWork) {
  canvas.addEventListener("webglcontextlost", async () => {
    const isRepeated = Date.now() - Number(history.state?.[LAST_LOSS] ?? 0) < SOON_AGAIN_MILLISECONDS;
    history.replaceState({ [LAST_LOSS]: Date.now() }, "");
    showFailure("The browser took the graphics adapter away, so the viewer has to start again.");
    if ((await secureWork()) && !isRepeated) location.reload();
  });
}
