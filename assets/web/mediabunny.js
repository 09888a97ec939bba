// What the page needs of Mediabunny. `scripts/web` replaces this file by a bundle of just that.

export {
  BufferTarget,
  Mp4OutputFormat,
  Output,
  VideoSample,
  VideoSampleSource,
  WebMOutputFormat,
  canEncodeVideo,
} from "mediabunny";
