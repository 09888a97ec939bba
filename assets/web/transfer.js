// Files and text on their way in and out: the chooser, dropping, downloads and the clipboard.

/** A browser may ask where to save, and reads the file only after that. */
const DOWNLOAD_MILLISECONDS = 600_000;

/**
 * @param {string} name
 * @param {Uint8Array<ArrayBuffer>} bytes
 */
export function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}

/** @returns {Promise<File[]>} */
export function chooseFiles() {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () => resolve([...(input.files ?? [])]);
    // Older browsers do not tell of a chooser that was cancelled.
    addEventListener("pointerdown", () => resolve([]), { once: true, capture: true });
    input.click();
  });
}

/** @param {(files: File[]) => void} take */
export function onDrop(take) {
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    if (event.dataTransfer?.files.length) take([...event.dataTransfer.files]);
  });
}

/**
 * A page that is not served over HTTPS has no clipboard, which bevy_egui takes for granted, and Safari refuses a write
 * that comes a frame after its click. Then the text is shown, to be copied by hand.
 */
export function guardClipboard() {
  const clipboard = /** @type {Clipboard | undefined} */ (navigator.clipboard);
  const write = clipboard?.writeText.bind(clipboard) ?? (() => Promise.reject(new Error("there is no clipboard")));
  /** @param {string} text */
  const writeText = (text) => write(text).catch(() => void prompt("Copy this:", text));
  if (clipboard) clipboard.writeText = writeText;
  else Object.defineProperty(navigator, "clipboard", { value: { writeText } });
}
