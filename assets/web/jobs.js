// Long work, in Web Workers. `src/viewer/platform/web/work.rs` asks for it, and worker.js does it.

import { download } from "./transfer.js";

/** @import { FileContents } from "./files.js" */
/** @typedef {{ module: WebAssembly.Module, request: string, files: FileContents }} ToWorker */
/**
 * @typedef {{ type: "progress", share: number }
 *   | { type: "file", name: string, bytes: Uint8Array<ArrayBuffer> }
 *   | { type: "answer", answer: string }
 *   | { type: "failure", cause: string }} FromWorker
 */

/** The viewer looks this often whether a job has been cancelled. */
const POLL_MILLISECONDS = 100;
/** The worker of a minor job waits this long for another. Any other is ended, which is the only way to free its memory. */
const IDLE_MILLISECONDS = 3000;

/** @param {number} milliseconds */
export function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** @type {Map<Worker, number>} Each with the timer that ends it. */
const idle = new Map();
/** @type {Set<Promise<unknown>>} */
const major = new Set();

function takeWorker() {
  for (const [worker, timer] of idle) {
    clearTimeout(timer);
    idle.delete(worker);
    return worker;
  }
  return new Worker(new URL("worker.js", import.meta.url), { type: "module" });
}

/** @param {Worker} worker */
function keepIdle(worker) {
  const end = () => {
    idle.delete(worker);
    worker.terminate();
  };
  idle.set(worker, setTimeout(end, IDLE_MILLISECONDS));
}

/** Whether leaving the page would lose a job that somebody waits for. */
export function isBusy() {
  return major.size > 0;
}

export function allJobsEnded() {
  return Promise.all(major);
}

export class Job {
  share = 0;
  /** @type {Promise<string>} */
  #answer;
  #cancelling = new AbortController();

  /**
   * @param {ToWorker} message
   * @param {Promise<unknown>} [turn] What a minor job waits for, before it takes the processor.
   */
  constructor(message, turn) {
    this.#answer = Promise.resolve(turn).then(() => this.#run(message, turn !== undefined));
    const ended = this.#answer.catch(() => undefined).then(() => void major.delete(ended));
    if (!turn) major.add(ended);
  }

  /**
   * @param {ToWorker} message
   * @param {boolean} keepsWorker
   * @returns {Promise<string>}
   */
  #run(message, keepsWorker) {
    this.#cancelling.signal.throwIfAborted();
    const worker = takeWorker();
    return new Promise((resolve, reject) => {
      const fail = (/** @type {string} */ cause) => {
        worker.terminate();
        reject(new Error(cause));
      };
      this.#cancelling.signal.onabort = () => fail("interrupted");
      worker.onerror = (event) => {
        event.preventDefault();
        fail(event.message || "the browser could not start a worker");
      };
      worker.onmessage = (/** @type {MessageEvent<FromWorker>} */ { data }) => {
        if (data.type === "progress") this.share = data.share;
        else if (data.type === "file") download(data.name, data.bytes);
        else if (data.type === "failure") fail(data.cause);
        else {
          if (keepsWorker) keepIdle(worker);
          else worker.terminate();
          resolve(data.answer);
        }
      };
      worker.postMessage(message);
    });
  }

  poll() {
    return Promise.race([this.#answer, sleep(POLL_MILLISECONDS)]);
  }

  cancel() {
    this.#cancelling.abort();
  }
}
