// The news between the page and the viewer. The types have twins in `src/viewer/platform/web/page.rs`.

/** @typedef {{ site: string, fragment: string, isEmbedded: boolean, userAgent: string }} PageOptions */
/**
 * @typedef {{ type: "followed", fragment: string }
 *   | { type: "dropped", names: string[] }
 *   | { type: "outOfSight" }
 *   | { type: "stretched", factor: number }
 *   | { type: "warned", text: string }} PageEvent
 */
/**
 * @typedef {object} PageStatus
 * @property {string} title
 * @property {string | null} fragment
 * @property {boolean} holdsWork
 * @property {boolean} hasFiles
 * @property {boolean} isTyping
 * @property {boolean} hasPicture
 */

export class Page {
  /** @type {PageStatus} */
  status = { title: "", fragment: null, holdsWork: false, hasFiles: false, isTyping: false, hasPicture: false };
  /** @type {PageEvent[]} */
  #events = [];
  #wake = () => {};
  #onPicture = () => {};
  /** @type {Promise<void>} */
  firstPicture = new Promise((resolve) => (this.#onPicture = resolve));

  /** @param {PageEvent} event */
  send(event) {
    this.#events.push(event);
    this.wake();
  }

  wake() {
    // The viewer may be what led to this, and cannot be entered twice.
    queueMicrotask(this.#wake);
  }

  // The module calls the rest.

  /** @param {() => void} wake */
  setWaker(wake) {
    this.#wake = wake;
  }

  takeEvents() {
    return JSON.stringify(this.#events.splice(0));
  }

  /** @param {string} json */
  showStatus(json) {
    const before = this.status;
    this.status = JSON.parse(json);
    const { title, fragment, hasPicture } = this.status;
    document.title = title;
    if (fragment !== null && fragment !== before.fragment) {
      history.replaceState(null, "", `${location.pathname}${location.search}${fragment && `#${fragment}`}`);
    }
    if (hasPicture) this.#onPicture();
  }
}
