//! Finds a graphics adapter, and says in a sentence what went wrong with one.

use crate::base::{Error, Result, platform};
use bevy::render::error_handler::{ErrorType, RenderError};
use bevy::render::renderer::{RenderAdapter, RenderAdapterInfo, RenderInstance, RenderQueue, WgpuWrapper};
use bevy::render::settings::{RenderResources, WgpuSettings};
use bevy::tasks::block_on;
use std::sync::Arc;

pub const NO_ADAPTER: &str = "there is no graphics adapter (on Debian, mesa-vulkan-drivers has one in software)";

/// The platform's usual back ends, unless `WGPU_BACKEND` names another, such as `gl`.
pub fn settings() -> WgpuSettings {
    WgpuSettings {
        backends: wgpu::Backends::from_env().or(Some(platform::GRAPHICS_BACKENDS)),
        ..WgpuSettings::default()
    }
}

/// A software adapter is slower than the processor's own renderer.
pub fn is_hardware(adapter: &wgpu::AdapterInfo) -> bool {
    adapter.device_type != wgpu::DeviceType::Cpu
}

/// An adapter that no device has been opened on yet.
pub struct Adapter {
    instance: wgpu::Instance,
    adapter: wgpu::Adapter,
}

pub fn find() -> Result<Adapter> {
    let WgpuSettings { backends, instance_flags: flags, power_preference, dx12_shader_compiler, .. } = settings();
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    (descriptor.backends, descriptor.flags) = (backends.unwrap_or_default(), flags);
    descriptor.backend_options.dx12.shader_compiler = dx12_shader_compiler;
    if platform::IS_PAGE {
        // WebGL cannot wait for a fence, but reading a buffer waits by itself.
        descriptor.backend_options.gl.fence_behavior = wgpu::GlFenceBehavior::AutoFinish;
    }
    let instance = wgpu::Instance::new(descriptor);
    let surface = platform::offscreen_surface(&instance);
    let options =
        wgpu::RequestAdapterOptions { power_preference, compatible_surface: surface.as_ref(), ..Default::default() };
    let adapter = block_on(instance.request_adapter(&options)).map_err(|_| Error::new(NO_ADAPTER))?;
    Ok(Adapter { instance, adapter })
}

impl Adapter {
    pub fn is_hardware(&self) -> bool {
        is_hardware(&self.adapter.get_info())
    }

    /// Opens a device with only the limits of WebGL 2, so every picture drawn on it shows that those are enough.
    pub fn open(self) -> Result<RenderResources> {
        let Self { instance, adapter } = self;
        let required_limits = wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter.limits());
        let request = adapter.request_device(&wgpu::DeviceDescriptor { required_limits, ..Default::default() });
        let (device, queue) = block_on(request)
            .map_err(|error| Error::new(format_args!("the graphics adapter cannot be used ({error})")))?;
        Ok(RenderResources(
            device.into(),
            RenderQueue(Arc::new(WgpuWrapper::new(queue))),
            RenderAdapterInfo(WgpuWrapper::new(adapter.get_info())),
            RenderAdapter(Arc::new(WgpuWrapper::new(adapter))),
            RenderInstance(Arc::new(WgpuWrapper::new(instance))),
        ))
    }
}

pub fn cause_of(error: &RenderError) -> Error {
    match error.ty {
        ErrorType::DeviceLost => Error::new("the graphics adapter was lost"),
        ErrorType::OutOfMemory => Error::new("the graphics adapter ran out of memory"),
        ErrorType::Validation | ErrorType::Internal => {
            let words: Vec<&str> = error.description.split_whitespace().collect();
            Error::new(format_args!("the graphics adapter refused a command ({})", words.join(" ")))
        }
    }
}
