// Pictures to compare, and the desktop program that the page is held against.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const MOST_BYTES = 1 << 28;

function amongFiles(files, work) {
  const folder = mkdtempSync(join(tmpdir(), "limitset-"));
  try {
    Object.entries(files).forEach(([name, bytes]) => writeFileSync(join(folder, name), bytes));
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Runs the desktop program among the given files. It gives the file after `-o`, or else what is printed. */
export function limitset(call, files = {}) {
  const words = call.split(" ");
  return amongFiles(files, (cwd) => {
    const printed = execFileSync(process.env.LIMITSET, words, { cwd, encoding: "utf8", stdio: "pipe" });
    return words.includes("-o") ? readFileSync(join(cwd, words[words.indexOf("-o") + 1])) : printed.trim();
  });
}

export class Picture {
  /** The first frame of anything that ffmpeg reads, blurred by a pixel. */
  static decode(input) {
    const call = "-v error -i input -frames:v 1 -vf format=gbrp,gblur=sigma=1 -pix_fmt rgb24 -f rawvideo -".split(" ");
    const bytes = amongFiles({ input }, (cwd) => execFileSync("ffmpeg", call, { cwd, maxBuffer: MOST_BYTES }));
    return Object.assign(new Picture(), { bytes });
  }

  /** The mean difference out of 255, where either picture is not the colour of its first pixel. */
  difference(other) {
    if (this.bytes.length !== other.bytes.length) throw new Error("the pictures differ in size");
    let [sum, count] = [0, 0];
    for (let at = 0; at < this.bytes.length; at++) {
      if ([this, other].some(({ bytes }) => Math.abs(bytes[at] - bytes[at % 3]) > 6)) {
        sum += Math.abs(this.bytes[at] - other.bytes[at]);
        count += 1;
      }
    }
    return sum / count;
  }
}
