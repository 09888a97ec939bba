// What lies over the canvas while the viewer loads, and after it has stopped.

/**
 * An element that index.html has.
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no #${id}`);
  return found;
}

const cover = element("cover", HTMLElement);
const progress = element("progress", HTMLProgressElement);
let hasFailed = false;

/** @param {number} bytes Of the module. */
export function addProgress(bytes) {
  progress.value += bytes;
}

export function showStarting() {
  progress.removeAttribute("value");
}

export function uncover() {
  cover.hidden = !hasFailed;
}

/**
 * Only the first failure is shown, since any other follows from it.
 * @param {string} message
 * @param {{ detail?: string, offersReload?: boolean }} [more]
 */
export function showFailure(message, { detail = "", offersReload = true } = {}) {
  if (hasFailed) return;
  hasFailed = true;
  element("message", HTMLElement).textContent = message;
  Object.assign(element("detail", HTMLElement), { textContent: detail, hidden: !detail });
  Object.assign(element("reload", HTMLButtonElement), { onclick: () => location.reload(), hidden: !offersReload });
  progress.hidden = true;
  cover.hidden = false;
}
