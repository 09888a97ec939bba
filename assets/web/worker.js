// A worker: an instance of the module that answers requests, one at a time.

import { Files } from "./files.js";
import initialise, { answerRequest } from "./limitset.js";
import { Video } from "./video.js";

/** @import { FromWorker, ToWorker } from "./jobs.js" */
/** @import { Container } from "./video.js" */

/** An export reports thousands of times. */
const LEAST_STEP = 0.002;

/**
 * @param {FromWorker} message
 * @param {Transferable[]} [transfer]
 */
const send = (message, transfer = []) => postMessage(message, { transfer });
/** @param {string} cause */
const fail = (cause) => send({ type: "failure", cause });
/** @param {unknown} error */
function explain(error) {
  // Any panic has been reported already. Running out of memory is none.
  const isTrap = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
  if (isTrap) fail("the browser ran out of memory: ask for less, or use the desktop program");
  else fail(error instanceof Error ? error.message : String(error));
}

/** @type {ConstructorParameters<typeof Files>[0]} */
const deliver = (name, bytes) => send({ type: "file", name, bytes }, [bytes.buffer]);
let files = new Files(deliver);
let reported = 0;

const host = {
  get files() {
    return files;
  },
  /** @param {string} message */
  reportPanic: (message) => fail(`limitset has a fault of its own, which we would like to hear of: ${message}`),
  /** @param {number} share */
  reportProgress(share) {
    if (Math.abs(share - reported) >= LEAST_STEP) send({ type: "progress", share: (reported = share) });
  },
  /** @type {(container: Container, width: number, height: number, fps: number, hasAlpha: boolean) => Video} */
  newVideo: (container, width, height, fps, hasAlpha) => new Video({ container, width, height, fps, hasAlpha }, files),
};
Object.assign(globalThis, { limitsetHost: host });

addEventListener("error", (event) => explain(event.error));
addEventListener("unhandledrejection", (event) => explain(event.reason));
addEventListener("message", async (/** @type {MessageEvent<ToWorker>} */ { data }) => {
  files = new Files(deliver, data.files);
  await initialise({ module_or_path: data.module });
  send({ type: "answer", answer: await answerRequest(data.request) });
});
