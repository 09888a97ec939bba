// The files that the page was given. They have no folders, so a path finds the file of its last name.

/** @typedef {Map<string, Uint8Array<ArrayBuffer>>} FileContents By name, in lower case. */

/** @param {string} path */
export function fileName(path) {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

/** @param {string} path */
const keyOf = (path) => fileName(path).normalize().toLowerCase();

export class Files {
  /** @type {FileContents} */
  #contents;
  /** @type {Map<string, number>} */
  #tooLong = new Map();
  /** @type {Set<string>} Those that the module has read. */
  #used = new Set();
  #deliver;

  /**
   * @param {(name: string, bytes: Uint8Array<ArrayBuffer>) => void} deliver Takes a file that has been written.
   * @param {FileContents} [contents]
   */
  constructor(deliver, contents = new Map()) {
    this.#deliver = deliver;
    this.#contents = contents;
  }

  /**
   * Earlier files that were never read make room for them.
   * @param {File[]} files
   * @param {number} maxBytes Of a longer file only the length is kept, for the error.
   */
  async add(files, maxBytes) {
    this.#contents = this.inUse();
    for (const file of files) {
      if (file.size > maxBytes) this.#tooLong.set(keyOf(file.name), file.size);
      else this.keep(file.name, new Uint8Array(await file.arrayBuffer()));
    }
    return files.map((file) => file.name);
  }

  /**
   * @param {string} name
   * @param {Uint8Array<ArrayBuffer>} bytes
   */
  keep(name, bytes) {
    this.#tooLong.delete(keyOf(name));
    this.#contents.set(keyOf(name), bytes);
  }

  /** @returns {FileContents} */
  inUse() {
    return new Map([...this.#contents].filter(([key]) => this.#used.has(key)));
  }

  // The module calls the rest.

  /** @param {string} path */
  length(path) {
    return this.#tooLong.get(keyOf(path)) ?? this.#contents.get(keyOf(path))?.length;
  }

  /** @param {string} path */
  read(path) {
    this.#used.add(keyOf(path));
    return this.#contents.get(keyOf(path)) ?? new Uint8Array();
  }

  /**
   * @param {string} path
   * @param {Uint8Array} bytes A view into the module's memory.
   */
  write(path, bytes) {
    this.#deliver(fileName(path), bytes.slice());
  }
}
