// Decides what the browser gets, and what the viewer. winit keeps every event that reaches the canvas from the browser,
// so those that are the browser's are stopped on their way there.

import { element } from "./cover.js";

/** Text fields have chords with these keys, besides those with letters. */
const EDITING_KEYS = ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown", "Home", "End", "Backspace", "Delete"];
const MODIFIERS = ["Control", "Meta", "Alt", "AltGraph", "Shift"];
/** bevy_egui's hidden field, which brings up a phone's keyboard. It listens to it only on these. */
const TEXT_AGENT = "egui_text_agent";
const PHONES = /Android|iPhone|iPad|iPod/;

/**
 * Copy, cut and paste are among them: the browser then sends the events that bevy_egui waits for.
 * @param {KeyboardEvent} event
 * @param {boolean} isTyping
 * @param {string} chordLetters The letters of the viewer's chords with Ctrl or Cmd.
 */
function isForBrowser(event, isTyping, chordLetters) {
  const { key, code, altKey } = event;
  if (MODIFIERS.includes(key)) return false;
  // AltGr comes as Ctrl and Alt.
  if ((event.ctrlKey && !altKey) || event.metaKey) {
    const letter = (/^[a-z]$/i.test(key) ? key : code.replace(/^Key/, "")).toLowerCase();
    return !(letter.length === 1 && chordLetters.includes(letter)) && !(isTyping && EDITING_KEYS.includes(key));
  }
  return /^F([2-9]|1\d)$/.test(key) || (!isTyping && (key === "Tab" || (altKey && key.startsWith("Arrow"))));
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {{ isTyping: () => boolean, wake: () => void, chordLetters: string }} viewer
 */
export function shareKeys(canvas, { isTyping, wake, chordLetters }) {
  addEventListener(
    "keydown",
    (event) => isForBrowser(event, isTyping(), chordLetters) && event.stopPropagation(),
    true,
  );
  for (const type of ["copy", "cut", "paste", "input", "keydown", "compositionupdate", "compositionend"]) {
    addEventListener(type, () => setTimeout(wake));
  }
  const isAgent = (/** @type {EventTarget | null} */ target) => target instanceof Element && target.id === TEXT_AGENT;
  // A field would end its editing if the viewer heard that it had lost the keyboard.
  addEventListener("blur", (event) => isAgent(event.relatedTarget) && event.stopPropagation(), true);
  addEventListener("focusin", (event) => isAgent(event.target) && !PHONES.test(navigator.userAgent) && canvas.focus());
}

/** An embedded view leaves the wheel and swipes to the page around it, except from a click until it is left. */
export function waitForClick() {
  const hint = element("hint", HTMLElement);
  hint.textContent = matchMedia("(pointer: coarse)").matches ? "Tap to use" : "Drag to turn, click to zoom";
  const setPassive = (/** @type {boolean} */ isPassive) => {
    hint.hidden = !document.documentElement.classList.toggle("passive", isPassive);
  };
  const stopWhilePassive = (/** @type {Event} */ event) => {
    const isByMouse = event instanceof PointerEvent && event.pointerType === "mouse";
    if (!hint.hidden && !isByMouse) event.stopPropagation();
  };
  for (const type of ["wheel", "touchstart", "pointerdown", "pointermove", "pointerup", "pointercancel"]) {
    addEventListener(type, stopWhilePassive, { capture: true, passive: true });
  }
  addEventListener("click", () => setPassive(false));
  addEventListener("blur", () => setPassive(true));
  document.documentElement.addEventListener("pointerleave", (event) => {
    if (event.pointerType === "mouse") setPassive(true);
  });
  setPassive(true);
}
