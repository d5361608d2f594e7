//! Asks Vulkan what each device is.

use std::ffi::CStr;

use ash::{ext, khr, vk};

use super::errors::{failed, no_driver};
use super::info::{DeviceInfo, DeviceKind, FormatInfo, QueueInfo, choose_queue};
use super::instance::{Instance, offers, version_parts};
use crate::common::Result;
use crate::projection::Format;

/// Vulkan's format for each of ours, and its name.
pub fn vk_format(format: Format) -> (vk::Format, &'static str) {
    match format {
        Format::D16 => (vk::Format::D16_UNORM, "D16_UNORM"),
        Format::D24 => (vk::Format::X8_D24_UNORM_PACK32, "X8_D24_UNORM_PACK32"),
        Format::D32f => (vk::Format::D32_SFLOAT, "D32_SFLOAT"),
        Format::D24s8 => (vk::Format::D24_UNORM_S8_UINT, "D24_UNORM_S8_UINT"),
        Format::D32fs8 => (vk::Format::D32_SFLOAT_S8_UINT, "D32_SFLOAT_S8_UINT"),
    }
}

/// Every device; an error if there is none.
pub fn all(instance: &Instance) -> Result<Vec<(vk::PhysicalDevice, DeviceInfo)>> {
    // SAFETY: the instance is alive.
    let handles = match unsafe { instance.raw.enumerate_physical_devices() } {
        // The loader's answer when its drivers have no hardware.
        Err(vk::Result::ERROR_INITIALIZATION_FAILED) => Vec::new(),
        handles => handles.map_err(failed("vkEnumeratePhysicalDevices"))?,
    };
    if handles.is_empty() {
        return Err(no_driver());
    }
    let described = |(index, handle)| Ok((handle, describe(&instance.raw, handle, index)?));
    handles.into_iter().enumerate().map(described).collect()
}

fn describe(raw: &ash::Instance, handle: vk::PhysicalDevice, index: usize) -> Result<DeviceInfo> {
    // SAFETY: queries of Vulkan 1.0 on a handle that this instance gave.
    let (properties, features, memory, families, extensions) = unsafe {
        (
            raw.get_physical_device_properties(handle),
            raw.get_physical_device_features(handle),
            raw.get_physical_device_memory_properties(handle),
            raw.get_physical_device_queue_family_properties(handle),
            raw.enumerate_device_extension_properties(handle),
        )
    };
    let extensions = extensions.map_err(failed("vkEnumerateDeviceExtensionProperties"))?;
    let (limits, version) = (properties.limits, properties.api_version);

    let mut ids = vk::PhysicalDeviceIDProperties::default();
    let mut driver = vk::PhysicalDeviceDriverProperties::default();
    let mut clip_control = vk::PhysicalDeviceDepthClipControlFeaturesEXT::default();
    let mut clamp = vk::PhysicalDeviceDepthClampZeroOneFeaturesEXT::default();
    if version >= vk::API_VERSION_1_1 {
        let mut more_properties = vk::PhysicalDeviceProperties2::default().push_next(&mut ids);
        if version >= vk::API_VERSION_1_2 || offers(&extensions, khr::driver_properties::NAME) {
            more_properties = more_properties.push_next(&mut driver);
        }
        let mut more_features = vk::PhysicalDeviceFeatures2::default();
        if offers(&extensions, ext::depth_clip_control::NAME) {
            more_features = more_features.push_next(&mut clip_control);
        }
        if offers(&extensions, ext::depth_clamp_zero_one::NAME) {
            more_features = more_features.push_next(&mut clamp);
        }
        // SAFETY: the device has Vulkan 1.1, and each chained structure's version or extension.
        unsafe {
            raw.get_physical_device_properties2(handle, &mut more_properties);
            raw.get_physical_device_features2(handle, &mut more_features);
        }
    }

    let usable = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
    let families: Vec<_> = (0..)
        .zip(families)
        .filter(|(_, family)| family.queue_flags.contains(usable))
        .map(|(family, of)| QueueInfo { family, timestamp_bits: of.timestamp_valid_bits })
        .collect();
    let queue = choose_queue(&families);
    let kind = match properties.device_type {
        vk::PhysicalDeviceType::DISCRETE_GPU => DeviceKind::Discrete,
        vk::PhysicalDeviceType::INTEGRATED_GPU => DeviceKind::Integrated,
        vk::PhysicalDeviceType::VIRTUAL_GPU => DeviceKind::Virtual,
        vk::PhysicalDeviceType::CPU => DeviceKind::Software,
        _ => DeviceKind::Other,
    };
    let colour = vk::ImageUsageFlags::COLOR_ATTACHMENT;
    let colour_samples = limits.framebuffer_color_sample_counts
        & sample_counts(raw, handle, vk::Format::R8_UNORM, colour | vk::ImageUsageFlags::SAMPLED)
        & sample_counts(raw, handle, vk::Format::R8G8B8A8_UNORM, colour);
    let heaps = memory.memory_heaps_as_slice().iter();
    let local = heaps.filter(|heap| heap.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL));
    let side = |framebuffer: u32, axis: usize| {
        framebuffer.min(limits.max_image_dimension2_d).min(limits.max_viewport_dimensions[axis])
    };

    let period = Some(limits.timestamp_period).filter(|period| period.is_finite()).unwrap_or(0.0);

    Ok(DeviceInfo {
        index,
        name: text(properties.device_name_as_c_str()),
        driver: driver_name(&driver, properties.driver_version),
        uuid: uuid(ids.device_uuid),
        kind,
        software: kind == DeviceKind::Software,
        translation_layer: [vk::DriverId::MESA_DOZEN, vk::DriverId::MOLTENVK]
            .contains(&driver.driver_id),
        vendor_id: properties.vendor_id,
        device_id: properties.device_id,
        api_version: version_parts(version),
        formats: Format::ALL.iter().filter_map(|f| format(raw, handle, &limits, *f)).collect(),
        colour_samples: counts(colour_samples),
        standard_sample_locations: limits.standard_sample_locations == vk::TRUE,
        subpixel_bits: limits.sub_pixel_precision_bits,
        timestamps: queue.is_some_and(|q| q.timestamp_bits > 0) && period > 0.0,
        timestamp_period_ns: period,
        queue,
        pipeline_statistics: features.pipeline_statistics_query == vk::TRUE,
        depth_bias_clamp: features.depth_bias_clamp == vk::TRUE,
        depth_clamp: features.depth_clamp == vk::TRUE,
        depth_bounds: features.depth_bounds == vk::TRUE,
        depth_clip_control: clip_control.depth_clip_control == vk::TRUE,
        depth_clamp_zero_one: clamp.depth_clamp_zero_one == vk::TRUE,
        portability_subset: offers(&extensions, khr::portability_subset::NAME),
        max_size: [side(limits.max_framebuffer_width, 0), side(limits.max_framebuffer_height, 1)],
        memory_bytes: local.map(|heap| heap.size).max().unwrap_or(0),
        lazy_memory_types: (memory.memory_types_as_slice().iter().enumerate())
            .filter(|(_, own)| {
                own.property_flags.contains(vk::MemoryPropertyFlags::LAZILY_ALLOCATED)
            })
            .fold(0, |mask, (index, _)| mask | 1 << index),
    })
}

fn format(
    raw: &ash::Instance,
    handle: vk::PhysicalDevice,
    limits: &vk::PhysicalDeviceLimits,
    format: Format,
) -> Option<FormatInfo> {
    use vk::{FormatFeatureFlags as Can, ImageUsageFlags as Usage};
    let (vulkan, name) = vk_format(format);
    // SAFETY: a query on a valid handle.
    let can = unsafe { raw.get_physical_device_format_properties(handle, vulkan) };
    let can = can.optimal_tiling_features;
    let mut attachable = limits.framebuffer_depth_sample_counts;
    if format.has_stencil() {
        attachable &= limits.framebuffer_stencil_sample_counts;
    }
    let with = |feature: Can, usage: Usage| {
        if can.contains(feature) {
            counts(
                attachable
                    & sample_counts(raw, handle, vulkan, Usage::DEPTH_STENCIL_ATTACHMENT | usage),
            )
        } else {
            Vec::new()
        }
    };
    let samples = with(Can::DEPTH_STENCIL_ATTACHMENT, Usage::empty());
    (!samples.is_empty()).then(|| FormatInfo {
        format,
        vk_format: name,
        copy: with(Can::TRANSFER_SRC, Usage::TRANSFER_SRC).contains(&1),
        sampled: with(Can::SAMPLED_IMAGE, Usage::SAMPLED),
        samples,
    })
}

fn sample_counts(
    raw: &ash::Instance,
    handle: vk::PhysicalDevice,
    format: vk::Format,
    usage: vk::ImageUsageFlags,
) -> vk::SampleCountFlags {
    let (kind, tiling) = (vk::ImageType::TYPE_2D, vk::ImageTiling::OPTIMAL);
    let flags = vk::ImageCreateFlags::empty();
    // SAFETY: a query on a valid handle; an unsupported combination is an error result.
    unsafe {
        raw.get_physical_device_image_format_properties(handle, format, kind, tiling, usage, flags)
    }
    .map_or(vk::SampleCountFlags::empty(), |properties| properties.sample_counts)
}

/// Each sample-count bit has the value of its count.
fn counts(flags: vk::SampleCountFlags) -> Vec<u32> {
    [1, 2, 4, 8, 16].into_iter().filter(|count| flags.as_raw() & count != 0).collect()
}

fn text<E>(name: std::result::Result<&CStr, E>) -> String {
    name.map(|name| name.to_string_lossy().trim().to_owned()).unwrap_or_default()
}

/// Vendors pack the version number in ways of their own, so it is shown raw, and only when the
/// driver does not describe itself.
fn driver_name(driver: &vk::PhysicalDeviceDriverProperties, version: u32) -> String {
    let info = Some(text(driver.driver_info_as_c_str())).filter(|info| !info.is_empty());
    let info = info.unwrap_or_else(|| format!("version {version:#x}"));
    format!("{} {info}", text(driver.driver_name_as_c_str())).trim().to_owned()
}

fn uuid(bytes: [u8; 16]) -> String {
    let hex = |part: &[u8]| part.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    [0..4, 4..6, 6..8, 8..10, 10..16].map(|range| hex(&bytes[range])).join("-")
}
