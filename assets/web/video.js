// MP4 and WebM, through the browser's encoder. Mediabunny writes the container.

/** @import { Files } from "./files.js" */
/** @typedef {keyof typeof CODECS} Container */
/** @typedef {{ container: Container, width: number, height: number, fps: number, hasAlpha: boolean }} VideoFormat */

/** Mediabunny's name of each codec, and a profile to ask the browser about. */
const CODECS = /** @type {const} */ ({
  mp4: { name: "avc", profile: "avc1.640028" },
  webm: { name: "vp9", profile: "vp09.00.40.08" },
});
/** Lace needs about three times the bits of a camera's picture. */
const BITS_PER_PIXEL = 0.3;
const LEAST_BITS_PER_SECOND = 1e6;
/** `src/model/io/write/yuv.rs` makes the frames in this colour space. */
const COLOUR_SPACE = /** @type {const} */ ({
  matrix: "bt709",
  primaries: "bt709",
  transfer: "iec61966-2-1",
  fullRange: false,
});

/** @returns {Promise<string[]>} */
export async function encodableContainers() {
  const ask = async (/** @type {string} */ codec) =>
    (await VideoEncoder.isConfigSupported({ codec, width: 1920, height: 1080 })).supported;
  const found = [];
  for (const [container, { profile }] of Object.entries(CODECS)) {
    if (await ask(profile).catch(() => false)) found.push(container);
  }
  return found;
}

/** @param {VideoFormat} format */
async function start({ container, width, height, fps, hasAlpha }) {
  const library = await import("./mediabunny.js");
  const codec = CODECS[container].name;
  const bitrate = Math.round(Math.max(BITS_PER_PIXEL * width * height * fps, LEAST_BITS_PER_SECOND));
  if (!(await library.canEncodeVideo(codec, { width, height, bitrate }))) {
    throw new Error(`this browser cannot encode it at ${width}×${height}: choose another size or format`);
  }
  const format =
    container === "mp4" ? new library.Mp4OutputFormat({ fastStart: "in-memory" }) : new library.WebMOutputFormat();
  const output = new library.Output({ format, target: new library.BufferTarget() });
  const source = new library.VideoSampleSource({ codec, bitrate, alpha: hasAlpha ? "keep" : "discard" });
  output.addVideoTrack(source, { frameRate: fps });
  await output.start();
  return { VideoSample: library.VideoSample, output, source };
}

/** A frame's time follows from its number, however long it took to draw. */
export class Video {
  #format;
  #files;
  #started;
  #frames = 0;

  /**
   * @param {VideoFormat} format
   * @param {Files} files
   */
  constructor(format, files) {
    this.#format = format;
    this.#files = files;
    this.#started = start(format);
    // The first frame reports it.
    this.#started.catch(() => undefined);
  }

  /** @param {Uint8Array} planes A view into the module's memory. */
  async add(planes) {
    const { width, height, fps, hasAlpha } = this.#format;
    const frame = new VideoFrame(planes, {
      format: hasAlpha ? "I420A" : "I420",
      codedWidth: width,
      codedHeight: height,
      colorSpace: COLOUR_SPACE,
      timestamp: 0,
    });
    const { VideoSample, source } = await this.#started;
    const sample = new VideoSample(frame, { timestamp: this.#frames++ / fps, duration: 1 / fps });
    await source.add(sample).finally(() => sample.close());
  }

  /** @param {string} path */
  async finish(path) {
    const { output } = await this.#started;
    await output.finalize();
    if (!output.target.buffer) throw new Error("the browser's encoder gave no video");
    this.#files.write(path, new Uint8Array(output.target.buffer));
  }
}
