//! All of the Vulkan, behind a safe interface. No other module names ash or says `unsafe`.
#![allow(unsafe_code)]

mod commands;
mod describe;
mod device;
#[cfg(test)]
pub mod fault;
mod glsl;
mod info;
mod instance;
mod memory;
mod pipeline;
#[cfg(feature = "view")]
mod present;
mod readback;
mod renderer;
mod target;
#[cfg(test)]
mod tests;
mod timer;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ash::vk;

pub use glsl::{Spirv, UserProgram};
pub use info::{DepthRead, DeviceInfo, Needs, Support};
pub use pipeline::{ClipZ, Fragment, Program, Test};
#[cfg(feature = "view")]
pub use present::Presenter;
pub use readback::{Frame, Read};
pub use renderer::{MAX_QUADS, Pass, Renderer};
pub use target::{Purpose, TargetSpec};
pub use timer::{Pace, Timed};

use crate::error::{Error, Result};
use device::Device;
use instance::{Instance, Messages};
use pipeline::Pipelines;

/// Which device to open, and how.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// An index, a UUID or part of a name; `None` for the best.
    pub device: Option<String>,
    /// Whether to run under the validation layer.
    pub validate: bool,
    /// Once this is set, the next submission fails with [`Error::Interrupted`].
    pub stop: Arc<AtomicBool>,
}

/// An open device with its pipelines. Clones share them.
#[derive(Clone)]
pub struct Gpu {
    device: Arc<Device>,
    pipelines: Arc<Pipelines>,
}

impl Gpu {
    /// Opens a device for headless work.
    pub fn open(options: &Options) -> Result<Self> {
        Self::on(Instance::new(options.validate, &[])?, options, false)
    }

    fn on(instance: Instance, options: &Options, swapchain: bool) -> Result<Self> {
        let device = Device::open(instance, options, swapchain)?;
        Ok(Self { pipelines: Arc::new(Pipelines::new(&device)?), device })
    }

    /// What the device is and can do.
    pub fn info(&self) -> &DeviceInfo {
        &self.device.info
    }

    /// Lets go of the device. Fails if validation objected to anything, its destruction included.
    pub fn close(self) -> Result<()> {
        let messages: Arc<Messages> = self.device.instance.messages.clone();
        drop(self);
        messages.check()
    }

    /// While `on`, every submission is sent twice. Gives the times of the second ones so far.
    #[cfg(feature = "bench")]
    pub fn replay(&self, on: bool) -> Vec<std::time::Duration> {
        std::mem::replace(&mut *device::lock(&self.device.replayed), on.then(Vec::new))
            .unwrap_or_default()
    }
}

/// Every device that the loader finds.
pub fn devices() -> Result<Vec<DeviceInfo>> {
    Ok(describe::all(&Instance::new(false, &[])?)?.into_iter().map(|(_, info)| info).collect())
}

/// For `map_err`: keeps the name of the call beside its result, and says what to do.
fn failed(call: &'static str) -> impl Fn(vk::Result) -> Error {
    move |result| {
        let advice = match result {
            vk::Result::ERROR_OUT_OF_DEVICE_MEMORY | vk::Result::ERROR_OUT_OF_HOST_MEMORY => {
                ": out of memory; lower --size or --msaa, or close other programs"
            }
            vk::Result::ERROR_DEVICE_LOST => {
                ": the device was lost, as when a driver resets the GPU; try again"
            }
            _ => "",
        };
        Error::Device(format!("{call} returned {result:?}{advice}"))
    }
}
