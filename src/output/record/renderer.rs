//! Pictures from either renderer. If the GPU fails, the processor takes over, and no picture is lost.

use crate::base::{Cancel, Error, Result, Warning};
use crate::picture::cpu::CpuRenderer;
#[cfg(feature = "viewer")]
use crate::picture::gpu::{Offscreen, Readback, adapter};
use crate::picture::{Delivered, Delivery, Outlook, RendererChoice, Shot};
use crate::scene::evaluate::Snapshot;
#[cfg(feature = "viewer")]
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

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
    delivery: Delivery,
    #[cfg(feature = "viewer")]
    readback: Option<Readback>,
}

#[derive(Debug, Clone, Copy)]
pub struct AdapterWork {
    /// The process's processor time just before the first command for the adapter.
    pub prepared_at: Duration,
    pub sent_bytes: usize,
    pub mesh_bytes: usize,
    pub geometry_passes: u32,
}

impl Renderer {
    #[cfg(not(feature = "viewer"))]
    pub fn open(choice: RendererChoice) -> Result<Self> {
        let cause = "the GPU renderer is in the viewer feature, which this limitset was built without";
        if choice == RendererChoice::Gpu { Err(Error::new(cause)) } else { Ok(Self::default()) }
    }

    #[cfg(not(feature = "viewer"))]
    pub fn adapter_work(&self) -> Option<AdapterWork> {
        None
    }

    /// Starts a picture, on which the GPU works until `finish` is called. The next may be started meanwhile.
    /// Only the GPU asks for the `outlook`.
    pub fn start(
        &mut self,
        snapshot: Snapshot,
        size: [u32; 2],
        delivery: Delivery,
        outlook: impl FnOnce(&Snapshot) -> Outlook,
        cancel: &Cancel,
    ) -> Result<PendingPicture> {
        cancel.check()?;
        let snapshot = Arc::new(snapshot);
        #[cfg(not(feature = "viewer"))]
        drop(outlook);
        Ok(PendingPicture {
            #[cfg(feature = "viewer")]
            readback: self.on_gpu(cancel, |gpu| {
                gpu.start(&snapshot, snapshot.camera.view(size), outlook(&snapshot), delivery, cancel)
            })?,
            snapshot,
            size,
            delivery,
        })
    }

    pub fn finish(&mut self, started: PendingPicture, cancel: &Cancel) -> Result<Delivered> {
        #[cfg(feature = "viewer")]
        if let Some(readback) = started.readback
            && let Some(delivered) = self.on_gpu(cancel, |gpu| gpu.finish(readback))?
        {
            return Ok(delivered);
        }
        let picture = self.cpu.picture(&Shot::of(&started.snapshot, started.size, cancel))?.0;
        Ok(started.delivery.of(picture, &mut self.cpu.spare_pixels))
    }

    /// Keeps the memory of a picture for the next one.
    pub fn reuse(&mut self, pixels: Vec<[u8; 4]>) {
        self.cpu.spare_pixels = pixels;
    }

    pub fn is_gpu(&self) -> bool {
        #[cfg(feature = "viewer")]
        return self.gpu.is_some();
        #[cfg(not(feature = "viewer"))]
        false
    }
}

#[cfg(feature = "viewer")]
impl Renderer {
    /// Returns what the last picture took, if the GPU drew it.
    pub fn adapter_work(&self) -> Option<AdapterWork> {
        self.gpu.as_ref().map(|gpu| AdapterWork {
            prepared_at: gpu.report.prepared_at,
            sent_bytes: gpu.report.sent_bytes,
            mesh_bytes: gpu.mesh_bytes(),
            geometry_passes: gpu.report.passes[0].max(gpu.report.passes[1]),
        })
    }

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
