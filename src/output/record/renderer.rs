//! Pictures from either renderer. If the GPU fails, the processor takes over, and no picture is lost.

use crate::base::{Cancel, Error, Result, Warning};
use crate::model::io::write::Picture;
use crate::picture::cpu::CpuRenderer;
#[cfg(feature = "viewer")]
use crate::picture::gpu::{Offscreen, Readback, adapter};
use crate::picture::{RendererChoice, Shot};
use crate::scene::evaluate::Snapshot;
#[cfg(feature = "viewer")]
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

#[derive(Default)]
pub struct Renderer {
    cpu: CpuRenderer,
    #[cfg(feature = "viewer")]
    pub(super) gpu: Option<Offscreen>,
    /// The reason why the processor had to take over.
    pub warning: Option<Warning>,
}

/// A picture that has been asked for.
pub struct PendingPicture {
    snapshot: Arc<Snapshot>,
    size: [u32; 2],
    #[cfg(feature = "viewer")]
    readback: Option<Readback>,
}

impl Renderer {
    #[cfg(not(feature = "viewer"))]
    pub fn open(choice: RendererChoice) -> Result<Self> {
        let cause = "the GPU renderer is in the viewer feature, which this limitset was built without";
        if choice == RendererChoice::Gpu { Err(Error::new(cause)) } else { Ok(Self::default()) }
    }

    /// Starts a picture, on which the GPU works until `finish` is called. The next may be started meanwhile.
    pub fn start(&mut self, snapshot: Snapshot, size: [u32; 2], cancel: &Cancel) -> Result<PendingPicture> {
        cancel.check()?;
        let snapshot = Arc::new(snapshot);
        Ok(PendingPicture {
            #[cfg(feature = "viewer")]
            readback: self.on_gpu(cancel, |gpu| gpu.start(&snapshot, snapshot.camera.view(size), None, cancel))?,
            snapshot,
            size,
        })
    }

    pub fn finish(&mut self, started: PendingPicture, cancel: &Cancel) -> Result<Picture> {
        #[cfg(feature = "viewer")]
        if let Some(readback) = started.readback
            && let Some(picture) = self.on_gpu(cancel, |gpu| gpu.finish(readback))?
        {
            return Ok(picture);
        }
        Ok(self.cpu.picture(&Shot::of(&started.snapshot, started.size, cancel))?.0)
    }

    /// Keeps the memory of a picture for the next one.
    pub fn reuse(&mut self, picture: Picture) {
        self.cpu.spare_pixels = picture.pixels;
    }
}

#[cfg(feature = "viewer")]
impl Renderer {
    pub fn open(choice: RendererChoice) -> Result<Self> {
        Self::with_gpu(choice).map_err(|error| Error::new(format_args!("{error}; --renderer cpu draws without one")))
    }

    /// Opens a renderer for work that must not fail for want of a GPU.
    pub fn open_or_fall_back(choice: RendererChoice) -> Self {
        Self::with_gpu(choice).unwrap_or_else(|error| Self::after_failure(&error))
    }

    fn with_gpu(choice: RendererChoice) -> Result<Self> {
        let gpu = match choice {
            RendererChoice::Cpu => None,
            RendererChoice::Gpu => Some(Offscreen::new(adapter::find()?)?),
            RendererChoice::Auto => {
                adapter::find().ok().filter(adapter::Adapter::is_hardware).and_then(|found| Offscreen::new(found).ok())
            }
        };
        Ok(Self { gpu, ..Self::default() })
    }

    fn after_failure(failure: &Error) -> Self {
        let warning = Warning::FellBack { cause: failure.clone(), instead: "the processor took over" };
        Self { warning: Some(warning), ..Self::default() }
    }

    /// Runs work on the GPU. Returns `None` if there is none, or if it fails and the processor takes over.
    fn on_gpu<T>(&mut self, cancel: &Cancel, work: impl FnOnce(&mut Offscreen) -> Result<T>) -> Result<Option<T>> {
        // wgpu and Bevy report some failures of a device only by panicking.
        let guarded = |gpu| {
            catch_unwind(AssertUnwindSafe(|| work(gpu)))
                .unwrap_or_else(|_| Err(Error::new("the graphics adapter failed")))
        };
        let outcome = self.gpu.as_mut().map(guarded).transpose();
        cancel.check()?;
        Ok(outcome.unwrap_or_else(|error| {
            *self = Self::after_failure(&error);
            None
        }))
    }
}
