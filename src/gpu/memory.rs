//! Buffers and images with their memory.

use std::sync::Arc;

use ash::vk;
use bytemuck::Pod;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};
use gpu_allocator::{AllocationError, MemoryLocation};

use super::device::{LogicalDevice, Owned};
use super::errors::failed;
use super::lock::lock;
use crate::common::{Error, Result};

struct Memory {
    allocation: Allocation,
    device: Arc<LogicalDevice>,
}

impl Memory {
    fn new(
        device: &Arc<LogicalDevice>,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        image: Option<vk::Image>,
    ) -> Result<Self> {
        let allocation = lock(&device.allocator).allocate(&AllocationCreateDesc {
            name: "depthbench",
            requirements,
            location,
            linear: image.is_none(),
            // Some drivers compress an attachment only if it has memory to itself, and losing
            // compression is part of what writing depth costs.
            allocation_scheme: image
                .map_or(AllocationScheme::GpuAllocatorManaged, AllocationScheme::DedicatedImage),
        });
        let memory = allocation.map(|allocation| Self { allocation, device: device.clone() });
        #[cfg(test)]
        let memory = device.fault.allocation().and(memory);
        memory.map_err(|error| match error {
            AllocationError::OutOfMemory => {
                failed("vkAllocateMemory")(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY)
            }
            error => Error::Device(format!("cannot allocate device memory: {error}")),
        })
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if !self.device.is_hung() {
            // Freeing fails only for an allocation that is not this allocator's.
            let _ = lock(&self.device.allocator).free(std::mem::take(&mut self.allocation));
        }
    }
}

/// A buffer that the host can reach. Its memory is coherent, so it needs no flush and no
/// invalidate; the barrier to the host is in [`Commands`](super::commands::Commands).
pub struct Buffer {
    pub raw: Owned<vk::Buffer>,
    memory: Memory,
    size: usize,
    usage: vk::BufferUsageFlags,
    location: MemoryLocation,
}

impl Buffer {
    /// A buffer for the host to write.
    pub fn upload(device: &Arc<LogicalDevice>, usage: vk::BufferUsageFlags) -> Result<Self> {
        Self::new(device, 256, usage, MemoryLocation::CpuToGpu)
    }

    /// A buffer for the host to read, cached if the device has such memory.
    pub fn download(device: &Arc<LogicalDevice>, usage: vk::BufferUsageFlags) -> Result<Self> {
        Self::new(device, 256, usage, MemoryLocation::GpuToCpu)
    }

    fn new(
        device: &Arc<LogicalDevice>,
        size: usize,
        usage: vk::BufferUsageFlags,
        location: MemoryLocation,
    ) -> Result<Self> {
        let create = vk::BufferCreateInfo::default().size(size as u64).usage(usage);
        // SAFETY: the size is above zero, and the usage is not empty.
        let raw =
            device.own("vkCreateBuffer", unsafe { device.raw.create_buffer(&create, None) })?;
        // SAFETY: the buffer was just made.
        let requirements = unsafe { device.raw.get_buffer_memory_requirements(*raw) };
        let memory = Memory::new(device, requirements, location, None)?;
        let allocation = &memory.allocation;
        // Every device has coherent memory for buffers, and gpu-allocator asks for it. Should that
        // change, stale depth must not pass for a measurement.
        if !allocation.memory_properties().contains(vk::MemoryPropertyFlags::HOST_COHERENT) {
            return Err(Error::Device("the device gave no coherent host memory".to_owned()));
        }
        // SAFETY: the allocation meets the buffer's requirements.
        unsafe { device.raw.bind_buffer_memory(*raw, allocation.memory(), allocation.offset()) }
            .map_err(failed("vkBindBufferMemory"))?;
        Ok(Self { raw, memory, size, usage, location })
    }

    /// Makes room for `size` bytes. Growing loses the contents and changes the handle.
    pub fn reserve(&mut self, size: usize) -> Result<()> {
        if size > self.size {
            // Spare room must not take it past the 1 GiB that every device allows.
            let size = size.max((self.size * 2).min(1 << 30)).next_multiple_of(256);
            *self = Self::new(&self.memory.device, size, self.usage, self.location)?;
        }
        Ok(())
    }

    /// Replaces the contents, growing if need be.
    pub fn write<T: Pod>(&mut self, values: &[T]) -> Result<()> {
        let bytes: &[u8] = bytemuck::cast_slice(values);
        self.reserve(bytes.len())?;
        let mapped = self.memory.allocation.mapped_slice_mut().ok_or_else(unmapped)?;
        mapped[..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    /// Copies out `count` values from `offset` bytes in, whatever the mapping's alignment.
    pub fn read<T: Pod>(&self, offset: usize, count: usize) -> Result<Vec<T>> {
        let mapped = self.memory.allocation.mapped_slice().ok_or_else(unmapped)?;
        Ok(bytemuck::pod_collect_to_vec(&mapped[offset..offset + count * size_of::<T>()]))
    }
}

fn unmapped() -> Error {
    Error::Device("the device's host memory could not be mapped".to_owned())
}

/// A 2D image in the device's own memory, which the host never maps.
pub struct Image {
    pub raw: Owned<vk::Image>,
    pub aspects: vk::ImageAspectFlags,
    format: vk::Format,
    memory: Memory,
}

impl Image {
    /// The format, size, sample count and usage must be ones that the device supports.
    pub fn new(
        device: &Arc<LogicalDevice>,
        (format, aspects): (vk::Format, vk::ImageAspectFlags),
        [width, height]: [u32; 2],
        samples: u32,
        usage: vk::ImageUsageFlags,
    ) -> Result<Self> {
        let create = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(vk::Extent3D { width, height, depth: 1 })
            .mip_levels(1)
            .array_layers(1)
            .samples(vk::SampleCountFlags::from_raw(samples))
            .usage(usage);
        // SAFETY: `Target::new` has held these against the device's description.
        let raw = device.own("vkCreateImage", unsafe { device.raw.create_image(&create, None) })?;
        // SAFETY: the image was just made.
        let mut requirements = unsafe { device.raw.get_image_memory_requirements(*raw) };
        // Only a transient attachment can have lazily allocated memory, which a tiler may never back.
        let lazy_types = requirements.memory_type_bits & device.info.lazy_memory_types;
        if lazy_types != 0 {
            requirements.memory_type_bits = lazy_types;
        }
        let memory = Memory::new(device, requirements, MemoryLocation::GpuOnly, Some(*raw))?;
        let allocation = &memory.allocation;
        // SAFETY: the allocation meets the image's requirements.
        unsafe { device.raw.bind_image_memory(*raw, allocation.memory(), allocation.offset()) }
            .map_err(failed("vkBindImageMemory"))?;
        Ok(Self { raw, aspects, format, memory })
    }

    /// A view of some of the image's aspects. It must be dropped before the image.
    pub fn view(&self, aspects: vk::ImageAspectFlags) -> Result<Owned<vk::ImageView>> {
        let create = vk::ImageViewCreateInfo::default()
            .image(*self.raw)
            .view_type(vk::ImageViewType::TYPE_2D)
            .format(self.format)
            .subresource_range(whole(aspects));
        let device = &self.memory.device;
        // SAFETY: the image has memory, and the view has its format.
        device.own("vkCreateImageView", unsafe { device.raw.create_image_view(&create, None) })
    }
}

/// The one level and one layer of an image.
pub fn whole(aspects: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange::default().aspect_mask(aspects).level_count(1).layer_count(1)
}

/// A tightly packed copy between a buffer, from `offset` on, and a rectangle of one aspect.
pub fn region(
    offset: usize,
    aspect: vk::ImageAspectFlags,
    [x, y]: [u32; 2],
    [width, height]: [u32; 2],
) -> vk::BufferImageCopy {
    vk::BufferImageCopy::default()
        .buffer_offset(offset as u64)
        .image_subresource(vk::ImageSubresourceLayers::default().aspect_mask(aspect).layer_count(1))
        .image_offset(vk::Offset3D { x: x as i32, y: y as i32, z: 0 })
        .image_extent(vk::Extent3D { width, height, depth: 1 })
}
