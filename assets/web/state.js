// The viewer's own small files, and the backups of unsaved work, in the browser's database.
//
// A tab keeps its name through a reload, and holds a lock of that name. A backup whose lock is free is of a closed tab.

/** @import { Files } from "./files.js" */

/**
 * @typedef {object} Stored
 * @property {string} path
 * @property {Uint8Array} bytes
 * @property {number} time
 * @property {string} fragment Of the tab's address.
 * @property {boolean} holdsWork Whether it is more than a few switches on a scene that was only being looked at.
 * @property {[string, Blob][]} files Those that its scene may read.
 */

/** @typedef {{ holdsWork: boolean, hasFiles: boolean }} SceneFacts */

const STORE = "state";
const BACKUPS = "autosave/";
/** Several copies of the page may share one site. */
const NAME = `limitset ${new URL(".", import.meta.url).pathname}`;
/** The page that a tab has just left may hold its lock for a moment longer. */
const LOCK_MILLISECONDS = 300;

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
function outcome(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/**
 * Holds a lock for as long as the tab lives. Only a page that is served securely has locks.
 * @param {string} name
 * @returns {Promise<boolean>} False if another tab has it, as one that was duplicated does.
 */
function takeLock(name) {
  if (!isSecureContext) return Promise.resolve(true);
  // After a reload the name is surely this tab's, however long the page before takes to let go.
  const [arrival] = performance.getEntriesByType("navigation");
  const isReload = arrival instanceof PerformanceNavigationTiming && arrival.type === "reload";
  const options = isReload ? { steal: true } : { signal: AbortSignal.timeout(LOCK_MILLISECONDS) };
  return new Promise((resolve) => {
    const hold = () => new Promise(() => resolve(true));
    navigator.locks.request(name, options, hold).catch(() => resolve(false));
  });
}

export class State {
  /** @type {IDBDatabase | undefined} */
  #database;
  /** @type {Map<string, Stored>} */
  #stored = new Map();
  #own = "";
  /** @type {string[]} */
  #orphans = [];
  /** @type {WeakMap<Uint8Array, Blob>} The database stores a blob once, however often it is put. */
  #blobs = new WeakMap();
  #written = Promise.resolve();
  #files;
  #facts;
  #warn;

  /**
   * @param {Files} files
   * @param {() => SceneFacts} facts
   * @param {(text: string) => void} warn
   */
  constructor(files, facts, warn) {
    this.#files = files;
    this.#facts = facts;
    this.#warn = warn;
  }

  /** Until this has succeeded, nothing is kept. */
  async open() {
    const opening = indexedDB.open(NAME, 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: "path" });
    const database = await outcome(opening);
    /** @type {Stored[]} */
    const all = await outcome(database.transaction(STORE).objectStore(STORE).getAll());
    this.#stored = new Map(all.map((stored) => [stored.path, stored]));
    await this.#claimBackup();
    this.#database = database;
    await this.#findOrphans();
    for (const path of [this.#own, ...this.#orphans]) {
      for (const [name, blob] of this.#stored.get(path)?.files ?? []) {
        this.#files.keep(name, new Uint8Array(await blob.arrayBuffer()));
      }
    }
  }

  /** A tab that has gone on to another link leaves its backup, as if it had been closed. */
  async #claimBackup() {
    this.#own = sessionStorage.getItem(NAME) ?? "";
    const hasLeft = (this.#stored.get(this.#own)?.fragment ?? location.hash) !== location.hash;
    if (this.#own && !hasLeft && (await takeLock(this.#own))) return;
    this.#own = `${BACKUPS}${crypto.getRandomValues(new Uint32Array(2)).join("-")}`;
    sessionStorage.setItem(NAME, this.#own);
    await takeLock(this.#own);
  }

  /** One is offered at a time, and none while this tab has work of its own. */
  async #findOrphans() {
    const held = isSecureContext ? ((await navigator.locks.query()).held ?? []).map((lock) => lock.name) : [];
    const isOrphan = (/** @type {Stored} */ { path }) =>
      path.startsWith(BACKUPS) && path !== this.#own && !held.includes(path);
    const orphans = [...this.#stored.values()].filter(isOrphan).sort((a, b) => b.time - a.time);
    orphans.filter((stored) => !stored.holdsWork && isSecureContext).forEach(({ path }) => this.remove(path));
    const newest = orphans.find((stored) => stored.holdsWork);
    this.#orphans = newest && !this.#stored.has(this.#own) ? [newest.path] : [];
  }

  /** @param {(store: IDBObjectStore) => void} change */
  #change(change) {
    const commit = new Promise((resolve, reject) => {
      const transaction = this.#database?.transaction(STORE, "readwrite");
      if (!transaction) return resolve(undefined);
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
      change(transaction.objectStore(STORE));
      transaction.commit();
    });
    this.#written = commit.catch((error) => this.#warn(`Autosave failed: ${error}`));
  }

  /** Ends once all that was written so far is stored. */
  flush() {
    return this.#written;
  }

  // The module calls the rest.

  isKept() {
    return this.#database !== undefined;
  }

  ownBackup() {
    return this.#own;
  }

  orphanedBackups() {
    return this.#orphans;
  }

  /** @param {string} path */
  read(path) {
    return this.#stored.get(path)?.bytes;
  }

  /**
   * @param {string} path
   * @param {Uint8Array} bytes A view into the module's memory.
   */
  write(path, bytes) {
    const { holdsWork, hasFiles } = this.#facts();
    /** @type {Stored["files"]} */
    const files = [];
    for (const [name, content] of path === this.#own && hasFiles ? this.#files.inUse() : []) {
      const blob = this.#blobs.get(content) ?? new Blob([content]);
      this.#blobs.set(content, blob);
      files.push([name, blob]);
    }
    this.#put({ path, bytes: bytes.slice(), time: Date.now(), fragment: location.hash, holdsWork, files });
  }

  /** @param {Stored} stored */
  #put(stored) {
    this.#stored.set(stored.path, stored);
    this.#change((store) => store.put(stored));
  }

  /**
   * @param {string} from
   * @param {string} to
   */
  move(from, to) {
    const stored = this.#stored.get(from);
    if (!stored || from === to) return;
    this.#put({ ...stored, path: to, fragment: location.hash });
    this.remove(from);
  }

  /** @param {string} path */
  remove(path) {
    if (this.#stored.delete(path)) this.#change((store) => store.delete(path));
  }
}
