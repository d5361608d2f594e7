//! The logical device, and the owner that destroys each handle made from it.

use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use ash::prelude::VkResult;
use ash::{ext, khr, vk};
use gpu_allocator::AllocationSizes;
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};

use super::describe;
use super::errors::failed;
use super::info::{DeviceInfo, choose_device};
use super::instance::Instance;
use crate::common::{Error, Result};

/// Which device to open, and how.
#[derive(Clone, Debug, Default)]
pub struct DeviceOptions {
    /// An index, a UUID or part of a name; `None` for the best.
    pub device: Option<String>,
    /// Whether to run under the validation layer.
    pub validate: bool,
    /// Once this is set, the next submission fails with [`Error::Interrupted`].
    pub stop: Arc<AtomicBool>,
}

/// A logical device with one queue.
pub struct LogicalDevice {
    pub raw: ash::Device,
    pub physical: vk::PhysicalDevice,
    pub info: DeviceInfo,
    pub family: u32,
    pub queue: Mutex<vk::Queue>,
    pub allocator: ManuallyDrop<Mutex<Allocator>>,
    pub instance: ManuallyDrop<Instance>,
    pub stop: Arc<AtomicBool>,
    /// Set when work may still be running. From then on nothing is destroyed: that would be
    /// undefined, and waiting for the device could take for ever.
    hung: AtomicBool,
    #[cfg(test)]
    pub fault: super::fault_injection::Injector,
    #[cfg(feature = "bench")]
    pub replayed: Mutex<Option<Vec<std::time::Duration>>>,
}

impl LogicalDevice {
    /// Opens the device that `options` name, with each optional feature that it has.
    pub fn open(instance: Instance, options: &DeviceOptions, swapchain: bool) -> Result<Arc<Self>> {
        let (handles, mut infos): (Vec<_>, Vec<_>) = describe::all(&instance)?.into_iter().unzip();
        for info in &infos {
            log::info!("found {}", serde_json::to_string(info).unwrap_or_default());
        }
        let index = choose_device(&infos, options.device.as_deref())?;
        log::info!(
            "chose device {index}, {}: the best of {}. A GPU goes before software, a native driver \
             before a translation layer, and discrete before integrated",
            infos[index].name,
            options
                .device
                .as_ref()
                .map_or("all".to_owned(), |name| format!("those that match {name}"))
        );
        let physical = handles[index];
        let info = infos.swap_remove(index);
        let family = info.queue.map_or(0, |queue| queue.family);

        let extensions: Vec<_> = [
            (info.depth_clip_control, ext::depth_clip_control::NAME),
            // Without it, a depth that a bias takes outside 0..1 is undefined.
            (info.depth_clamp_zero_one, ext::depth_clamp_zero_one::NAME),
            // The specification requires enabling this wherever it is offered.
            (info.portability_subset, khr::portability_subset::NAME),
            (swapchain, khr::swapchain::NAME),
        ]
        .into_iter()
        .filter_map(|(wanted, name)| wanted.then_some(name.as_ptr()))
        .collect();
        let features = vk::PhysicalDeviceFeatures::default()
            .pipeline_statistics_query(info.pipeline_statistics)
            .depth_bias_clamp(info.depth_bias_clamp)
            .depth_clamp(info.depth_clamp)
            .depth_bounds(info.depth_bounds);
        let queues = [vk::DeviceQueueCreateInfo::default()
            .queue_family_index(family)
            .queue_priorities(&[1.0])];
        let mut clip_control =
            vk::PhysicalDeviceDepthClipControlFeaturesEXT::default().depth_clip_control(true);
        let mut clamp =
            vk::PhysicalDeviceDepthClampZeroOneFeaturesEXT::default().depth_clamp_zero_one(true);
        let mut create = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&features);
        if info.depth_clip_control {
            create = create.push_next(&mut clip_control);
        }
        if info.depth_clamp_zero_one {
            create = create.push_next(&mut clamp);
        }
        // SAFETY: `create` asks only for what the device was found to have, or fails cleanly.
        let raw = unsafe { instance.raw.create_device(physical, &create, None) }
            .map_err(failed("vkCreateDevice"))?;
        // SAFETY: one queue of this family was created.
        let queue = unsafe { raw.get_device_queue(family, 0) };

        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: raw.clone(),
            physical_device: physical,
            debug_settings: Default::default(),
            buffer_device_address: false,
            // Small blocks, for devices with little memory.
            allocation_sizes: AllocationSizes::new(16 << 20, 16 << 20),
        })
        .map_err(|error| {
            // SAFETY: nothing has been made from the device.
            unsafe { raw.destroy_device(None) };
            Error::Device(format!("cannot set up device memory: {error}"))
        })?;

        Ok(Arc::new(Self {
            raw,
            physical,
            info,
            family,
            queue: Mutex::new(queue),
            allocator: ManuallyDrop::new(Mutex::new(allocator)),
            instance: ManuallyDrop::new(instance),
            stop: options.stop.clone(),
            hung: AtomicBool::new(false),
            #[cfg(test)]
            fault: Default::default(),
            #[cfg(feature = "bench")]
            replayed: Mutex::new(None),
        }))
    }

    /// Takes ownership of what `call` returned.
    pub fn own<T: Handle>(
        self: &Arc<Self>,
        call: &'static str,
        created: VkResult<T>,
    ) -> Result<Owned<T>> {
        Ok(Owned { handle: created.map_err(failed(call))?, device: self.clone() })
    }

    /// Nanoseconds to a timestamp's tick, asked afresh: MoltenVK refines it as it runs.
    pub fn timestamp_period(&self) -> f32 {
        // SAFETY: a query on a valid handle.
        unsafe { self.instance.raw.get_physical_device_properties(self.physical) }
            .limits
            .timestamp_period
    }

    /// Records that work may never finish.
    pub fn mark_hung(&self) {
        self.hung.store(true, Ordering::SeqCst);
    }

    /// Whether work may still be running that nobody waits for.
    pub fn is_hung(&self) -> bool {
        self.hung.load(Ordering::SeqCst)
    }
}

impl Drop for LogicalDevice {
    fn drop(&mut self) {
        if self.is_hung() {
            return;
        }
        // SAFETY: every child holds an `Arc` of the device and so is gone, every submission was
        // waited for, and the fields are not used again.
        unsafe {
            ManuallyDrop::drop(&mut self.allocator);
            self.raw.destroy_device(None);
            ManuallyDrop::drop(&mut self.instance);
        }
    }
}

/// A handle that a device can destroy.
pub trait Handle: Copy {
    /// # Safety
    /// The handle is `device`'s, is not in use, and is not used again.
    unsafe fn destroy(self, device: &LogicalDevice);
}

macro_rules! handles {
    ($($type:ident $destroy:ident),+ $(,)?) => {$(
        impl Handle for vk::$type {
            unsafe fn destroy(self, device: &LogicalDevice) {
                // SAFETY: the caller's promise.
                unsafe { device.raw.$destroy(self, None) }
            }
        }
    )+};
}

handles! {
    Buffer destroy_buffer,
    CommandPool destroy_command_pool,
    DescriptorPool destroy_descriptor_pool,
    DescriptorSetLayout destroy_descriptor_set_layout,
    Fence destroy_fence,
    Framebuffer destroy_framebuffer,
    Image destroy_image,
    ImageView destroy_image_view,
    Pipeline destroy_pipeline,
    PipelineLayout destroy_pipeline_layout,
    QueryPool destroy_query_pool,
    RenderPass destroy_render_pass,
    Sampler destroy_sampler,
    Semaphore destroy_semaphore,
    ShaderModule destroy_shader_module,
}

/// The one owner of a handle. It keeps the device alive, so a half-built object cleans up.
pub struct Owned<T: Handle> {
    handle: T,
    device: Arc<LogicalDevice>,
}

impl<T: Handle> std::ops::Deref for Owned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.handle
    }
}

impl<T: Handle> Drop for Owned<T> {
    fn drop(&mut self) {
        if !self.device.is_hung() {
            // SAFETY: `Commands::run` returns only when its work is over or the device is marked
            // as hung, so the handle is not in use.
            unsafe { self.handle.destroy(&self.device) }
        }
    }
}
