//! MP4 and WebM through an `ffmpeg` child process that reads raw frames.

use super::yuv;
use crate::base::platform::{self, PartialFile};
use crate::base::{Cancel, Error, Result, bail, ensure};
use std::ffi::OsString;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Mp4,
    WebM,
}

impl Container {
    fn arguments(self) -> &'static str {
        match self {
            Self::Mp4 => "-c:v libx264 -preset veryfast -crf 17 -movflags +faststart -f mp4",
            // The real-time mode is four times as fast. It gives the same quality in a sixth more bytes.
            Self::WebM => "-c:v libvpx-vp9 -crf 26 -b:v 0 -deadline realtime -cpu-used 6 -row-mt 1 -f webm",
        }
    }
}

/// A filter that declares the colour space of the frames, so that ffmpeg does not convert them.
const TAGS: &str = "setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1";
/// Browsers want yuv420p, and assume BT.709. A colour sample is the mean of four pixels, and lies in their middle.
const COLOUR: &str = "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -chroma_sample_location center";

/// Some versions exit with 0 after saying one of these.
const UNWRITTEN: [&str; 3] = ["No space left on device", "Error writing trailer", "Error closing file"];
/// Without an encoder, ffmpeg may stumble over that one's options first.
const NO_ENCODER: [&str; 6] = [
    "Unknown encoder",
    "Encoder not found",
    "Unrecognized option 'preset'",
    "Unrecognized option 'crf'",
    "Unrecognized option 'deadline'",
    "Unrecognized option 'cpu-used'",
];
/// How many lines of ffmpeg's messages an error quotes. Harmless lines may come before the cause.
const QUOTED_LINES: usize = 3;

pub struct Ffmpeg {
    // Fields are dropped in this order, so the child is gone before its file is.
    child: KillOnDrop,
    partial: PartialFile,
    container: Container,
    messages: File,
}

/// A child that does not outlive its owner.
struct KillOnDrop(Child);

impl Drop for KillOnDrop {
    fn drop(&mut self) {
        // Both calls fail only if the child has ended already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Ffmpeg {
    /// Starts ffmpeg. Only WebM can have alpha.
    pub fn start(path: &Path, container: Container, size: [u32; 2], fps: f64, has_alpha: bool) -> Result<Self> {
        let partial = PartialFile::new(path)?;
        let messages = tempfile::tempfile()?;
        // With this prefix no name can be taken for an option or a protocol.
        let mut output = OsString::from("file:");
        output.push(std::path::absolute(partial.path())?);
        let [width, height] = yuv::even(size);
        let pixels = if has_alpha { "-pix_fmt yuva420p" } else { "-pix_fmt yuv420p" };
        let input = format!("-nostdin -v error -y -f rawvideo {pixels} -s {width}x{height} -framerate {fps} -i pipe:0");
        let mut command = Command::new("ffmpeg");
        platform::without_window(&mut command)
            .args([&input, "-vf", TAGS, pixels, COLOUR, container.arguments()].iter().flat_map(|part| part.split(' ')))
            .arg(output);
        match command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(messages.try_clone()?).spawn() {
            Ok(child) => Ok(Self { child: KillOnDrop(child), partial, container, messages }),
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
                bail!(
                    "MP4 and WebM need ffmpeg, which is not installed: install it, or record to a .gif or to a folder of PNGs"
                )
            }
            Err(error) => Err(Error::from(error).within("ffmpeg could not be started")),
        }
    }

    /// Adds a frame, as [`yuv::planes`] gives it.
    pub fn add(&mut self, planes: &[u8]) -> Result<()> {
        match self.child.0.stdin.as_mut().map(|pipe| pipe.write_all(planes)) {
            Some(Ok(())) => Ok(()),
            _ => self.wait().and(Err(Error::new("ffmpeg stopped reading frames"))),
        }
    }

    pub fn finish(mut self, cancel: &Cancel) -> Result<()> {
        let ended = self.wait();
        cancel.check().and(ended)?;
        self.partial.commit()
    }

    fn wait(&mut self) -> Result<()> {
        self.child.0.stdin = None;
        let status = self.child.0.wait()?;
        let mut said = Vec::new();
        self.messages.rewind()?;
        (&self.messages).take(4096).read_to_end(&mut said)?;
        let said = String::from_utf8_lossy(&said);
        let has_said = |phrases: &[&str]| phrases.iter().any(|phrase| said.contains(phrase));
        if status.success() && !has_said(&UNWRITTEN) {
            return Ok(());
        }
        match self.container {
            Container::Mp4 if has_said(&NO_ENCODER) => {
                bail!("this ffmpeg has no libx264, which MP4 needs: record to a .webm")
            }
            Container::WebM if has_said(&NO_ENCODER) => {
                bail!("this ffmpeg has no libvpx, which WebM needs: record to an .mp4")
            }
            _ => {}
        }
        let lines: Vec<&str> = said.lines().map(str::trim).filter(|line| !line.is_empty()).take(QUOTED_LINES).collect();
        ensure!(lines.is_empty(), "ffmpeg failed: {}", lines.join("; "));
        bail!("ffmpeg failed with {status}")
    }
}
